"""From a file's bytes to its lines. The content decides the format, never the file's name."""

import json
import subprocess
import sys
from pathlib import Path

from protocols.engine.errors import gettext_noop as _

from .content import MAX_BYTES, MB, Line, Sheet, Table, TableError, damaged, tidy, too_vast
from .text import read_text

MAX_SECONDS = 20
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OUT_OF_ROOM = (b"MemoryError", b"limit exceeded")


def read_table(data: bytes, name: str) -> Table:
    """Raises TableError. Of a larger file, the first MAX_BYTES + 1 bytes are enough to refuse."""
    if len(data) > MAX_BYTES:
        raise TableError(_("The file is larger than %(limit)s MB."), limit=MAX_BYTES // MB)
    if data.startswith(b"%PDF"):
        raise TableError(_("This is a PDF. Give the table as XLSX, XLS, ODS, CSV or TSV."))
    table = Table(tidy(name))
    if data.startswith(_WORKBOOKS):
        table.sheets = _read_workbook(data)
    else:
        read_text(data, table)
    if not any(sheet.lines for sheet in table.sheets):
        raise TableError(_("The file is empty."))
    return table


def _read_workbook(data: bytes) -> list[Sheet]:
    """In a process of its own: two cells far apart make calamine ask for gigabytes, and abort."""
    try:
        done = subprocess.run(
            [sys.executable, "-m", "protocols.tables.workbooks"],
            input=data,
            capture_output=True,
            cwd=Path(__file__).parents[2],
            timeout=MAX_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise too_vast() from None
    if done.returncode:
        vast = done.returncode < 0 or any(sign in done.stderr for sign in _OUT_OF_ROOM)
        raise too_vast() if vast else damaged()
    answer = json.loads(done.stdout)
    if "template" in answer:
        raise TableError(answer["template"], **answer["params"])
    return [
        Sheet(name, hidden, [Line(number, tuple(cells)) for number, cells in lines])
        for name, hidden, lines in answer["sheets"]
    ]
