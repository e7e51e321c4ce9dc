from django.urls import path

from .views import reconstruction

urlpatterns = [
    path(
        "cases/<str:reference>/reconstruction/",
        reconstruction.reconstruction,
        name="reconstruction",
    ),
]
