"""The administrator's pages for stations, units, hospitals and queues."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts.admin import CentreScopedAdmin
from accounts.models import Centre
from accounts.requests import actor
from accounts.roles import Role
from audit.conflicts import Conflict
from dispatch import sites
from dispatch.actions import fleet
from dispatch.models import Hospital, PartOfCentre, Queue, Station, Unit
from places.atlas import Atlas
from places.layers import Layer
from protocols import wording
from protocols.editions import rulebook_in_force

from .trackers import tracker_page

ADDRESS, COORDINATES = ("address", "municipality"), ("latitude", "longitude")
PLACE = [*ADDRESS, *COORDINATES]


def _labels(centre_id: int, part: str) -> dict[str, str]:
    with suppress(Conflict):
        entries = getattr(rulebook_in_force(centre_id), part)
        return {key: wording.text(entry.label) for key, entry in entries.items()}
    return {}


class EntryForm(forms.ModelForm[Any]):
    centre: Centre
    unique = ["name", "key", "menu_key"]

    def offer(self, field: str, part: str, held: list[str]) -> None:
        """The rulebook's choices, and any that the entry holds from an earlier edition."""
        labels = _labels(self.centre.pk, part)
        choices = labels | {key: key for key in held if key and key not in labels}
        self.fields[field].choices = list(choices.items())  # type: ignore[attr-defined]

    def offer_staff(self, field: str, role: Role) -> None:
        choices = [(user.pk, str(user)) for user in fleet.staff_with(role, self.centre.pk)]
        self.fields[field].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        others = self._meta.model.objects.filter(centre=self.centre).exclude(pk=self.instance.pk)
        for name in self.unique:
            if data.get(name) and others.filter(**{f"{name}__iexact": data[name]}).exists():
                self.add_error(name, _("This is already in use at your centre."))
        if not self.errors and (data.get("latitude") is None) != (data.get("longitude") is None):
            raise forms.ValidationError(_("Give both the latitude and the longitude, or neither."))


class EntryAdmin(CentreScopedAdmin):
    form = EntryForm
    search_fields = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(centre=actor(request).centre)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, *args, **kwargs)
        return type(form.__name__, (form,), {"centre": actor(request).centre})

    def save_model(self, request: HttpRequest, obj: PartOfCentre, form: Any, change: bool) -> None:
        user = actor(request)
        obj.pk = fleet.save_entry(user, user.centre, type(obj), form.cleaned_data, obj.pk).pk


class SiteAdmin(EntryAdmin):
    """A station or a hospital that is saved with no coordinates takes those of its address."""

    def save_model(self, request: HttpRequest, obj: PartOfCentre, form: Any, change: bool) -> None:
        data, centre_id = form.cleaned_data, actor(request).centre_id
        if data["latitude"] is None:
            if match := sites.locate(centre_id, data["address"], data["municipality"]):
                data.update(latitude=match.latitude, longitude=match.longitude)
                found = _("The coordinates are those of %(address)s.") % {"address": match.label}
                messages.info(request, found)
            elif Atlas(centre_id).has(Layer.GAZETTEER):
                messages.warning(
                    request,
                    _(
                        "It has no coordinates, and so no travel time: the map has no such house"
                        " or place in this municipality. Check both, or give the coordinates."
                    ),
                )
        elif change and _address_moved_alone(form.changed_data):
            messages.warning(
                request,
                _(
                    "The address changed, but not the coordinates. Travel times start from the"
                    " coordinates. Empty them to take those of the new address."
                ),
            )
        super().save_model(request, obj, form, change)


def _address_moved_alone(changed: list[str]) -> bool:
    return set(changed).isdisjoint(COORDINATES) and not set(changed).isdisjoint(ADDRESS)


@admin.register(Station)
class StationAdmin(SiteAdmin):
    fields = ["name", *PLACE, "hosts_smur", "is_active"]
    list_display = ["name", "municipality", "latitude", "longitude", "is_active"]


@admin.register(Queue)
class QueueAdmin(EntryAdmin):
    fields = ["name", "key", "role", "menu_key", "is_active"]
    list_display = ["name", "key", "role", "menu_key", "is_active"]


class HospitalForm(EntryForm):
    capabilities = forms.MultipleChoiceField(
        label=_("Capabilities"), required=False, widget=forms.CheckboxSelectMultiple
    )
    staff = forms.TypedMultipleChoiceField(
        label=_("Staff"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Users with the role “Hospital”. They see the patients who are brought here."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("capabilities", "capabilities", self.instance.capabilities)
        self.offer_staff("staff", Role.HOSPITAL)


@admin.register(Hospital)
class HospitalAdmin(SiteAdmin):
    form = HospitalForm
    fields = ["name", *PLACE, "phone", "capabilities", "staff", "is_active"]
    list_display = ["name", "municipality", "offers", "is_active"]

    @admin.display(description=_("capabilities"))
    def offers(self, hospital: Hospital) -> str:
        labels = _labels(hospital.centre_id, "capabilities")
        return ", ".join(labels.get(key, key) for key in hospital.capabilities)


class UnitForm(EntryForm):
    kind = forms.ChoiceField(label=_("Kind"))
    crew = forms.TypedMultipleChoiceField(
        label=_("Crew"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("They see every case that this unit is or was engaged on."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("kind", "resources", [self.instance.kind])
        fields: Any = self.fields
        fields["name"].label = _("Call sign")
        fields["station"].queryset = Station.objects.filter(centre=self.centre)
        self.offer_staff("crew", Role.CREW)

    def clean_in_service(self) -> bool:
        in_service: bool = self.cleaned_data["in_service"]
        if self.instance.pk and not in_service:
            fleet.check_not_awaited(self.instance)
        return in_service

    def clean_is_active(self) -> bool:
        active: bool = self.cleaned_data["is_active"]
        unit = self.instance
        if unit.pk and not active and unit.engagements.filter(ended_at=None).exists():
            raise forms.ValidationError(_("This unit is engaged. Wait until it is available."))
        return active


@admin.register(Unit)
class UnitAdmin(EntryAdmin):
    form = UnitForm
    fields = ["name", "kind", "station", "crew", "in_service", "is_active"]
    list_display = ["name", "kind_name", "station", "in_service", "is_active", "tracker"]
    list_select_related = ["station"]

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(tracker_page)
        return [path("<int:pk>/tracker/", view, name="dispatch_unit_tracker"), *super().get_urls()]

    @admin.display(description=_("tracker"))
    def tracker(self, unit: Unit) -> str:
        url = reverse("admin:dispatch_unit_tracker", args=[unit.pk])
        return format_html('<a href="{}">{}</a>', url, _("Set up"))

    @admin.display(description=_("kind"), ordering="kind")
    def kind_name(self, unit: Unit) -> str:
        return _labels(unit.centre_id, "resources").get(unit.kind, unit.kind)
