"""From a spreadsheet to the cells that matter, one entry a line. It reads no case."""

import re
import unicodedata
from typing import NamedTuple

from django.utils.translation import gettext_noop as _

from protocols.tables.content import Line, Sheet, TableError
from protocols.tables.reading import read_table
from reporting.outcomes.vocabulary import fits, lists

MAX_ENTRIES = 2000
LONGEST_CELL = 300
_GAP = r"[\s_./\u2010-\u2015\u2212-]*"


class Entry(NamedTuple):
    """One line, as it was written."""

    line: int
    reference: str
    needed_level: str = ""
    diagnosis: str = ""
    code: str = ""
    fate: str = ""
    arrest: str = ""
    patient: str = ""
    family_name: str = ""
    birth_date: str = ""


class Reading(NamedTuple):
    entries: list[Entry]
    # By field of an entry, the heading of the column that it was read from.
    headings: dict[str, str]
    passed_over: list[str]


def reference_in(cell: str, centre_code: str) -> str:
    """Whatever its case and its dashes. Blank if the cell holds none of this centre's."""
    pattern = rf"\b{centre_code}{_GAP}([0-9]{{6}}){_GAP}([0-9]{{1,19}})\b"
    match = re.search(pattern, unicodedata.normalize("NFKC", cell).upper())
    return f"{centre_code}-{match[1]}-{match[2].zfill(4)}" if match else ""


def read(data: bytes, name: str, centre_code: str) -> Reading:
    """Every visible sheet that holds references is read. Raises TableError."""
    reading = Reading([], {}, [])
    for sheet in read_table(data, name).sheets:
        if not sheet.hidden and (column := _references(sheet, centre_code)) is not None:
            _read_sheet(sheet, column, centre_code, reading)
    if not reading.entries:
        message = _("No column holds this centre’s case references, such as %(example)s.")
        raise TableError(message, example=f"{centre_code}-260131-0042")
    if len(reading.entries) > MAX_ENTRIES:
        raise TableError(_("The file has more than %(limit)s cases. Split it."), limit=MAX_ENTRIES)
    return reading


def _references(sheet: Sheet, centre_code: str) -> int | None:
    """The column with the most of them."""
    columns = [
        column
        for line in sheet.lines[:MAX_ENTRIES]
        for column, cell in enumerate(line.cells)
        if reference_in(cell, centre_code)
    ]
    return max(sorted(set(columns)), key=columns.count, default=None)


def _read_sheet(sheet: Sheet, references: int, centre_code: str, reading: Reading) -> None:
    first = next(line for line in sheet.lines if reference_in(line.cell(references), centre_code))
    above = [line for line in sheet.lines if line.number < first.number][-10:]
    header = max(reversed(above), key=lambda line: len(_columns(line, references)), default=None)
    columns = _columns(header, references) if header else {}
    if not header or "needed_level" not in columns:
        raise TableError(
            _("No column is headed “Level needed”. Add that heading above the levels.")
        )
    if rivals := _rivals(header, columns["needed_level"], references):
        message = _("Both “%(one)s” and “%(other)s” could be the level needed. Rename one of them.")
        raise TableError(message, one=header.cell(columns["needed_level"]), other=rivals[0])
    reading.headings.update({field: header.cell(column) for field, column in columns.items()})
    used = {references, *columns.values()}
    unused = (cell for column, cell in enumerate(header.cells) if cell and column not in used)
    reading.passed_over.extend(cell for cell in unused if cell not in reading.passed_over)
    for line in sheet.lines:
        is_heading = line.number <= header.number or line.cells == header.cells
        cells = {field: line.cell(column)[:LONGEST_CELL] for field, column in columns.items()}
        written = line.cell(references)[:LONGEST_CELL]
        reference = reference_in(written, centre_code)
        is_total = line.is_total and not written.isdecimal()
        if reference or not (is_heading or is_total or not any(cells.values())):
            reading.entries.append(Entry(line.number, reference or written, **cells))


def _fitting(header: Line, field: str, taken: set[int]) -> list[int]:
    """The columns whose headings fit the first pattern that any of them fits."""
    other = lists()["other_headings"].get(field)
    headings = {
        column: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell)
        for column, cell in enumerate(header.cells)
        if column not in taken
    }
    for place, pattern in enumerate(lists()["headings"][field]):
        found = [column for column, heading in headings.items() if fits(pattern, heading)]
        ours = [column for column in found if not (other and fits(other, headings[column]))]
        # "Level needed at the call" says what it is, whatever else it speaks of.
        if found := ours or (found if field == "needed_level" and not place else []):
            return found
    return []


def _columns(header: Line, references: int) -> dict[str, int]:
    columns: dict[str, int] = {}
    for field in lists()["headings"]:
        if found := _fitting(header, field, {references, *columns.values()}):
            columns[field] = found[0]
    return columns


def _rivals(header: Line, chosen: int, references: int) -> list[str]:
    """A wrong column would give plausible levels, so none is guessed at."""
    found = _fitting(header, "needed_level", {references})
    return [header.cell(column) for column in found if column != chosen]
