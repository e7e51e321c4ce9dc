import pytest

from protocols.engine import files
from protocols.engine.checks import problems
from protocols.engine.drafts import FRAME, DraftFrame, DraftProtocol, DraftRulebook, part
from protocols.engine.lowering import lowerings
from protocols.engine.merging import merge
from tests.protocols.drafting import changed

WORDS = {"fr": "x", "nl": "x", "en": "x"}


def row(key, *rows, **fields):
    return {"key": key, "label": WORDS, "rows": rows, **fields}


def pain(key, level, **limits):
    return row(key, level=level, when={"pain": limits})


def book_of(*rows, others=(), **fields):
    be = files.shipped("be")
    drafts = [{"number": "900", "rows": rows, **fields}, *others]
    protocols = [DraftProtocol(format=1, title=WORDS, **draft) for draft in drafts]
    return DraftRulebook(be.frame, [be.protocols["000"], *protocols])


def found(book):
    return [p for p in problems(book) if p.where.protocol == "900"]


@pytest.mark.parametrize("key", files.shipped_keys())
def test_every_shipped_protocol_passes_without_a_warning(key):
    assert [str(problem) for problem in problems(files.shipped(key))] == []


@pytest.mark.parametrize(
    ("rows", "cause", "blocks"),
    [
        ([pain("bad", "2", over=10)], "no answer meets", True),
        ([pain("bad", "2", at_least=7, under=5)], "no answer meets", True),
        ([row("bad", level="2", when={"gcs": {"over": 8, "under": 9}})], "no answer meets", True),
        ([row("bad", level="2", when={"fast": {"over": 30}})], "no answer meets", True),
        ([row("bad", level="2", when={"fever": True, "unless": {"fever": True}})], "never", True),
        ([row("g", pain("bad", "2", over=7), when={"pain": {"under": 5}})], "contradicts", True),
        ([pain("a", "5", at_most=4), pain("bad", "2", at_least=5)], "gap", False),
        ([pain("a", "5", under=5), pain("bad", "2", over=5)], "gap", False),
        ([pain("a", "5", at_least=2, under=4), pain("bad", "2", at_least=7)], "gap", False),
        ([row("bad")], "no outcome", True),
        ([row("bad", heading=True)], "no outcome", True),
        ([row("bad", row("a", level="2"), level="3")], "outcome of its own", True),
        ([row("bad", level="2", otherwise=True, when={"fever": True})], "no condition", True),
        ([row("bad", row("a", level="2"), exception=True)], "end in a level", True),
        ([row("bad", level="2", offer_first=["smur"])], "a row can offer first only", True),
        ([row("bad", refer="901")], "would not be in force", True),
        ([row("bad", refer="900")], "itself", True),
        ([row("bad", level="2", label={"fr": "x", "en": "x"})], "missing: NL", False),
        ([row("bad", level="9")], "unknown level 9", True),
        ([row("bad", level="2", when={"any": [{"mood": True}]})], "unknown fact mood", True),
        ([row("bad", level="2", when={"breathing": "odd"})], "value that it cannot have", True),
        ([row("bad", level="2", when={"holds": "000.gone"})], "not 000.gone", True),
        ([row("bad", level="2", when={"unless": {"fever": True}})], "before any answer", True),
    ],
)
def test_a_planted_fault_is_found_and_its_row_named(rows, cause, blocks):
    (problem,) = found(book_of(*rows))
    assert (problem.where.item, problem.blocks) == ("bad", blocks)
    assert cause in str(problem)


def test_bands_that_meet_leave_no_gap():
    whole = [row("a", level="2", when={"gcs": {"at_most": 8}})]
    whole += [row("b", level="3", when={"gcs": {"at_least": 9}})]
    assert found(book_of(*whole, pain("c", "5", under=5), pain("d", "2", at_least=5))) == []


def test_a_row_that_needs_another_fact_does_not_hide_a_gap():
    narrow = row("c", level="2", when={"pain": {"at_least": 1}, "fever": True})
    (problem,) = found(book_of(pain("a", "5", under=4), pain("bad", "2", at_least=7), narrow))
    assert problem.where.item == "bad"


def test_a_circle_of_referrals_is_spelt_out():
    others = [{"number": a, "rows": [row(a, refer=b)]} for a, b in (("901", "902"), ("902", "900"))]
    (problem,) = found(book_of(row("bad", refer="901"), others=others))
    assert "900 → 901 → 902 → 900" in str(problem)


def test_only_the_example_that_fails_is_reported():
    examples = [{"title": "x", "level": "2", "facts": {"pain": value}} for value in ("7", "6")]
    (problem,) = found(book_of(pain("a", "2", at_least=7), examples=examples))
    assert (problem.where.item, problem.blocks) == (1, True)
    assert "should get level 2" in str(problem)


def test_a_rulebook_needs_its_general_assessment():
    qc = files.shipped("qc")
    book = DraftRulebook(qc.frame.model_copy(update={"general": "99"}), qc.protocols.values())
    (problem,) = problems(book)
    assert problem.blocks
    assert "protocol 99, would not be in force" in str(problem)


FALLBACK = row("z", level="3", otherwise=True)
FALLBACKS = row("y", FALLBACK, otherwise=True)


def group_from(threshold, **fields):
    mild = row("b", level="7", otherwise=True, **fields)
    return row("a", mild, when={"pain": {"at_least": threshold}})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ([row("a", level="2")], [row("a", level="3")], "level is lowered"),
        ([row("a", level="2")], [], "removed"),
        ([pain("a", "2", at_least=7)], [pain("a", "2", over=7)], "no longer do"),
        ([row("a", level="2")], [pain("a", "2", over=7)], "rule this row out"),
        ([row("a", level="2", actions=["police"])], [row("a", level="2")], "no longer gives"),
        ([row("a", level="2")], [row("g", row("a", level="2"))], "another group"),
        ([], [row("a", level="7", exception=True)], "exception"),
        ([FALLBACK], [row("a", level="7"), FALLBACK], "take calls"),
        ([FALLBACKS], [row("a", level="7"), FALLBACKS], "take calls"),
        ([group_from(5), FALLBACK], [group_from(2), FALLBACK], "take calls"),
        ([], [row("a", level="7", no_queue=True)], "no queue"),
        ([row("a", level="7")], [row("a", level="7", no_queue=True)], "no queue"),
        ([group_from(5, no_queue=True)], [group_from(2, no_queue=True)], "no queue"),
        ([row("a", level="3")], [row("a", level="2")], None),
        ([pain("a", "2", at_least=7)], [pain("a", "2", at_least=6)], None),
        ([FALLBACK], [row("a", level="1"), FALLBACK], None),
    ],
)
def test_every_way_to_lower_a_level_is_set_apart(old, new, cause):
    lowered = list(lowerings(book_of(*old), book_of(*new), "900"))
    assert [(x.where.item, cause in x.cause) for x in lowered] == ([("a", True)] if cause else [])


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("P1", {"queue": None}, "same queue"),
        ("P1", {"take_within": "PT30M"}, "time limit"),
        ("P1", {"send_within": None}, "time limit"),
        ("sssm", {"offer_wait": "PT1H"}, "time limit"),
        ("smur", {"family": WORDS}, "in its place"),
        ("callback", {"after": "P1D"}, "time limit"),
        ("phone_cpr", {"card": None}, "first-aid card"),
        ("temperature", {"maximum": "39"}, "refused"),
        ("age", {"unit": "days"}, "read differently"),
        ("risk_zone", {"filled_from": "commune_smur"}, "read differently"),
        ("smur_station", {"filled_from": None}, None),
        ("P1", {"take_within": "PT1M", "deadline": "PT1H"}, None),
        ("callback", {"after": None}, None),
        ("temperature", {"maximum": "60"}, None),
    ],
)
def test_less_help_from_the_frame_is_set_apart(key, change, cause):
    old = files.shipped("fr")
    frame = DraftFrame.model_validate(changed(part(old, FRAME), key, **change))
    lowered = lowerings(old, DraftRulebook(frame, old.protocols.values()), FRAME)
    assert [(x.where.item, cause in x.cause) for x in lowered] == ([(key, True)] if cause else [])


@pytest.mark.parametrize("name", ["when", "also_when", "offer_when"])
def test_two_changes_to_one_condition_clash(name):
    base, mine, theirs = ({name: {"a": a, "b": b}} for a, b in ("11", "21", "12"))
    clashes = []
    assert (merge(base, mine, theirs, clashes), clashes) == (mine, [(name,)])


def keyed(text):
    return [{"key": word[0], "level": word[1:]} for word in text.split()]


def texts(text):
    return [{"text": {"en": word}} for word in text.split()]


@pytest.mark.parametrize(
    ("shape", "base", "mine", "theirs", "merged", "clash"),
    [
        (keyed, "a1 b1", "a2 b1", "a1 b3", "a2 b3", False),
        (keyed, "a1 b1", "b1 a1", "a2 b1", "b1 a2", False),
        (keyed, "a1 b1", "a1 c1 b1", "b1 d1", "c1 b1 d1", False),
        (keyed, "a1 b1", "a2 b1", "a3 b4", "a2 b4", True),
        (keyed, "a1 b1", "a2 b1", "b1", "a2 b1", True),
        (texts, "a b c", "a B c", "c a b", "c a B", False),
        (texts, "a b c", "a b C", "x a b c", "x a b C", False),
        (texts, "a b c", "a B c", "a X c d", "a B c d", True),
    ],
)
def test_two_peoples_changes_are_both_kept(shape, base, mine, theirs, merged, clash):
    clashes = []
    assert merge(shape(base), shape(mine), shape(theirs), clashes) == shape(merged)
    assert bool(clashes) == clash
