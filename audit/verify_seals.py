"""Check the seals against their leaves, against each other, and against the seal file."""

import heapq
from collections.abc import Iterator
from itertools import groupby, takewhile
from operator import itemgetter
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from . import hashing, merkle, seals, signing
from .faults import SEALS, Fault
from .models import Leaf, Seal
from .parts import EVERYTHING, Span
from .seal_folder import Filed, SealFolder
from .signing import Statement

BATCH = 2000
Gaps = dict[str, list[list[int]]]
"""The first and last numbers of each run of seals that the `database` or the `file` lacks."""


class Copies(NamedTuple):
    """One seal, as the database and the file have it."""

    number: int
    stored: Statement | None
    leaves: list[Any]
    filed: Filed | None


class SealCheck:
    def __init__(self, folder: SealFolder | None) -> None:
        """Made before the snapshot is taken: a seal filed after this may be too new for it."""
        self.folder = folder
        self.last_filed = last.number if folder and (last := folder.last()) else 0
        self.reached, self.size = (folder.reached, folder.size) if folder else (0, 0)

    def faults(self, span: Span = EVERYTHING) -> Iterator[Fault]:
        trusted = self.folder.trusted() if self.folder else None
        accepted = _accepted(trusted)
        gaps: Gaps = {"database": [], "file": []}
        last = None
        for copies in self._walk(gaps, span):
            number = copies.number
            if copies.stored is None and _within([number, number], accepted["database"]):
                # The seals after it follow from the file's copy.
                copies = copies._replace(leaves=copies.filed.leaves if copies.filed else [])
            sound, found = _check(copies, trusted)
            if number >= span.first:
                yield from found
                if sound and last:
                    yield from _check_order(last, sound, trusted)
            last = sound or last

        for place, wording in (
            ("database", _("seals {first} to {last} are missing from the database")),
            ("file", _("seals {first} to {last} are missing from the seal file")),
        ):
            for gap in gaps[place]:
                if not _within(gap, accepted[place]):
                    yield Fault.of(SEALS, wording, first=gap[0], last=gap[1])

    def gaps(self) -> Gaps:
        gaps: Gaps = {"database": [], "file": []}
        for _copies in self._walk(gaps, EVERYTHING):
            pass
        return gaps

    def _walk(self, gaps: Gaps, span: Span) -> Iterator[Copies]:
        """It begins with the last stored seal before the span, which the first must follow."""
        newest = stored.number if (stored := seals.newest()) else 0
        before = Seal.objects.filter(number__lt=span.first).order_by("number").last()
        streams = self._streams(Span(before.number if before else span.first, span.last), newest)
        seen = dict.fromkeys(gaps, max(span.first - 1, 0))
        for number, group in groupby(heapq.merge(*streams, key=itemgetter(0)), itemgetter(0)):
            found = {place: content for _number, place, content in group}
            for place in seen.keys() & found.keys():
                if number > seen[place] + 1:
                    gaps[place].append([seen[place] + 1, number - 1])
                seen[place] = max(seen[place], number)
            yield Copies(number, found.get("database"), found.get("leaves", []), found.get("file"))

        # Later seals may still be on their way to the file, from this machine or another.
        last_filed = max(self.last_filed, seen["file"])
        due = {"database": max(newest, last_filed)}
        if self.folder:
            due["file"] = max(min(self.reached or newest, newest), last_filed) - 1
        for place, number in due.items():
            if seen[place] < min(number, span.last):
                gaps[place].append([seen[place] + 1, min(number, span.last)])

    def _streams(self, span: Span, newest: int) -> list[Iterator[tuple[int, str, Any]]]:
        statements = Seal.objects.filter(span.of()).order_by("number")
        leaves = Leaf.objects.filter(span.of("seal__number")).order_by("seal_id")
        rows = leaves.values_list("seal", *seals.LEAF_FIELDS).iterator(BATCH)
        filed = self.folder.filed(span.first) if self.folder else ()
        return [
            ((seal.number, "database", seal.statement) for seal in statements.iterator(BATCH)),
            (
                (number, "leaves", seals.in_order(row[1:] for row in group))
                for number, group in groupby(rows, itemgetter(0))
            ),
            (
                (s.number, "file", s)
                for place, s in takewhile(lambda line: line[1].number <= span.last, filed)
                if place < self.size or s.number <= newest
            ),
        ]


def _check(copies: Copies, trusted: list[str] | None) -> tuple[Statement | None, list[Fault]]:
    """The seal as it was signed, if either copy is sound, and what is wrong."""
    number, stored, leaves, filed = copies
    faults, sound = [], None

    def is_sound(statement: Statement) -> bool:
        return signing.is_signed(statement, "seal", trusted) and statement["number"] == number

    if stored is not None and is_sound(stored):
        sound = stored
        if merkle.root(leaves) != stored["root"]:
            wording = _("what seal {number} holds was changed")
            faults.append(Fault.of(SEALS, wording, number=number))
    elif stored is not None or not filed:
        wording = _("seal {number} is not signed by a known key")
        faults.append(Fault.of(SEALS, wording, number=number))

    if filed and filed != (sound, leaves):
        if sound and filed.statement != sound:
            filed = None
        if (
            filed
            and is_sound(filed.statement)
            and merkle.root(filed.leaves) == filed.statement["root"]
        ):
            sound = filed.statement
            differing = set(map(tuple, filed.leaves)) ^ set(map(tuple, leaves))
            wording = _("entry {entry} is not as seal {number} has it in the seal file")
            for subject, entry in sorted({leaf[:2] for leaf in differing}):
                faults.append(Fault.of(subject, wording, entry=entry, number=number))
        else:
            wording = _("seal {number} is different in the seal file")
            faults.append(Fault.of(SEALS, wording, number=number))
    return sound, faults


def _check_order(last: Statement, seal: Statement, trusted: list[str] | None) -> Iterator[Fault]:
    number = seal["number"]
    if number == last["number"] + 1 and seal["previous"] != hashing.digest_of(last):
        yield Fault.of(SEALS, _("seal {number} does not follow the one before"), number=number)
    if trusted and trusted.index(seal["key"]) < trusted.index(last["key"]):
        yield Fault.of(SEALS, _("seal {number} is signed by a retired key"), number=number)


def acceptances(trusted: list[str] | None) -> list[Statement]:
    """The seals in which an operator accepted a loss, oldest first."""
    found = Seal.objects.filter(statement__has_key="accepted").order_by("number")
    return [s.statement for s in found if signing.is_signed(s.statement, "seal", trusted)]


def _accepted(trusted: list[str] | None) -> Gaps:
    notes = [statement["accepted"] for statement in acceptances(trusted)]
    database = [gap for note in notes for gap in note.get("database", [])]
    file = [gap for note in notes for gap in note.get("file", [])]
    # What the database lost may have been lost before this machine could copy it.
    return {"database": database, "file": file + database}


def _within(gap: list[int], accepted: list[list[int]]) -> bool:
    return any(first <= gap[0] and gap[1] <= last for first, last in accepted)
