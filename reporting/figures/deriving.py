"""From the record of a case to its row of figures. docs/dashboard.md defines each."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.db.models import prefetch_related_objects
from django.utils import timezone

from accounts.models import Centre
from dispatch.models import Callback, Case, Decision
from dispatch.victims import Victims
from protocols.engine.rulebook import Rulebook
from reporting.outcomes import standing
from reporting.outcomes.arrests import CPR, Step, cpr_cards
from reporting.reviews import rules
from reporting.reviews.models import Verdict

from .models import Adherence, CaseFigures


def figures_of(cases: list[Case]) -> Iterator[CaseFigures]:
    """For cases fetched `with_record`. A duplicate is counted in the case that it repeats."""
    parts = ("centre", "card_starts", "callbacks__attempts", "reviews__decision")
    prefetch_related_objects(cases, *parts, "merges__source__card_starts")
    limits = _callback_limits(cases)
    for case in cases:
        if case.outcome == Case.Outcome.DUPLICATE:
            continue
        opened = case.opened_at.astimezone(case.centre.zone)
        decisions, ours = list(case.decisions.all()), rules.decided_here(case)
        first = ours[0].decided_at if ours and ours[0] == decisions[0] else None
        takers = [call.taken_by_id for call in case.calls.all() if call.number == 1]
        protocols = {n for p in case.patients.all() if not p.detached for n in p.protocols}
        punctual = [_on_time(callback, limits[callback.pk]) for callback in case.callbacks.all()]
        yield CaseFigures(
            case=case,
            centre_id=case.centre_id,
            call_taker_id=next(filter(None, takers + rules.people(case)), None),
            day=opened.date(),
            hour=opened.hour,
            level=case.level or "",
            protocols=sorted(protocols),
            to_decision=_seconds(case.opened_at, first),
            cpr_asked=any(CPR in decision.actions for decision in decisions),
            to_cpr=_to_cpr(case),
            to_arrival=_seconds(case.opened_at, _first_arrival(case)),
            has_outcome=any(standing.outcomes_of(case, p) for p in Victims(case).listed),
            verdict=_verdict(case),
            callbacks_on_time=punctual.count(True),
            callbacks_late=punctual.count(False),
            **_unit_times(case),
            **_overrides(case, ours),
        )


def _seconds(start: datetime | None, end: datetime | None) -> float | None:
    """Stored times are in UTC, so a change of the clocks adds nothing."""
    return (end - start).total_seconds() if start and end else None


def _first_arrival(case: Case) -> datetime | None:
    return min((e.on_scene_at for e in case.engagements.all() if e.on_scene_at), default=None)


def _to_cpr(case: Case) -> float | None:
    # It may have begun in a repeat call, before that was attached.
    cases: list[Case] = [case, *(m.source for m in case.merges.all() if not m.undone_at)]
    cards = cpr_cards(case)
    starts = [s for c in cases for s in c.card_starts.all() if s.card in cards]
    steps = [Step(start.started_at, start.started_by_id) for start in starts]
    return since_the_call(case, min(steps, default=None))


def since_the_call(case: Case, step: Step | None) -> float | None:
    """The arrest may have come in a later call than the one that opened the case."""
    if step is None:
        return None
    theirs = [
        call.received_at
        for call in case.calls.all()
        if call.taken_by_id == step.by and call.received_at <= step.at
    ]
    return _seconds(max(theirs, default=case.opened_at), step.at)


def _unit_times(case: Case) -> dict[str, float | None]:
    arrived = {e.on_scene_at: e for e in case.engagements.all() if e.on_scene_at}
    if not arrived:
        return {}
    first = arrived[min(arrived)]
    # A unit that reports only its arrival at hospital left the scene at an unknown time.
    freed = None if first.withdrawn or first.at_hospital_at else first.ended_at
    return {
        "turnout": _seconds(first.engaged_at, first.en_route_at),
        "travel": _seconds(first.en_route_at, first.on_scene_at),
        "on_scene": _seconds(first.on_scene_at, first.transporting_at or freed),
    }


def _overrides(case: Case, decisions: list[Decision]) -> dict[str, Any]:
    book = case.book
    rows: dict[str, set[str]] = {
        kind: set() for kind in (Adherence.LOWERED, Adherence.RAISED, Adherence.FOLLOWED)
    }
    # A level may be proposed with no row that holds, so the rows do not tell which kinds occur.
    kinds = set()
    for decision in decisions:
        if proposed := decision.proposed_level:
            gap = book.rank(decision.level) - book.rank(proposed)
            kind = Adherence.LOWERED if gap > 0 else Adherence.RAISED if gap else Adherence.FOLLOWED
            kinds.add(kind)
            rows[kind] |= proposing_rows(book, decision)
    return {
        "adherence": next((kind for kind in rows if kind in kinds), ""),
        "proposing_rows": sorted(set().union(*rows.values())),
        "lowered_rows": sorted(rows[Adherence.LOWERED]),
        "raised_rows": sorted(rows[Adherence.RAISED]),
    }


def proposing_rows(book: Rulebook, decision: Decision) -> set[str]:
    reasons = [*decision.proposal["matched"], *decision.doubts]
    return {key for key in reasons if book.nodes[key].row.level == decision.proposed_level}


def _verdict(case: Case) -> str:
    latest = {review.call_taker_id: review.verdict for review in case.reviews.all()}
    worst_first = (Verdict.UNDER, Verdict.OVER, Verdict.AGREED)
    return next((verdict for verdict in worst_first if verdict in latest.values()), "")


def _callback_limits(cases: list[Case]) -> dict[int, datetime]:
    """Read from history, as a retry moves the due time and a centre may change its grace."""
    centres = {callback.pk: case.centre_id for case in cases for callback in case.callbacks.all()}
    first = Callback.history.filter(id__in=centres).order_by("id", "history_id").distinct("id")
    settings = Centre.history.filter(id__in=set(centres.values())).order_by("history_id")
    limits = {}
    for callback in first:
        ours = [version for version in settings if version.id == centres[callback.id]]
        then = [ours[0], *(version for version in ours if version.history_date <= callback.due_at)]
        limits[callback.id] = callback.due_at + timedelta(minutes=then[-1].callback_grace)
    return limits


def _on_time(callback: Callback, limit: datetime) -> bool | None:
    """None if it is too early to say, or if it was cancelled while there was still time."""
    if attempts := callback.attempts.all():
        return bool(attempts[0].made_at < limit)
    return False if (callback.settled_at or timezone.now()) >= limit else None
