"""Simulated callers, who know the truth about a patient and only answer what they are asked."""

from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple

from protocols.engine import logic
from protocols.engine.answers import Answers, merge
from protocols.engine.conditions import (
    COMPARISONS,
    Compare,
    Holds,
    Joined,
    OneOf,
    Test,
    Unless,
    facts_in,
)
from protocols.engine.interview import Step, next_step
from protocols.engine.readers import score_range
from protocols.engine.rulebook import Node, Rulebook
from protocols.engine.table import outcomes
from protocols.engine.telling import telling_values
from protocols.engine.triage import Proposal, evaluate
from protocols.engine.values import Value, magnitude

MAX_STEPS = 60
# Of an adult who has nothing wrong. Every other yes-or-no fact is no, and every count is 0.
WELL: dict[str, Value] = {
    "consciousness": "alert",
    "breathing": "normal",
    "circulation": "normal",
    "age": "P35Y",
    "pain": 0,
    "temperature": 37,
    "pulse": 75,
    "gcs": 15,
    "oxygen_saturation": 98,
    "glycaemia": 100,
    "systolic_pressure": 125,
    "burn_surface": 0,
    "victims": 1,
    "symptom_duration": "PT12H",
    "blood_lost": "little",
    "parents_worry": "calm",
    "product_toxicity": "low",
    "vaginal_bleeding": "none",
    "pregnancy_pain": "none",
    "waters_broken": "intact",
    "choking": "none",
    "caller_with_patient": True,
    "caller_cooperative": True,
    "secure_surroundings": True,
    "can_swallow": True,
    "rash_blanches": True,
    "patient_seen_or_heard": True,
    "complaint": "An invented complaint",
}


def well(book: Rulebook) -> dict[str, Value]:
    nothing: dict[str, Value] = {"boolean": False, "integer": 0, "duration": "PT0S"}
    facts = {key: nothing[fact.type] for key, fact in book.facts.items() if fact.type in nothing}
    return facts | {key: value for key, value in WELL.items() if key in book.facts}


class Call(NamedTuple):
    steps: list[Step]
    answers: list[Answers]
    """Before each step, and at the end."""
    proposal: Proposal


def play(book: Rulebook, truth: Answers, volunteered: Mapping[str, Value] = {}) -> Call:
    """The protocols are chosen at the start. What the truth leaves out, the caller cannot say."""
    holds = evaluate(book, truth).status
    answers = [Answers(truth.protocols, volunteered)]
    steps: list[Step] = []
    while step := next_step(book, answers[-1]):
        if len(steps) == MAX_STEPS:
            raise RuntimeError(f"the interview does not end: {step}")
        gaps = [question.gap for question in step.questions]
        facts = [gap.key for gap in gaps if gap.kind == "fact"]
        given = {
            "facts": {key: truth.facts[key] for key in facts if key in truth.facts},
            "rows": {gap.key: bool(holds(gap.key)) for gap in gaps if gap.kind == "row"},
            "unknown": [key for key in facts if key not in truth.facts],
        }
        steps.append(step)
        answers.append(merge(book, answers[-1], given))
    return Call(steps, answers, evaluate(book, answers[-1]))


def truth_for(book: Rulebook, node: Node, protocols: tuple[str, ...]) -> Answers:
    """A patient for whom this row holds, and who is otherwise as well as can be."""
    path = [book.nodes[row.key] for row in node.path]
    is_ticked = [n for n in path if not (n.when or n.row.heading or n.row.otherwise)]
    ticks = {part.key: True for part in is_ticked}
    tests = [part.when for part in path if part.when]
    others = [row for part in path if part.row.otherwise for row in _beside(book, part)]
    noes = {row: False for row in others if row not in ticks}
    for ways in product(*(_ways(book, test) for test in tests)):
        facts = well(book) | {key: value for way in ways for key, value in way.items()}
        for changes in _small_changes(book, [*others, *(part.key for part in path)]):
            changed = {key: value for key, value in (facts | changes).items() if value is not None}
            truth = Answers(protocols, changed, noes | ticks)
            gaps = evaluate(book, truth).gaps(truth)
            if gaps.status(node.key) and all(gaps.truth(n, n.when) for n in path if n.when):
                return truth
    # An earlier row takes its place whenever its facts are known, as an arrest does.
    return Answers(protocols, well(book) | _ways(book, node.when)[0], {node.key: True})


def _beside(book: Rulebook, node: Node) -> list[str]:
    rows = node.above[-1].rows if node.above else book.protocols[node.protocol].rows
    return [row.key for row in outcomes(row for row in rows if row is not node.row)]


def _ways(book: Rulebook, test: Test | None) -> list[dict[str, Value]]:
    """Facts that may make a test true. A proviso is left to `_small_changes`."""
    match test:
        case None | Unless():
            return [{}]
        case Holds(row):
            return _ways(book, logic.trigger(book.nodes[row]))
        case Joined("any", parts):
            return [way for part in parts for way in _ways(book, part)]
        case Joined(_, parts):
            together = product(*(_ways(book, part) for part in parts))
            return [{key: value for way in ways for key, value in way.items()} for ways in together]
        case OneOf(fact, values):
            return [{fact: value} for value in values]
    keys = book.facts[test.fact].sum_of or (test.fact,)
    values = product(*(telling_values(book, key) for key in keys))
    ways = [dict(zip(keys, chosen, strict=True)) for chosen in values]
    return [way for way in ways if _meets(book, test, way)]


def _meets(book: Rulebook, compare: Compare, facts: dict[str, Value]) -> bool:
    fact = book.facts[compare.fact]
    value = score_range(book, fact, facts)[0] if fact.sum_of else magnitude(fact, facts[fact.key])
    return bool(COMPARISONS[compare.comparison](value, compare.threshold))


def _small_changes(book: Rulebook, rows: list[str]) -> Iterator[dict[str, Value | None]]:
    """No change, then changes to one or two of the facts that these rows test."""
    nodes = [book.nodes[row.key] for key in rows for row in book.nodes[key].path]
    keys = dict.fromkeys(facts_in(*map(logic.trigger, nodes)))
    simple = [key for key in keys if not book.facts[key].sum_of]
    for count in range(3):
        for changed in combinations(simple, count):
            for values in product(*((*telling_values(book, key), None) for key in changed)):
                yield dict(zip(changed, values, strict=True))


def callers(book: Rulebook) -> Iterator[tuple[Node, Answers, Mapping[str, Value]]]:
    """For each row with a level: the truth, and the facts that the caller gives unasked.

    A red flag gets a caller under each protocol that asks it. One that no protocol asks rests
    on what callers say by themselves, so its caller volunteers those facts.
    """
    for node in (node for node in book.nodes.values() if node.row.level):
        if node.key not in book.flags:
            chosen = () if book.always_applies(node.protocol) else (node.protocol,)
            yield node, truth_for(book, node, chosen), {}
        elif node.row.asked_under:
            for number in node.row.asked_under:
                yield node, truth_for(book, node, (number,)), {}
        else:
            truth = _truth_from_facts(book, node)
            yield node, truth, {k: v for k, v in truth.facts.items() if v != well(book).get(k)}


def _truth_from_facts(book: Rulebook, flag: Node) -> Answers:
    for way in _ways(book, logic.trigger(flag)):
        for changes in _small_changes(book, [flag.key]):
            facts = {k: v for k, v in (well(book) | way | changes).items() if v is not None}
            if evaluate(book, Answers(facts=facts)).status(flag.key):
                return Answers(facts=facts)
    raise LookupError(f"no patient was found for {flag.key}")
