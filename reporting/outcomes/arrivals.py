"""What a hospital may see: the patients on their way to it, and those just handed over."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from operator import attrgetter
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.lookups import IsNull
from django.utils import timezone

from dispatch import nearest
from dispatch.models import Case, Engagement, Hospital, Patient, Regulation
from places.atlas import Atlas
from reporting.paperwork import rules
from reporting.paperwork.models import Form
from reporting.paperwork.rules.verdict import Verdict
from reporting.paperwork.sheet import Sheet

from . import arrests, standing
from .journeys import has_left, journeys_of
from .models import Acknowledgement, Outcome

# So long after the handover, a hospital still sees its patient.
RECENT = timedelta(hours=72)
# From a call to its handover, at most. It bounds the search among closed cases.
LONGEST_CASE = timedelta(days=2)
# So long after it acknowledged, a hospital is told of a patient who is no longer coming.
WARNS = timedelta(hours=2)
PARTS = (
    *standing.PARTS,
    *("forms", "merges__source__forms", "engagements__unit", "regulations", "acknowledgements"),
)


@dataclass(frozen=True)
class Arrival:
    """One patient who is bound for a hospital, or was handed over there."""

    case: Case
    # None while the record does not say which of several patients is on board.
    patient: Patient | None
    hospital: Hospital
    # None where no unit of the centre carries the patient.
    engagement: Engagement | None

    @property
    def level(self) -> str | None:
        return (self.patient or self.case).level

    @property
    def left_at(self) -> datetime | None:
        return self.engagement.transporting_at if self.engagement else None

    @property
    def handed_over_at(self) -> datetime | None:
        unit = self.engagement
        return (unit and (unit.at_hospital_at or unit.ended_at)) or self.case.closed_at

    @property
    def is_shown(self) -> bool:
        return not self.handed_over_at or self.handed_over_at > timezone.now() - RECENT

    @cached_property
    def expected_at(self) -> datetime | None:
        """By road: from the unit's last position while that is fresh, or else from the scene."""
        if not (self.engagement and self.left_at) or self.handed_over_at:
            return None
        start, since = self.case.position, self.left_at
        position, last, is_reported = nearest.origin_of(self.engagement.unit)
        if is_reported and last and last.taken_at > since:
            start, since = position, last.taken_at
        atlas = Atlas(self.case.centre_id)
        (journey,) = atlas.journeys(start, [self.hospital.position], leaving=True)
        return None if journey.km is None else since + timedelta(seconds=journey.order)

    @property
    def is_unconfirmed(self) -> bool:
        """The unit ended its mission with no word of a transport, and nothing else tells of one."""
        unit = self.engagement
        return bool(unit and unit.ended_at and not has_left(unit) and self.case.is_open)

    @property
    def _acknowledgements(self) -> list[Acknowledgement]:
        ours = self.hospital.pk, self.patient.pk if self.patient else None
        given = self.case.acknowledgements.all()
        return [each for each in given if (each.hospital_id, each.patient_id) == ours]

    @property
    def acknowledgement(self) -> Acknowledgement | None:
        """None again once the level rises, or a bilan brings warning signs."""
        rank, alarmed_at = self.case.book.rank, self.alarmed_at
        standing_ones = (
            each
            for each in self._acknowledgements
            if rank(each.level) <= rank(self.level)
            and not (alarmed_at and each.given_at < alarmed_at)
        )
        return next(standing_ones, None)

    @property
    def seen_before(self) -> Acknowledgement | None:
        """The one that the patient's getting worse has undone."""
        given = self._acknowledgements
        return given[-1] if given and not self.acknowledgement else None

    @cached_property
    def alarmed_at(self) -> datetime | None:
        """When the latest bilan with warning signs reached the server."""
        alarming = [sheet.form for sheet, verdict in self.bilans if verdict.alarms]
        return max(filter(None, (f.received_at or f.signed_at for f in alarming)), default=None)

    @cached_property
    def bilans(self) -> list[tuple[Sheet, Verdict]]:
        signed = arrests.signed_bilans(self.case, self.patient) if self.patient else []
        return [(sheet, rules.judge(sheet)) for sheet in map(Sheet, signed)]

    @property
    def outcome(self) -> Outcome | None:
        return standing.from_hospital(self.patient, self.hospital) if self.patient else None


def arrivals_of(case: Case, hospitals: list[Hospital]) -> list[Arrival]:
    """Those of a case that concern these hospitals. An attached case speaks through the other."""
    if case.outcome == Case.Outcome.DUPLICATE:
        return []
    by_id, found = {hospital.pk: hospital for hospital in hospitals}, {}
    for patient, units, hospital_id in journeys_of(case, hospitals):
        if hospital_id in by_id:
            unit = units[-1] if units else None
            # Of two journeys to one hospital, the later stands.
            found[patient or unit, hospital_id] = Arrival(case, patient, by_id[hospital_id], unit)
    return list(found.values())


def coming(hospitals: list[Hospital]) -> list[Arrival]:
    """The most urgent first. A bilan with warning signs counts as the top level."""
    found = _among(hospitals, Q(state=Case.State.OPEN))
    on_the_way = [arrival for arrival in found if not arrival.handed_over_at]
    return sorted(on_the_way, key=lambda a: 0 if a.alarmed_at else a.case.book.rank(a.level))


def handed_over(hospitals: list[Hospital]) -> list[Arrival]:
    """The latest first."""
    since = timezone.now() - RECENT - LONGEST_CASE
    found = _among(hospitals, Q(state=Case.State.OPEN) | Q(opened_at__gt=since))
    there = [arrival for arrival in found if arrival.handed_over_at]
    return sorted(there, key=attrgetter("handed_over_at"), reverse=True)


def no_longer_coming(hospitals: list[Hospital]) -> list[Acknowledgement]:
    """A hospital that has got ready for a patient must hear that they have gone elsewhere."""
    lately = timezone.now() - WARNS
    given = Acknowledgement.objects.filter(hospital__in=hospitals, given_at__gt=lately)
    cases = Case.objects.filter(pk__in=given.values("case")).prefetch_related(*PARTS)
    gone = {}
    for case in cases:
        arrivals = arrivals_of(case, hospitals)
        for each in case.acknowledgements.all():
            coming_here = {a.patient for a in arrivals if a.hospital.pk == each.hospital_id}
            # Whoever is not named may be the patient who was.
            may_still = coming_here and (not each.patient or {each.patient, None} & coming_here)
            if each.hospital in hospitals and not may_still:
                gone[case.pk, each.hospital_id, each.patient_id] = each
    return list(gone.values())


def _has(rows: QuerySet[Any]) -> Q:
    """Looked up case by case. For an EXISTS, PostgreSQL may read the rows of every closed case."""
    own = rows.filter(case=OuterRef("pk")).order_by().values("pk")
    return Q(IsNull(Subquery(own[:1]), False))


def _among(hospitals: list[Hospital], cases: Q) -> list[Arrival]:
    """The arrivals that the hospitals may see now."""
    if not hospitals:
        return []
    ids = [hospital.pk for hospital in hospitals]
    bilans = Form.objects.filter(Q(values__hospital__in=ids) | Q(values__new_hospital__in=ids))
    mentions = Q(hospital__in=[hospital.name for hospital in hospitals])
    mentions |= _has(bilans)
    for model in (Engagement, Patient, Regulation):
        mentions |= _has(model.objects.filter(hospital__in=ids))
    ours = Case.objects.filter(cases, mentions, centre_id=hospitals[0].centre_id).order_by("pk")
    found = ours.select_related("centre").prefetch_related(*PARTS)
    return [each for case in found for each in arrivals_of(case, hospitals) if each.is_shown]
