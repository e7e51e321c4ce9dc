"""Why a case deserves a review, and whose work it is. All of it is worked out from the record."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Prefetch, QuerySet
from django.utils.crypto import salted_hmac

from dispatch.cover import cover_of
from dispatch.models import Alert, Case, Decision
from dispatch.repeats import RECENT
from dispatch.victims import Victims
from reporting.outcomes import arrests, standing

from . import recalls
from .models import ALWAYS, Policy, Reason


class Finding(NamedTuple):
    reason: Reason
    # None where it concerns the case as a whole.
    decision: Decision | None = None
    repeat: Case | None = None


def with_record(cases: QuerySet[Case]) -> QuerySet[Case]:
    """Fetch all that the rules read, in as many queries for one case as for a hundred."""
    decisions = Decision.objects.defer("versions").select_related("decided_by")
    parts = ["calls", "patients", "alerts", "reviews", "refusals", "restraints", "engagements"]
    parts += ["reports", "arrangements", "consultations", "regulations", "handovers", "late_entry"]
    parts += ["referrals", *standing.PARTS, *arrests.PARTS]
    return cases.prefetch_related(Prefetch("decisions", decisions), *parts)


def findings(case: Case, policy: Policy) -> dict[int, list[Finding]]:
    """By the id of the person concerned. A call that nobody answered has nobody to review."""
    found = [*_in_decisions(case), *_repeat_calls(case, policy), *_in_sequel(case)]
    found = [*_in_outcomes(case), *(each for each in found if each.reason in policy.rules)]
    if is_sampled(case.reference, policy.sample_percent):
        found.append(Finding(Reason.SAMPLE))
    by_person: dict[int, list[Finding]] = {}
    staff = people(case)
    for finding in found if staff else ():
        person = finding.decision.decided_by_id if finding.decision else staff[0]
        if finding.reason in ALWAYS and person not in staff:
            # They decided on a call that was attached, and did nothing here.
            person = staff[0]
        if person in staff:
            by_person.setdefault(person, []).append(finding)
    return by_person


def people(case: Case) -> list[int]:
    """Whose call it is: those who decided, in order, then those who only took a call."""
    deciders = [decision.decided_by_id for decision in decided_here(case)]
    takers = [call.taken_by_id for call in case.calls.all() if call.taken_by_id]
    return list(dict.fromkeys(deciders + takers))


def decided_here(case: Case) -> list[Decision]:
    """Without the priorities that a partner service sent."""
    return [decision for decision in case.decisions.all() if not decision.decided_by.is_partner]


def is_sampled(reference: str, percent: float) -> bool:
    """The draw is the same each time, and nobody can tell it without the site's secret key."""
    draw = int.from_bytes(salted_hmac("review sample", reference).digest()[:4])
    return draw < percent / 100 * 2**32


def watched_until(case: Case, policy: Policy) -> datetime | None:
    return max((decision.decided_at + RECENT for decision in _low(case, policy)), default=None)


def _low(case: Case, policy: Policy) -> list[Decision]:
    return [decision for decision in case.decisions.all() if decision.level in policy.low_levels]


def _in_outcomes(case: Case) -> Iterator[Finding]:
    """An attached case is reviewed for these through the case that goes on."""
    rank = case.book.rank
    for patient in Victims(case).listed if case.outcome != Case.Outcome.DUPLICATE else ():
        theirs = standing.decisions_of(case, patient)
        for outcome in standing.standing(standing.outcomes_of(case, patient)):
            judged = standing.judged(case, patient, outcome.needed_level)
            for decision in filter(None, (judged, *theirs[-1:])):
                if rank(outcome.needed_level) < rank(decision.level):
                    yield Finding(Reason.OUTCOME, decision)
            # Nobody gave a level to a patient who needed more than the least.
            if not patient.level and rank(outcome.needed_level) < len(case.book.levels) - 1:
                yield Finding(Reason.OUTCOME)
        if arrests.arrest_of(case, patient) or arrests.was_treated_as_one(case, patient):
            yield Finding(Reason.ARREST, theirs[0] if theirs else None)


def _in_decisions(case: Case) -> Iterator[Finding]:
    book = case.book
    latest: dict[int, Decision] = {}
    for decision in case.decisions.all():
        rank = book.rank(decision.level)
        if rank > book.rank(decision.proposed_level):
            yield Finding(Reason.LOWERED, decision)
        # Raising the level answers for the questions that could not have raised it further.
        left_open = any(book.nodes[key].rank < rank for key in decision.unanswered)
        if left_open and not _was_on_paper(decision, case):
            yield Finding(Reason.OPEN_QUESTIONS, decision)
        earlier = latest.get(decision.patient_id)
        if earlier and rank < book.rank(earlier.level):
            yield Finding(Reason.UPGRADED, earlier)
        latest[decision.patient_id] = decision

    for report in case.reports.all():
        before = [d for d in case.decisions.all() if d.decided_at <= report.sent_at]
        if report.resource and before and all(report.resource not in d.resources for d in before):
            yield Finding(Reason.UPGRADED, before[-1])


def _was_on_paper(decision: Decision, case: Case) -> bool:
    """The sheet has no place for answers."""
    return hasattr(case, "late_entry") and decision.decided_at < case.late_entry.entered_at


def _repeat_calls(case: Case, policy: Policy) -> Iterator[Finding]:
    for decision in _low(case, policy):
        start = decision.decided_at
        calls = [(call.received_at, None) for call in case.calls.all() if not call.detached]
        others = [(other.opened_at, other) for other in recalls.later_cases(case, start)]
        for moment, other in [*calls, *others]:
            replaced = any(
                d.patient_id == decision.patient_id and d.pk > decision.pk and d.decided_at < moment
                for d in case.decisions.all()
            )
            if start < moment <= start + RECENT and not replaced:
                yield Finding(Reason.REPEAT_CALL, decision, other)


def _in_sequel(case: Case) -> Iterator[Finding]:
    if case.outcome == Case.Outcome.REFUSAL or case.refusals.all():
        yield Finding(Reason.REFUSAL)
    if any(not restraint.struck_out for restraint in case.restraints.all()):
        yield Finding(Reason.RESTRAINT)
    kind = Alert.Kind
    not_lateness = (kind.CALLBACK_FAILED, kind.MANY_VICTIMS, kind.SENT_BACK, kind.DECLINED)
    alerted = any(alert.kind not in not_lateness for alert in case.alerts.all())
    if alerted or _help_was_late(case):
        yield Finding(Reason.DEADLINE)


def _help_was_late(case: Case) -> bool:
    """No alert is raised while the workers are down."""
    cover = cover_of(case)
    return any(
        done and limit and done > limit
        for need in cover.decided + cover.requested
        if need.engagement
        for done, limit in (
            (need.engagement.engaged_at, need.send_by),
            (need.engagement.on_scene_at, need.arrive_by),
        )
    )
