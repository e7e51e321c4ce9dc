"""All that the console shows of a case. The page's script only puts it in place."""

from functools import cache
from typing import Any

from django.db.models import Prefetch
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Centre
from audit.failovers import survival_of
from dispatch.access import looks_at_notes
from dispatch.callers_words import dangers_said_of
from dispatch.communes import communes_named
from dispatch.cover import cover_of, rises_to_decide, with_cover
from dispatch.dangers import dangers_of, shown_notes
from dispatch.models import Call, Case, Handover, Note, Patient, ShownNote
from dispatch.recognising import cases_of_caller
from dispatch.repeats import attached
from dispatch.waits import minutes_to_announce

from .screen import FIELDS, Triage, screen

PANELS = ("tabs", "units", "cautions", "presence", "known")
MOST_TABS = 12


@cache
def _more_parts() -> list["str | Prefetch[Any]"]:
    notes = Prefetch("notes", Note.objects.select_related("written_by"))
    shown = Prefetch("shown_notes", ShownNote.objects.select_related("written_by"))
    return [notes, shown, "callbacks", "card_starts", "merges", "alerts", "tasks"]


def with_all(case: Case) -> Case:
    return with_cover([case], *_more_parts())[0]


def read_again(case: Case, centre: Centre) -> Case:
    """Call it after taking the revision, so that a state is never older than its number says."""
    case = with_all(Case.where(id=case.pk) or case)
    case.centre = centre
    return case


def waiting(case: Case) -> list[Handover]:
    return [h for h in case.handovers.all() if h.state == Handover.State.WAITING]


def state(case: Case, call: Call, patient: Patient, revision: int) -> dict[str, Any]:
    """For a case that was fetched `with_all`."""
    parts = {"case": case, "call": call, "patient": patient}
    rises = rises_to_decide(case, case.alerts.all(), patient)
    starts = [start for start in case.card_starts.all() if start.patient_id == patient.pk]
    triage = Triage(
        centre=case.centre,
        book=case.book,
        day=case.opened_on,
        details={f"{p}.{name}": getattr(parts[p], name) for p in FIELDS for name in FIELDS[p]},
        answers=patient.answers,
        dangers=dangers_said_of(case, patient),
        decision=patient.decisions.select_related("decided_by").last() if patient.level else None,
        card_starts=[(start.card, start.started_at) for start in starts],
        is_outgrown=bool(patient.outgrown_at),
        triage_again=patient.triage_again,
        has_rises=bool(rises),
    )
    handover = next((h for h in waiting(case) if h.queue and not h.ringing), None)
    standing = shown_notes(case)
    looks_at_notes(standing)
    context = {
        **parts,
        "dangers": dangers_of(case),
        "standing_notes": standing,
        "earlier_cases": cases_of_caller(case),
        "tasks": [task for task in case.tasks.all() if not task.settled_at],
        "patients": list(case.patients.all()),
        "tabbed": _tabbed(case, patient),
        "may_withdraw": sum(not other.detached for other in case.patients.all()) > 1,
        "handover": handover,
        "rises": rises,
        "wait": handover and minutes_to_announce(handover),
        "cover": cover_of(case),
        "callbacks": sum(not callback.settled_at for callback in case.callbacks.all()),
        "merges": attached(case) if case.merges.all() else [],
        "notes": list(case.notes.all())[::-1],
        "has_place": case.address or case.latitude is not None,
    }
    shown = screen(triage, context, PANELS)
    return shown | {
        "revision": revision,
        **survival_of(case.audit_subject)._asdict(),
        "seconds": ((case.closed_at or timezone.now()) - call.received_at).total_seconds(),
        "closed": not case.is_open,
        "top_level": shown["top_level"] or case.book.rank(case.level) == 0,
        "doubts": _doubts(case, call, patient),
    }


def _tabbed(case: Case, shown: Patient) -> list[Patient]:
    """Beyond a dozen, those whom nobody has triaged are left to the table of victims."""
    patients = list(case.patients.all())
    if len(patients) <= MOST_TABS:
        return patients
    return [p for p in patients if p == shown or p.level or p.protocols or p.outgrown_at]


def _doubts(case: Case, call: Call, patient: Patient) -> dict[str, str]:
    """What to check about a value that was saved. It shows in place of the field's echo."""
    doubts = {
        "call.phone": call.phone_warning,
        "facts.age": patient.age_conflict and _("Age to check"),
    }
    if len(homonyms := communes_named(case.centre_id, case.municipality)) > 1:
        message = _("Several communes have this name. Type one of: %(communes)s.")
        doubts["case.municipality"] = message % {"communes": ", ".join(map(str, homonyms))}
    return {name: text for name, text in doubts.items() if text}
