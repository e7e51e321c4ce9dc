import json
from itertools import groupby

import pytest
from django.core.management import CommandError, call_command

from protocols.engine import files
from protocols.grid.reading import read_grid
from protocols.tables.content import TableError
from protocols.tables.reading import read_table
from tests.demo import vigie
from tests.spreadsheets import ods, text, xlsx

from . import source

QC = files.shipped("qc")
PARTS = ";Protocole;Niveau;Numéro;Suffixe;Descripteur;Prio;PR DEA;PR 1;Régulation;Priorité curseur"
WHOLE = "Code;Priority;PR DEA;PR 1;Regulation"


def read(data):
    return read_grid(read_table(data, "grid"), QC)


def typed(*lines):
    return read("\n".join(lines).encode())


def outcomes(grid):
    return {
        str(e.code): (e.level, [*e.resources, *e.actions], e.needs_review) for e in grid.entries
    }


def notes(grid, kind):
    return {
        note.place.line: note.template % note.params for note in grid.notes if note.kind == kind
    }


@source.needs_shared
def test_the_command_reads_the_untouched_source():
    done = vigie("import_grid", source.GRID, "--dry-run")
    assert done.returncode == 0
    assert [json.loads(line) for line in done.stdout.splitlines()] == [
        {
            "code": code,
            "level": level,
            "resources": ["ambulance", *(m for m in marks if m.startswith("pr_"))] if level else [],
            "needs_review": doubtful,
        }
        for code, (level, marks, doubtful) in source.codes().items()
    ]
    assert "line 492: flagged 30D1: Added or missing cells" in done.stderr
    assert "line 541: repaired 38D1H" in done.stderr


def test_the_command_fails_on_a_refused_line_and_still_lists_the_others(tmp_path, capsys):
    (path := tmp_path / "grid.csv").write_text(f"{WHOLE}\n2D1;P9\n2D2;P1\n")
    with pytest.raises(CommandError, match="lines refused: 1"):
        call_command("import_grid", path, "--dry-run")
    out, err = capsys.readouterr()
    assert json.loads(out)["code"] == "2D2"
    assert "line 2: refused: 2D1 has no priority" in err
    with pytest.raises(CommandError, match="No such file"):
        call_command("import_grid", tmp_path / "absent.csv", "--dry-run")


def merged(save):
    """Lines 6 to 15 and 17 to 46 are protocols 1 and 2, with their titles and numbers."""
    spans = [(1, 6, 15), (2, 6, 15), (1, 17, 46), (2, 17, 46)]
    return lambda rows: save(rows, merged=spans)


def number_once(rows):
    groups = groupby(rows[5:46], key=lambda row: row[1])
    once = [[r[0], "" if n else r[1], *r[2:]] for _, group in groups for n, r in enumerate(group)]
    return text([*rows[:5], *once, *rows[46:]])


@source.needs_shared
@pytest.mark.parametrize(
    "save",
    [
        merged(xlsx),
        merged(ods),
        number_once,
        lambda rows: xlsx([["Légende"], ["P0", "a", "b"]], rows[:272], rows[272:]),
        lambda rows: text([row + [""] * (22 - len(row)) for row in rows], ";", "cp1252"),
        lambda rows: text([row for row in rows if any(row)], ",", "mac-roman", "\r"),
        lambda rows: text([[f" {c.lower()} " for c in row] for row in rows], "\t", "utf-16"),
        lambda rows: text([row[1:] if row[0] == "" else row for row in rows], before="sep=,\n"),
        lambda rows: text([*rows[:100], rows[4], *rows[100:]], ";", "utf-8-sig"),
    ],
)
def test_the_source_saved_another_way_gives_the_same(save):
    grid = read(save(source.rows()))
    assert (outcomes(grid), grid.refused) == (source.codes(), [])


@pytest.mark.parametrize("cell", ["20", "20.0", "2.00E+01", "2,00E+01", "2E+01"])
def test_a_code_turned_into_a_number_is_repaired(cell):
    grid = typed(WHOLE, f"{cell};P0;x;X;", "2D1;P1")
    assert outcomes(grid)["2E1"] == ("P0", ["pr_dea", "pr_1"], False)
    assert cell in notes(grid, "repaired")[2]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("200", "may be 20E1 / 2E2"),
        ("21", "cannot be recovered"),
        ("70", "cannot be recovered"),
        ("1E+02", "cannot be recovered"),
        ("2024-02-01", "date or time"),
        ("02-déc", "date or time"),
        ("1:00 AM", "date or time"),
        ("2Z1", "level letter"),
        ("", "protocol number"),
    ],
)
def test_a_code_that_is_not_certain_is_refused(cell, cause):
    grid = typed(WHOLE, "2D1;P1", "20D1;P1", "10D1;P1", f"{cell};P0")
    assert list(outcomes(grid)) == ["2D1", "20D1", "10D1"]
    assert cause in notes(grid, "refused")[5]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (";2;D;2;;mot;;X", "2D2 has no priority"),
        (";2;D;2;;mot;P9", "“P9”"),
        (";2;D;2;AB;mot;P1", "suffix of one letter"),
        (";2;D;2;;I;P1", "beside the suffix"),
        (";2;;2;;mot;P1", "level letter"),
        (";;E;1;;mot;P0", "protocol number is missing"),
        ("17;;D;1;I;mot;P1", "protocol number is missing"),
        ("3 Titre;;C;1;;mot;P1", "protocol number is missing"),
        ("2,D,2,,mot,P1", "code starts with"),
    ],
)
def test_a_bad_line_is_refused_and_the_rest_is_read(line, cause):
    grid = typed(PARTS, ";2;D;1;;mot;P1", line, ";3;D;1;;mot;1")
    assert outcomes(grid) == {"2D1": ("P1", [], False), "3D1": ("P1", [], False)}
    assert cause in notes(grid, "refused")[3]


def test_duplicates_are_never_settled_downwards_or_in_silence():
    lines = ["1A1;P4;;;X", "1A1;P1;;X", "1A2;P3;X;;X", "01-a-02;P3;;X", "1A3;P3", "1A3;P3"]
    for ordered in (lines, lines[::-1]):
        grid = typed(WHOLE, *ordered, "1A4;NA", "1A4;P3")
        assert {code: (a, sorted(b), c) for code, (a, b, c) in outcomes(grid).items()} == {
            "1A1": ("P1", ["pr_1"], True),
            "1A2": ("P3", ["pr_1", "pr_dea"], True),
            "1A3": ("P3", [], False),
            "1A4": ("P3", [], True),
        }


def test_marks_that_cannot_be_placed_are_flagged_and_not_taken():
    grid = typed(
        f"{PARTS};PR 9",
        ";1;D;1;;in place;P1;;X;;1",
        ";1;D;2;;a cell lost;P1;X;;2",
        ";1;D;3;;no mark;P1;?;X;;3",
        ";1;D;4;;unknown column;P1;;X;;4;X",
        ";2;D;1;;before the shift shows;P1;X",
        ";2;D;2;;cells added;P1;;X;;;;2",
        ";2;D;3;;nothing to place;P3",
        ";3;D;1;;no rank to clear it;P1;X",
        ";4;D;1;;in place;P1;X;;;1",
    )
    assert outcomes(grid) == {
        "1D1": ("P1", ["pr_1"], False),
        "1D2": ("P1", [], True),
        "1D3": ("P1", [], True),
        "1D4": ("P1", ["pr_1"], True),
        "2D1": ("P1", [], True),
        "2D2": ("P1", [], True),
        "2D3": ("P3", [], False),
        "3D1": ("P1", [], True),
        "4D1": ("P1", ["pr_dea"], False),
    }


def test_columns_may_stand_in_any_order():
    rows = [line.split(";")[::-1] for line in (PARTS, ";2;D;1;I;mot;P1;;X;;1")]
    assert outcomes(read(text(rows))) == {"2D1I": ("P1", ["pr_1"], False)}


def test_a_hidden_sheet_is_named_and_not_read():
    grid = read(xlsx(*([WHOLE.split(";"), ["2D1", level]] for level in ("P1", "P0")), hidden=[2]))
    assert outcomes(grid) == {"2D1": ("P1", [], False)}
    assert [(str(note.place), note.kind) for note in grid.notes] == [("S2!1", "skipped")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("2D1;P1", "No line heads the columns"),
        (WHOLE, "no code under the headings"),
        ("Code;Prio 2023;Prio 2024\n2D1;P3;P1", "several columns as the priority"),
        (WHOLE + "\n2D1;P1" * 10_000, "at most 10000 lines"),
    ],
    ids=range(4),
)
def test_a_table_that_is_no_grid_is_refused(content, cause):
    with pytest.raises(TableError, match=cause):
        typed(content)


@pytest.mark.parametrize(
    ("heading", "line", "totals"),
    [
        (PARTS, ";1;D;1;;Non alerte;P1;X;;;1", "Total;;;82;;;;1;;;51"),
        (PARTS, ";1;D;1;;Non alerte;P1;X;;;1", ";;;82;;;;1;1;;51"),
        (PARTS, ";1;D;1;;Non alerte;P1;X;;;1", "Sous-total douleur;1;;1;;;;1;0;0;1"),
        (PARTS, ";1;D;1;;Non alerte;P1;X;;;1", "Total P1;;;;;;P1;12"),
        (WHOLE, "1D1;P1;X;;", "Grand Total;1;1;0;0"),
    ],
)
def test_a_line_of_totals_is_skipped_and_named(heading, line, totals):
    grid = typed(heading, line, totals)
    assert (list(outcomes(grid)), notes(grid, "refused")) == (["1D1"], {})
    assert notes(grid, "skipped")[3].startswith("A line of totals")
