"""Each commune's station and priority emergency departments, by form or from a spreadsheet."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core import signing
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts.requests import actor
from accounts.roles import Permission
from dispatch.actions import fleet
from dispatch.commune_import import MAX_COMMUNES, Entry, lines_of_totals, read_communes
from dispatch.communes import name_key
from dispatch.models import Commune, Hospital, Station
from protocols.tables.content import MAX_BYTES, MB, TableError
from protocols.tables.reading import read_table
from protocols.uploads import accepts_uploads

from .fleet import EntryAdmin, EntryForm


class CommuneForm(EntryForm):
    unique = []
    hospitals = forms.TypedMultipleChoiceField(
        label=_("Priority emergency departments"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["station"].queryset = Station.objects.filter(centre=self.centre)
        hospitals = Hospital.objects.filter(centre=self.centre)
        fields["hospitals"].choices = list(hospitals.values_list("pk", "name"))

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if not name_key(name):
            raise forms.ValidationError(_("This is not the name of a commune."))
        others = Commune.objects.filter(centre=self.centre).exclude(pk=self.instance.pk)
        codes = others.filter(name_key=name_key(name)).values_list("code", flat=True)
        code = self.data.get("code", "").strip().upper()
        if code in codes:
            raise forms.ValidationError(_("This is already in use at your centre."))
        if "" in codes or (codes and not code):
            raise forms.ValidationError(_("Another commune has this name. Give each its code."))
        return name

    def clean_code(self) -> str:
        return str(self.cleaned_data["code"]).upper()


@admin.register(Commune)
class CommuneAdmin(EntryAdmin):
    form = CommuneForm
    fields = ["name", "code", "station", "hospitals", "is_active"]
    list_display = ["name", "code", "station", "departments", "is_active"]
    list_select_related = ["station"]

    @admin.display(description=_("priority emergency departments"))
    def departments(self, commune: Commune) -> str:
        return ", ".join(map(str, Hospital.objects.filter(pk__in=commune.hospitals)))

    def get_urls(self) -> list[Any]:
        view = accepts_uploads(MAX_BYTES // MB)(self.admin_site.admin_view(self.import_view))
        return [path("import/", view, name="dispatch_commune_import"), *super().get_urls()]

    def import_view(self, request: HttpRequest) -> HttpResponse:
        user = actor(request)
        user.require(Permission.MANAGE_CENTRE)
        signer = signing.Signer(salt=f"communes:{user.centre_id}")
        if "plan" in request.POST:
            try:
                count = fleet.import_communes(user, signer.unsign_object(request.POST["plan"]))
            except signing.BadSignature:
                raise BadRequest from None
            done = ngettext("%(count)s commune saved.", "%(count)s communes saved.", count)
            self.message_user(request, done % {"count": count})
            return redirect("admin:dispatch_commune_changelist")

        entries: list[Entry] = []
        problem, totals = "", []
        if file := request.FILES.get("file"):
            try:
                table = read_table(file.read(MAX_BYTES + 1), file.name or "")
                entries = read_communes(table, user.centre_id)
                totals = lines_of_totals(table)
            except TableError as error:
                problem = gettext(error.template) % error.params
        changed = [entry for entry in entries if not entry.faults and not entry.unchanged]
        context = self.admin_site.each_context(request) | {
            "title": _("Import communes"),
            "problem": problem,
            "totals": totals,
            "limits": {"megabytes": MAX_BYTES // MB, "communes": MAX_COMMUNES},
            "entries": sorted(entries, key=lambda entry: (not entry.faults, entry.unchanged)),
            "changed": len(changed),
            "plan": signer.sign_object([entry.plan for entry in changed], compress=True),
        }
        return render(request, "admin/dispatch/commune/import.html", context)
