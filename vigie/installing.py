"""What lets the crew's page be installed on a phone, and open with no network."""

from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

SERVICE_WORKER = Path(__file__).parent / "static" / "vigie" / "service-worker.js"
COLOUR = "#14273d"


@login_not_required
@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"vigie/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
        for size in (192, 512)
    ]
    description = {
        "name": f"Vigie · {_('My unit')}",
        "short_name": "Vigie",
        "start_url": reverse("crew"),
        "scope": reverse("home"),
        "display": "standalone",
        "background_color": COLOUR,
        "theme_color": COLOUR,
        "icons": icons,
    }
    return JsonResponse(description, content_type="application/manifest+json")


@login_not_required
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """It looks after the pages under its own address, so it cannot be under /static/."""
    return HttpResponse(SERVICE_WORKER.read_bytes(), "text/javascript")


@login_not_required
@require_safe
def offline(request: HttpRequest) -> HttpResponse:
    """It stands in for any page that the phone has not kept, and names nobody."""
    return HttpResponse(render_to_string("offline.html", {"demo": False}))
