from django.urls import path

from . import views

urlpatterns = [
    path("", views.dashboard, name="dashboard"),
    path("cases/", views.cases, name="figure-cases"),
    path("cases.<str:kind>", views.export, name="figure-export"),
]
