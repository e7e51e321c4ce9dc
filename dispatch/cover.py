"""What a case needs, what it has, and by when. All of it is worked out from the record."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import takewhile
from typing import Any, NamedTuple

from django.db.models import Prefetch
from django.utils import timezone

from protocols.engine import durations

from .fetching import with_parts
from .models import (
    Alert,
    Case,
    Consultation,
    Decision,
    Engagement,
    Handover,
    Patient,
    Referral,
    Regulation,
)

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
    # When the call that led to it came in.
    called_at: datetime = NEVER
    patient_id: int | None = None
    engagement: Engagement | None = None
    referral: Referral | None = None
    waived: bool = False

    @property
    def kinds(self) -> set[str]:
        return {self.resource, *self.others}

    @property
    def missing(self) -> bool:
        return not (self.engagement or self.referral or self.waived)


@dataclass(frozen=True)
class Cover:
    decided: list[Need]
    requested: list[Need]
    engagements: list[Engagement]
    # The deadlines for a person to take the call, to decide, or to see a referred patient.
    human: list[Deadline]
    referrals: Sequence[Referral] = ()

    @property
    def missing(self) -> dict[str, int]:
        """A crew and a decision that ask for the same thing mean one unit, not two."""
        decided, requested = (
            Counter(need.resource for need in needs if need.missing)
            for needs in (self.decided, self.requested)
        )
        return dict(decided | requested)

    def kinds_for(self, resource: str) -> set[str]:
        return {resource}.union(*(n.kinds for n in self.decided if n.resource == resource))

    @property
    def at_once(self) -> bool:
        """Whether something is missing that has no time of its own in which to arrive."""
        needs = self.decided + self.requested
        return any(need.missing and (need.send_by or not need.arrive_by) for need in needs)

    @property
    def under_way(self) -> list[Engagement]:
        return [engagement for engagement in self.engagements if not engagement.ended_at]

    @property
    def with_gp(self) -> list[Referral]:
        return [referral for referral in self.referrals if not referral.ended_at]

    @property
    def uncovered(self) -> bool:
        """A unit was taken off the case, and none has replaced it."""
        withdrawn = [e for e in self.engagements if e.withdrawn]
        if any(_serves(e, self.kinds_for(key)) for key in self.missing for e in withdrawn):
            return True
        last = max(self.engagements, key=lambda engagement: engagement.since, default=None)
        waived = any(need.waived for need in self.decided + self.requested)
        referred = self.with_gp or any(need.referral for need in self.decided + self.requested)
        return not self.under_way and last in withdrawn and not (waived or referred)

    @property
    def deadlines(self) -> list[Deadline]:
        """Those still to be met, the earliest first."""
        found = set(self.human)
        for need in self.decided + self.requested:
            if need.send_by and need.missing:
                found.add(Deadline(need.send_by, Alert.Kind.NOT_SENT))
            arrived = need.engagement and need.engagement.arrived
            if need.arrive_by and not (arrived or need.waived or need.referral):
                found.add(Deadline(need.arrive_by, Alert.Kind.NOT_ARRIVED))
        return sorted(found)

    def missed(self, now: datetime) -> list[Deadline]:
        return [deadline for deadline in self.deadlines if deadline.at <= now]


def with_cover(cases: Iterable[Case], *more: "str | Prefetch[Any]") -> list[Case]:
    """Fetch the parts that `cover_of` reads, in no more queries for many cases than for one."""
    return with_parts(cases, *_parts(), *more)


@cache
def _parts() -> list["str | Prefetch[Any]"]:
    return [
        "calls",
        "patients",
        "reports",
        "arrangements",
        "consultations",
        Prefetch("regulations", Regulation.objects.select_related("made_by")),
        Prefetch("handovers", Handover.objects.select_related("owner", "queue", "acknowledged_by")),
        Prefetch("decisions", Decision.objects.defer("answers", "proposal", "versions")),
        Prefetch("engagements", Engagement.objects.select_related("unit", "hospital")),
        Prefetch("referrals", Referral.objects.select_related("post", "accepted_by", "ended_by")),
    ]


def cover_of(case: Case) -> Cover:
    engagements = list(case.engagements.all())
    useful = [engagement for engagement in engagements if not engagement.withdrawn]
    decided = list(_decided(case, engagements))
    requested = list(_requested(case, engagements, decided))
    referrals = list(case.referrals.all())
    _match_referrals(decided + requested, referrals)
    # A unit that had already left does not answer a later decision.
    _match(decided, useful, after_only=False)
    # Nor does one that was already there answer a request for more.
    _match(requested, useful, after_only=True)

    arrangements = list(case.arrangements.all())
    for need in decided + requested:
        since = max(need.asked_at, _last_withdrawal(engagements, need.kinds))
        made = [a for a in arrangements if a.resource == need.resource and a.made_at >= since]
        need.waived = not need.engagement and bool(made) and made[-1].does_without
    human = [*_human_deadlines(case), *_referral_deadlines(case, referrals)]
    return Cover(decided, requested, engagements, human, referrals)


def rises_to_decide(
    case: Case, alerts: Iterable[Alert], patient: Patient | None = None
) -> list[Alert]:
    """The rises that no decision has answered, seen or not. A GP's is about one patient."""
    decided_at = max((decision.decided_at for decision in case.decisions.all()), default=NEVER)
    returns = {r.cause for r in sent_back(case) if not patient or r.patient_id == patient.pk}
    return [
        alert
        for alert in alerts
        if alert.cause in returns
        or (
            alert.kind == Alert.Kind.CARE_LEVEL
            and alert.raised_at > decided_at
            and not case.is_top_level
        )
    ]


def sent_back(case: Case) -> list[Referral]:
    """Those that a GP found more urgent, and about whose patient nobody has decided since."""
    acts = [(d.patient_id, d.decided_at) for d in case.decisions.all()]
    acts += [(r.patient_id, r.made_at) for r in case.regulations.all()]
    return [
        referral
        for referral in case.referrals.all()
        if referral.state == Referral.State.SENT_BACK and referral.ended_at
        if not any(pk == referral.patient_id and at >= referral.ended_at for pk, at in acts)
    ]


def _human_deadlines(case: Case) -> Iterator[Deadline]:
    levels = case.book.levels
    level = levels.get(case.level or "")
    for handover in (h for h in case.handovers.all() if h.state == h.State.WAITING):
        if handover.ringing:
            limit = timedelta(seconds=2 * case.centre.ring_seconds)
            yield Deadline(handover.handed_at + limit, Alert.Kind.NOT_ANSWERED)
        elif level:
            decisions = case.decisions.all()
            raised = [d.decided_at for d in decisions if d.level == level.key != d.previous_level]
            if due := _earliest([(max([handover.handed_at, *raised]), level.take_within)]):
                yield Deadline(due, Alert.Kind.NOT_TAKEN)
    for patient in case.patients.all():
        if patient.outgrown_at and (proposed := levels.get(patient.proposed_level or "")):
            spans = (proposed.send_within, proposed.take_within, proposed.deadline)
            if due := _earliest((patient.outgrown_at, span) for span in spans):
                yield Deadline(due, Alert.Kind.NOT_DECIDED)


def _referral_deadlines(case: Case, referrals: list[Referral]) -> Iterator[Deadline]:
    for referral in referrals:
        if referral.is_waiting:
            yield Deadline(referral.accept_by, Alert.Kind.NOT_ACCEPTED)
        if not referral.ended_at:
            yield Deadline(referral.due_at, Alert.Kind.NOT_SEEN)
    # With several patients, nothing says whom a unit was sent for.
    units = case.engagements.all() if referrals and len(case.patients.all()) == 1 else []
    for referral in sent_back(case) if referrals else []:
        since = referral.ended_at or NEVER
        # Nobody knows yet how urgent it is, so it gets the rulebook's shortest time.
        due = _earliest((since, level.send_within) for level in case.book.frame.levels)
        if due and not any(engagement.engaged_at >= since for engagement in units):
            yield Deadline(due, Alert.Kind.NOT_DECIDED)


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
            need = Need(resource, latest.decided_at, others=tuple(others))
            need.patient_id = latest.patient_id
            calls = (call.received_at for call in case.calls.all() if not call.detached)
            need.called_at = max((at for at in calls if at <= need.asked_at), default=NEVER)
            left = [_left_at(e) for e in engagements if _serves(e, need.kinds) and e.arrived]
            done = max(filter(None, left), default=NEVER)
            run = [latest, *_same_need(case, latest, earlier, resource, done)]
            withdrawn = _last_withdrawal(engagements, need.kinds)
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


def _requested(case: Case, engagements: list[Engagement], decided: list[Need]) -> Iterator[Need]:
    """What crews, doctors and the partner asked for, and a unit for each that was diverted."""
    asker, now = Engagement.Asker, timezone.now()
    asked = [Need(r.resource, r.sent_at, asked_by=asker.CREW) for r in case.reports.all()]
    for r in case.regulations.all():
        need = Need(r.resource, r.made_at, asked_by=asker.DOCTOR, contact=r.made_by.full_name)
        need.patient_id = r.patient_id
        asked.append(need)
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
            like = next((n for n in decided if resource in n.kinds), Need(resource, NEVER))
            asked.append(Need(like.resource, engagement.engaged_at, others=like.others))
    for need in sorted((need for need in asked if need.resource), key=lambda need: need.asked_at):
        start = max(need.asked_at, _last_withdrawal(engagements, need.kinds))
        # A SMUR that is asked for is urgent, whatever level the case had until then.
        levels = [
            level
            for level in case.book.frame.levels
            if need.resource in level.resources or level.key == case.level
        ]
        need.send_by = _earliest((start, level.send_within) for level in levels)
        yield need


def _match_referrals(needs: list[Need], referrals: list[Referral]) -> None:
    """One that the GP finished before the need arose does not answer it."""
    for need in needs:
        for referral in referrals:
            is_done = referral.state == Referral.State.DONE
            holds = not referral.ended_at or (is_done and referral.ended_at >= need.asked_at)
            is_theirs = need.patient_id in (None, referral.patient_id)
            if holds and is_theirs and referral.resource in need.kinds:
                need.referral = referral


def _match(needs: list[Need], engagements: list[Engagement], after_only: bool) -> None:
    def in_time(engagement: Engagement, need: Need) -> bool:
        if after_only:
            return engagement.engaged_at >= need.asked_at
        ended, left = engagement.ended_at, _left_at(engagement)
        return not (ended and ended < need.asked_at) and not (left and left < need.called_at)

    free = list(engagements)
    for field in ("instead_of", "kind"):
        for need in needs:
            for engagement in [] if need.engagement or need.referral else free:
                if getattr(engagement, field) in need.kinds and in_time(engagement, need):
                    need.engagement = engagement
                    free.remove(engagement)
                    break


def _left_at(engagement: Engagement) -> datetime | None:
    return engagement.transporting_at or engagement.at_hospital_at or engagement.ended_at


def _serves(engagement: Engagement, kinds: set[str]) -> bool:
    return bool(kinds & {engagement.kind, engagement.instead_of})


def _last_withdrawal(engagements: list[Engagement], kinds: set[str]) -> datetime:
    times = (e.since for e in engagements if e.withdrawn and _serves(e, kinds))
    return max(times, default=NEVER)


def _earliest(limits: Iterable[tuple[datetime, str | None]]) -> datetime | None:
    ends = (start + timedelta(seconds=durations.seconds(span)) for start, span in limits if span)
    return min(ends, default=None)
