"""Whether the trail is whole, and whether it is being sealed."""

import re
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from audit import access, seal_folder, seals, signing, timestamps
from audit.faults import SEALS
from audit.models import Leaf, Seal
from audit.signing import Statement
from audit.verify_seals import acceptances
from reporting.oversight import nightly
from reporting.oversight.models import Verification

from . import machines

SEALED_WITHIN = timedelta(minutes=1)
VERIFIED_WITHIN = timedelta(hours=26)
STAMPED_WITHIN = timedelta(minutes=15)
RUNS_SHOWN = 14


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponse:
    user, now = actor(request), timezone.now()
    user.require(Permission.OVERSEE_RECORDS)
    if request.method == "POST":
        nightly.ask(user, is_full=request.POST.get("extent") != "nightly")
        return redirect("audit")
    runs = list(Verification.objects.exclude(finished_at=None).reverse()[:RUNS_SHOWN])
    last = runs[0] if runs else None
    faults = _faults_for(user, last) if last else []
    waiting = Leaf.objects.filter(seal=None).aggregate(count=Count("*"), oldest=Min("at"))
    age = now - (waiting["oldest"] or now)
    context = {
        "runs": runs,
        "last": last,
        "stale": last and now - (last.finished_at or now) > VERIFIED_WITHIN,
        "faults": faults,
        "unlisted": last.fault_count - len(faults) if last else 0,
        "pending": Verification.objects.filter(finished_at=None).first(),
        "seal": _dated(seal) if (seal := _newest_seal()) else None,
        "waiting": waiting,
        "age": int(age.total_seconds()),
        "behind": age > SEALED_WITHIN,
        "acceptances": [_dated(statement) for statement in acceptances(None)],
        **_stamping(),
        **machines.context(user),
    }
    return render(request, "oversight/status.html", context)


@require_safe
def public_keys(request: HttpRequest) -> HttpResponse:
    actor(request).require(Permission.OVERSEE_RECORDS)
    # The web server may be kept away from the seal folder.
    used = Seal.objects.order_by("statement__key").distinct("statement__key")
    names = seal_folder.trusted() or [
        seal.statement["key"] for seal in used if signing.is_signed(seal.statement, "seal", None)
    ]
    if not names:
        return render(request, "refusal.html", {"message": _("Nothing is sealed yet")}, status=409)
    headers = {"Content-Disposition": 'attachment; filename="public-keys.pem"'}
    pem = b"".join(map(signing.to_pem, names))
    return HttpResponse(pem, "application/x-pem-file", headers=headers)


def _newest_seal() -> Statement | None:
    seal = seals.newest()
    return seal.statement if seal and signing.is_signed(seal.statement, "seal", None) else None


def _stamping() -> dict[str, Any]:
    last, since = timestamps.newest(), timestamps.waiting_since()
    is_signed = last and signing.is_signed(last.statement, "timestamp", None)
    return {
        "has_authority": bool(settings.TIMESTAMP_URL),
        "timestamp": _dated(last.statement) if last and is_signed else None,
        "unstamped_since": since,
        "stamping_is_late": since and timezone.now() - since > STAMPED_WITHIN,
    }


def _dated(statement: Statement) -> dict[str, Any]:
    return statement | {"at": parse_datetime(statement["at"])}


def _faults_for(user: User, run: Verification) -> list[tuple[str, str, str]]:
    """Subject, case reference and problem. Those of other centres are counted, never named."""
    staff = User.objects.filter(centre=user.centre).values_list("username", flat=True)
    ours = {SEALS, *(kind + name for name in staff for kind in ("user:", access.LEAF_PREFIX))}
    coded = re.compile(rf"(?!user:|{access.LEAF_PREFIX})[^:]+:{user.centre.code}\b")
    return [
        (
            subject,
            case[1] if (case := re.fullmatch(r"case:([\w-]+)", subject)) else "",
            worded[get_language()],
        )
        for subject, worded in run.faults
        if subject in ours or coded.match(subject)
    ]
