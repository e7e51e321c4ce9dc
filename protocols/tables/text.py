"""CSV and TSV: find the encoding and the separator, then split the lines."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from protocols.engine.errors import gettext_noop as _

from .content import MAX_COLUMNS, MAX_LINES, Table, TableError, check_extent, damaged, long_cell

# UTF-32 first, as its mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "mac-roman", "cp850", "iso8859-15")
_LIKELIHOOD = {
    **dict.fromkeys("ÉÈÀÇÊÎÔŒäöüáíóúñ’«»°–—…€\xa0≥≤", 1),
    **dict.fromkeys("éèàçêëîïôâùûœ", 2),
}
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[\t;, ]*(?=[\r\n])', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|meta)", re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE = 200_000


def read_text(data: bytes, table: Table) -> None:
    table.encoding = _encoding(data)
    try:
        text = data.decode(table.encoding).lstrip("\ufeff").rstrip("\x00")
    except UnicodeDecodeError as error:
        line = len(re.findall("\r\n?|\n", data[: error.start].decode(table.encoding, "ignore")))
        message = _("Line %(line)s is not in %(encoding)s like the rest. Save the file as UTF-8.")
        raise TableError(message, line=line + 1, encoding=table.encoding.upper()) from None
    if "\x00" in text:
        raise damaged()
    if _MARKUP.match(text):
        raise TableError(_("This is a web page or XML. Open it and save it as XLSX, ODS or CSV."))

    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _lines_split(text, candidate))
    if separator in '"\r':
        raise damaged()
    table.add_sheet("")
    for number, cells in _split(text, separator):
        table.add_line(number, (_unwrapped(cell) for cell in cells))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:_SAMPLE]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    accents = len(text) - len(text.encode("ascii", "ignore")) - faults
    if accents >= faults or b"\xef\xbf\xbd" in data or data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    # The code page that makes French or Dutch of the most bytes.
    counts = Counter(data.translate(None, bytes(range(128))))

    def likelihood(page: str) -> int:
        letters = bytes(counts).decode(page, "replace")
        if "\ufffd" in letters:
            return -1
        return sum(_LIKELIHOOD.get(c, 0) * n for c, n in zip(letters, counts.values(), strict=True))

    return max(_CODE_PAGES, key=likelihood)


def _lines_split(text: str, separator: str) -> int:
    count = 0
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text[:_SAMPLE], newline=""), delimiter=separator)
        for cells in islice(rows, 1000):
            count += len(cells) > 1
    return count


def _split(text: str, separator: str, quoted: bool = True) -> list[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        skipinitialspace=separator != " ",
        strict=True,
    )
    lines: list[tuple[int, list[str]]] = []
    number = 1
    try:
        for cells in reader:
            if any(cells):
                lines.append((number, cells[:MAX_COLUMNS]))
                if number > MAX_LINES or "".join(cells[MAX_COLUMNS:]).strip():
                    check_extent(number, len(cells))
            number = reader.line_num + 1
    except csv.Error as error:
        if separator == "\t" and quoted:
            # Many programs write tabs with no quoting, so a quote there is just a quote.
            return _split(text, separator, quoted=False)
        if "field limit" in str(error):
            raise long_cell(number) from None
        message = _("Line %(line)s has a quote that is not closed at the end of its cell.")
        raise TableError(message, line=number) from None
    return lines


def _unwrapped(cell: str) -> str:
    """`="2E1"` is how an export keeps a spreadsheet from reading a number."""
    wrapped = _KEPT_AS_TEXT.fullmatch(cell)
    return wrapped[1] if wrapped else cell
