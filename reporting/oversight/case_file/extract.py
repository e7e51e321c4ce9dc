"""What a copy for one patient may hold.

Where the record also tells of other patients, only what is listed here or registered gets in. So a
new kind of event is left out until someone has thought about it.
"""

from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from audit import versions
from audit.models import Event
from dispatch import timeline
from dispatch.account import Reading
from dispatch.models import (
    Call,
    Callback,
    Case,
    Engagement,
    Hospital,
    Patient,
    Post,
    ShownNote,
    Unit,
)
from dispatch.timeline import Entry, Line
from protocols import wording
from protocols.engine.search import words
from reporting.oversight import moments
from reporting.oversight.models import CaseFile
from reporting.paperwork.models import Document

from . import others
from .masking import MASK, Mask
from .withholding import is_withheld

# What a merge that was later undone may have brought from another patient.
_TRIAGE = {
    *("answers.recorded", "case.requalified", "decision.recorded", "card.started"),
    "patient.updated",
}
# Kept whole, if the event's first row is the patient's.
_OWN = {
    *_TRIAGE,
    *("patient.added", "patient.withdrawn", "triage.asked", "victim.updated"),
    *("record.updated", "regulation.recorded", "standing_note.shown", "standing_note.hidden"),
    *("referral.sent", "referral.accepted", "referral.hastened", "referral.ended"),
    *("form.filled", "form.signed", "form.reopened", "refusal.accepted", "refusal.not_accepted"),
    *("refusal.followed_up", "refusal.carried_over"),
    *("document.ordered", "document.sealed", "document.attached", "document.withdrawn"),
    *("document.failed", "document.downloaded"),
}
# Events of the whole case. They keep their time, their author and these parts of their data.
_SHARED = {
    "case.opened": ("edition",),
    "case.entered_late": ("taken_by",),
    "case.closed": (),
    "case.reopened": (),
    "call.ringing": (),
    "call.answered": (),
    "call.added": ("call",),
    "call.attached": ("call",),
    "unit.engaged": ("unit",),
    "unit.status": ("unit", "status", "at", "done_at"),
    "unit.stood_down": ("unit",),
    "unit.diverted": ("unit",),
}
_SHARED_FIELDS: dict[type, tuple[str, ...]] = {
    Case: ("state", "address", "municipality"),
    Call: ("number", "received_at", "line"),
}
_BEFORE_LEAVING = (Engagement.Status.EN_ROUTE, Engagement.Status.ON_SCENE)
# A gap in one of the rulebook's or a form's keys would give away the name that it hides.
_LISTS_OF_KEYS = ("matched", "open", "covered", "doubts", "red_flags", "actions", "card", "fields")
_LEFT_IN_PLACE = ("id", "case_id")


def register(*codes: str) -> None:
    """Let these events into the copy of the patient whom their first row names by `patient`."""
    _OWN.update(codes)
    _TRIAGE.update(codes)


class Extract:
    def __init__(self, case_file: CaseFile, patient: Patient) -> None:
        self.case_file, self.case, self.patient = case_file, case_file.case, patient
        neighbours = others.other_patients(patient)
        self.is_shared = bool(neighbours)
        people = [*others.identities(neighbours), *others.mistaken_for(patient)]
        self._mask = Mask(others.person(patient), people)
        self._fixed_words = set(_fixed_words(self.case))
        self.reading = Reading(self.case, case_file.issued_by, patient, self.is_shared, self.mask)
        self._masked: set[str] = set()
        self._withheld: Counter[str] = Counter()
        self._documents: list[str] = []

    @property
    def is_needed(self) -> bool:
        """If the record tells of nobody else, the copy keeps every event's proof."""
        has_others_note = any(map(self._is_about_another, self.case.shown_notes.all()))
        return self.is_shared or self._mask.hides_something or has_others_note

    def mask(self, text: str) -> str:
        masked = text if text in self._fixed_words else self._mask(text)
        if masked == text:
            return text
        self._masked.add(masked)
        # The rest of a text that names another patient is likely to be about them.
        return MASK if self.is_shared else masked

    def names_another(self, text: str) -> bool:
        return self.is_shared and self._mask(text) != text

    def masked(self, value: Any) -> Any:
        """Every text in a value of JSON."""
        match value:
            case str():
                return self.mask(value)
            case dict():
                return {
                    key: part if key in _LISTS_OF_KEYS else self.masked(part)
                    for key, part in value.items()
                }
            case list():
                return [self.masked(part) for part in value]
        return value

    def lines(self, lines: list[Line]) -> list[Line]:
        """Worded values are masked, and not the data, in which a key may look like a name."""
        fixed = (_("Protocols"), _("Protocol versions"), _("Proposal set by"), _("Fields"))
        return [line if line.label in fixed else self._line(line) for line in lines]

    def _line(self, line: Line) -> Line:
        items = tuple(map(self.mask, line.items))
        return Line(line.label, self.mask(line.new), self.mask(line.old), items)

    def entry(self, entry: Entry) -> Entry:
        return replace(entry, reason=self.mask(entry.reason), lines=self.lines(entry.lines))

    def events(self, events: list[Event]) -> list[Event]:
        """Copies of those that may be shown, less the data that may not. None is to be saved."""
        subjects: dict[Event, Any] = {}
        for event, _record, version in versions.named_by(events):
            subjects.setdefault(event, versions.as_row(version))
        shown = []
        for event, row in subjects.items():
            if (data := self._data(event, row)) is None:
                self._withheld[timeline.title_of(event.code)] += 1
                continue
            shown.append(kept := copy(event))
            kept.data = {name: value for name, value in data.items() if name != "sha256"}
            if self.is_shared and event.code in _SHARED:
                kept.reason = ""
        return shown

    def _is_own(self, row: Any) -> bool:
        if isinstance(row, Patient):
            return row == self.patient
        # Paperwork names its patient through its form.
        owner = row if hasattr(row, "patient_id") else getattr(row, "form", None)
        return getattr(owner, "patient_id", None) == self.patient.pk

    def _is_barred(self, row: Any) -> bool:
        return self._is_about_another(row) or is_withheld(row, self.case_file)

    def _is_about_another(self, row: Any) -> bool:
        return isinstance(row, ShownNote) and bool(row.person) and not self._is_own(row)

    def _data(self, event: Event, row: Any) -> dict[str, Any] | None:
        if self._is_barred(row):
            return None
        if not self.is_shared:
            return dict(event.data)
        if event.code in _SHARED:
            data = {name: event.data[name] for name in _SHARED[event.code] if name in event.data}
            return data if self._bears_on_patient(event, row) else None
        is_mixed = event.code in _TRIAGE and self.reading.is_mixed(event.at)
        if event.code not in _OWN or not self._is_own(row) or is_mixed:
            return None
        return self._still_true(event, row)

    def _bears_on_patient(self, event: Event, row: Any) -> bool:
        """Where a unit went from the scene tells of whoever it carried."""
        if event.code == "unit.status" and event.data["status"][1] not in _BEFORE_LEAVING:
            return bool(row.pk == self.patient.engagement_id)
        return event.data.get("call", 1) in {call.number for call in self.reading.calls}

    def _still_true(self, event: Event, row: Any) -> dict[str, Any] | None:
        """A text or an identity that was replaced may have been typed on the wrong patient."""
        data = dict(event.data)
        if written := data.get("written"):
            record = self.case.medical_records.get(pk=row.pk)
            now = vars(record) | {"diagnoses": ", ".join(record.diagnosis_names)}
            data["written"] = {name: text for name, text in written.items() if text == now[name]}
            return data if data["written"] else None
        if changes := data.get("changes"):
            data["changes"] = {}
            for name, (old, new) in changes.items():
                if name not in (present := self._personal_values()):
                    data["changes"][name] = [old, new]
                elif new and str(new) == str(present[name]):
                    data["changes"][name] = ["", new]
            return data if data["changes"] else None
        return data

    def _personal_values(self) -> dict[str, Any]:
        patient, facts = self.patient, self.case.book.facts
        fields = ("family_name", "given_name", "sex", "birth_date", "tag")
        typed = [key for key, fact in facts.items() if fact.type == "text" or key == "age"]
        return {name: getattr(patient, name) for name in fields} | {
            f"facts.{key}": patient.facts.get(key) for key in typed
        }

    def moment(self, whole: moments.Moment, shown: list[Event]) -> moments.Moment:
        """The case as it stands, less what may not be shown."""
        by_sequence = {event.sequence: event for event in shown}
        kept = []
        for each in whole.kept:
            row, event = each.row, by_sequence.get(each.event.sequence)
            if isinstance(row, Patient):
                kept += [each] if row == self.patient else []
            elif not self.is_shared:
                if isinstance(row, Callback):
                    # Its reason is shown as a label, which `lines` leaves alone.
                    row.reason = self.mask(row.reason)
                kept += [] if self._is_barred(row) else [each]
            elif type(row) is Case or row in self.reading.calls:
                names = (*_LEFT_IN_PLACE, *_SHARED_FIELDS[type(row)])
                values = {name: getattr(row, name) for name in names if hasattr(row, name)}
                kept.append(each._replace(row=type(row)(**values)))
            elif isinstance(row, Engagement):
                kept += [each] if row.pk == self.patient.engagement_id else []
            elif event and self._is_own(row):
                kept.append(each._replace(event=event))
        return moments.Moment(kept)

    def may_hold(self, document: Document) -> bool:
        """A sealed document cannot be masked, so it goes in whole or stays out."""
        if document.source:
            texts = list(_texts(document.source))
            is_safe = all(text in self._fixed_words or self._mask(text) == text for text in texts)
            is_safe = is_safe and not (self.is_shared and self._repeats_complaint(texts))
        else:
            # Nobody has read a scan.
            is_safe = not self.is_shared
        if not is_safe:
            self._documents.append(str(document))
        return is_safe

    def _repeats_complaint(self, texts: list[str]) -> bool:
        """A bilan starts from the case's complaint, which may describe every patient."""
        written = f" {' '.join(words(' '.join(texts)))} "
        complaints = map(words, set(self.case.history.values_list("complaint", flat=True)))
        return any(f" {' '.join(complaint)} " in written for complaint in complaints if complaint)

    @property
    def notice(self) -> str:
        """For the reader of the copy."""
        if self.is_shared:
            return _(
                "This copy concerns one patient. To protect other people, parts of the record are"
                " withheld: what concerns them, and the texts that the whole case shares."
                " %(mask)s stands for a text that named one of them."
            ) % {"mask": MASK}
        return _(
            "This copy concerns one patient. The centre’s internal records are withheld, and so is"
            " anything recorded about someone else. %(mask)s stands for a name or a date that was"
            " removed."
        ) % {"mask": MASK}

    @property
    def left_out(self) -> list[str]:
        """For the issuer, and never part of the copy. Read it once the copy is made."""
        told = []
        if self.is_shared:
            told.append(
                _(
                    "The other patients, and what the whole case shares: the complaint, the"
                    " callers’ details, notes, reports, messages and the outcome."
                )
            )
        if self._withheld:
            kinds = ", ".join(f"{title} ({n})" for title, n in self._withheld.most_common())
            told.append(_("Events: %(kinds)s.") % {"kinds": kinds})
        if self._documents:
            text = _("Documents that may name someone else, to check and send by hand: %(names)s.")
            told.append(text % {"names": ", ".join(self._documents)})
        if self._masked:
            text = _("What named someone else was replaced by %(mask)s.")
            told.append(text % {"mask": MASK})
        return told


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _texts(part)


def _fixed_words(case: Case) -> Iterator[str]:
    """The centre's own words. A gap in one of them would give away the name that it hides."""
    book = case.book
    yield from (wording.row(book, key) for key in (*book.nodes, *book.flags))
    yield from (wording.level(book, key) for key in book.levels)
    yield from (wording.text(action.label) for action in book.actions.values())
    yield from (wording.text(card.title) for card in book.cards.values())
    yield from (wording.text(c.label) for fact in book.facts.values() for c in fact.choices)
    yield case.centre.name
    for model in (Hospital, Post, Unit):
        yield from model.objects.filter(centre=case.centre).values_list("name", flat=True)
