"""What a crew sees of its units' work."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from accounts.models import User
from dispatch import nearest, repeats
from dispatch.access import own_units
from dispatch.models import Engagement, Unit
from dispatch.whereabouts import Whereabouts, sent_elsewhere
from places.atlas import Atlas

from . import markers

# So long, an engagement that has ended stays in view: it may say why, or still need a report.
LINGERS = timedelta(minutes=30)


def units_of(user: User) -> list[dict[str, Any]]:
    units = own_units(user).filter(is_active=True).select_related("station")
    return [{"unit": unit, "missions": _missions(unit)} for unit in units]


def _missions(unit: Unit) -> list[dict[str, Any]]:
    last_two = unit.engagements.select_related("case", "hospital").reverse()[:2]
    since = timezone.now() - LINGERS
    return [_mission(e) for e in last_two if e.ended_at is None or e.ended_at > since]


def _mission(engagement: Engagement) -> dict[str, Any]:
    case = engagement.case
    steps = [
        (Engagement.Status(status).label, moment)
        for status, field in Engagement.STEPS.items()
        if (moment := getattr(engagement, field)) and not engagement.withdrawn
    ]
    return {
        "engagement": engagement,
        "case": case,
        "book": case.book,
        "steps": steps,
        "where": Whereabouts(case, Atlas(case.centre_id)),
        "earlier_place": sent_elsewhere(engagement, case),
        "markers": [] if engagement.ended_at else markers.of_mission(engagement),
        # With no network the page cannot learn that the unit has arrived, so it offers them all.
        "choices": engagement.later_statuses,
        "patients": case.patients.filter(detached=False),
        "calls": case.calls.filter(detached=False).exclude(phone=""),
        "notes": case.notes.select_related("written_by").reverse(),
        "merges": repeats.attached(case),
        "others": case.engagements.filter(ended_at=None).exclude(pk=engagement.pk),
        "reports": case.reports.select_related("engagement__unit").reverse(),
        "hospitals": nearest.destinations(case),
    }
