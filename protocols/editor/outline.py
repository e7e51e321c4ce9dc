"""The lists of a draft, laid out for editing: each entry with its summary, moves and problems."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from protocols import labels, naming
from protocols.candidates import Candidate
from protocols.engine import files
from protocols.engine.errors import Problem, Where
from protocols.engine.rulebook import Rulebook
from protocols.engine.shapes import Field, Kind, fields_of
from protocols.models import Draft

from . import places

MANY_EXAMPLES = 50
_NOT_SUMMARISED = {"key", "label", "title", "text", "level", "colour", "format", "number"}


@dataclass
class Item:
    path: str
    depth: int
    name: str
    level: str | None
    details: list[str]
    moves: list[tuple[str, str, str, bool]]
    new_beneath: str
    problems: list[Problem]


@dataclass
class Section:
    name: str
    label: str
    items: list[Item]
    new: str

    @property
    def is_folded(self) -> bool:
        return self.name == "examples" and len(self.items) > MANY_EXAMPLES


def path_of(content: Any, where: Where) -> str:
    return ".".join(map(str, files.find(content or {}, where)))


def sections(candidate: Candidate, draft: Draft, spot: places.Spot) -> list[Section]:
    """The rows come first, since they decide the level."""
    problems: dict[str, list[Problem]] = {}
    for problem in candidate.problems:
        if problem.where.protocol == draft.number:
            problems.setdefault(path_of(draft.content, problem.where), []).append(problem)
    found = []
    for field in sorted(spot.lists, key=lambda field: field.name != "rows"):
        if field.name == "review" and not spot.values.get("review"):
            # `notes` has taken its place. Only a protocol that has such notes still lists them.
            continue
        path = f"{spot.path}.{field.name}".lstrip(".")
        entries = spot.values.get(field.name, [])
        items = list(_items(candidate.book, field, entries, path, 0, problems))
        found.append(Section(field.name, labels.label(field.name), items, f"{path}.{len(entries)}"))
    return found


def _items(
    book: Rulebook,
    field: Field,
    entries: list[Any],
    above: str,
    depth: int,
    problems: dict[str, list[Problem]],
) -> Iterator[Item]:
    buttons = [
        ("up", "↑", _("Move up")),
        ("down", "↓", _("Move down")),
        ("out", "←", _("Take out of its group")),
        ("in", "→", _("Put in the group above")),
        ("remove", "✕", _("Remove")),
    ]
    is_row = field.name == "rows"
    buttons = [button for button in buttons if is_row or button[0] not in ("in", "out")]
    for position, entry in enumerate(entries):
        path, beneath = f"{above}.{position}", entry.get("rows", []) if is_row else []
        allowed = places.moves(field.name, entries, position, above.count("rows") > 1)
        level = entry.get("key") if field.name == "levels" else entry.get("level")
        yield Item(
            path=path,
            depth=depth,
            name=naming.entry(entry),
            level=level if level in book.levels else None,
            details=details(book, field, entry),
            moves=[(*button, button[0] in allowed) for button in buttons],
            new_beneath=f"{path}.rows.{len(beneath)}"
            if is_row and places.takes_rows(entry)
            else "",
            problems=problems.get(path, []),
        )
        yield from _items(book, field, beneath, f"{path}.rows", depth + 1, problems)


def details(book: Rulebook, field: Field, entry: Any) -> list[str]:
    unlisted = (Kind.LIST, Kind.TEXT, Kind.WORDS)
    shown = [
        own
        for own in (fields_of(field.item).values() if field.item else ())
        if own.name in entry.keys() - _NOT_SUMMARISED and own.kind not in unlisted
    ]
    return [
        labels.label(own.name)
        if own.kind is Kind.FLAG
        else naming.pair(labels.label(own.name), naming.value(book, own, entry[own.name]))
        for own in shown
    ]
