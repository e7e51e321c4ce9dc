"""A moment of a case in the reader's language, for the reconstruction and the case file."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Model
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from dispatch import communes, names, timeline
from dispatch.models import (
    Attempt,
    Call,
    Callback,
    Case,
    Decision,
    Engagement,
    Handover,
    Hospital,
    MedicalRecord,
    Merge,
    Note,
    Patient,
    Referral,
    Report,
    ShownNote,
)
from dispatch.timeline import Line
from dispatch.timeline.lines import HASH
from protocols import wording
from protocols.editions import PublishedRulebook
from protocols.engine.asking import CallSoFar
from protocols.engine.raising import covered_rows

from .moments import Kept, Moment

PLACE = (
    *("complaint", "address", "municipality", "access_notes"),
    *("latitude", "longitude", "position_source", "chosen_address"),
)
CALLER = ("caller_name", "phone", "relation", "line", "language", "difficulty")
IDENTITY = ("family_name", "given_name", "sex", "birth_date", "tag", "category", "withdrawn_reason")

Lines = dict[str, Line]
"""By a key that stays the same from one moment to the next."""


class Section(NamedTuple):
    title: str
    lines: list[Line]


def sections(case: Case, moment: Moment, before: Moment | None = None) -> list[Section]:
    """A line that differs from the moment `before` carries its old value."""
    earlier = {key: lines for key, _title, lines in _parts(case, before or moment)}
    compared = ((t, _compared(earlier.get(k, {}), lines)) for k, t, lines in _parts(case, moment))
    return [Section(title, lines) for title, lines in compared if lines]


def _compared(old: Lines, new: Lines) -> list[Line]:
    lines = []
    for key, line in (new | {k: line for k, line in old.items() if k not in new}).items():
        was, now = (side[key].new if key in side else "—" for side in (old, new))
        lines.append(line._replace(new=now, old=was if was != now else ""))
    return lines


def when(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%d/%m/%Y %H:%M:%S}"


def _parts(case: Case, moment: Moment) -> Iterator[tuple[str, str, Lines]]:
    book = case.book
    for then in moment.rows(Case):
        yield (
            "case",
            _("Case"),
            _fields(then, "state", "outcome", "outcome_note", "hospital", *PLACE),
        )
    yield "victims", _("Victims"), _totals(book, moment)
    for patient in moment.rows(Patient):
        key = f"patient {patient.pk}"
        identity = _fields(patient, *IDENTITY) | _transport(moment, patient)
        if _is_only_in_the_table(case, patient):
            yield key, str(patient), identity
        else:
            yield key, str(patient), identity | _triage(book, patient)
            yield f"{key} answers", _joined(patient, _("Answers")), _answers(book, patient)
        for record in moment.rows(MedicalRecord):
            if record.patient_id == patient.pk:
                yield f"{key} record", _joined(patient, _("Medical record")), _record(record)
    for call in moment.rows(Call):
        received = {"received": Line(_("Received"), when(call.received_at))}
        yield f"call {call.pk}", str(call), received | _fields(call, *CALLER)
    lists = (
        (_("Units"), Engagement, _engagement),
        (_("Callbacks"), Callback, _callback),
        (_("Handovers"), Handover, _handover),
        (_("Notes"), Note, _note),
        (_("Situation reports"), Report, _report),
        (_("Standing notes"), ShownNote, _shown_note),
        (_("Duty GP"), Referral, _referral),
    )
    for title, model, word in lists:
        yield title, title, {kept.row.pk: word(book, kept) for kept in moment.of(model)}
    # The rest is told as the timeline last told it, which knows what may be said of each.
    shown = (
        Case,
        Patient,
        Call,
        Decision,
        Merge,
        Attempt,
        MedicalRecord,
        *(model for _title, model, _word in lists),
    )
    others = {
        event: f"{row._meta.label} {row.pk}"
        for row, event, _data in moment.kept
        if not isinstance(row, shown)
    }
    lines = {key: _told(timeline.describe(case, event)) for event, key in others.items()}
    yield "others", _("Documents and other records"), lines


def _told(entry: timeline.Entry) -> Line:
    told = [line.new for line in entry.lines if line.label != HASH]
    return Line(when(entry.at), _joined(entry.title, *told[:3]))


def _fields(row: Model, *wanted: str) -> Lines:
    fields, lines = {field.name: field for field in row._meta.fields}, {}
    for name in wanted:
        if (value := getattr(row, name)) not in (None, ""):
            shown = dict(fields[name].flatchoices).get(value, value)
            text = f"{value:%d/%m/%Y}" if name == "birth_date" else str(shown)
            lines[name] = Line(str(capfirst(fields[name].verbose_name)), text)
    return lines


def _triage(book: PublishedRulebook, patient: Patient) -> Lines:
    so_far = CallSoFar(book, patient.answers)
    proposal = so_far.proposal
    applied = book.applied(patient.protocols)
    versions = (f"{wording.protocol(book, n)} v{book.versions[n]}" for n in applied)
    lines = {
        "versions": Line(_("Protocol versions"), "\n".join(versions)),
        "decided": Line(_("Decided level"), wording.level(book, patient.level) or "—"),
        "proposed": Line(_("Proposed level"), wording.level(book, proposal.level) or "—"),
    }
    if book.flags and proposal.level:
        set_by = wording.set_by(book, proposal.level, proposal.protocol_level)
        lines["set by"] = Line(_("Proposal set by"), set_by)
    for node in proposal.matched:
        lines[f"row {node.key}"] = Line(_("Because"), wording.row(book, node.key))
    for node in proposal.doubts:
        lines[f"doubt {node.key}"] = Line(_("Not ruled out"), wording.row(book, node.key))
    for key in proposal.actions:
        lines[f"action {key}"] = Line(_("Action"), wording.text(book.actions[key].label))
    settled = [*proposal.doubts, *covered_rows(so_far)]
    unanswered = [node.key for node in proposal.open if node not in settled]
    return lines | _rows(book, "open", _("More urgent, unanswered"), unanswered)


def _answers(book: PublishedRulebook, patient: Patient) -> Lines:
    lines = {
        key: Line(wording.text(book.facts[key].label), wording.value(book.facts[key], value))
        for key, value in patient.facts.items()
    }
    for key in (key for key, ticked in patient.rows.items() if ticked):
        lines[f"row {key}"] = Line(wording.row(book, key), _("Yes"))
    for key in patient.unknown:
        name = key if key in book.facts else f"row {key}"
        lines[name] = Line(wording.fact_or_row(book, key), _("Cannot say"))
    denied = [key for key, ticked in patient.rows.items() if not ticked]
    return lines | _rows(book, "denied rows", _("Answered no"), denied)


def _rows(book: PublishedRulebook, name: str, label: str, keys: list[str]) -> Lines:
    items = tuple(wording.row(book, key) for key in keys)
    return {name: Line(label, str(len(items)), items=items)} if items else {}


def _joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def _engagement(book: PublishedRulebook, kept: Kept) -> Line:
    row, hospital = kept.row, kept.told.get("hospital", [""])[-1]
    return Line(kept.told["unit"], _joined(row.get_status_display(), when(row.since), hospital))


def _callback(book: PublishedRulebook, kept: Kept) -> Line:
    row = kept.row
    return Line(str(row), _joined(row.get_state_display(), when(row.due_at), kept.told.get("to")))


def _handover(book: PublishedRulebook, kept: Kept) -> Line:
    state = _joined(timeline.title_of(kept.event.code), when(kept.event.at))
    return Line(kept.told.get("to") or _("Anyone in the room"), state)


def _note(book: PublishedRulebook, kept: Kept) -> Line:
    return Line(when(kept.event.at), kept.row.text)


def _report(book: PublishedRulebook, kept: Kept) -> Line:
    wanted = kept.row.resource and names.resource(book, kept.row.resource)
    return Line(_joined(kept.told["unit"], when(kept.event.at)), _joined(wanted, kept.row.text))


def _shown_note(book: PublishedRulebook, kept: Kept) -> Line:
    row = kept.row
    if row.state != ShownNote.State.SHOWN:
        return Line(row.reference, timeline.title_of(kept.event.code))
    return Line(row.reference, _joined(row.danger and _("Danger to crews"), row.about, row.text))


def _referral(book: PublishedRulebook, kept: Kept) -> Line:
    row = kept.row
    planned = row.expected_at and when(row.expected_at)
    state = _joined(row.get_mode_display(), planned, row.get_state_display())
    return Line(kept.told["post"], _joined(state, row.get_outcome_display(), row.report))


def _record(record: MedicalRecord) -> Lines:
    lines = _fields(record, *MedicalRecord.TEXTS)
    if record.diagnoses:
        lines["diagnoses"] = Line(_("Diagnoses"), "\n".join(record.diagnosis_names))
    return lines


def _transport(moment: Moment, patient: Patient) -> Lines:
    """From the table of victims."""
    lines = {}
    for kept in moment.of(Engagement):
        if kept.row.pk == patient.engagement_id:
            lines["unit"] = Line(_("Unit"), kept.told["unit"])
    if patient.hospital_id:
        lines["hospital"] = Line(_("Hospital"), Hospital.objects.get(pk=patient.hospital_id).name)
    return lines


def _is_only_in_the_table(case: Case, patient: Patient) -> bool:
    answered = patient.facts.keys() - set(communes.fact_keys(case))
    triaged = patient.level or patient.protocols or patient.rows or patient.unknown or answered
    return bool(patient.tag or patient.category) and not triaged


def _totals(book: PublishedRulebook, moment: Moment) -> Lines:
    victims = [patient for patient in moment.rows(Patient) if not patient.detached]
    counts = Counter(patient.category for patient in victims if patient.category)
    if len(victims) < 2 or not counts:
        return {}
    lines = {"": Line(_("Total"), str(len(victims)))}
    for key, category in book.categories.items():
        if counts[key]:
            lines[key] = Line(_joined(key, wording.text(category.label)), str(counts[key]))
    return lines
