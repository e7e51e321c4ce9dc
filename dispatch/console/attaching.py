"""What the console asks before it attaches a call to an earlier case."""

from typing import NamedTuple

from dispatch.identity import Identity, differences, recognise
from dispatch.models import Patient
from dispatch.repeats import Repeat


class Offer(NamedTuple):
    repeat: Repeat
    # The patient of the earlier case who is certainly this call's.
    same: Patient | None
    # Those who may be.
    possible: list[Patient]
    # Those who are not, each with the details that show it.
    others: list[tuple[Patient, list[str]]]


def offer(repeat: Repeat, ours: Patient) -> Offer:
    who = Identity.of(ours)
    present = [patient for patient in repeat.case.patients.all() if not patient.detached]
    compared = [(patient, differences(who, Identity.of(patient))) for patient in present]
    return Offer(
        repeat,
        # Namesakes are common, so with no date of birth the console asks.
        same=recognise(who, [p for p in present if p.birth_date and ours.birth_date]),
        possible=[patient for patient, differing in compared if not differing],
        others=[(patient, differing) for patient, differing in compared if differing],
    )
