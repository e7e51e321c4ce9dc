"""Where the centre's stations and hospitals stand on its map."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from dispatch.models import Hospital, Station
from places.atlas import PATIENTLY, Atlas
from places.entries import Kind, Match
from places.suggesting import suggest


class Unreached(NamedTuple):
    name: str
    cause: str
    admin_url: str


def without_travel_times(centre_id: int) -> list[Unreached]:
    """The sites that the imported roads do not serve. There are none where there are no roads."""
    network = Atlas(centre_id, PATIENTLY).network
    if network is None:
        return []
    return [
        Unreached(
            f"{site.name} ({model._meta.verbose_name})",
            _("It is far from every imported road.")
            if site.position
            else _("It has no coordinates."),
            reverse(f"admin:dispatch_{model._meta.model_name}_change", args=[site.pk]),
        )
        for model in (Station, Hospital)
        for site in model.objects.filter(centre_id=centre_id, is_active=True).order_by("name")
        if not (site.position and network.reaches(site.position))
    ]


def locate(centre_id: int, address: str, town: str) -> Match | None:
    """The house or the named place, if there is no doubt. A street alone is too vague."""
    found = suggest(Atlas(centre_id, PATIENTLY), address, town)[:1]
    exact = (one for one in found if one.kind in (Kind.ADDRESS, Kind.PLACE))
    return next((one for one in exact if one.certain and not one.number_unknown), None)
