"""Which unit takes which patient to which hospital. No one part of the record says so."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any, NamedTuple

from dispatch.models import Case, Engagement, Hospital, Patient
from dispatch.victims import Victims
from reporting.paperwork.sheet import content_of, known

from .arrests import signed_bilans

BY_ITS_CREW = "transported"
TAKEN = (BY_ITS_CREW, "other_transport")


class Journey(NamedTuple):
    # None where a unit carries someone, and the record does not say whom.
    patient: Patient | None
    # Those that go with the patient. The likeliest to carry them comes last.
    units: list[Engagement]
    hospital_id: int | None


def has_left(unit: Engagement) -> bool:
    return bool(unit.transporting_at or unit.at_hospital_at)


def journeys_of(case: Case, hospitals: list[Hospital]) -> list[Journey]:
    """`hospitals` are those that the name given at closing may stand for."""
    patients = [_Patient(case, patient, hospitals) for patient in Victims(case).listed]
    placed = {patient: list(patient.journeys()) for patient in patients}
    found = [journey for journeys in placed.values() for journey in journeys]
    if all(journeys or patient.stays for patient, journeys in placed.items()):
        return found
    accounted_for = {unit for journey in found for unit in journey.units}
    return found + [
        Journey(None, [unit], unit.hospital_id)
        for unit in _units(case)
        if unit not in accounted_for and (has_left(unit) or not _ended_on_scene(case))
    ]


def _units(case: Case) -> list[Engagement]:
    return [unit for unit in case.engagements.all() if not unit.withdrawn]


def _ended_on_scene(case: Case) -> bool:
    return not case.is_open and case.outcome != Case.Outcome.TRANSPORTED


def _trips(units: list[Engagement]) -> list[list[Engagement]]:
    """Units that were out together. A second trip is a later relapse, or a transfer."""
    trips: list[list[Engagement]] = []
    for unit in sorted(units, key=attrgetter("engaged_at")):
        if not trips or all(u.ended_at and u.ended_at <= unit.engaged_at for u in trips[-1]):
            trips.append([])
        trips[-1].append(unit)
    return [sorted(trip, key=_likelihood) for trip in trips]


def _likelihood(unit: Engagement) -> tuple[bool, bool, bool, bool, int]:
    return has_left(unit), not unit.ended_at, bool(unit.hospital_id), unit.arrived, unit.pk


class _Patient:
    def __init__(self, case: Case, patient: Patient, hospitals: list[Hospital]) -> None:
        self.case, self.patient = case, patient
        self.others = {each.number for each in Victims(case).listed} - {patient.number}
        bilans = sorted(signed_bilans(case, patient), key=attrgetter("signed_at"))
        self.bilan: dict[str, Any] = content_of(bilans[-1] if bilans else None)
        self.signer = self.bilan.get("unit") if self.bilan.get("outcome") == BY_ITS_CREW else None
        named = [h.pk for h in hospitals if h.name == case.hospital and not self.others]
        self.planned = self._planned() or next(iter(named), None)

    @property
    def stays(self) -> bool:
        return self.bilan.get("outcome") not in (None, *TAKEN)

    def _planned(self) -> int | None:
        """By the table of victims, the signed bilan, or else the regulating doctor."""
        ordered = [
            regulation.hospital_id
            for regulation in self.case.regulations.all()
            if regulation.patient_id == self.patient.pk and regulation.hospital_id
        ]
        written = known(self.bilan.get("new_hospital")) or known(self.bilan.get("hospital"))
        return next(filter(None, [self.patient.hospital_id, written, *ordered[-1:]]), None)

    def journeys(self) -> Iterator[Journey]:
        """Where a unit is going outranks what was planned."""
        *earlier, last = _trips(self._own_units()) or [[]]
        planned = self.planned
        for units in [*(trip for trip in earlier if has_left(trip[-1])), last]:
            gone = [unit for unit in units if has_left(unit)]
            if len({unit.hospital_id for unit in gone if unit.hospital_id}) > 1:
                # There are more patients than the case lists, and this one is in one of them.
                if not (units := [unit for unit in gone if unit.unit_id == self.signer]):
                    continue
            elif not gone and (self.stays or _ended_on_scene(self.case)):
                continue
            # Of two units that escort one patient, often only one is given the destination.
            bound = [unit.hospital_id for unit in reversed(units)]
            hospital_id = next(filter(None, [*bound, planned]), None)
            if units or hospital_id:
                yield Journey(self.patient, list(filter(self._may_carry, units)), hospital_id)
            planned = None

    def _may_carry(self, unit: Engagement) -> bool:
        """Not one that looked after the patient and left, with no word of a hospital."""
        return bool(not unit.ended_at or unit.hospital_id or has_left(unit) or self.signer)

    def _own_units(self) -> list[Engagement]:
        units = _units(self.case)
        if not self.others:
            return units
        return (
            [unit for unit in units if unit.pk == self.patient.engagement_id]
            or [unit for unit in units if unit.unit_id == self.signer]
            or self._left_before_a_merge(units)
            or [unit for unit in units if self.planned and unit.hospital_id == self.planned]
        )

    def _left_before_a_merge(self, units: list[Engagement]) -> list[Engagement]:
        """Those that had left with the case's only patient when a repeat call brought another."""
        joined = {n: m.merged_at for m in self.case.merges.all() for n in m.added_patients}
        if self.patient.number in joined or not self.others <= joined.keys():
            return []
        first = min(joined[number] for number in self.others)
        return [unit for unit in units if unit.transporting_at and unit.transporting_at < first]
