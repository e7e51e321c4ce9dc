"""The dangers to crews on a case, wherever they were said. Nobody has to tick a box for one."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from protocols import wording
from protocols.engine.hazards import hazards_in, hazards_of
from protocols.engine.schema import Hazard

from .models import Case, Note, ShownNote
from .steps import evaluate


class Danger(NamedTuple):
    # The same for as long as its source says the same thing.
    key: str
    # Empty where a person marked it, and no word says what kind it is.
    hazards: list[Hazard]
    text: str


class Dangers(NamedTuple):
    present: list[Danger]
    lifted: list[Danger]
    # The latest note that declared a danger over.
    all_clear: Note | None

    @property
    def labels(self) -> str:
        hazards = (hazard for danger in self.present for hazard in danger.hazards)
        return ", ".join(dict.fromkeys(wording.text(hazard.label) for hazard in hazards))

    @property
    def services(self) -> list[str]:
        """The keys of the actions that tell those who can make the scene safe."""
        return [h.task for danger in self.present for h in danger.hazards if h.task]


def dangers_of(case: Case) -> Dangers:
    found = list({danger.key: danger for danger in _found(case)}.values())
    clearing = [note for note in case.notes.all() if note.lifts]
    over = {key for note in clearing for key in note.lifts}
    return Dangers(
        [danger for danger in found if danger.key not in over],
        [danger for danger in found if danger.key in over],
        clearing[-1] if clearing else None,
    )


def shown_notes(case: Case) -> list[ShownNote]:
    return [note for note in case.shown_notes.all() if note.state == ShownNote.State.SHOWN]


def _found(case: Case) -> Iterator[Danger]:
    for shown in shown_notes(case):
        text = " · ".join([_("Standing note"), shown.text])
        yield from _in_text(case, shown.reference, shown.text, shown.danger, text)
    repeats: list[Case] = [merge.source for merge in case.merges.all() if not merge.undone_at]
    for each in (case, *repeats):
        for text in dict.fromkeys((each.complaint, each.access_notes)):
            # A text that a repeat call brought along is not told twice.
            if each is case or text not in (case.complaint, case.access_notes):
                name = "complaint" if text == each.complaint else "access"
                yield from _in_text(case, f"{name}-{each.pk}", text)
        for note in each.notes.all():
            if not note.lifts:
                yield from _in_text(case, f"note-{note.pk}", note.text, note.danger)
    for report in case.reports.all():
        yield from _in_text(case, f"report-{report.pk}", report.text)
    for patient in case.patients.all():
        if not patient.detached and (patient.facts or patient.rows):
            proposal = evaluate(case.book, patient.answers)
            for hazard in hazards_of(case.book, patient.answers, proposal):
                key = f"answers-{hazard.key}"[:120]
                yield Danger(key, [hazard], _("From the caller’s answers."))


def _in_text(
    case: Case, source: str, text: str, marked: bool = False, shown: str = ""
) -> Iterator[Danger]:
    hazards = hazards_in(case.book, text)
    if hazards or marked:
        key = "-".join([source, *(hazard.key for hazard in hazards)])[:120]
        yield Danger(key, hazards, shown or text)
