import csv
import io
from datetime import date, datetime

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from audit.models import Access
from dispatch.actions import triage
from reporting.figures import spreadsheets, upkeep
from tests.reviews.calls import proposing, wait

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(1)", "\t=1+1", "\r\n=1+1", ' "=1+1', "＝1+1"]


@pytest.fixture
def download(client, staff, taker, time):
    place = {"complaint": '=HYPERLINK("x")', "address": "Rue de l’Été; 3"}
    patient = {"family_name": "Lefèvre", "birth_date": date(1950, 2, 1)}
    case = proposing(taker, "3", place, {"phone": "0470000001"}, patient)
    wait(time, seconds=12.5)
    triage.decide(taker, case, "4", "Mrs Lefèvre can walk")
    upkeep.catch_up()
    client.force_login(staff("supervisor"))
    client.cookies["django_language"] = "fr"
    return lambda name: b"".join(client.get(f"/figures/{name}").streaming_content)


def read_csv(content, delimiter=";"):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=delimiter))


def test_csv_is_as_a_french_excel_reads_it(download):
    content = download("cases.csv?identities=on")
    assert content.startswith(b"\xef\xbb\xbf")
    row = dict(zip(*read_csv(content), strict=True))
    assert row["Délai de décision (s)"] == "12,5"
    assert row["Respect du protocole"] == "Abaissé sous la proposition"
    assert row["Protocoles"] == "033 Traumatisme"
    assert row["Adresse"] == "Rue de l’Été; 3"
    assert row["Numéros de téléphone"] == "'0470000001"
    assert {"2026-03-27 10:00:00", '\'=HYPERLINK("x")', "Lefèvre"} <= set(row.values())


def test_identities_are_left_out_unless_asked_for(download):
    text = download("cases.csv").decode()
    text += str(list(openpyxl.load_workbook(io.BytesIO(download("cases.xlsx"))).active.values))
    assert text.count("AAA-260327") == 2
    logged = Access.objects.filter(kind=Access.Kind.EXPORT, username="AAA.supervisor")
    assert [entry.subjects[0].removeprefix("case:") in text for entry in logged] == [True, True]
    for private in ("Lefèvre", "1950", "0470000001", "Été", "HYPERLINK", "call_taker"):
        assert private not in text


def test_xlsx_has_typed_cells_for_two_readers(download):
    content = download("cases.xlsx?identities=on")
    ours = list(openpyxl.load_workbook(io.BytesIO(content)).active.values)
    other = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    for header, row in (ours, other):
        assert row[1] == datetime(2026, 3, 27, 10)  # noqa: DTZ001
        assert row[header.index("Délai de décision (s)")] == 12.5
        assert row[header.index("Numéros de téléphone")] == "0470000001"
        assert str(row[header.index("Dates de naissance")]).startswith("1950-02-01")


def test_text_never_becomes_a_formula():
    rows = [[text, f"a,{text}"] for text in FORMULAS] + [["<&\x00\x0b>", "_x003D_1"]]
    content = b"".join(spreadsheets.as_csv(["a", "b"], rows))
    for delimiter in ";,":
        cells = [cell for row in read_csv(content, delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@\t\r＝"))]

    content = b"".join(spreadsheets.as_xlsx(["a", "b"], rows))
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert {cell.data_type for row in sheet for cell in row} == {"s"}
    assert (sheet["A2"].value, sheet["A10"].value) == ("=1+1", "<& >")


@pytest.mark.parametrize("write", [spreadsheets.as_csv, spreadsheets.as_xlsx])
def test_the_first_piece_is_sent_before_the_last_row_is_read(write):
    rows = ([number, number / 7] for number in range(1_000_000))
    assert next(write(["a", "b"], rows))
    assert next(rows)[0] < 50_000
