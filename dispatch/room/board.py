"""All that the board shows, read from PostgreSQL alone, in a fixed number of queries."""

from itertools import groupby
from typing import Any

from django.utils.safestring import mark_safe

from accounts.models import User
from dispatch import nearest
from dispatch.models import (
    Liaison,
    Unit,
)
from protocols.editions import rulebook_in_force

from .rows import GROUPS, open_rows


def board(centre_id: int) -> dict[str, Any]:
    rows = open_rows(centre_id)
    owed = Liaison.objects.filter(case__centre_id=centre_id, told_at=None)
    return {
        "rows": rows,
        # Joined here, as a template takes longer to loop over the rows than they take to read.
        "groups": [
            (group, GROUPS[group], mark_safe("".join(row.html for row in members)))
            for group, members in groupby(rows, key=lambda row: row.group)
        ],
        "callbacks": sorted((c for row in rows for c in row.callbacks), key=lambda c: c.due_at),
        "owed": list(owed.select_related("case__centre")),
        **_units(centre_id),
    }


def queue(user: User) -> dict[str, Any]:
    """What waits for one person, by priority and then by wait, and what they have taken."""
    rows = open_rows(user.centre_id)
    waiting = [
        (row.case.book.rank(row.case.level), row.handover.handed_at, row)
        for row in rows
        if row.handover and row.handover.is_for(user)
    ]
    callbacks = [c for row in rows for c in row.callbacks if c.is_for(user)]
    return {
        "waiting": [row for *_order, row in sorted(waiting, key=lambda item: item[:2])],
        "taken": [
            row
            for row in rows
            if row.case.handovers.all() or row.callbacks
            if row.holder == user and not row.handover
        ],
        "callbacks": sorted(callbacks, key=lambda callback: callback.due_at),
        "owed": [],
        **_units(user.centre_id),
    }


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
