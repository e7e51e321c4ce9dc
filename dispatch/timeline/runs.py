"""The timeline as people read it: each run of one person's autosaves is one step."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import pairwise
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from audit.models import Event
from dispatch.models import Case
from protocols import wording

from . import MANY_ROWS, Entry, describe
from .lines import HASH, Line, rows_line

ANSWERS = "answers.recorded"
AUTOSAVES = {
    *(ANSWERS, "case.updated", "call.updated"),
    *("patient.updated", "victim.updated", "record.updated"),
}
# What is entered after a longer pause is news, and keeps its own time.
PAUSE = timedelta(minutes=3)
# What tells the things that are saved apart, in an event's data.
_SUBJECT = ("patient", "call", "form", "version", "confidential")


def register(code: str) -> None:
    """For the packages above this one: an event of this code is an autosave."""
    AUTOSAVES.add(code)


@dataclass(frozen=True)
class Step:
    """One event, or a run of autosaves."""

    entries: list[Entry]
    # What the step came to: one entry for each thing that it changed.
    results: list[Entry]

    @property
    def first(self) -> Entry:
        return self.entries[0]

    @property
    def last(self) -> Entry:
        return self.entries[-1]

    @property
    def is_run(self) -> bool:
        return len(self.entries) > 1

    @property
    def title(self) -> str:
        return self.results[0].title if len(self.results) == 1 else _("Information entered")

    @property
    def extent(self) -> str:
        until = f"{timezone.localtime(self.last.at):%H:%M:%S}"
        return _("%(count)s saves, until %(time)s") % {"count": len(self.entries), "time": until}


def steps(case: Case, events: Iterable[Event]) -> list[Step]:
    return [_step(case, run) for run in _runs(events)]


def _subject(event: Event) -> tuple[Any, ...]:
    by_commune = event.data.get("answered_by") == "commune"
    return event.code, by_commune, *(event.data.get(name) for name in _SUBJECT)


def _runs(events: Iterable[Event]) -> list[list[Event]]:
    """Any other event ends every run. People who type at once each keep their own."""
    runs: list[list[Event]] = []
    going: dict[int | None, list[Event]] = {}
    last = 0
    for event in events:
        if event.sequence != last + 1:
            # What a copy withholds may be a decision.
            going = {}
        last = event.sequence
        if event.code not in AUTOSAVES or event.reason:
            going = {}
            runs.append([event])
            continue
        going = {actor: run for actor, run in going.items() if _goes_on(run, event)}
        if event.actor_id not in going:
            runs.append(going.setdefault(event.actor_id, []))
        going[event.actor_id].append(event)
    return runs


def _goes_on(run: list[Event], event: Event) -> bool:
    """Once a colleague has written in the same place, the order of the two matters."""
    if event.at - run[-1].at > PAUSE:
        return False
    return run[0].actor_id == event.actor_id or _subject(event) not in map(_subject, run)


def _step(case: Case, run: list[Event]) -> Step:
    entries = [_without_hash(describe(case, event)) for event in run]
    if len(run) == 1:
        return Step(entries, entries)
    by_subject: dict[tuple[Any, ...], list[tuple[Event, Entry]]] = {}
    for event, entry in zip(run, entries, strict=True):
        by_subject.setdefault(_subject(event), []).append((event, entry))
    return Step(entries, [_result(case, saves) for saves in by_subject.values()])


def _without_hash(entry: Entry) -> Entry:
    lines = [line for line in entry.lines if line.label != HASH]
    hashes = tuple(line.new for line in entry.lines if line.label == HASH)
    return replace(entry, lines=lines, hashes=hashes)


def _result(case: Case, saves: list[tuple[Event, Entry]]) -> Entry:
    events = [event for event, _entry in saves]
    if "changes" not in events[0].data:
        return describe(case, _as_one(events))
    lines = [line for _event, entry in saves for line in entry.lines]
    last = saves[-1][1]
    if last.code == ANSWERS:
        return replace(last, lines=_net_answers(case, events, lines))
    return replace(last, lines=_net(lines, typed=True))


def _as_one(events: list[Event]) -> Event:
    """For events that hold no old values: the latest text of each field, and every field named."""
    whole = copy(events[-1])
    whole.data = {}
    for name, value in (item for event in events for item in event.data.items()):
        if isinstance(value, dict):
            whole.data[name] = whole.data.get(name, {}) | value
        elif isinstance(value, list):
            whole.data[name] = whole.data.get(name, []) + value
        else:
            whole.data[name] = value
    return whole


def _net(lines: list[Line], typed: bool) -> list[Line]:
    """One line for each label, with every value that was replaced on the way."""
    values: dict[str, list[str]] = {}
    for line in lines:
        values.setdefault(line.label, [line.old]).append(line.new)
    net = []
    for label, (before, *entered) in values.items():
        # The start of a text, saved while it was being typed, is no correction.
        replaced = [a for a, b in pairwise(entered) if not (b.startswith(a) if typed else a == b)]
        net.append(Line(label, entered[-1], " → ".join(filter(None, [before, *replaced]))))
    return net


def _net_answers(case: Case, events: list[Event], lines: list[Line]) -> list[Line]:
    """The rows that were denied and never corrected make one line. The proposal comes last."""
    no = wording.yes_no(False)
    names = {name for event in events for name in event.data["changes"] if name.startswith("rows.")}
    rows = {wording.row(case.book, name.removeprefix("rows.")) for name in names}
    single = [each for line in lines for each in [Line(row, no) for row in line.items] or [line]]
    net = _net(single, typed=False)
    denied = [line.label for line in net if line.label in rows and line == Line(line.label, no)]
    if len(denied) >= MANY_ROWS:
        net = [line for line in net if line.label not in denied]
        net.append(rows_line(_("Answered no"), denied))
    return sorted(net, key=lambda line: line.label == _("Proposed level"))
