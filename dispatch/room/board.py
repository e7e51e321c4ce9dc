"""All that the board shows, read from PostgreSQL alone, in a fixed number of queries."""

from itertools import groupby
from typing import Any

from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from dispatch import nearest
from dispatch.models import (
    Case,
    Liaison,
    StandingNote,
    Task,
    Unit,
)
from dispatch.story import stories
from protocols.editions import rulebook_in_force

from .rows import GROUPS, Row, open_rows


def board(centre_id: int) -> dict[str, Any]:
    rows = open_rows(centre_id)
    owed = Liaison.objects.filter(case__centre_id=centre_id, told_at=None)
    closed = {"case__centre_id": centre_id, "case__state": Case.State.CLOSED}
    tasks = Task.objects.filter(settled_at=None, **closed)
    return {
        "rows": rows,
        "groups": [(key, GROUPS[key], list(own)) for key, own in groupby(rows, lambda r: r.group)],
        "callbacks": sorted((c for row in rows for c in row.callbacks), key=lambda c: c.due_at),
        "owed": list(owed.select_related("case__centre")),
        # Those of open cases are on their rows.
        "tasks": list(tasks.select_related("case")),
        **_units(centre_id),
    }


def queue(user: User) -> dict[str, Any]:
    """What waits for one person, by priority and then by wait, and all that they own."""
    rows = open_rows(user.centre_id)
    offered = [(row, h) for row in rows if (h := row.handover) and h.is_for(user)]
    offered.sort(key=lambda item: (item[0].rank, item[1].handed_at))
    from_shift = [(row, h) for row, h in offered if h.end_of_shift and h.handed_by_id != user.pk]
    waiting = [row for row, handover in offered if not handover.end_of_shift]
    listed = {row.case.pk for row in waiting} | {row.case.pk for row, _handover in from_shift}
    own = [row for row in rows if row.holder == user and row.case.pk not in listed]
    callbacks = [c for row in rows for c in row.callbacks if c.is_for(user)]
    return {
        "waiting": waiting,
        "next_page": _page_once_taken(user, waiting[0]) if waiting else "",
        "from_shift": from_shift,
        "taken": [row for row in own if not row.handover],
        "passed_on": [row for row in own if row.handover],
        "callbacks": sorted(callbacks, key=lambda callback: callback.due_at),
        "notes_to_review": _notes_to_review(user),
        "owed": [],
        "tasks": [],
        **_units(user.centre_id),
    }


def _page_once_taken(user: User, row: Row) -> str:
    reference = row.case.reference
    if row.handover and row.handover.ringing:
        return reverse("console", args=[reference])
    if user.may["regulate"]:
        return reverse("record", args=[reference, stories(row.case)[0].patient.number])
    return f"?case={reference}"


def _notes_to_review(user: User) -> int:
    """A person's own. A supervisor gets them all, since an author may have left."""
    today = timezone.localdate()
    in_force = StandingNote.objects.filter(
        centre_id=user.centre_id, ended_at=None, ends_on__gte=today
    )
    due = in_force.filter(review_on__lte=today)
    return int((due if user.may["supervise_room"] else due.filter(written_by=user)).count())


def _units(centre_id: int) -> dict[str, Any]:
    book = rulebook_in_force(centre_id)
    places = {key: place for place, key in enumerate(book.resources)}
    units = nearest.with_engagement(Unit.objects.filter(centre_id=centre_id))
    in_order = sorted(units, key=lambda unit: (places.get(unit.kind, len(places)), unit.kind))
    kinds = [
        (kind, [(unit, nearest.engagement_of(unit)) for unit in members])
        for kind, members in groupby(in_order, key=lambda unit: unit.kind)
    ]
    return {
        "book": book,
        "kinds": [
            (kind, members, sum(unit.in_service and not busy for unit, busy in members))
            for kind, members in kinds
        ],
    }
