"""What a crew sees of its units' work."""

from datetime import timedelta
from typing import Any

from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from accounts.models import User
from dispatch import nearest
from dispatch.access import own_units
from dispatch.models import Engagement, Task, Unit
from dispatch.story import Story
from dispatch.victims import Victims
from dispatch.whereabouts import Whereabouts, sent_elsewhere
from places.atlas import Atlas

from . import markers
from .briefing import briefing, with_briefing

# So long, an engagement that has ended stays in view: it may say why, or still need a report.
LINGERS = timedelta(minutes=30)


def units_of(user: User) -> list[dict[str, Any]]:
    units = own_units(user).filter(is_active=True).select_related("station")
    return [{"unit": unit, "missions": _missions(unit)} for unit in units]


def _missions(unit: Unit) -> list[dict[str, Any]]:
    recent = Q(ended_at=None) | Q(ended_at__gt=timezone.now() - LINGERS)
    found = list(unit.engagements.filter(recent).select_related("case", "hospital").reverse())
    return [_mission(engagement) for engagement in found[:2]]


def _mission(engagement: Engagement) -> dict[str, Any]:
    (case,) = with_briefing([engagement.case])
    told = briefing(case)
    victims = Victims(case)
    steps = [
        (Engagement.Status(status).label, moment)
        for status, field in Engagement.STEPS.items()
        if (moment := getattr(engagement, field)) and not engagement.withdrawn
    ]
    context = {
        **told,
        "news": _news(engagement),
        "headline": _headline(told["stories"], engagement),
        "engagement": engagement,
        "steps": steps,
        "where": Whereabouts(case, Atlas(case.centre_id)),
        "earlier_place": sent_elsewhere(engagement, case),
        "markers": [] if engagement.ended_at else markers.of_mission(engagement),
        # With no network the page cannot learn that the unit has arrived, so it offers them all.
        "choices": engagement.later_statuses,
        "victims": victims,
        "stories": _own_first(told["stories"], engagement, victims),
        "latest_note": next(
            (n for n in told["notes"] if n.written_at > engagement.engaged_at), None
        ),
        "tasks": [task for task in case.tasks.all() if task.state != Task.State.WITHDRAWN],
        "others": case.engagements.filter(ended_at=None).exclude(pk=engagement.pk),
        "hospitals": nearest.destinations(case),
    }
    return {"engagement": engagement, "html": render_to_string("room/mission.html", context)}


def _own_first(stories: list[Story], engagement: Engagement, victims: Victims) -> list[Story]:
    """Of many victims, a crew is told of its own and of those who were triaged."""
    own = [story for story in stories if story.patient.engagement_id == engagement.pk]
    others = [story for story in stories if story not in own]
    return own + [story for story in others if story.is_told or not victims.are_many]


def _news(engagement: Engagement) -> str:
    """A word that changes with whatever must make the crew's phone ring."""
    case = engagement.case
    said = (case.full_address, case.position, case.level, case.arrangements.count())
    return f"{engagement.pk}-{slugify(f'{engagement.withdrawn} {said}')}"


def _headline(stories: list[Story], engagement: Engagement) -> str:
    if not engagement.arrived and any(story.resuscitation for story in stories):
        return _("CPR in progress")
    return stories[0].headline if stories[0].case.is_top_level else ""
