"""Read the lines that a command is given on standard input."""

import codecs
import io
import json
from collections.abc import Iterator
from typing import Any

MAX_LINE = 262_144


class LineError(ValueError):
    """A line that holds no JSON object. The message says why."""


def lines(stream: Any) -> Iterator[str]:
    """Each line that is not blank, with no more of a long one than shows that it is too long."""
    utf16 = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = io.TextIOWrapper(stream, "utf-16" if utf16 else "utf-8-sig", errors="replace")
    while line := text.readline(MAX_LINE + 1):
        rest = line
        while len(rest) > MAX_LINE and not rest.endswith("\n"):
            rest = text.readline(MAX_LINE + 1)
        if line.strip() or len(line) > MAX_LINE:
            yield line


def parse(line: str) -> dict[str, Any]:
    if len(line) > MAX_LINE:
        raise LineError(f"the line is longer than {MAX_LINE} characters")
    if "\ufffd" in line:
        raise LineError("the line is not text in UTF-8")
    try:
        given = json.loads(line)
    except (ValueError, RecursionError) as error:
        raise LineError(f"the line is not JSON: {error}") from None
    if not isinstance(given, dict):
        raise LineError("the line must be a JSON object")
    return given
