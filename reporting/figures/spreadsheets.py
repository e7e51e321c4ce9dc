"""Rows as CSV or XLSX, a piece at a time.

XLSX libraries build the whole file first, on disk, before its first byte can be sent.
"""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import chain
from xml.sax.saxutils import escape

Cell = str | int | float | date | datetime | None
Rows = Iterable[Sequence[Cell]]
PIECE = 64 * 1024
MAX_XLSX_ROWS = 1_000_000

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]+")
# Also after a comma, where a spreadsheet set to another language starts a cell.
_FORMULA = re.compile(r'(^(?=[\s"]*[=+\-@＝＋－＠])|(?<=,)(?=[\s"]*[=@＝＠]|"*[+\-＋－]))')
# A spreadsheet would drop the zero of a phone number, or make a date of 3/4.
_NUMBER = re.compile(r"\s*[0-9][0-9\s.,/:eE%-]*")


def as_csv(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """As Excel reads it in French: a byte-order mark, semicolons and decimal commas."""
    text = io.StringIO()
    text.write("\ufeff")
    writer = csv.writer(text, delimiter=";")
    for row in chain([header], rows):
        writer.writerow(map(_csv_cell, row))
        if text.tell() > PIECE:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()


def _csv_cell(value: Cell) -> Cell:
    if isinstance(value, str):
        value = _CONTROL.sub(" ", value)
        return f"'{value}" if _NUMBER.fullmatch(value) else _FORMULA.sub("'", value)
    return str(value).replace(".", ",") if isinstance(value, float) else value


_OOXML = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_OOXML}/spreadsheetml/2006/main"'
_RELATION = f"{_OOXML}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
XLSX_TYPE = f"{_TYPE}.sheet"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PARTS = {
    "[Content_Types].xml": f"""<Types xmlns="{_OOXML}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/></Types>""",
    "_rels/.rels": f"""<Relationships xmlns="{_OOXML}/package/2006/relationships">
<Relationship Id="rId1" Type="{_RELATION}/officeDocument" Target="xl/workbook.xml"/>
</Relationships>""",
    "xl/_rels/workbook.xml.rels": f"""<Relationships xmlns="{_OOXML}/package/2006/relationships">
<Relationship Id="rId1" Type="{_RELATION}/worksheet" Target="worksheets/sheet1.xml"/>
<Relationship Id="rId2" Type="{_RELATION}/styles" Target="styles.xml"/></Relationships>""",
    "xl/workbook.xml": f"""<workbook {_MAIN} xmlns:r="{_RELATION}">
<sheets><sheet name="Vigie" sheetId="1" r:id="rId1"/></sheets></workbook>""",
    # Styles 1 to 3 are a date, a date and time, and text that stays text even once edited.
    "xl/styles.xml": f"""<styleSheet {_MAIN}>
<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="4"><xf xfId="0"/><xf xfId="0" numFmtId="14" applyNumberFormat="1"/>
<xf xfId="0" numFmtId="22" applyNumberFormat="1"/><xf xfId="0" quotePrefix="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>""",
}
_SHEET = f"""{_XML}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<sheetFormatPr defaultColWidth="22" defaultRowHeight="15"/><sheetData>"""
_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001
# Excel reads _x0041_ as a character's code.
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class _Pipe(io.RawIOBase):
    """It cannot seek, so the archive is written from front to back."""

    def __init__(self) -> None:
        self.held = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.held += data
        return len(data)

    def take(self) -> bytes:
        taken, self.held = bytes(self.held), bytearray()
        return taken


def as_xlsx(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _PARTS.items():
            archive.writestr(name, _XML + content)
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(_SHEET.encode())
            for row in chain([header], rows):
                sheet.write(f"<row>{''.join(map(_xlsx_cell, row))}</row>".encode())
                if len(pipe.held) > PIECE:
                    yield pipe.take()
            sheet.write(b"</sheetData></worksheet>")
    yield pipe.take()


def _xlsx_cell(value: Cell) -> str:
    match value:
        case None | "":
            return "<c/>"
        case str():
            text = escape(_ESCAPE.sub("_x005F_", _CONTROL.sub(" ", value)))
            return f'<c s="3" t="inlineStr"><is><t>{text}</t></is></c>'
        case datetime():
            return f'<c s="2"><v>{(value - _EPOCH) / timedelta(days=1)}</v></c>'
        case date():
            return f'<c s="1"><v>{(value - _EPOCH.date()).days}</v></c>'
    return f"<c><v>{value}</v></c>"
