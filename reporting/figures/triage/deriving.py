"""From the record of a case to a row for each patient who has an outcome or was in arrest."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from dispatch.models import Case, Decision, Patient
from dispatch.victims import Victims
from protocols.editions import rulebook_of
from reporting.figures.deriving import proposing_rows, since_the_call
from reporting.figures.models import PatientFigures
from reporting.outcomes import arrests, standing
from reporting.outcomes.models import Outcome
from reporting.reviews import rules
from reporting.reviews.models import Verdict, verdict_on


def patient_figures_of(cases: list[Case]) -> Iterator[PatientFigures]:
    """For cases fetched `with_record`. A duplicate is counted in the case that it repeats."""
    for case in cases:
        for patient in Victims(case).listed if case.outcome != Case.Outcome.DUPLICATE else ():
            needed = standing.needed_level(case, patient)
            in_arrest = arrests.arrest_of(case, patient) == Outcome.Arrest.ON_SCENE
            if needed or in_arrest:
                yield PatientFigures(
                    case=case,
                    centre_id=case.centre_id,
                    day=case.opened_on,
                    number=patient.number,
                    needed_level=needed,
                    **_judgement(case, patient, needed),
                    **(_arrest(case, patient) if in_arrest else {}),
                )


def _judgement(case: Case, patient: Patient, needed: str) -> dict[str, Any]:
    book, decision = case.book, standing.judged(case, patient, needed)
    if decision is None:
        return {"call_taker_id": next(iter(rules.people(case)), None)}
    # It may have been made on a call that was attached, under another edition.
    own_book = rulebook_of(decision.edition_id)
    verdict = verdict_on(book, decision.level, needed) if needed else ""
    proposed_enough = book.rank(decision.proposed_level) <= book.rank(needed)
    return {
        "call_taker_id": decision.decided_by_id,
        "level": decision.level,
        "verdict": verdict,
        "below_proposal": verdict == Verdict.UNDER and proposed_enough,
        "protocols": _protocols(case, decision),
        "rows": sorted(proposing_rows(own_book, decision) - own_book.flags.keys()),
        "flags": decision.proposal.get("red_flags", []),
    }


def _protocols(case: Case, decision: Decision) -> list[str]:
    return sorted(decision.made_on.protocols) or [case.book.frame.general]


def _arrest(case: Case, patient: Patient) -> dict[str, Any]:
    """What is entered once a unit is there was not learned on the call."""
    guided = min(arrests.guidance_starts(case, patient), default=None)
    units = [unit for unit in case.engagements.all() if unit.on_scene_at]
    # A unit may have come and gone hours before a second call told of the arrest.
    later = [unit for unit in units if guided and not (unit.ended_at and unit.ended_at < guided.at)]
    arrival = min((unit.on_scene_at for unit in later or units), default=None)
    start = case.opened_at
    if guided and later and later != units:
        start = guided.at - timedelta(seconds=since_the_call(case, guided) or 0)
    in_time = guided if guided and not (arrival and arrival < guided.at) else None
    return {
        "found_in_arrest": True,
        "to_recognition": since_the_call(case, arrests.recognition(case, patient, arrival)),
        "to_cpr": since_the_call(case, in_time),
        "to_arrival": (arrival - start).total_seconds() if arrival else None,
    }
