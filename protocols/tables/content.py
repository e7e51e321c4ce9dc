"""What a table holds once read, and the limits on it."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from protocols.engine.errors import gettext_noop as _
from protocols.engine.search import words

MB = 1_000_000
MAX_BYTES = 10 * MB
MAX_UNPACKED = 100 * MB
MAX_SHEETS = 200
MAX_LINES = 50_000
MAX_COLUMNS = 200
MAX_CELL = 10_000
MAX_CHARACTERS = 10_000_000

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")
_SUM = re.compile(r"[0-9][0-9\s.,]*%?|=.*")
_TOTAL = re.compile(
    r"((grand|sous|sub|eind) ?)?(totals?|totaux|totaal|totalen)( .*)?"
    r"|(somme|sum|som|nombre|nb|count|aantal|ensemble|moyenne|average|gemiddelde)"
    r"( (de|des|of|van|total) .*| total| [0-9]+)?"
)


class TableError(ValueError):
    """A file that cannot be read. Show it with `gettext(error.template) % error.params`."""

    def __init__(self, template: str, **params: object) -> None:
        self.template = template
        self.params = params
        super().__init__(template % params)


class Line(NamedTuple):
    number: int
    """As the spreadsheet or a text editor shows it, from 1."""
    cells: tuple[str, ...]
    """From the first column to the last that is filled."""

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and 0 <= column < len(self.cells) else ""

    @property
    def is_total(self) -> bool:
        """Whether it holds sums: it is labelled so, or has nothing but numbers."""
        texts = [cell for cell in self.cells if cell and not _SUM.fullmatch(cell)]
        return not texts or bool(_TOTAL.fullmatch(" ".join(words(texts[0]))))


@dataclass
class Sheet:
    name: str
    hidden: bool = False
    lines: list[Line] = field(default_factory=list)
    """Those that hold something."""


@dataclass
class Table:
    name: str
    encoding: str = ""
    """That of a text file. One that is not Unicode is a best guess, so a preview should show it."""
    sheets: list[Sheet] = field(default_factory=list)
    _lines: int = field(default=0, repr=False, compare=False)
    _characters: int = field(default=0, repr=False, compare=False)

    def add_sheet(self, name: str, hidden: bool = False) -> None:
        if len(self.sheets) == MAX_SHEETS:
            raise TableError(_("The file has more than %(limit)s sheets."), limit=MAX_SHEETS)
        self.sheets.append(Sheet(tidy(name), hidden))

    def add_line(self, number: int, raw: Iterable[str]) -> None:
        """Add to the last sheet, unless the line is empty."""
        cells = [tidy(cell) if cell else "" for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            return
        self._lines += 1
        self._characters += len(cells) + sum(map(len, cells))
        check_extent(max(number, self._lines), len(cells))
        if max(map(len, cells)) > MAX_CELL:
            raise long_cell(number)
        if self._characters > MAX_CHARACTERS:
            message = _("The table holds more than %(limit)s characters.")
            raise TableError(message, limit=MAX_CHARACTERS)
        self.sheets[-1].lines.append(Line(number, tuple(cells)))


def tidy(cell: str) -> str:
    """Without invisible characters, and with single spaces."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def check_extent(lines: int, columns: int) -> None:
    if lines > MAX_LINES:
        message = _("The table has more than %(limit)s lines. Look for a stray cell far below it.")
        raise TableError(message, limit=MAX_LINES)
    if columns > MAX_COLUMNS:
        message = _("The table has more than %(limit)s columns. Look for a stray cell beside it.")
        raise TableError(message, limit=MAX_COLUMNS)


def long_cell(line: int) -> TableError:
    message = _("Line %(line)s has a cell of more than %(limit)s characters, or an unclosed quote.")
    return TableError(message, line=line, limit=MAX_CELL)


def damaged() -> TableError:
    return TableError(_("The file is damaged or is no spreadsheet. Save it again as XLSX or CSV."))


def protected() -> TableError:
    return TableError(_("The file is protected by a password. Save a copy without one."))


def too_vast() -> TableError:
    message = _(
        "The workbook takes too much memory or time to read. Look for a stray cell far from the"
        " table, or copy the table into a new file."
    )
    return TableError(message)
