"""Recognise a grid's heading line, in French or English."""

from collections.abc import Iterable
from dataclasses import dataclass

from protocols.engine.errors import gettext_noop as _
from protocols.engine.schema import Frame, Named
from protocols.engine.search import words
from protocols.tables.content import Line, TableError

# A heading takes the first role of which it has a word, or the start of one.
_ROLES = {
    "rank": ("curseur", "cursor", "rank"),
    "priority": ("prio",),
    "suffix": ("suffix",),
    "title": ("titre", "title", "name"),
    "descriptor": ("descript", "libelle", "label"),
    "protocol": ("protocol",),
    "code": ("code",),
    "letter": ("niveau", "level", "lettre", "letter"),
    "number": ("numero", "number", "determinant"),
}
_LONGEST = 60


@dataclass(frozen=True)
class Header:
    """Columns, counted from 0. A code stands either whole in `code`, or in three parts."""

    line: Line
    priority: int
    code: int | None
    protocol: int | None
    letter: int | None
    number: int | None
    suffix: int | None
    descriptor: int | None
    rank: int | None
    resources: dict[int, str]
    actions: dict[int, str]

    @property
    def marks(self) -> dict[int, str]:
        return self.resources | self.actions

    @property
    def identity(self) -> set[int]:
        """The columns that say which code a line is about."""
        columns = (self.code, self.protocol, self.letter, self.number, self.suffix, self.descriptor)
        return {column for column in columns if column is not None}


def read_header(line: Line, frame: Frame) -> Header | None:
    if not any("prio" in cell.casefold() for cell in line.cells):
        return None
    roles: dict[str, list[int]] = {role: [] for role in _ROLES}
    resources, actions = {}, {}
    for column, cell in enumerate(line.cells):
        found = words(cell) if len(cell) <= _LONGEST else []
        role = next((r for r in _ROLES if any(w.startswith(_ROLES[r]) for w in found)), None)
        if role:
            roles[role].append(column)
        elif key := _named(found, frame.resources):
            resources[column] = key
        elif key := _named(found, frame.actions):
            actions[column] = key

    if not roles["letter"]:
        roles["code"] = roles["code"] or roles["number"]
    elif not roles["number"] and roles["descriptor"]:
        # Québec heads both the determinant's number and its wording "Descripteur".
        roles["number"] = [min(roles["descriptor"], key=lambda n: abs(n - roles["letter"][0]))]
        roles["descriptor"].remove(roles["number"][0])
    in_parts = roles["protocol"] and roles["letter"] and roles["number"]
    if not roles["priority"] or not (in_parts or roles["code"]):
        return None
    if len(roles["priority"]) > 1:
        message = _("Line %(line)s heads several columns as the priority: %(headings)s. Keep one.")
        headings = ", ".join(line.cells[column] for column in roles["priority"])
        raise TableError(message, line=line.number, headings=headings)

    def first(role: str) -> int | None:
        return next(iter(roles[role]), None)

    return Header(
        line,
        priority=roles["priority"][0],
        code=None if in_parts else first("code"),
        protocol=roles["protocol"][-1] if in_parts else None,
        letter=first("letter") if in_parts else None,
        number=roles["number"][-1] if in_parts else None,
        suffix=first("suffix"),
        descriptor=first("descriptor"),
        rank=first("rank"),
        resources={n: r.key for r in frame.resources for n in resources if resources[n] == r.key},
        actions={n: a.key for a in frame.actions for n in actions if actions[n] == a.key},
    )


def _named(heading: list[str], entries: Iterable[Named]) -> str | None:
    """The entry whose key or label is this heading, or the only one whose label starts with it."""
    names = {e.key: [words(name) for name in (e.key, *e.label.values())] for e in entries}
    same = [key for key in names if "".join(heading) in map("".join, names[key])]
    begun = [key for key in names if any(name[: len(heading)] == heading for name in names[key])]
    keys = same or begun
    return keys[0] if heading and len(keys) == 1 else None
