"""Save rows as the programs that people use do."""

import csv
import io
import zipfile

from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P
from openpyxl import Workbook


def text(rows, separator=",", encoding="utf-8", end="\r\n", before=""):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end).writerows(rows)
    return (before + out.getvalue()).encode(encoding, "replace")


def xlsx(*sheets, merged=(), hidden=()):
    """`merged` holds (column, first line, last line) of the first sheet, counted from 1."""
    book = Workbook()
    book.remove(book.active)
    for n, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{n}")
        sheet.sheet_state = "hidden" if n in hidden else "visible"
        for row in rows:
            cells = row if isinstance(row, dict) else dict(enumerate(row, 1))
            sheet.append({c: _typed(value) for c, value in cells.items() if value != ""})
    for column, top, bottom in merged:
        book["S1"].merge_cells(None, top, column, bottom, column)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _typed(value):
    return int(value) if isinstance(value, str) and value.isdigit() else value


def ods(rows, merged=()):
    book, table = OpenDocumentSpreadsheet(), Table(name="S1")
    spans = {(column, top): bottom - top + 1 for column, top, bottom in merged}
    covered = {(c, line) for c, top, bottom in merged for line in range(top + 1, bottom + 1)}
    for line, row in enumerate(rows, 1):
        table.addElement(element := TableRow())
        for column, value in enumerate(row, 1):
            if (column, line) in covered:
                element.addElement(CoveredTableCell())
                continue
            number = {"valuetype": "float", "value": value} if value.isdigit() else {}
            span = {"numberrowsspanned": spans[column, line]} if (column, line) in spans else {}
            element.addElement(cell := TableCell(**number, **span))
            if value:
                cell.addElement(P(text=value))
    book.spreadsheet.addElement(table)
    out = io.BytesIO()
    book.write(out)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()
