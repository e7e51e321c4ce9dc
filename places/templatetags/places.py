from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from places.atlas import Journey
from places.models import MapImport

register = template.Library()


@register.simple_tag
def centre_map(centre_id: int) -> dict[str, Any] | None:
    """What places/map.html needs, or None for a centre that has no map to show."""
    imports = MapImport.objects.filter(centre_id=centre_id)
    latest = imports.first()
    if not (latest or settings.TILE_URL):
        return None
    has_roads = imports.filter(counts__has_key="roads").exists()
    return {
        "finds_addresses": bool(latest),
        "bounds": ",".join(map(str, latest.bounds)) if latest else "",
        "images": settings.TILE_URL,
        "tiles": reverse("map-tile") + "?z={z}&x={x}&y={y}" if has_roads else "",
        "credit": settings.TILE_CREDIT or _("© OpenStreetMap contributors"),
    }


@register.filter
def distance(metres: float) -> str:
    if metres < 995:
        return f"{round(metres) if metres < 100 else round(metres / 10) * 10}\xa0m"
    return f"{number_format(round(metres / 1000, 1), 1)}\xa0km"


@register.filter
def journey(journey: Journey) -> str:
    """Minutes by road, or else a straight line that says that it is one."""
    if journey.minutes is not None:
        return _("%(minutes)s min") % {"minutes": journey.minutes}
    if journey.km is None:
        return ""
    kilometres = number_format(round(journey.km, 1), 1)
    return _("%(kilometres)s km in a straight line") % {"kilometres": kilometres}
