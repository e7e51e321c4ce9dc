"""The rows of a CSV file that is too big to hold in memory."""

import codecs
import csv
import os
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TextIO

from places.entries import MapError, Progress
from protocols.engine.errors import gettext_noop as _

_SEPARATORS = ";,\t|"
_MAX_TITLE_LINES = 30
_MAX_LINE_LENGTH = 100_000
_BYTE_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_UTF8_READ_AS_WINDOWS = re.compile("[ÂÃÅ][^\x00-\x7f]|â€.")
# Windows leaves five bytes undefined, and passes them through as control characters.
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_BYTES = {letter: byte for byte, letter in _WINDOWS.items()}


def read_rows(
    path: Path, likeness: Callable[[list[str]], int], progress: Progress
) -> Generator[tuple[int, list[str]], None, None]:
    """The header, then each row that is not blank, with its line number.

    The header is the line near the top to which `likeness` gives the most.
    """
    size = path.stat().st_size
    with path.open(encoding=_encoding(path), errors="surrogateescape", newline="") as file:
        line = 1
        try:
            titles, separator = _find_header(file, likeness)
            file.seek(0)
            lines = islice(_lines(file), titles, None)
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            line = titles + 1
            for cells in reader:
                last = titles + reader.line_num
                if last > line and any(cell.count(separator) > 3 for cell in cells):
                    raise csv.Error("a cell swallowed the next rows")
                if any(cells):
                    yield line, cells
                line = last + 1
                if line % 20_000 == 0:
                    progress(os.lseek(file.fileno(), 0, os.SEEK_CUR) / size)
        except csv.Error:
            message = _("Line %(line)s has a quote that is not closed at the end of its cell.")
            raise MapError(message, line=line) from None
        except UnicodeError:
            message = _("The text is damaged after line %(line)s. Save the file as UTF-8.")
            raise MapError(message, line=line) from None
    progress(1)


def mended(cell: str) -> str:
    """With its accents restored, if it is in Windows-1252 or was once mistaken for it."""
    cell = _BYTE_NOT_UTF8.sub(lambda found: _WINDOWS[ord(found[0]) - 0xDC00], cell)
    return _UTF8_READ_AS_WINDOWS.sub(_as_utf8, cell)


def _as_utf8(found: re.Match[str]) -> str:
    with suppress(KeyError, UnicodeDecodeError):
        return bytes(_BYTES[letter] for letter in found[0]).decode()
    return found[0]


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start[1::2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if start[::2] == b"\0\0" else "utf-8-sig"


def _lines(file: TextIO) -> Iterator[str]:
    """A file with no line ends is not read whole."""
    return iter(lambda: file.readline(_MAX_LINE_LENGTH), "")


def _find_header(file: TextIO, likeness: Callable[[list[str]], int]) -> tuple[int, str]:
    """How many lines come before the header, and the separator."""
    best, found = 0, (0, _SEPARATORS[0])
    for titles, text in enumerate(islice(_lines(file), _MAX_TITLE_LINES)):
        for separator in _SEPARATORS:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
            if (score := likeness(cells)) > best:
                best, found = score, (titles, separator)
    return found
