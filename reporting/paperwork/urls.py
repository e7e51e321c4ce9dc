from django.urls import URLPattern, URLResolver, include, path, register_converter
from django.urls.converters import StringConverter

from protocols.uploads import accepts_uploads

from . import api, scans, views
from .models import Form


class FormKind(StringConverter):
    regex = "|".join(sorted(Form.Kind.values, reverse=True))


register_converter(FormKind, "form")
FORM = "cases/<str:reference>/patients/<int:number>/forms/<form:kind>/"

form_routes = [
    path("", api.FormDetail.as_view(), name="form"),
    path("sign/", api.Sign.as_view(), name="form-sign"),
    path("versions/", api.Versions.as_view(), name="form-versions"),
    path("scans/", accepts_uploads(scans.MAX_MB)(api.Scans.as_view()), name="form-scans"),
]
api_routes: list[URLPattern | URLResolver] = [
    path(FORM, include(form_routes)),
    path("documents/", api.Documents.as_view(), name="documents"),
    path("documents/<int:pk>/file/", api.File.as_view(), name="document-file"),
]
urlpatterns = [
    path("cases/<str:reference>/paperwork/", views.case_paperwork, name="paperwork-case"),
    path(FORM, views.form_page, name="paperwork-form"),
    path(f"{FORM}state/", views.form_state, name="paperwork-state"),
    path(
        "cases/<str:reference>/patients/<int:number>/forms/",
        views.patient_file,
        name="paperwork-file",
    ),
    path("paperwork/", views.overview, name="paperwork"),
    path("paperwork/late-entry/", views.late_entry, name="late-entry"),
    path("paperwork/printouts/<slug:kind>/", views.printout, name="printout"),
]
