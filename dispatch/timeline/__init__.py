"""A case's events, worded in the reader's language."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import Field
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_lazy

from audit.models import Event
from dispatch.models import Call, Case, Patient
from protocols import wording
from protocols.engine.rulebook import Rulebook

from . import care, places, room
from .lines import Line, moment, rows_line

__all__ = ["TITLES", "Entry", "Line", "describe", "register", "title_of"]

TITLES = {
    "case.opened": gettext_lazy("Case opened"),
    "case.updated": gettext_lazy("Place or complaint recorded"),
    "case.requalified": gettext_lazy("Case requalified"),
    "case.closed": gettext_lazy("Case closed"),
    "case.reopened": gettext_lazy("Case reopened"),
    "call.added": gettext_lazy("Further call"),
    "call.updated": gettext_lazy("Caller’s details recorded"),
    "patient.added": gettext_lazy("Patient added"),
    "patient.updated": gettext_lazy("Patient’s details recorded"),
    "patient.withdrawn": gettext_lazy("Patient withdrawn"),
    "note.added": gettext_lazy("Note added"),
    "answers.recorded": gettext_lazy("Answers recorded"),
    "decision.recorded": gettext_lazy("Decision recorded"),
    "card.started": gettext_lazy("Guidance started"),
    **room.TITLES,
    **places.TITLES,
    **care.TITLES,
}
_FIELDS: dict[str, "Field[Any, Any]"] = {
    field.name: field for model in (Patient, Call, Case) for field in model._meta.fields
}
# From this many rows denied at once, they are told as one line.
MANY_ROWS = 4
_CANNOT_SAY = object()


@dataclass(frozen=True)
class Entry:
    sequence: int
    code: str
    at: datetime
    seconds: int
    actor: str
    title: str
    reason: str
    level: str | None
    lines: list[Line]
    # Those that `runs` took out of the lines.
    hashes: tuple[str, ...] = ()


Details = Callable[[Case, Event], list[Line]]
_REGISTERED: dict[str, Details] = {}


def register(titles: Mapping[str, Any], details: Details) -> None:
    """For the packages above this one, which add their own events to a case."""
    TITLES.update(titles)
    _REGISTERED.update(dict.fromkeys(titles, details))


def title_of(code: str) -> str:
    return str(TITLES.get(code) or gettext("Event “%(code)s”") % {"code": code})


def describe(case: Case, event: Event) -> Entry:
    """An event with no title is shown by its code alone, since its data may have any shape."""
    data = event.data if event.code in TITLES else {}
    title = title_of(event.code)
    if data.get("answered_by") == "commune":
        title = gettext("Filled in from the commune")
    if data.get("patient", 1) > 1 or event.code == "patient.withdrawn":
        title += f" · {Patient(number=data['patient'])}"
    if data.get("call", 1) > 1:
        title += f" · {Call(number=data['call'])}"
    if "unit" in data:
        title += f" · {data['unit']}"
    if event.code not in TITLES:
        lines = []
    elif event.code in care.TITLES:
        lines = care.details(case, data)
    elif event.code in _REGISTERED:
        lines = _REGISTERED[event.code](case, event)
    else:
        lines = _changes(case.book, data.get("changes", {})) + _details(case.book, event)
    if "done_at" in data:
        lines.append(Line(gettext("Done with no network at"), moment(data["done_at"])))
    return Entry(
        sequence=event.sequence,
        code=event.code,
        at=event.at,
        seconds=int((event.at - case.opened_at).total_seconds()),
        actor=event.actor_name or "Vigie",
        title=title,
        reason=event.reason,
        level=data.get("level"),
        lines=lines,
    )


def _changes(book: Rulebook, changes: dict[str, list[Any]]) -> list[Line]:
    changes = _with_cannot_say(book, changes)
    denied = [n for n, pair in changes.items() if n.startswith("rows.") and pair == [None, False]]
    folded = denied if len(denied) >= MANY_ROWS else []
    lines = [_change(book, name, *pair) for name, pair in changes.items() if name not in folded]
    if folded:
        lines.append(_rows(book, gettext("Answered no"), [n.removeprefix("rows.") for n in folded]))
    return lines


def _with_cannot_say(book: Rulebook, changes: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """An event stores "cannot say" apart from the value. The reader gets one line for both."""
    joined = {name: pair for name, pair in changes.items() if not name.startswith("unknown.")}
    for name in (name for name in changes if name.startswith("unknown.")):
        key = name.removeprefix("unknown.")
        answer = f"facts.{key}" if key in book.facts else f"rows.{key}"
        sides = zip(changes[name], joined.get(answer, [None, None]), strict=True)
        joined[answer] = [_CANNOT_SAY if unknown else value for unknown, value in sides]
    return joined


def _change(book: Rulebook, name: str, old: Any, new: Any) -> Line:
    kind, _, key = name.partition(".")

    def worded(value: Any) -> str:
        if value in (None, "", []):
            return ""
        if value is _CANNOT_SAY:
            return gettext("Cannot say")
        if kind == "protocols":
            return ", ".join(wording.protocol(book, number) for number in value)
        if kind == "facts":
            return wording.value(book.facts[key], value)
        if kind == "rows":
            return wording.yes_no(value)
        if name == "birth_date":
            return f"{date.fromisoformat(value):%d/%m/%Y}"
        return str(dict(_FIELDS[name].flatchoices).get(value, value))

    if kind == "protocols":
        label = gettext("Protocols")
    elif kind == "facts":
        label = wording.text(book.facts[key].label)
    elif kind == "rows":
        label = wording.row(book, key)
    else:
        label = str(capfirst(_FIELDS[name].verbose_name))
    return Line(label, worded(new) or "—", worded(old))


def _rows(book: Rulebook, label: str, keys: list[str]) -> Line:
    return rows_line(label, [wording.row(book, key) for key in keys])


def _details(book: Rulebook, event: Event) -> list[Line]:
    data = event.data
    match event.code:
        case "case.opened":
            return [Line(gettext("Rulebook edition"), str(data["edition"]))]
        case "note.added":
            return [Line(gettext("Note"), data["text"])]
        case "card.started":
            return [Line(gettext("Card"), wording.text(book.cards[data["card"]].title))]
        case "answers.recorded" | "case.requalified":
            old, new = (wording.level(book, level) for level in data["proposed_level"])
            return [Line(gettext("Proposed level"), new or "—", old)] if old != new else []
        case "decision.recorded":
            return _decision(book, data)
        case "caller.located":
            return places.caller_located(data)
    return room.details(book, data) + places.offered(data)


def _decision(book: Rulebook, data: dict[str, Any]) -> list[Line]:
    levels = (wording.level(book, data[name]) for name in ("level", "previous_level"))
    warnings = wording.warnings(book, data["level"], sorted(data["versions"]))
    doubts = data.get("doubts", [])
    lines = [
        Line(gettext("Decided level"), next(levels), next(levels)),
        Line(gettext("Proposed level"), wording.level(book, data["proposed_level"]) or "—"),
        *_set_by(book, data),
        *(Line(gettext("Because"), wording.row(book, key)) for key in data["matched"]),
        *(Line(gettext("Not ruled out"), wording.row(book, key)) for key in doubts),
        *(Line(gettext("Action"), wording.text(book.actions[k].label)) for k in data["actions"]),
        *(Line(gettext("Warning"), text) for text in warnings),
    ]
    if codes := [code for key in data["matched"] for code in book.nodes[key].row.codes]:
        lines.append(Line(gettext("Incident codes"), ", ".join(dict.fromkeys(codes))))
    settled = [*doubts, *data.get("covered", ())]
    if unanswered := [key for key in data["open"] if key not in settled]:
        lines.append(_rows(book, gettext("More urgent, unanswered"), unanswered))
    versions = (f"{wording.protocol(book, n)} v{v}" for n, v in sorted(data["versions"].items()))
    return [*lines, Line(gettext("Protocol versions"), ", ".join(versions))]


def _set_by(book: Rulebook, data: dict[str, Any]) -> list[Line]:
    if not book.flags or not data["proposed_level"]:
        return []
    text = wording.set_by(book, data["proposed_level"], data["protocol_level"])
    return [Line(gettext("Proposal set by"), text)]
