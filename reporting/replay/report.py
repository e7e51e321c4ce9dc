"""A replay's figures, laid out to be read."""

from datetime import datetime
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Case, When

from accounts.models import User
from accounts.roles import Permission
from protocols import labels, naming
from protocols.candidates import Candidate
from protocols.engine.lowering import is_lower

from .models import LessHelp, UnderTriage
from .tally import Tally

PAGE = 50
Result = UnderTriage.Result


def report(candidate: Candidate, figures: Tally) -> dict[str, Any]:
    new, old = candidate.book, candidate.old or candidate.book
    counts = figures["levels"]
    columns = [*new.levels, ""]

    def cell(was: str, now: str) -> tuple[int, str]:
        lower = is_lower(old, was or None, new, now or None)
        kind = "same" if was == now else "lower" if lower else "higher"
        return counts.get(was, {}).get(now, 0), kind

    matrix = [(was, [cell(was, now) for now in columns]) for was in [*old.levels, ""]]
    demand = [
        (naming.key(new if key in new.resources else old, "resources", key), a, b, b - a)
        for key in old.resources | new.resources
        for a, b in [figures["demand"].get(key, (0, 0))]
    ]
    return {
        "figures": figures,
        "since": figures["since"] and datetime.fromisoformat(figures["since"]),
        "asked_a_flag": figures.get("asked_a_flag", 0),
        "old": old,
        "new": new,
        "columns": columns,
        "matrix": matrix,
        "raised": sum(n for _was, cells in matrix for n, kind in cells if kind == "higher"),
        "demand": demand,
        # None for a replay from before outcomes were recorded.
        "outcomes": _outcomes(candidate, figures, demand) if "under_triages" in figures else None,
    }


def _outcomes(
    candidate: Candidate, figures: Tally, demand: list[tuple[str, int, int, int]]
) -> dict[str, Any]:
    counts = {result: figures["under_triages"].get(result, 0) for result in Result}
    caught = counts[Result.CAUGHT]
    return {
        "known": sum(counts.values()) - counts[Result.NEW],
        "caught": caught,
        "new": counts[Result.NEW],
        "over": figures.get("new_over_triages", 0),
        "days": figures.get("days"),
        "in_the_drafts": [
            (naming.part(number, candidate.book, candidate.old), *pair)
            for number, pair in sorted(figures.get("by_protocol", {}).items())
            if number in candidate.contents or pair[0]
        ],
        "others": [
            (result.label, count)
            for result, count in counts.items()
            if count and result not in (Result.CAUGHT, Result.NEW)
        ],
        "cost": [
            (name, change, change / caught if caught and change > 0 else None)
            for name, _before, _after, change in demand
            if change
        ],
    }


def under_triaged_calls(user: User, replay_id: int) -> list[UnderTriage]:
    """Those that the drafts change come first. Only for those who may see cases."""
    if Permission.SEE_ALL_CASES not in user.permissions:
        return []
    place = Case(*(When(result=result, then=n) for n, result in enumerate(Result)))
    found = UnderTriage.objects.filter(replay_id=replay_id).order_by(place, "-decision_id")
    return list(found.select_related("decision__case")[:PAGE])


def less_help(user: User, candidate: Candidate, replay_id: int, page: str) -> Any:
    """The calls themselves, only for those who may see cases."""
    if Permission.SEE_ALL_CASES not in user.permissions or candidate.old is None:
        return None
    found = LessHelp.objects.filter(replay_id=replay_id).order_by("-decision_id")
    shown = Paginator(found.select_related("decision__case"), PAGE).get_page(page)
    old = candidate.old

    def name(kind: str, key: str) -> str:
        if kind == "queue":
            return naming.pair(labels.label(kind), key)
        return naming.key(old, kind, key)

    calls = [
        (row, [name(kind, key) for kind, keys in row.lost.items() for key in keys]) for row in shown
    ]
    return {"page": shown, "calls": calls}
