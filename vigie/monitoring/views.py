from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import generate_latest

from audit import losses
from protocols.models import Edition
from vigie import pulse
from vigie.upgrading import readiness, static_sets

from .metrics import Gauges

TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8"


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Calls need the database and a rulebook. They go on without broker, worker or scheduler."""
    try:
        if readiness.get_ready():
            parts = {"database": "ok", "rulebook": "ok" if Edition.objects.exists() else "missing"}
            if losses.outstanding().exists():
                parts["sealed_entries"] = "lost"
        else:
            parts = {"database": "not migrated", "rulebook": "unknown"}
    except DatabaseError:
        parts = {"database": "down", "rulebook": "unknown"}
    ready = parts["rulebook"] == "ok"
    parts |= pulse.read()
    status = "down" if not ready else "ok" if set(parts.values()) == {"ok"} else "degraded"
    # By this, an open page learns of an upgrade.
    headers = {"X-Static-Set": static_sets.version()}
    return JsonResponse({"status": status, **parts}, status=200 if ready else 503, headers=headers)


@login_not_required
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    """The token is a setting, so that it still opens the door when the database is down."""
    if not settings.METRICS_TOKEN:
        raise Http404
    given = request.headers.get("Authorization", "")
    if not constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}"):
        message = "Send VIGIE_METRICS_TOKEN as a bearer token.\n"
        return HttpResponse(message, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(Gauges()), TEXT_FORMAT)
