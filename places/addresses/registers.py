"""Read the French (BAN, BAL), Belgian (BeSt) and Québec (RQA) address registers."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path

from places.entries import Entry, Kind, MapError, Progress
from places.geometry import Position, position_of
from protocols.engine.errors import gettext_noop as _

from .layouts import Layout, column_key, layouts, likeness, missing_columns
from .numbers import written
from .plausibility import PositionCheck
from .rows import mended, read_rows

MAX_ROWS = 8_000_000

_EMPTY = frozenset({"na", "n/a", "#n/a", "null", "nan", "none", r"\n", "-"})
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\ufeff]")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([0-9-].*)""")
_DECIMAL_ZEROS = re.compile(r"(?<=[0-9])[.,]0{1,2}$")
_THOUSANDS = re.compile(r"(?<=[0-9])[ ,.'’](?=[0-9]{3}$)")
_NO_NUMBER = ("", "0", "99999")
# With fewer of its columns than this, a file is not a register that lacks some.
_MIN_LIKENESS = 3
# A coordinate this large is in metres.
_PROJECTED = 1_000


def read_register(
    path: Path, language: str, progress: Progress, skipped: Counter[str]
) -> Iterator[Entry]:
    """The addresses in a CSV file. Rows that are left out are counted in `skipped`."""
    known = layouts(language)
    rows = read_rows(path, lambda cells: max(likeness(one, cells) for one in known), progress)
    line, header = next(rows, (1, []))
    reader = _RowReader(_layout_of(header, known, line), header)
    check = PositionCheck()
    for count, (line, cells) in enumerate(rows, 1):
        if count > MAX_ROWS:
            message = _("Line %(line)s is over the limit of %(limit)s rows. Import a smaller area.")
            raise MapError(message, line=line, limit=MAX_ROWS)
        entry = reader.read(line, cells)
        if isinstance(entry, Entry):
            check.note(line, entry)
            yield entry
        elif entry:
            skipped[entry] += 1
    check.conclude()
    if not check.rows:
        message = _("The file ends at line %(line)s with no current address that has a position.")
        raise MapError(message, line=line)


def resembles_a_register(path: Path) -> bool:
    """Whether it was meant to be one, even if it cannot be read as one."""

    def fit(cells: list[str]) -> int:
        return max(likeness(layout, cells) for layout in layouts("fr"))

    with suppress(MapError), closing(read_rows(path, fit, lambda share: None)) as rows:
        return fit(next(rows, (1, []))[1]) >= _MIN_LIKENESS
    return True


def _layout_of(header: list[str], known: list[Layout], line: int) -> Layout:
    layout = max(known, key=lambda one: likeness(one, header))
    if likeness(layout, header) < _MIN_LIKENESS:
        message = _("Line %(line)s does not name the columns of a BAN, BAL, BeSt or RQA file.")
        raise MapError(message, line=line)
    if missing := missing_columns(layout, header):
        message = _("Line %(line)s lacks columns that a %(register)s file needs: %(columns)s.")
        raise MapError(message, line=line, register=layout.name, columns=", ".join(missing))
    return layout


class _RowReader:
    def __init__(self, layout: Layout, header: list[str]) -> None:
        self.layout, self.header = layout, header
        keys = [column_key(heading) for heading in header]
        self.width = max(index for index, key in enumerate(keys) if key) + 1
        self.columns = {
            name: keys.index(column_key(name))
            for field in layout[1:]
            for name in (field if isinstance(field, tuple) else [field])
            if name and isinstance(name, str) and column_key(name) in keys
        }
        self.needed = max(self.columns.values()) + 1

    def read(self, line: int, cells: list[str]) -> Entry | str:
        """The row's entry, or why it is skipped. A row that holds no data gives no reason."""
        if cells == self.header or not "".join(cells).strip():
            return ""
        self._check_width(line, cells)
        layout = self.layout
        if self._text(cells, layout.status).lower() not in ("", "current"):
            return "retired"
        if self._text(cells, layout.end_date):
            return "retired"
        position = self._position(line, cells)
        if position is None:
            return "no_position"
        names = self._texts(cells, layout.streets) or self._texts(cells, layout.hamlets)[:1]
        if not names:
            return "no_street"
        if aliases := self._text(cells, layout.aliases):
            names += [alias.strip() for alias in aliases.split("|")]
        towns = self._texts(cells, layout.towns)
        if towns:
            towns += [name for name in self._texts(cells, layout.localities) if name != names[0]]
        number = _number(self._text(cells, layout.number), self._text(cells, layout.suffix))
        kind = Kind.ADDRESS if number else Kind.STREET if layout.number else Kind.PLACE
        postcode = _postcode(self._text(cells, layout.postcode), layout.postcode_digits)
        return Entry(kind, _distinct(names), *position, number, _distinct(towns), postcode)

    def _check_width(self, line: int, cells: list[str]) -> None:
        # Some programs leave out the empty cells that end a row. A file cut within the last
        # column that is read would give half a coordinate, so a short row must go beyond it.
        found = len(cells)
        if found < self.width and found <= self.needed and not self._only_dates_lack(found):
            message = _("Line %(line)s is cut short: it has %(found)s of %(expected)s columns.")
        elif found > len(self.header) and "".join(cells[len(self.header) :]).strip():
            message = _(
                "Line %(line)s has %(found)s columns instead of %(expected)s. "
                "Put quotes around cells that hold the separator."
            )
        else:
            return
        raise MapError(message, line=line, found=found, expected=self.width)

    def _only_dates_lack(self, found: int) -> bool:
        return found == self.width - 1 == self.columns.get(self.layout.end_date)

    def _text(self, cells: list[str], column: str) -> str:
        index = self.columns.get(column, len(cells))
        return _clean(cells[index]) if index < len(cells) else ""

    def _texts(self, cells: list[str], columns: tuple[str, ...]) -> list[str]:
        return [text for column in columns if (text := self._text(cells, column))]

    def _position(self, line: int, cells: list[str]) -> Position | None:
        return position_of(
            self._degrees(line, cells, self.layout.latitude, 90),
            self._degrees(line, cells, self.layout.longitude, 180),
        )

    def _degrees(self, line: int, cells: list[str], column: str, limit: int) -> float | None:
        cell = cells[self.columns[column]]
        try:
            value = float(cell)
        except ValueError:
            if not (cell := _clean(cell)):
                return None
            try:
                value = float(cell.replace(",", ".").replace(" ", "").replace("−", "-"))
            except ValueError:
                message = _("Line %(line)s: “%(value)s” in %(column)s is not a number of degrees.")
                raise MapError(message, line=line, value=cell[:40], column=column) from None
        if abs(value) <= limit:
            return value
        if not _clean(cell):
            return None
        if _PROJECTED < abs(value) < math.inf:
            message = _(
                "Line %(line)s: “%(value)s” in %(column)s looks like a projected coordinate, "
                "in metres. Export the file in degrees (WGS 84)."
            )
        else:
            message = _("Line %(line)s: “%(value)s” in %(column)s is out of range for degrees.")
        raise MapError(message, line=line, value=cell[:40], column=column)


@lru_cache(maxsize=4096)
def _clean(cell: str) -> str:
    text = unicodedata.normalize("NFC", mended(cell))
    text = " ".join(_INVISIBLE.sub("", text).split())
    if wrapped := _KEPT_AS_TEXT.fullmatch(text):
        text = wrapped[1] or wrapped[2] or ""
    return "" if text.lower() in _EMPTY else text


def _whole(text: str) -> str:
    """A spreadsheet may have written 1200 as `1200.0` or `1 200`."""
    return _THOUSANDS.sub("", _DECIMAL_ZEROS.sub("", text))


@lru_cache(maxsize=4096)
def _number(number: str, suffix: str) -> str:
    number = _whole(number).lstrip("0")
    return "" if number in _NO_NUMBER else written(f"{number} {suffix}")


@lru_cache(maxsize=4096)
def _postcode(text: str, digits: int) -> str:
    text = _whole(text).upper()
    if text.isdecimal():
        return text.zfill(digits)
    return re.sub("^([A-Z][0-9][A-Z])(?=[0-9])", r"\1 ", text)


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))
