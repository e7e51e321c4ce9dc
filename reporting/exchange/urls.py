from django.urls import path

from . import views

urlpatterns = [
    path("", views.messages_page, name="hub"),
    path("messages/<int:pk>/", views.message_file, name="hub-message"),
    path("held/<int:pk>/", views.held_file, name="hub-held"),
    path("held/<int:pk>/seen/", views.held_seen, name="hub-held-seen"),
]
