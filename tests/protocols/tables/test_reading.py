import io
import zipfile
from datetime import datetime
from pathlib import Path

import pytest

from protocols.tables.content import TableError
from protocols.tables.reading import read_table
from tests.spreadsheets import ods, text, xlsx, zipped

ROWS = [["Commune", "Hôpital", "Rang"], [], ["Évêché, le bas", 'Près "du" lac; côté est', "1"]]
LINES = [(1, tuple(ROWS[0])), (3, tuple(ROWS[2]))]


def lines(data, name="table.csv"):
    return read_table(data, name).sheets[0].lines


def raw_ods(rows):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped({"content.xml": f"<table:table {names}>{rows}</table:table>"})


def ods_row(content, rows=1, columns=1):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}">{content}</table:table-cell>'
        "</table:table-row>"
    )


def xlsx_with_a_cell_at(place):
    archive = zipfile.ZipFile(io.BytesIO(xlsx([["a"], ["1"]])))
    members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b'r="A2"', b'r="%s"' % place)
    return zipped(members)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman", "cp850"],
)
def test_text_is_read_with_any_encoding_separator_and_line_end(encoding):
    for separator in ",;\t|":
        for end in ("\n", "\r\n", "\r"):
            assert lines(text(ROWS, separator, encoding, end), "wrong.xlsx") == LINES


def test_a_declared_separator_is_obeyed_and_its_line_counts():
    assert lines(b'sep=:\r\na,b,c:="2E1"\r\n') == [(2, ("a,b,c", "2E1"))]


def test_cells_are_tidied_and_lines_keep_their_number():
    data = 'a;"two\nlines"\n\u200b Re\u0301gul\xa0 ;;\n'.encode()
    assert lines(data) == [(1, ("a", "two lines")), (3, ("Régul",))]


def test_a_quote_in_unquoted_tabs_swallows_no_line():
    assert lines(b'"a\tb\nc\td\n') == [(1, ('"a', "b")), (2, ("c", "d"))]


@pytest.mark.parametrize("save", [xlsx, ods])
def test_a_workbook_is_read_whatever_its_name_and_merged_cells_are_filled_down(save):
    rows = [*ROWS, ["", "", "2"], [], ["", "", "3"]]
    expected = [*LINES, (4, (ROWS[2][0], "", "2")), (6, ("", "", "3"))]
    assert lines(save(rows, merged=[(1, 3, 5)]), "wrong.csv") == expected


def test_an_old_excel_file_is_read():
    data = (Path(__file__).parents[2] / "data" / "merged.xls").read_bytes()
    assert lines(data)[1:] == [(2, ("Valmeuse", "1")), (3, ("Valmeuse", "Hôpital"))]


def test_every_sheet_is_given_with_its_values_as_text():
    data = xlsx([], [[], ["", 1.5, 20.0, True, datetime.fromisoformat("2024-02-01")]], hidden=[2])
    empty, full = read_table(data, "").sheets
    assert (empty.lines, empty.hidden, full.name, full.hidden) == ([], False, "S2", True)
    assert full.lines == [(2, ("", "1.5", "20", "true", "2024-02-01"))]


def test_repeated_rows_are_expanded_unless_empty():
    cell = "<office:annotation><text:p>no</text:p></office:annotation><text:p>a<text:s/>b</text:p>"
    data = raw_ods(ods_row("", 3) + ods_row(cell, 2, 2) + ods_row("", 1_048_000, 16_384))
    assert lines(data) == [(4, ("a b", "a b")), (5, ("a b", "a b"))]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b" \r\n,,\r\n", "is empty"),
        (lambda: b"a" * 10_000_001, "larger than 10 MB"),
        (lambda: b"%PDF-1.7", "PDF"),
        (lambda: b"<html><table>", "web page"),
        (lambda: b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "damaged"),
        (lambda: "é,é\n".encode() + b"\xe9,b\n", "Line 2 is not in UTF-8"),
        (lambda: b'a,b\nc,"d\ne,f\n', "Line 2 has a quote"),
        (lambda: b"a,b\n" + b"c" * 10_001, "Line 2 has a cell of more than 10000"),
        (lambda: b"\n" * 50_000 + b"a,b", "more than 50000 lines"),
        (lambda: b"a," * 201, "more than 200 columns"),
        (lambda: xlsx(ROWS)[:900], "damaged"),
        (lambda: zipped({"word/document.xml": "<a/>"}), "damaged"),
        (lambda: zipped({"content.xml": bytes(100_000_001)}), "unpacks to more than 100 MB"),
        (lambda: zipped({"content.xml": "", "META-INF/manifest.xml": "encryption-data"}), "passw"),
        (lambda: xlsx_with_a_cell_at(b"XFD1048576"), "stray cell"),
        (lambda: xlsx_with_a_cell_at(b"CA1000000"), "stray cell"),
        (lambda: xlsx_with_a_cell_at(b"A60000"), "more than 50000 lines"),
        (lambda: raw_ods(ods_row("<text:p>a</text:p>", 10**9)), "more than 50000 lines"),
        (lambda: raw_ods(ods_row("<text:p>a</text:p>", 1, 10**9)), "more than 200 columns"),
        (lambda: raw_ods(ods_row(f"<text:p>{'a' * 9000}</text:p>", 9999, 99)), "10000000 char"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(make, cause):
    with pytest.raises(TableError, match=cause):
        read_table(make(), "table.xlsx")
