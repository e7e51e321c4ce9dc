import pytest

from protocols.engine.checks import check
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Row
from protocols.grid.changes import compare
from protocols.grid.drafting import to_protocols
from protocols.tables.content import TableError

from . import source
from .test_reading import PARTS, QC, WHOLE, read, typed


def applied(book, grid):
    protocols = {protocol.number: protocol for protocol in to_protocols(grid, book)}
    return Rulebook(book.frame, (book.protocols | protocols).values())


def listed(changes):
    kinds = ("added", "removed", "raised", "lowered", "marks_changed")
    return {kind: [c.code for c in found] for kind in kinds if (found := getattr(changes, kind))}


@source.needs_shared
def test_the_source_brings_the_shipped_rulebook_only_its_descriptors():
    grid = read(source.GRID.read_bytes())
    changes = compare(QC, to_protocols(grid, QC))
    assert (listed(changes), changes.absent, len(changes.relabelled)) == ({}, [], 467)
    book = applied(QC, grid)
    check(book)
    assert book.nodes["1D1"].row.label["fr"] == f"1D1 {source.rows()[5][5]}"
    assert compare(book, to_protocols(grid, book)).protocols == []


def test_changes_are_listed_by_kind_and_other_protocols_stay():
    book = applied(QC, typed(WHOLE, "1D1;P1", "1D2;P1", "1C1;P3", "1C2;P3;X", "1A1;P4"))
    grid = typed(WHOLE, "1D1;P0;X", "1D2;P3", "1C2;P3;;X", "1A1;P4", "10D2;P1", "10D3;NA")
    changes = compare(book, to_protocols(grid, book))
    assert listed(changes) == {
        "added": ["10D2"],
        "removed": ["1C1"],
        "raised": ["1D1"],
        "lowered": ["1D2"],
        "marks_changed": ["1D1", "1C2"],
    }
    assert [protocol.number for protocol in changes.protocols] == ["01", "10"]
    assert len(changes.absent) == 14


def test_a_new_protocol_takes_its_title_from_the_file():
    grid = typed(PARTS, "6 Souffle court;6;D;1;;Très gêné;P1", ";7;D;1;;;P1")
    six, seven = to_protocols(grid, QC)
    assert (six.number, six.title["fr"]) == ("06", "Souffle court")
    assert six.rows[0].label["fr"] == "6D1 Très gêné"
    assert seven.title == {"fr": "Protocole MPDS 7", "en": "MPDS protocol 7"}


def test_what_the_centre_added_outlasts_an_import():
    label = {"en": "Ours"}
    own = Row(key="infant", label=label, when={"age": {"under": "P1Y"}}, level="P1")
    edited = Row(key="k", label=label, when={"mpds_code": "1D1"}, level="P1", resources=["pr_3"])
    group = Row(key="group", label=label, heading=True, rows=[edited])
    protocol = QC.protocols["01"].model_copy(update={"rows": (own, group)})
    book = Rulebook(QC.frame, (QC.protocols | {"01": protocol}).values())
    (new,) = to_protocols(typed(WHOLE, "1D1;P0;X"), book)
    assert new.rows == (
        edited.model_copy(update={"level": "P0", "resources": ("pr_dea", "pr_3")}),
        own,
    )
    assert new.title == protocol.title


def test_marks_that_cannot_be_read_leave_those_in_force_and_warn_the_call_taker():
    book = applied(QC, typed(WHOLE, "1C1;P1;X"))
    row = applied(book, typed(WHOLE, "1C1;P1;;;;X")).nodes["1C1"].row
    assert (row.resources, row.actions) == (("pr_dea",), ("marks_unconfirmed",))
    assert "décalent" in row.review["fr"]
    assert applied(book, typed(WHOLE, "1C1;P1;X")).nodes["1C1"].row.actions == ()


def test_a_rulebook_without_codes_takes_no_grid(be):
    with pytest.raises(TableError, match="no fact of type code"):
        to_protocols(typed(WHOLE, "1D1;P1"), be)
