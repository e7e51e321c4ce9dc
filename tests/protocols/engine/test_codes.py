import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.engine import codes, files
from protocols.engine.answers import Answers, merge
from protocols.engine.errors import AnswerError
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Protocol
from protocols.engine.triage import evaluate
from tests.factories import row
from tests.protocols.grid import source

QC = files.shipped("qc")


def code(typed):
    return {"facts": {"mpds_code": typed}}


def tick(*keys, answer=True):
    return {"rows": dict.fromkeys(keys, answer)}


def after(*steps):
    answers = Answers()
    for step in steps:
        answers = merge(QC, answers, step)
    return answers.facts.get("mpds_code"), answers.protocols, evaluate(QC, answers).level


def found(query):
    return [match.code for match in codes.search(QC, "mpds_code", query)]


@pytest.mark.parametrize("typed", ["2-D-1-I", "02d01i", "2D1I", " 02 – d – 01 i", "002.D.1/I"])
def test_a_code_alone_finds_its_row(typed):
    assert after(code(typed)) == ("2D1I", ("02",), "P1")


def test_omega_is_the_letter_o():
    assert after(code("29-Ω-1")) == after(code("29ω1")) == ("29O1", ("29",), "P3")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("D1", "protocol number, from"),
        ("0D1", "protocol number, from"),
        ("2901", "protocol number, from"),
        ("2F1", "one level letter"),
        ("2.00E+01", "one level letter"),
        ("2D", "one or two digits"),
        ("2D1IM", "suffix of one letter"),
        ("2D1 2", "suffix of one letter"),
        ("2D1é", "suffix of one letter"),
        (20, "Enter text"),
    ],
)
def test_a_malformed_code_is_refused_with_its_cause(typed, cause):
    with pytest.raises(AnswerError, match=f"facts.mpds_code: .*{cause}"):
        after(code(typed))


@source.needs_shared
def test_every_code_that_a_real_centre_recorded_is_understood_or_refused():
    with (source.SHARED / "cases" / "mpds-codes-seen.tsv").open() as file:
        seen = list(csv.DictReader(file, delimiter="\t"))
    assert len(seen) == 556
    levels = {key: level for key, (level, *_) in source.codes().items()}
    for line in seen:
        typed = line["raw_code"]
        if line["mpds_shaped"] == "yes":
            assert after(code(typed))[::2] == (typed, levels.get(typed))
        else:
            with pytest.raises(AnswerError, match="starts with its protocol number"):
                after(code(typed))


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([code("2E1"), code("1A1")], ("1A1", ("01",), "P4")),
        ([code("2E1"), code("2E9")], ("2E9", (), None)),
        ([code("2E1"), code("4D1")], ("4D1", (), None)),
        ([code("2E1"), code(None)], (None, (), None)),
        ([code("2E1"), {"facts": {"age": 3}}], ("2E1", ("02",), "P0")),
        ([code("2E1"), tick("2E1", answer=False)], ("2E1", ("02",), "P0")),
        ([code("2E1"), tick("1A1")], ("1A1", ("01",), "P4")),
        ([code("2E1"), {"remove_protocols": ["02"]}], (None, (), None)),
        ([tick("2E1"), code("1A1")], ("1A1", ("01",), "P4")),
        ([tick("2E1"), code("1A1") | tick("2E1")], ("1A1", ("01",), "P4")),
        ([tick("2E1"), tick("2A1")], ("2A1", ("02",), "P4")),
        ([tick("2E1"), tick("2E1", answer=None)], (None, (), None)),
        ([tick("2E1"), tick("2E1", answer=False)], (None, (), None)),
        ([tick("2A1", "2E1")], ("2E1", ("02",), "P0")),
        ([tick("2A1", "2E1"), tick("2E1", answer=None)], (None, ("02",), "P4")),
        ([code("1A1") | tick("2E1")], ("1A1", ("01", "02"), "P0")),
        ([{"protocols": ["03"]}, code("2E1"), code("1A1")], ("1A1", ("03", "01"), "P4")),
    ],
)
def test_the_last_code_typed_or_ticked_is_the_one_that_counts(steps, expected):
    assert after(*steps) == expected


LEVELS = {"2E1": "P0", "2D1": "P1", "2A1": "P4", "3D1": "P0", "3A2": "P7"}
KEYS = st.sampled_from(list(LEVELS))
STEPS = st.one_of(KEYS.map(code), KEYS.map(tick), KEYS.map(lambda key: tick(key, answer=False)))


@settings(max_examples=100)
@given(st.lists(STEPS, max_size=8))
def test_the_level_is_always_that_of_the_stored_code(steps):
    stored, _, level = after(*steps)
    assert level == LEVELS.get(stored)


def test_answers_from_an_edition_that_lacked_the_code_find_it_in_this_one():
    assert evaluate(QC, Answers((), {"mpds_code": "2E1"})).level == "P0"


def test_the_status_of_a_code():
    assert codes.status(QC, "mpds_code", "02-e-01").node.row.level == "P0"
    bare = codes.status(QC, "mpds_code", "4d1")
    assert bare.state == "needs_suffix"
    assert {s: m.code for s, m in bare.suffixes.items()} == {"A": "4D1A", "S": "4D1S", "T": "4D1T"}
    for typed in ("10D2", "2D1Z", "4D1Z", "1A1A"):
        assert codes.status(QC, "mpds_code", typed) == codes.Status(typed, "not_in_grid")


def test_rows_are_found_by_the_start_of_a_code_or_by_words():
    assert found("02-e") == found("2E") == found("02-E-0") == ["2E1", "2E1I", "2E1M"]
    assert found("2")[:2] == ["2E1", "2E1I"]
    assert found("04-D-01-a") == ["4D1A"]
    assert found("FORTE agit") == found("severe agitation") == ["38D1", "38D1H"]
    assert found("guepe 2e1i") == ["2E1I"]
    assert found("") == found("-") == found("10D") == found("zzz") == []


def with_row(when):
    """Québec's rulebook and a protocol whose one row, `both`, has this condition."""
    rows = [row("both", level="P1", when=when)]
    protocol = Protocol(format=1, number="90", title={"en": "Test"}, rows=rows)
    return Rulebook(QC.frame, [*QC.protocols.values(), protocol])


@pytest.mark.parametrize(("typed", "kept"), [("1A1", None), ("90D2", "90D2")])
def test_a_tick_on_a_row_with_several_codes_keeps_only_a_code_of_its_own(typed, kept):
    book = with_row({"mpds_code": ["90D1", "90D2"]})
    answers = merge(book, merge(book, Answers(), code(typed)), tick("both"))
    assert (answers.facts.get("mpds_code"), answers.protocols) == (kept, ("90",))
    assert evaluate(book, answers).level == "P1"


@pytest.mark.parametrize(("typed", "chosen"), [("90D1", ("90",)), ("90D2", ())])
def test_a_code_within_a_larger_condition_chooses_its_protocol_unless_it_is_excluded(typed, chosen):
    book = with_row({"any": [{"mpds_code": "90D1"}], "unless": {"mpds_code": "90D2"}})
    assert merge(book, Answers(), code(typed)).protocols == chosen
