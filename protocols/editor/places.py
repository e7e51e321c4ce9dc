"""Find an entry in a draft by its path, such as `rows.8.rows.1`, and move it about."""

import re
from copy import deepcopy
from typing import Any

from django.http import Http404

from protocols.engine import schema
from protocols.engine.drafts import Content, shape_of
from protocols.engine.shapes import Field, Kind, fields_of


class Line(schema.Entry):
    """An item of a list of texts, such as a step of a card, as its form sees it."""

    text: schema.Text


class Spot:
    """A place in a copy of a draft's content. One past the end of a list is a new entry."""

    def __init__(self, number: str, content: Content, path: str) -> None:
        if not re.fullmatch(r"([a-z_]+\.[0-9]{1,4}(\.|$))*", path):
            raise Http404
        self.number, self.path, self.content = number, path, deepcopy(content)
        self.shape: type[schema.Entry] = shape_of(number)
        self.entry: Any = self.content
        self.steps: list[tuple[str, list[Any], int]] = []
        words = path.split(".")
        for name, position in zip(words[::2], map(int, words[1::2]), strict=False):
            field = fields_of(self.shape).get(name)
            if self.entry is None or field is None or field.kind is not Kind.LIST:
                raise Http404
            siblings = self.entry.setdefault(name, [])
            if position > len(siblings):
                raise Http404
            self.steps.append((name, siblings, position))
            self.entry = siblings[position] if position < len(siblings) else None
            self.shape = field.item or Line

    @property
    def is_new(self) -> bool:
        return self.entry is None

    @property
    def values(self) -> Content:
        return {"text": self.entry} if self.shape is Line else dict(self.entry or {})

    @property
    def lists(self) -> list[Field]:
        return [field for field in fields_of(self.shape).values() if field.kind is Kind.LIST]

    def with_values(self, values: Content) -> Content:
        if not self.steps:
            return values
        _name, siblings, position = self.steps[-1]
        siblings[position : position + 1] = [values["text"] if self.shape is Line else values]
        return self.content

    def moves(self) -> list[str]:
        if self.is_new or not self.steps:
            return []
        name, siblings, position = self.steps[-1]
        return moves(name, siblings, position, len(self.steps) > 1)

    def moved(self, move: str) -> Content:
        if move not in self.moves():
            raise Http404
        _name, siblings, position = self.steps[-1]
        entry = siblings.pop(position)
        if move in ("up", "down"):
            siblings.insert(position + (1 if move == "down" else -1), entry)
        elif move == "in":
            siblings[position - 1].setdefault("rows", []).append(entry)
        elif move == "out":
            _name, uncles, parent = self.steps[-2]
            uncles.insert(parent + 1, entry)
        return self.content


def moves(name: str, siblings: list[Any], position: int, nested: bool) -> list[str]:
    possible = {
        "up": position > 0,
        "down": position < len(siblings) - 1,
        "out": name == "rows" and nested,
        "in": name == "rows" and position > 0 and takes_rows(siblings[position - 1]),
        "remove": True,
    }
    return [move for move, allowed in possible.items() if allowed]


def takes_rows(row: Content) -> bool:
    return not row.keys() & {"level", "resources", "actions", "refer"}
