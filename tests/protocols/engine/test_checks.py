import pytest

from protocols.engine import files
from protocols.engine.checks import problems
from protocols.engine.drafts import FRAME, DraftFrame, DraftProtocol, DraftRulebook, part
from protocols.engine.lowering import lowerings
from protocols.engine.merging import merge
from tests.protocols.drafting import changed

WORDS = {"fr": "x", "nl": "x", "en": "x"}
NO_LEVEL = "a call can end with no level"


def row(key, *rows, **fields):
    return {"key": key, "label": WORDS, "question": WORDS, "rows": rows, **fields}


def pain(key, level, **limits):
    return row(key, level=level, when={"pain": limits})


def book_of(*rows, others=(), **fields):
    be = files.shipped("be")
    drafts = [{"number": "900", "rows": rows, **fields}, *others]
    protocols = [DraftProtocol(format=1, title=WORDS, **draft) for draft in drafts]
    return DraftRulebook(be.frame, [be.protocols["000"], *protocols])


def found(book):
    """These small protocols have no fallback. `test_trials` covers the warning for that."""
    return [p for p in problems(book) if p.where.protocol == "900" and NO_LEVEL not in str(p)]


@pytest.mark.parametrize("key", files.shipped_keys())
def test_a_shipped_rulebook_is_warned_only_where_its_source_has_no_fallback(key):
    book = files.shipped(key)
    for problem in problems(book):
        assert NO_LEVEL in str(problem)
        assert not book.protocols[problem.where.protocol].notice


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
        ([row("bad", row("a", level="2"), heading=True, when={"fever": True})], "a heading", True),
        ([row("g", row("bad", level="7", exception=True))], "stands at the top", True),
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
    (problem,) = [problem for problem in problems(book) if problem.blocks]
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
        ([row("a", level="7")], [row("a", level="7", exception=True)], "exception"),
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
        ("sssm", {"offer_when": {"age": {"over": "P1Y"}}}, "held back"),
        ("callback", {"after": "P1D"}, "time limit"),
        ("callback", {"after": "soon"}, "time limit"),
        ("temperature", {"maximum": "hot"}, "refused"),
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
        (keyed, "a1 b1 c1", "b1 a1 c1", "a1 c1 b1", "b1 a1 c1", True),
        (texts, "a b c", "a B c", "c a b", "c a B", False),
        (texts, "a b c", "a b C", "x a b c", "x a b C", False),
        (texts, "a b c", "a B c", "a X c d", "a B c d", True),
    ],
)
def test_two_peoples_changes_are_both_kept(shape, base, mine, theirs, merged, clash):
    clashes = []
    assert merge(shape(base), shape(mine), shape(theirs), clashes) == shape(merged)
    assert bool(clashes) == clash


def frame_with(key, rulebook="be", **change):
    """A shipped rulebook with some fields of one entry of its frame, or of the whole, replaced."""
    old = files.shipped(rulebook)
    content = changed(part(old, FRAME), key, **change) if key else part(old, FRAME) | change
    return DraftRulebook(DraftFrame.model_validate(content), old.protocols.values())


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("1", {"send_within": "1 min"}, "not an ISO 8601 duration"),
        ("7", {"deadline": "P13M"}, "longer than a year"),
        ("age", {"unit": "decades"}, "its unit is one of"),
        ("weight", {"maximum": "heavy"}, "cannot be read"),
        ("weight", {"maximum": "inf"}, "cannot be read"),
        ("weight", {"minimum": "90", "maximum": "10"}, "minimum is above"),
        ("weight", {"maximum": None}, "needs a minimum and a maximum"),
        ("fast", {"sum_of": ["fast_face", "pain"]}, "pain is not a boolean or choice"),
        ("fast", {"sum_of": ["mood"]}, "mood is not a boolean or choice"),
        ("fast", {"sum_of": []}, "needs facts to add up"),
        ("fever", {"choices": [{"key": "a", "label": WORDS}]}, "needs choices"),
    ],
)
def test_a_fault_in_the_frame_blocks_and_its_entry_is_named(key, change, cause):
    (fault,) = frame_with(key, **change).faults
    assert (fault.where.item, fault.blocks, cause in str(fault)) == (key, True, True)


@pytest.mark.parametrize(("key", "cause"), [("unless", "reserved"), ("fever", "appears 2 times")])
def test_a_new_fact_needs_a_key_that_is_free(be, key, cause):
    facts = [*part(be, FRAME)["facts"], {"key": key, "label": WORDS, "type": "boolean"}]
    (fault,) = frame_with(None, facts=facts).faults
    assert cause in str(fault)


def test_a_protocol_has_at_most_a_thousand_rows():
    rows = [row(f"r{number}", level="5") for number in range(1001)]
    assert book_of(*rows[:1000]).faults == []
    (fault,) = book_of(*rows).faults
    assert "more than 1000 rows" in str(fault)


def test_an_example_whose_answer_no_longer_fits_blocks_and_the_next_is_still_run():
    examples = [{"title": "x", "level": "2", "facts": {"pain": value}} for value in ("14", "6")]
    unfit, failing = found(book_of(pain("a", "2", at_least=7), examples=examples))
    assert (unfit.blocks, "answer for pain no longer fits" in str(unfit)) == (True, True)
    assert (unfit.where.item, failing.where.item) == (0, 1)


def test_a_general_row_that_always_holds_is_reported_once_not_in_every_protocol(be):
    always = row("bad", level="2", when={"unless": {"fever": True}})
    general = DraftProtocol(format=1, number="000", title=WORDS, rows=[always])
    other = DraftProtocol(format=1, number="900", title=WORDS, rows=[row("a", level="2")])
    (problem,) = [p for p in problems(DraftRulebook(be.frame, [general, other])) if p.blocks]
    assert (problem.where.protocol, "before any answer" in str(problem)) == ("000", True)


def pairs(be, count):
    """A condition that needs one of each of so many pairs, so 2 ** count ways to be met."""
    keys = [key for key, fact in be.facts.items() if fact.type == "boolean"]
    return {"all": [{"any": [{keys[n]: True}, {keys[-1 - n]: True}]} for n in range(count)]}


def test_a_condition_with_too_many_combinations_blocks(be):
    (problem,) = found(book_of(row("a", level="2", when=pairs(be, 10))))
    assert (problem.blocks, "too many combinations" in str(problem)) == (True, True)


def test_a_change_that_is_too_tangled_to_judge_is_taken_for_a_lowering(be):
    old, new = (book_of(row("a", level="2", when=pairs(be, count))) for count in (20, 19))
    (lowering,) = lowerings(old, new, "900")
    assert "no longer do" in lowering.cause


def test_a_condition_on_a_fact_that_is_gone_counts_as_narrowed(be):
    rows = [row("a", level="2", when={"weight": {"under": 5}})]
    facts = [fact for fact in be.frame.facts if fact.key != "weight"]
    kept = DraftProtocol(format=1, number="900", title=WORDS, rows=[pain("a", "2", at_least=1)])
    new = DraftRulebook(be.frame.model_copy(update={"facts": facts}), [kept])
    (lowering,) = lowerings(book_of(*rows), new, "900")
    assert (new.faults, "no longer do" in lowering.cause) == ([], True)


def test_retiring_a_protocol_is_set_apart(be):
    (lowering,) = lowerings(book_of(row("a", level="2")), be, "900")
    assert "retired" in lowering.cause


def test_another_general_assessment_is_set_apart(be):
    (lowering,) = lowerings(be, frame_with(None, general="011"), FRAME)
    assert "becomes the general assessment" in lowering.cause


def test_of_two_levels_that_change_places_the_one_that_falls_is_set_apart(be):
    first, second, *rest = part(be, FRAME)["levels"]
    (lowering,) = lowerings(be, frame_with(None, levels=[second, first, *rest]), FRAME)
    assert (lowering.where.item, "ranks below" in lowering.cause) == ("1", True)


def test_a_new_fact_lowers_nothing(be):
    facts = [*part(be, FRAME)["facts"], {"key": "sugar", "label": WORDS, "type": "boolean"}]
    assert list(lowerings(be, frame_with(None, facts=facts), FRAME)) == []


def test_a_score_that_loses_an_item_is_set_apart(be):
    (lowering,) = lowerings(be, frame_with("fast", sum_of=["fast_face", "fast_arm"]), FRAME)
    assert (lowering.where.item, "counted differently" in lowering.cause) == ("fast", True)


def test_a_callback_that_loses_its_queue_is_set_apart():
    (lowering,) = lowerings(frame_with("callback", queue="doctors"), frame_with(None), FRAME)
    assert (lowering.where.item, "same queue" in lowering.cause) == ("callback", True)
