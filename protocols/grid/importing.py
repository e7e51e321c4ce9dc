"""From a centre's file to the protocols that it would change."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from protocols.engine.rulebook import Rulebook
from protocols.tables.content import Table
from protocols.tables.reading import read_table

from .changes import Change, Changes, compare
from .content import Grid, Note
from .drafting import to_protocols
from .reading import read_grid


class GridImport(NamedTuple):
    table: Table
    grid: Grid
    changes: Changes

    @property
    def guessed_encoding(self) -> str:
        return "" if self.table.encoding.startswith("utf") else self.table.encoding

    @property
    def notes_by_kind(self) -> list[tuple[str, list[Note], bool]]:
        """A title, its notes, and whether they must be read."""
        titles = {
            "refused": _("Lines refused"),
            "flagged": _("Lines flagged for review"),
            "repaired": _("Lines repaired"),
            "skipped": _("Lines skipped"),
        }
        return [
            (title, [note for note in self.grid.notes if note.kind == kind], kind == "refused")
            for kind, title in titles.items()
        ]

    @property
    def changes_by_kind(self) -> list[tuple[str, list[Change]]]:
        changes = self.changes
        return [
            (_("Priority lowered"), changes.lowered),
            (_("Codes removed"), changes.removed),
            (_("Priority raised"), changes.raised),
            (_("Marks changed"), changes.marks_changed),
            (_("Codes added"), changes.added),
            (_("Descriptor changed"), changes.relabelled),
        ]


def takes_a_grid(book: Rulebook) -> bool:
    return any(fact.type == "code" for fact in book.frame.facts)


def read_import(data: bytes, name: str, book: Rulebook) -> GridImport:
    """Raises TableError, or RulebookError if the grid does not fit the rulebook."""
    table = read_table(data, name)
    grid = read_grid(table, book)
    return GridImport(table, grid, compare(book, to_protocols(grid, book)))
