"""The admin site serves these under /admin/rulebook/."""

from django.urls import path

from . import views

urlpatterns = [
    path("amendments/<int:pk>/review/", views.review, name="amendment-review"),
    path("amendments/<int:pk>/replay/", views.replay, name="amendment-replay"),
]
