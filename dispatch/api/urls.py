from django.urls import include, path

from . import views

case = [
    path("", views.CaseDetail.as_view(), name="case"),
    path("calls/", views.Calls.as_view(), name="calls"),
    path("calls/<int:number>/", views.CallDetail.as_view(), name="call"),
    path("patients/", views.Patients.as_view(), name="patients"),
    path("patients/<int:number>/", views.PatientDetail.as_view(), name="patient"),
    path("notes/", views.Notes.as_view(), name="notes"),
    path("answers/", views.Answers.as_view(), name="answers"),
    path("decisions/", views.Decisions.as_view(), name="decisions"),
    path("cards/", views.Cards.as_view(), name="cards"),
    path("requalify/", views.Requalify.as_view(), name="requalify"),
    path("close/", views.Close.as_view(), name="close"),
    path("reopen/", views.Reopen.as_view(), name="reopen"),
    path("timeline/", views.Timeline.as_view(), name="timeline"),
]
urlpatterns = [
    path("cases/", views.Cases.as_view(), name="cases"),
    path("cases/<str:reference>/", include(case)),
]
