from django.urls import path

from . import views

urlpatterns = [
    path("", views.queue_page, name="review-queue"),
    path("finished/", views.finished, name="reviews-finished"),
    path("mine/", views.mine, name="my-reviews"),
    path("policy/", views.policy_page, name="review-policy"),
    path("cases/<str:reference>/", views.reviewing, name="reviewing"),
    path("<int:pk>/", views.review_page, name="review"),
]
