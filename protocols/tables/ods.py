"""OpenDocument spreadsheets. calamine reads them too, but does not tell which cells are merged."""

from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from .content import Table, check_extent, damaged, protected

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_Merges = dict[int, tuple[int, str]]
"""By column: the last line of the merged cell that covers it, and that cell's text."""


def read_ods(archive: ZipFile, table: Table) -> None:
    names, manifest = archive.namelist(), "META-INF/manifest.xml"
    if manifest in names and b"encryption-data" in archive.read(manifest):
        raise protected()
    if "mimetype" in names and b"spreadsheet" not in archive.read("mimetype"):
        raise damaged()

    hidden_styles = set()
    merges: _Merges = {}
    number = 1
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name", "") in hidden_styles
                table.add_sheet(element.get(f"{_TABLE}name", ""), hidden)
                merges, number = {}, 1
        elif element.tag == f"{_STYLE}style":
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            repeats = _count(element, "number-rows-repeated")
            if cells := _cells(element, number, merges):
                check_extent(number + repeats - 1, len(cells))
                for line in range(number, number + repeats):
                    table.add_line(line, cells)
            number += repeats
            element.clear()


def _cells(row: Element, number: int, merges: _Merges) -> list[str]:
    """Empty cells are only counted: a sheet often ends in a million of them."""
    filled: dict[int, str] = {}
    column = 0
    for cell in row:
        repeats = _count(cell, "number-columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _value(cell)):
            check_extent(number, column + repeats)
            last = number + _count(cell, "number-rows-spanned") - 1
            for place in range(column, column + repeats):
                filled[place] = text
                merges[place] = (last, text)
        column += repeats
    if filled:
        filled |= {place: text for place, (last, text) in merges.items() if last >= number}
    return [filled.get(place, "") for place in range(max(filled, default=-1) + 1)]


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(_TABLE + name, 1)))


def _value(cell: Element) -> str:
    if number := cell.get(f"{_OFFICE}value"):
        return f"{float(number):.15g}"
    stored = cell.get(f"{_OFFICE}date-value") or cell.get(f"{_OFFICE}boolean-value")
    shown = " ".join(_shown(paragraph) for paragraph in cell.findall(f"{_TEXT}p")).strip()
    return stored or shown or cell.get(f"{_OFFICE}string-value", "")


def _shown(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_shown(part) + (part.tail or "") for part in element)
