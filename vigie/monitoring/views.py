from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe

from protocols.models import Edition
from vigie import pulse


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Calls need the database and a rulebook. They go on without broker, worker or scheduler."""
    try:
        parts = {"database": "ok", "rulebook": "ok" if Edition.objects.exists() else "missing"}
    except DatabaseError:
        parts = {"database": "down", "rulebook": "unknown"}
    ready = parts["rulebook"] == "ok"
    parts |= pulse.read()
    status = "down" if not ready else "ok" if set(parts.values()) == {"ok"} else "degraded"
    return JsonResponse({"status": status, **parts}, status=200 if ready else 503)
