"""What pages ask of the map: suggestions, the address near a click, and tiles."""

from contextlib import suppress

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.requests import actor

from .api import MAX_QUERY
from .atlas import Atlas
from .geometry import metres
from .layers import Layer
from .suggesting import names, suggest

MAX_ZOOM = 19
# The page asks again, so no thread waits long.
WAIT_SECONDS = 1


@require_safe
def suggestions(request: HttpRequest) -> HttpResponse:
    """204 while the addresses are being loaded."""
    atlas = Atlas(actor(request).centre_id, WAIT_SECONDS)
    if atlas.has(Layer.GAZETTEER) and atlas.gazetteer is None:
        return HttpResponse(status=204)
    address, town = (request.GET.get(name, "")[:MAX_QUERY] for name in ("address", "town"))
    matches = suggest(atlas, address, town)
    typed = [m for m in matches if any(names(address, n) for n in (m.municipality, m.postcode))]
    context = {"matches": matches, "with_town_typed": typed}
    return render(request, "places/suggestions.html", context)


@require_safe
def nearest(request: HttpRequest) -> HttpResponse:
    """The address beside a point that was clicked."""
    position = _number(request, "latitude", 90), _number(request, "longitude", 180)
    match = Atlas(actor(request).centre_id, WAIT_SECONDS).nearest_address(position)
    context = {"match": match, "metres": match and metres(position, match.position)}
    return render(request, "places/near.html", context)


@require_safe
def tile(request: HttpRequest) -> HttpResponse:
    """204 while there is no map to draw.

    The numbers tell where a patient is, so they are in the query, which no log keeps.
    """
    zoom = abs(int(_number(request, "z", MAX_ZOOM)))
    x, y = (int(_number(request, name, 2**zoom)) for name in ("x", "y"))
    atlas = Atlas(actor(request).centre_id, WAIT_SECONDS)
    drawing = atlas.drawing
    if drawing is None or not atlas.is_current(Layer.DRAWING):
        return HttpResponse(status=204)
    return JsonResponse(drawing.tile(zoom, x, y), json_dumps_params={"separators": (",", ":")})


def _number(request: HttpRequest, name: str, limit: int) -> float:
    with suppress(ValueError):
        if abs(value := float(request.GET.get(name, ""))) <= limit:
            return value
    raise BadRequest(name)
