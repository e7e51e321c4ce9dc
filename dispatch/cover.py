"""What a case needs, what it has, and by when. All of it is worked out from the record."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import takewhile
from typing import NamedTuple

from django.db.models import Prefetch, QuerySet
from django.utils import timezone

from protocols.engine import durations

from .models import Alert, Case, Consultation, Decision, Engagement, Handover, Regulation

NEVER = datetime.min.replace(tzinfo=UTC)


class Deadline(NamedTuple):
    at: datetime
    kind: str

    @property
    def cause(self) -> str:
        return str(self.at.timestamp())


@dataclass
class Need:
    resource: str
    asked_at: datetime
    send_by: datetime | None = None
    arrive_by: datetime | None = None
    asked_by: str = Engagement.Asker.ROOM
    contact: str = ""
    # The others of its family that would do as well.
    others: tuple[str, ...] = ()
    engagement: Engagement | None = None
    waived: bool = False

    @property
    def missing(self) -> bool:
        return not self.engagement and not self.waived


@dataclass(frozen=True)
class Cover:
    decided: list[Need]
    requested: list[Need]
    engagements: list[Engagement]
    take_by: datetime | None

    @property
    def missing(self) -> dict[str, int]:
        """A crew and a decision that ask for the same thing mean one unit, not two."""
        decided, requested = (
            Counter(need.resource for need in needs if need.missing)
            for needs in (self.decided, self.requested)
        )
        return dict(decided | requested)

    def kinds_for(self, resource: str) -> set[str]:
        others = (need.others for need in self.decided if need.resource == resource)
        return {resource}.union(*others)

    @property
    def at_once(self) -> bool:
        """Whether something is missing that has no time of its own in which to arrive."""
        needs = self.decided + self.requested
        return any(need.missing and (need.send_by or not need.arrive_by) for need in needs)

    @property
    def under_way(self) -> list[Engagement]:
        return [engagement for engagement in self.engagements if not engagement.ended_at]

    @property
    def uncovered(self) -> bool:
        """A unit was taken off the case, and none has replaced it."""
        withdrawn = [e for e in self.engagements if e.withdrawn]
        if any((e.instead_of or e.kind) in self.missing for e in withdrawn):
            return True
        last = max(self.engagements, key=lambda engagement: engagement.since, default=None)
        waived = any(need.waived for need in self.decided + self.requested)
        return not self.under_way and last in withdrawn and not waived

    @property
    def deadlines(self) -> list[Deadline]:
        """Those still to be met, the earliest first."""
        found = {Deadline(self.take_by, Alert.Kind.NOT_TAKEN)} if self.take_by else set()
        for need in self.decided + self.requested:
            if need.send_by and need.missing:
                found.add(Deadline(need.send_by, Alert.Kind.NOT_SENT))
            arrived = need.engagement and need.engagement.arrived
            if need.arrive_by and not arrived and not need.waived:
                found.add(Deadline(need.arrive_by, Alert.Kind.NOT_ARRIVED))
        return sorted(found)

    def missed(self, now: datetime) -> list[Deadline]:
        return [deadline for deadline in self.deadlines if deadline.at <= now]


def with_cover(cases: QuerySet[Case]) -> QuerySet[Case]:
    """Fetch all that `cover_of` reads, in as many queries for one case as for a thousand."""
    decisions = Decision.objects.defer("answers", "proposal", "versions")
    engagements = Engagement.objects.select_related("unit", "hospital")
    return cases.prefetch_related(
        "patients",
        "reports",
        "arrangements",
        "consultations",
        Prefetch("regulations", Regulation.objects.select_related("made_by")),
        Prefetch("handovers", Handover.objects.select_related("owner", "queue", "acknowledged_by")),
        Prefetch("decisions", decisions),
        Prefetch("engagements", engagements),
    )


def cover_of(case: Case) -> Cover:
    engagements = list(case.engagements.all())
    useful = [engagement for engagement in engagements if not engagement.withdrawn]
    decided, requested = list(_decided(case, engagements)), list(_requested(case, engagements))
    # A unit that had already left does not answer a later decision.
    _match(decided, useful, after_only=False)
    # Nor does one that was already there answer a request for more.
    _match(requested, useful, after_only=True)

    arrangements = list(case.arrangements.all())
    for need in decided + requested:
        since = max(need.asked_at, _last_withdrawal(engagements, need.resource))
        made = [a for a in arrangements if a.resource == need.resource and a.made_at >= since]
        need.waived = not need.engagement and bool(made) and made[-1].does_without
    return Cover(decided, requested, engagements, _take_by(case))


def _take_by(case: Case) -> datetime | None:
    level = case.book.levels.get(case.level or "")
    if not level or not level.take_within:
        return None
    waiting = [h.handed_at for h in case.handovers.all() if h.state == h.State.WAITING]
    raised = [
        d.decided_at for d in case.decisions.all() if d.level == level.key != d.previous_level
    ]
    return _earliest([(max(waiting + raised), level.take_within)]) if waiting else None


def _decided(case: Case, engagements: list[Engagement]) -> Iterator[Need]:
    book = case.book
    present = {patient.pk for patient in case.patients.all() if not patient.detached}
    by_patient: dict[int, list[Decision]] = {}
    for decision in case.decisions.all():
        if decision.patient_id in present:
            by_patient.setdefault(decision.patient_id, []).insert(0, decision)

    for latest, *earlier in by_patient.values():
        level = book.levels[latest.level]
        for resource, *others in _by_family(case, latest.resources):
            done = [
                e.since for e in engagements if e.ended_at and _serves(e, resource) and e.arrived
            ]
            run = [latest, *_same_need(case, latest, earlier, resource, max(done, default=NEVER))]
            withdrawn = _last_withdrawal(engagements, resource)
            need = Need(resource, latest.decided_at, others=tuple(others))
            if level.send_within:
                need.send_by = _earliest(
                    (max(d.decided_at, withdrawn), book.levels[d.level].send_within) for d in run
                )
            if level.deadline:
                need.arrive_by = _earliest(
                    (d.decided_at, book.levels[d.level].deadline) for d in run
                )
            yield need


def _by_family(case: Case, keys: list[str]) -> Iterable[list[str]]:
    families: dict[str, list[str]] = {}
    for key in keys:
        families.setdefault(str(case.book.resources[key].family or key), []).append(key)
    return families.values()


def _same_need(
    case: Case, latest: Decision, earlier: list[Decision], resource: str, done: datetime
) -> Iterator[Decision]:
    """Deciding again, at the same level or a higher one, does not put a deadline back."""
    rank = case.book.rank
    return takewhile(
        lambda d: (
            resource in d.resources and rank(d.level) >= rank(latest.level) and d.decided_at > done
        ),
        earlier,
    )


def _requested(case: Case, engagements: list[Engagement]) -> Iterator[Need]:
    """What crews, doctors and the partner asked for, and a unit for each that was diverted."""
    asker, now = Engagement.Asker, timezone.now()
    asked = [Need(r.resource, r.sent_at, asked_by=asker.CREW) for r in case.reports.all()]
    asked += [
        Need(r.resource, r.made_at, asked_by=asker.DOCTOR, contact=r.made_by.full_name)
        for r in case.regulations.all()
    ]
    for c in case.consultations.all():
        unanswered = c.state in (Consultation.State.WAITING, Consultation.State.LAPSED)
        if c.state == Consultation.State.CONFIRMED and c.settled_at:
            asked.append(Need(c.resource, c.settled_at, asked_by=asker.PARTNER, contact=c.contact))
        elif unanswered and c.lapses_at and c.lapses_at <= now:
            # By the clock, so that it shows even if no worker is there to engage it.
            asked.append(Need(c.resource, c.lapses_at))
    for engagement in engagements:
        resource = engagement.instead_of or engagement.kind
        # One that answered a request leaves that request open again.
        answered = any(
            n.resource == resource and n.asked_at <= engagement.engaged_at for n in asked
        )
        if engagement.status == Engagement.Status.DIVERTED and not answered:
            asked.append(Need(resource, engagement.engaged_at))
    level = case.book.levels.get(case.level or "")
    for need in sorted((need for need in asked if need.resource), key=lambda need: need.asked_at):
        start = max(need.asked_at, _last_withdrawal(engagements, need.resource))
        need.send_by = _earliest([(start, level.send_within if level else None)])
        yield need


def _match(needs: list[Need], engagements: list[Engagement], after_only: bool) -> None:
    free = list(engagements)
    for field in ("instead_of", "kind"):
        for need in needs:
            for engagement in [] if need.engagement else free:
                moment = engagement.engaged_at if after_only else engagement.ended_at
                in_time = moment is None or moment >= need.asked_at
                if in_time and getattr(engagement, field) in (need.resource, *need.others):
                    need.engagement = engagement
                    free.remove(engagement)
                    break


def _serves(engagement: Engagement, resource: str) -> bool:
    return resource in (engagement.kind, engagement.instead_of)


def _last_withdrawal(engagements: list[Engagement], resource: str) -> datetime:
    times = (e.since for e in engagements if e.withdrawn and _serves(e, resource))
    return max(times, default=NEVER)


def _earliest(limits: Iterable[tuple[datetime, str | None]]) -> datetime | None:
    ends = (start + timedelta(seconds=durations.seconds(span)) for start, span in limits if span)
    return min(ends, default=None)
