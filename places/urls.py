from django.urls import path

from . import views

urlpatterns = [
    path("suggestions/", views.suggestions, name="place-suggestions"),
    path("nearest/", views.nearest, name="place-nearest"),
    path("tile/", views.tile, name="map-tile"),
]
