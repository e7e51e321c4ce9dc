"""Which patient goes to which hospital, worked out from the record."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from operator import attrgetter

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from dispatch import nearest
from dispatch.models import Case, Engagement, Hospital, Patient, Regulation
from dispatch.victims import Victims
from places.atlas import Atlas
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import content_of, known

from . import arrests, standing
from .models import Acknowledgement, Outcome

# So long after the handover, a hospital still sees its patient.
RECENT = timedelta(hours=72)
# From a call to its handover, at most. It bounds the search among closed cases.
LONGEST_CASE = timedelta(days=2)
# So long after it acknowledged, a hospital is told of a patient who is no longer coming.
WARNS = timedelta(hours=2)
TAKEN = ("transported", "other_transport")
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
    def acknowledgement(self) -> Acknowledgement | None:
        """None again once the level has risen above the one that the hospital saw."""
        rank, patient = self.case.book.rank, self.patient.pk if self.patient else None
        given = (
            each
            for each in self.case.acknowledgements.all()
            if (each.hospital_id, each.patient_id) == (self.hospital.pk, patient)
            if rank(each.level) <= rank(self.level)
        )
        return next(given, None)

    @cached_property
    def bilans(self) -> list[Form]:
        return arrests.signed_bilans(self.case, self.patient) if self.patient else []

    @property
    def outcome(self) -> Outcome | None:
        """The latest that this hospital gave."""
        given = standing.outcomes_of(self.case, self.patient) if self.patient else []
        ours = [
            o for o in given if o.source in standing.VOICES[0] and o.origin == self.hospital.name
        ]
        return ours[-1] if ours else None


def arrivals_of(case: Case, hospitals: list[Hospital]) -> list[Arrival]:
    """Those of a case that concern these hospitals. An attached case speaks through the other."""
    if case.outcome == Case.Outcome.DUPLICATE:
        return []
    by_id, patients = {hospital.pk: hospital for hospital in hospitals}, Victims(case).listed
    found, unplaced = [], False
    carrying = set()
    for patient in patients:
        engagement, hospital_id = _journey(case, patient, hospitals)
        unplaced |= not (engagement or hospital_id or _stays(case, patient))
        carrying.add(engagement)
        if hospital_id in by_id:
            found.append(Arrival(case, patient, by_id[hospital_id], engagement))
    if unplaced and len(patients) > 1:
        found += [
            Arrival(case, None, by_id[unit.hospital_id], unit)
            for unit in _carriers(case)
            if unit.hospital_id in by_id and unit not in carrying
        ]
    return found


def _carriers(case: Case, was_taken: bool = False) -> list[Engagement]:
    """The units that carry a patient or still may. The likeliest comes last.

    `was_taken` is for a crew that signed for a transport and never gave that status.
    """
    was_taken = was_taken or case.outcome == Case.Outcome.TRANSPORTED
    units = [
        unit
        for unit in case.engagements.all()
        if not unit.withdrawn and (_has_left(unit) or not unit.ended_at or was_taken)
    ]
    return sorted(
        units, key=lambda u: (_has_left(u), bool(u.hospital_id), not u.ended_at, u.arrived, u.pk)
    )


def _has_left(unit: Engagement) -> bool:
    return bool(unit.transporting_at or unit.at_hospital_at)


def _last_bilan(case: Case, patient: Patient) -> dict[str, object]:
    bilans = sorted(arrests.signed_bilans(case, patient), key=attrgetter("signed_at"))
    return content_of(bilans[-1] if bilans else None)


def _stays(case: Case, patient: Patient) -> bool:
    return _last_bilan(case, patient).get("outcome") not in (None, *TAKEN)


def _journey(
    case: Case, patient: Patient, hospitals: list[Hospital]
) -> tuple[Engagement | None, int | None]:
    """The patient's unit and hospital. Where a unit is going outranks what was planned."""
    bilan = _last_bilan(case, patient)
    by_its_crew = bilan.get("outcome") == TAKEN[0]
    carriers, is_alone = _carriers(case, by_its_crew), len(Victims(case).listed) == 1
    in_the_table = [unit for unit in carriers if unit.pk == patient.engagement_id]
    signed = [unit for unit in carriers if by_its_crew and unit.unit_id == bilan.get("unit")]
    theirs = in_the_table or (carriers if is_alone else signed)
    unit = theirs[-1] if theirs else None

    has_ended_there = not case.is_open and case.outcome != Case.Outcome.TRANSPORTED
    if not (unit and _has_left(unit)) and (has_ended_there or _stays(case, patient)):
        return None, None
    # Of two units that escort one patient, often only one is given the destination.
    bound = [each.hospital_id for each in reversed(theirs)]
    named = [hospital.pk for hospital in hospitals if is_alone and hospital.name == case.hospital]
    return unit, next(filter(None, [*bound, _planned(case, patient, bilan), *named]), None)


def _planned(case: Case, patient: Patient, bilan: dict[str, object]) -> int | None:
    """By the table of victims, the signed bilan, or else the regulating doctor."""
    ordered = [
        regulation.hospital_id
        for regulation in case.regulations.all()
        if regulation.patient_id == patient.pk and regulation.hospital_id
    ]
    written = known(bilan.get("new_hospital")) or known(bilan.get("hospital"))
    planned: int | None = patient.hospital_id or written or (ordered[-1] if ordered else None)
    return planned


def coming(hospitals: list[Hospital]) -> list[Arrival]:
    """The most urgent first."""
    found = _among(hospitals, Q(state=Case.State.OPEN))
    on_the_way = [arrival for arrival in found if not arrival.handed_over_at]
    return sorted(on_the_way, key=lambda arrival: arrival.case.book.rank(arrival.level))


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
        bound = {(a.hospital.pk, a.patient and a.patient.pk) for a in arrivals_of(case, hospitals)}
        still = {*bound, *((hospital, None) for hospital, _patient in bound)}
        for each in case.acknowledgements.all():
            key = each.hospital_id, each.patient_id
            if each.hospital in hospitals and key not in still:
                gone[case.pk, key] = each
    return list(gone.values())


def _among(hospitals: list[Hospital], cases: Q) -> list[Arrival]:
    """The arrivals that the hospitals may see now."""
    if not hospitals:
        return []
    ids = [hospital.pk for hospital in hospitals]
    own = Q(case=OuterRef("pk"))
    bilans = Form.objects.filter(Q(values__hospital__in=ids) | Q(values__new_hospital__in=ids))
    mentions = Q(hospital__in=[hospital.name for hospital in hospitals])
    mentions |= Q(Exists(bilans.filter(own)))
    for model in (Engagement, Patient, Regulation):
        mentions |= Q(Exists(model.objects.filter(own, hospital__in=ids)))
    ours = Case.objects.filter(cases, mentions, centre_id=hospitals[0].centre_id).order_by("pk")
    found = ours.select_related("centre").prefetch_related(*PARTS)
    return [each for case in found for each in arrivals_of(case, hospitals) if each.is_shown]
