"""Reading address registers, as they are published and as people save them again."""

from collections import Counter
from pathlib import Path

import pytest

from places.addresses import registers
from places.addresses.registers import read_register
from places.addresses.table import count, tabulate
from places.entries import Entry, Kind, MapError
from tests.places.registers import gazetteer_of

SHARED = Path(__file__).parents[3] / "shared" / "geo"
HEADER = "numero;rep;nom_voie;code_postal;nom_commune;nom_ancienne_commune;alias;x;lon;lat\n"
ROW = "12;bis;Rue de l’Église;01290;Valneuf;Aubigny;Rue Haute;845000.5;4.88;46.26\n"
BAN = HEADER + ROW
EXPECTED = Entry(
    Kind.ADDRESS,
    ("Rue de l’Église", "Rue Haute"),
    46.26,
    4.88,
    "12 bis",
    ("Valneuf", "Aubigny"),
    "01290",
)
BEST = """\
EPSG:4326_lat,EPSG:4326_lon,box_number,house_number,municipality_name_fr,municipality_name_nl,\
postcode,postname_fr,streetname_fr,streetname_nl,status
50.83,4.37,1,12a,Ixelles,Elsene,1050,,Rue Haute,Hoogstraat,current
50.83,4.37,2,12a,Ixelles,Elsene,1050,,Rue Haute,Hoogstraat,current
50.83,4.37,,14,Ixelles,Elsene,1050,,Rue Haute,Hoogstraat,retired
0,0,,16,Ixelles,Elsene,1050,,Rue Haute,Hoogstraat,current
,,,18,Ixelles,Elsene,1050,,Rue Haute,Hoogstraat,current
"""


@pytest.fixture
def read(tmp_path):
    def read(content, language="fr", skipped=None, progress=lambda share: None):
        path = tmp_path / "register.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return list(
            read_register(path, language, progress, Counter() if skipped is None else skipped)
        )

    return read


@pytest.mark.parametrize(
    "content",
    [
        BAN,
        BAN.replace(";", ","),
        BAN.replace(";", "\t"),
        BAN.replace("\n", "\r\n"),
        BAN.replace("\n", "\r"),
        BAN.replace(".", ","),
        BAN.replace("12;", "12.0;").replace("01290", "1290.0"),
        BAN.replace("01290", '="01290"').replace("bis", "BIS"),
        BAN.replace("Valneuf", '"Valneuf"').replace("845000.5", "NA"),
        BAN.replace("Valneuf", "Valneuf\x00 "),
        BAN.encode("utf-8-sig"),
        BAN.encode("utf-16"),
        BAN.encode("utf-16-be"),
        BAN.encode("cp1252"),
        BAN.encode().decode("cp1252"),
        HEADER.upper() + ROW,
        f"Adresses de l'Ain\n\n{HEADER}\n;;;;\n{ROW}\n{HEADER}",
        "\n".join(";".join(line.split(";")[::-1]) for line in BAN.splitlines()),
    ],
    ids=range(18),
)
def test_ban_however_it_was_saved(read, content):
    assert read(content) == [EXPECTED]


def test_bal_has_places_without_a_number(read):
    entries = read(
        "commune_nom;voie_nom;numero;suffixe;long;lat\n"
        "Valneuf;Rue Haute;3;a;4.88;46.26\n"
        "Valneuf;Les Granges;99999;;4.89;46.27\n"
    )
    assert [(one.kind, one.number) for one in entries] == [(Kind.ADDRESS, "3A"), (Kind.STREET, "")]


def test_lieux_dits(read):
    entries = read("nom_lieu_dit;code_postal;nom_commune;lon;lat\nLes Prés;01290;Valneuf;4.8;46.2")
    assert entries == [Entry(Kind.PLACE, ("Les Prés",), 46.2, 4.8, "", ("Valneuf",), "01290")]


def test_best_in_either_language(read):
    skipped = Counter()
    entries = read(BEST, "nl", skipped)
    assert entries[0][1:] == (
        ("Hoogstraat", "Rue Haute"),
        *(50.83, 4.37, "12A"),
        *(("Elsene", "Ixelles"), "1050", ()),
    )
    assert skipped == {"retired": 1, "no_position": 2}
    assert count(tabulate(entries)) == 1
    assert read(BEST, "en")[0].names == ("Rue Haute", "Hoogstraat")


def test_rqa(read):
    skipped = Counter()
    entries = read(
        "numero_municipal,numero_municipal_suffixe,odonyme_recompose_normal,nom_municipalite,"
        "code_postal,date_fin,latitude,longitude\n"
        "1200,B,5e Avenue,Saint-Rémi,J0L2L0,,45.2,-73.6\n"
        "1202,,5e Avenue,Saint-Rémi,J0L2L0,20240101,45.2,-73.6\n",
        skipped=skipped,
    )
    assert entries == [
        Entry(Kind.ADDRESS, ("5e Avenue",), 45.2, -73.6, "1200B", ("Saint-Rémi",), "J0L 2L0")
    ]
    assert skipped == {"retired": 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BAN + ROW.replace("46.26", "nord"), "Line 3: “nord” in lat is not a number"),
        (BAN + ROW.replace("46.26", "146.26"), "Line 3: “146.26” in lat is out of range"),
        (BAN + ROW.replace("46.26", "6575000"), "Line 3: .* projected"),
        ("Title\n" + BAN + ROW[:20], "Line 4 is cut short"),
        (BAN.replace(";", ",").replace(".", ","), "Line 2 has 13 columns instead of 10"),
        (BAN + ROW.replace("Rue de", '"Rue de') + ROW, "Line 3 has a quote that is not closed"),
        (BAN.replace(";lat", ";y"), "Line 1 lacks columns that a BAN file needs: lat"),
        ("name,age\nAnne,4\n", "Line 1 does not name the columns"),
        (b"PK\x03\x04\x00\x00\xff\xfe" * 50, "Line 1 does not name the columns"),
        ("", "Line 1 does not name the columns"),
        (HEADER, "ends at line 1 with no current address"),
        (BAN.encode("utf-16")[:-1], "damaged"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_with_its_line_and_cause(read, content, message):
    with pytest.raises(MapError, match=message):
        read(content)


def test_too_many_rows(read, monkeypatch):
    monkeypatch.setattr(registers, "MAX_ROWS", 2)
    with pytest.raises(MapError, match="Line 4 is over the limit of 2 rows"):
        read(HEADER + ROW * 3)


def test_progress_rises_to_the_end(read):
    shares = []
    read(BAN + "\n" * 45_000, progress=shares.append)
    assert 0 < shares[0] < shares[-1] == 1


@pytest.mark.skipif(not SHARED.is_dir(), reason="The real registers are not in the repository.")
@pytest.mark.parametrize(
    ("name", "rows", "text", "address", "postcode"),
    [
        ("ban-bondy.csv", 8413, "rue de legalite bondi", "Rue de l’Egalité", "93140"),
        ("ban-aiglun.csv", 50, "2 imp de la treile", "2 Impasse de la Treille", "04510"),
    ],
)
def test_real_registers(name, rows, text, address, postcode):
    entries = list(read_register(SHARED / name, "fr", lambda share: None, Counter()))
    first = gazetteer_of(entries).search(text)[0]
    assert (len(entries), first.address, first.postcode) == (rows, address, postcode)
