"""A grid as it was read: its codes, and what there is to say of each line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from django.utils.translation import gettext

from protocols.engine.determinants import Determinant

Kind = Literal["skipped", "repaired", "flagged", "refused"]


class Place(NamedTuple):
    sheet: str
    """Empty unless the file has several."""
    line: int

    def __str__(self) -> str:
        return f"{self.sheet}!{self.line}" if self.sheet else str(self.line)


@dataclass(frozen=True)
class Note:
    kind: Kind
    place: Place
    code: str
    template: str
    params: Mapping[str, object]

    @property
    def text(self) -> str:
        return gettext(self.template) % self.params


class Refusal(Exception):
    """A line that gives no code, or no priority, that can be trusted."""

    def __init__(self, template: str, **params: object) -> None:
        self.template = template
        self.params = params


@dataclass
class Entry:
    place: Place
    code: Determinant
    level: str | None
    """None where the grid says that the code needs a suffix."""
    descriptor: str = ""
    resources: tuple[str, ...] = ()
    actions: tuple[str, ...] = ()
    unplaced: bool = False
    """The line has marks that could not be placed, and so none was taken."""
    notes: list[Note] = field(default_factory=list)

    @property
    def needs_review(self) -> bool:
        return any(note.kind == "flagged" for note in self.notes)

    def note(self, kind: Kind, template: str, **params: object) -> None:
        self.notes.append(Note(kind, self.place, str(self.code), template, params))


@dataclass
class Grid:
    entries: list[Entry] = field(default_factory=list)
    """One for each code, in the order of the file."""
    notes: list[Note] = field(default_factory=list)
    """All of them by line, those of the entries included."""
    titles: dict[int, str] = field(default_factory=dict)
    resources: set[str] = field(default_factory=set)
    actions: set[str] = field(default_factory=set)
    """The resources and actions that the file has a column for."""

    @property
    def refused(self) -> list[Note]:
        return [note for note in self.notes if note.kind == "refused"]
