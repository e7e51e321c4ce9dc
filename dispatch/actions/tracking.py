"""Where units are. A position enters the record only with an engagement that it was used for."""

import hashlib
import secrets
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from dispatch.access import own_units
from dispatch.models import TrackerKey, Unit, UnitPosition
from dispatch.models.positions import KEPT
from places.geometry import is_no_fix

# In metres. A position from a mast or from a network's address says little of where a unit is.
VAGUEST = 500


def report_by_crew(
    actor: User,
    unit: Unit,
    latitude: float,
    longitude: float,
    accuracy: float | None = None,
    at: datetime | None = None,
) -> str:
    """Gives why the position is not used, or nothing if it is."""
    _require_crew(actor, unit)
    return _report(unit, latitude, longitude, accuracy, at, from_tracker=False)


def report_by_tracker(
    unit: Unit,
    latitude: float,
    longitude: float,
    accuracy: float | None = None,
    at: datetime | None = None,
) -> str:
    """For a unit given by `unit_with_token`."""
    return _report(unit, latitude, longitude, accuracy, at, from_tracker=True)


def stop_sharing(actor: User, unit: Unit) -> None:
    _require_crew(actor, unit)
    UnitPosition.objects.filter(unit=unit, from_tracker=False).delete()


def _require_crew(actor: User, unit: Unit) -> None:
    if not own_units(actor).filter(pk=unit.pk).exists():
        raise PermissionDenied(_("Your role does not allow this."))


def _report(
    unit: Unit,
    latitude: float,
    longitude: float,
    accuracy: float | None,
    at: datetime | None,
    from_tracker: bool,
) -> str:
    now = timezone.now()
    # A device's clock may run fast.
    taken_at = min(at or now, now)
    if is_no_fix(latitude, longitude):
        return _("The device does not know where it is.")
    if accuracy and accuracy > VAGUEST:
        return _("This position is too vague to be used.")
    values = {
        "latitude": latitude,
        "longitude": longitude,
        "radius": round(accuracy) if accuracy else None,
        "taken_at": taken_at,
        "from_tracker": from_tracker,
    }
    if taken_at > now - KEPT:
        # A tracker that was out of coverage sends its old positions afterwards.
        older = UnitPosition.objects.filter(unit=unit, taken_at__lte=taken_at)
        if older.update(**values) or UnitPosition.objects.get_or_create(values, unit=unit)[1]:
            return ""
    return _("This position is too old to be used.")


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def unit_with_token(tokens: list[str]) -> Unit | None:
    keys = TrackerKey.objects.filter(digest__in=map(_digest, tokens), unit__is_active=True)
    key = keys.select_related("unit").first()
    return key.unit if key else None


@transaction.atomic
def issue_token(actor: User, unit: Unit) -> str:
    """It replaces the unit's earlier token. Only its hash is kept."""
    unit, token = _locked(actor, unit), secrets.token_hex(16)
    values = {"digest": _digest(token), "issued_at": timezone.now()}
    TrackerKey.objects.update_or_create(values, unit=unit)
    trail.record(actor, "unit.token_issued", unit, name=unit.name)
    return token


@transaction.atomic
def revoke_token(actor: User, unit: Unit) -> None:
    unit = _locked(actor, unit)
    UnitPosition.objects.filter(unit=unit, from_tracker=True).delete()
    if TrackerKey.objects.filter(unit=unit).delete()[0]:
        trail.record(actor, "unit.token_revoked", unit, name=unit.name)


def _locked(actor: User, unit: Unit) -> Unit:
    actor.require(Permission.MANAGE_CENTRE, unit.centre_id)
    trail.lock(unit.audit_subject)
    current: Unit = Unit.objects.get(pk=unit.pk)
    return current
