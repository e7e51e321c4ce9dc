"""The process that reads a workbook: bytes on its input, JSON on its output, memory capped."""

import io
import json
import resource
import sys
import zipfile
from contextlib import suppress
from datetime import datetime, time

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from protocols.engine.errors import gettext_noop as _

from .content import MAX_UNPACKED, MB, Table, TableError, check_extent, protected
from .ods import read_ods

MAX_MEMORY = 512 * MB


def _read(data: bytes, table: Table) -> None:
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            message = _("The file unpacks to more than %(limit)s MB.")
            raise TableError(message, limit=MAX_UNPACKED // MB)
        if {"content.xml", "encrypted-package"} & set(archive.namelist()):
            read_ods(archive, table)
            return
    try:
        _read_excel(CalamineWorkbook.from_filelike(io.BytesIO(data)), table)
    except PasswordError:
        raise protected() from None


def _read_excel(workbook: CalamineWorkbook, table: Table) -> None:
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        table.add_sheet(about.name, hidden=about.visible != SheetVisibleEnum.Visible)
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
        rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        filled = [any(row) for row in rows]
        for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ():
            for below in range(top + 1, min(bottom + 1, len(rows))):
                if filled[below] and column < len(rows[top]):
                    rows[below][column] = rows[top][column]
        for number, row in enumerate(rows, 1):
            table.add_line(number, row)


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value).lower() if isinstance(value, bool) else str(value)


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # macOS refuses this limit, and so does a system that has set a lower one.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    table = Table("")
    answer: dict[str, object]
    try:
        _read(sys.stdin.buffer.read(), table)
        answer = {"sheets": [(sheet.name, sheet.hidden, sheet.lines) for sheet in table.sheets]}
    except TableError as error:
        answer = {"template": error.template, "params": error.params}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
