"""All that the board shows, read from PostgreSQL alone, in a fixed number of queries."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import groupby
from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from dispatch import nearest
from dispatch.cover import Cover, Deadline, cover_of, with_cover
from dispatch.models import (
    Alert,
    Callback,
    Case,
    Consultation,
    Handover,
    Liaison,
    Merge,
    Patient,
    Report,
    Unit,
)
from dispatch.repeats import elsewhere
from protocols.editions import rulebook_in_force

from .additions import Flag, flags_of

GROUPS = (_("To act on now"), _("Being triaged"), _("Under way or waiting"))


@dataclass(frozen=True)
class Row:
    """A case that was fetched by `with_rows`, as it stands at `now`."""

    case: Case
    now: datetime
    flags: Sequence[Flag] = ()

    @cached_property
    def cover(self) -> Cover:
        return cover_of(self.case)

    @cached_property
    def deadline(self) -> Deadline | None:
        return next(iter(self.cover.deadlines), None)

    @cached_property
    def patients(self) -> list[Patient]:
        return [patient for patient in self.case.patients.all() if not patient.detached]

    @property
    def overdue(self) -> bool:
        return bool(self.deadline and self.deadline.at <= self.now)

    @property
    def triage_again(self) -> bool:
        return any(patient.triage_again for patient in self.patients)

    @property
    def undecided(self) -> bool:
        return any(patient.level is None for patient in self.patients)

    @property
    def callbacks(self) -> list[Callback]:
        pending: list[Callback] = vars(self.case)["pending_callbacks"]
        return pending

    @property
    def callback_due(self) -> bool:
        return any(callback.due_at <= self.now for callback in self.callbacks)

    @property
    def alerts(self) -> list[Alert]:
        unseen: list[Alert] = vars(self.case)["unseen_alerts"]
        return unseen

    @property
    def handover(self) -> Handover | None:
        return next((h for h in self.case.handovers.all() if h.state == h.State.WAITING), None)

    @property
    def holder(self) -> User | None:
        """Whoever last acknowledged it, or else opened it."""
        handovers = list(self.case.handovers.all())
        takers = [h.acknowledged_by for h in handovers if h.acknowledged_by]
        announced = any(handover.ringing for handover in handovers)
        return takers[-1] if takers else None if announced else self.case.opened_by

    @property
    def consultations(self) -> list[Consultation]:
        return [c for c in self.case.consultations.all() if c.state == c.State.WAITING]

    @property
    def last_report(self) -> Report | None:
        return max(self.case.reports.all(), key=lambda report: report.pk, default=None)

    @property
    def finished(self) -> bool:
        cover = self.cover
        return bool(cover.engagements) and not (cover.under_way or cover.missing or cover.uncovered)

    @property
    def alarm(self) -> str:
        """For a case at the top level, what names this time that it got there."""
        case, rank = self.case, self.case.book.rank
        if self.outgrown and rank(self.outgrown) == 0 and case.level:
            return f"{case.reference}:proposed:{len(case.decisions.all())}"
        if not case.is_top_level:
            return ""
        raised = [d for d in case.decisions.all() if rank(d.previous_level) > rank(d.level) == 0]
        return f"{case.reference}:{raised[-1].pk}:{len(case.calls.all())}"

    @cached_property
    def outgrown(self) -> str | None:
        """The level that the answers propose, where nobody has decided with it in view."""
        levels = (patient.proposed_level for patient in self.patients if patient.outgrown_at)
        return min(levels, key=self.case.book.rank, default=None)

    @property
    def other_addresses(self) -> list[str]:
        merges = [merge for merge in self.case.merges.all() if not merge.undone_at]
        return [m.source.full_address for m in merges if elsewhere(self.case, m.source)]

    @cached_property
    def group(self) -> int:
        cover = self.cover
        if (
            self.overdue
            or self.triage_again
            or self.callback_due
            or self.outgrown
            or self.consultations
            or cover.at_once
            or cover.uncovered
            or any(flag.urgent for flag in self.flags)
        ):
            return 0
        return 1 if self.undecided else 2

    @property
    def group_name(self) -> Any:
        return GROUPS[self.group]

    @property
    def order(self) -> tuple[int, int, bool, datetime]:
        case = self.case
        rank = min(case.book.rank(level) for level in (case.level, self.outgrown))
        return self.group, rank, not self.overdue, case.opened_at


def with_rows(cases: QuerySet[Case]) -> QuerySet[Case]:
    pending = Callback.objects.filter(settled_at=None).select_related("call", "owner", "queue")
    return with_cover(cases.select_related("opened_by")).prefetch_related(
        Prefetch("callbacks", pending, to_attr="pending_callbacks"),
        Prefetch("merges", Merge.objects.select_related("source")),
        Prefetch("alerts", Alert.objects.filter(acknowledged_at=None), to_attr="unseen_alerts"),
    )


def _rows(centre_id: int, *only: Q) -> list[Row]:
    cases = list(with_rows(Case.objects.filter(*only, centre_id=centre_id, state=Case.State.OPEN)))
    now, flags = timezone.now(), flags_of(cases)
    return sorted((Row(case, now, flags[case.pk]) for case in cases), key=lambda row: row.order)


def board(centre_id: int) -> dict[str, Any]:
    rows = _rows(centre_id)
    owed = Liaison.objects.filter(case__centre_id=centre_id, told_at=None)
    return {
        "rows": rows,
        "callbacks": sorted((c for row in rows for c in row.callbacks), key=lambda c: c.due_at),
        "owed": list(owed.select_related("case__centre")),
        **_units(centre_id),
    }


def queue(user: User) -> dict[str, Any]:
    """What waits for one person, by priority and then by wait, and what they have taken."""
    handed = Handover.objects.filter(case=OuterRef("pk"))
    to_call = Callback.objects.filter(case=OuterRef("pk"), settled_at=None)
    rows = _rows(user.centre_id, Q(Exists(handed)) | Q(Exists(to_call)))
    waiting = [
        (row.case.book.rank(row.case.level), row.handover.handed_at, row)
        for row in rows
        if row.handover and row.handover.is_for(user)
    ]
    callbacks = [c for row in rows for c in row.callbacks if c.is_for(user)]
    return {
        "waiting": [row for *_order, row in sorted(waiting, key=lambda item: item[:2])],
        "taken": [row for row in rows if row.holder == user and not row.handover],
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
