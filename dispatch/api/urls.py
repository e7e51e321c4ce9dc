from django.urls import URLPattern, URLResolver, include, path

from . import aml, callbacks, calls, partner, room, tracking, units, views

engagement = [
    path("status/", units.Status.as_view(), name="status"),
    path("destination/", units.Destination.as_view(), name="destination"),
    path("stand-down/", units.StandDown.as_view(), name="stand-down"),
    path("reports/", units.Reports.as_view(), name="reports"),
]
callback = [
    path("attempts/", callbacks.Attempts.as_view(), name="attempts"),
    path("assign/", callbacks.Reassign.as_view(), name="assign-callback"),
    path("cancel/", callbacks.Cancel.as_view(), name="cancel-callback"),
]
case: list[URLPattern | URLResolver] = [
    path("", views.CaseDetail.as_view(), name="case"),
    path("calls/", views.Calls.as_view(), name="calls"),
    path("calls/<int:number>/", views.CallDetail.as_view(), name="call"),
    path("patients/", views.Patients.as_view(), name="patients"),
    path("patients/<int:number>/", views.PatientDetail.as_view(), name="patient"),
    path("patients/<int:number>/withdraw/", views.WithdrawPatient.as_view(), name="withdraw"),
    path("notes/", views.Notes.as_view(), name="notes"),
    path("answers/", views.Answers.as_view(), name="answers"),
    path("decisions/", views.Decisions.as_view(), name="decisions"),
    path("cards/", views.Cards.as_view(), name="cards"),
    path("requalify/", views.Requalify.as_view(), name="requalify"),
    path("close/", views.Close.as_view(), name="close"),
    path("reopen/", views.Reopen.as_view(), name="reopen"),
    path("timeline/", views.Timeline.as_view(), name="timeline"),
    path("offers/", units.Offers.as_view(), name="offers"),
    path("engagements/", units.Engagements.as_view(), name="engagements"),
    path("engagements/<int:pk>/", include(engagement)),
    path("arrangements/", units.Arrangements.as_view(), name="arrangements"),
    path("callbacks/", callbacks.Callbacks.as_view(), name="callbacks"),
    path("callbacks/<int:pk>/", include(callback)),
    path("handovers/", room.Handovers.as_view(), name="handovers"),
    path("handovers/<int:pk>/acknowledge/", room.AcknowledgeHandover.as_view(), name="take"),
    path("alerts/", room.Alerts.as_view(), name="alerts"),
    path("alerts/<int:pk>/acknowledge/", room.AcknowledgeAlert.as_view(), name="see-alert"),
    path("calls/<int:number>/dropped/", calls.Dropped.as_view(), name="dropped"),
    path("regulations/", partner.Regulations.as_view(), name="regulations"),
    path("liaisons/", partner.Liaisons.as_view(), name="liaisons"),
    path("consultations/", partner.Consultations.as_view(), name="consultations"),
    path("consultations/<int:pk>/answer/", partner.ConsultationAnswer.as_view(), name="consulted"),
    path("repeats/", calls.Repeats.as_view(), name="repeats"),
    path("attach/", calls.Attach.as_view(), name="attach"),
    path("detach/", calls.Detach.as_view(), name="detach"),
]
urlpatterns = [
    path("cases/", views.Cases.as_view(), name="cases"),
    path("cases/<str:reference>/", include(case)),
    path("ringing/", calls.Ringing.as_view(), name="ringing"),
    path("callbacks/", callbacks.Pending.as_view(), name="pending-callbacks"),
    path("units/", units.Units.as_view(), name="units"),
    path("units/<int:pk>/", units.UnitDetail.as_view(), name="unit"),
    path("units/<int:pk>/position/", tracking.CrewPosition.as_view(), name="unit-position"),
    path("osmand/", tracking.OsmAnd.as_view(), name="osmand"),
    path("aml/", aml.Aml.as_view(), name="aml"),
    path("hospitals/", units.Hospitals.as_view(), name="hospitals"),
]
