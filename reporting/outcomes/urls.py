from django.urls import path

from protocols.tables.content import MAX_BYTES, MB
from protocols.uploads import accepts_uploads

from . import hospital_views
from .spreadsheet import views as spreadsheet

PATIENT = "hospital/<str:reference>/<int:number>/"
urlpatterns = [
    path("hospital/", hospital_views.page, name="arrivals"),
    path("hospital/coming/", hospital_views.coming, name="arrivals-coming"),
    path("hospital/handed-over/", hospital_views.handed_over, name="arrivals-handed-over"),
    path(PATIENT, hospital_views.patient_page, name="arrival"),
    path(f"{PATIENT}state/", hospital_views.patient_state, name="arrival-state"),
    path(
        "outcomes/import/",
        accepts_uploads(MAX_BYTES // MB)(spreadsheet.page),
        name="outcomes-import",
    ),
    path("outcomes/template.csv", spreadsheet.template, name="outcomes-template"),
]
