from django.urls import path

from . import views
from .triage import views as triage

urlpatterns = [
    path("", views.dashboard, name="dashboard"),
    path("cases/", views.cases, name="figure-cases"),
    path("cases.<str:kind>", views.export, name="figure-export"),
    path("triage/", triage.page, name="triage-figures"),
    path("triage/patients/", triage.patients, name="triage-patients"),
]
