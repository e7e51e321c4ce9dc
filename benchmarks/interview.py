"""How soon the interview comes to what matters, over simulated callers.

    .venv/bin/python benchmarks/interview.py [--details]

A step is one fact, or up to five rows. The protocol is chosen before the first step.
"""

import json
import statistics
import sys
import time
from pathlib import Path

from callers import Call, callers, play, well

from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.interview import next_step
from protocols.engine.rulebook import Node, Rulebook
from protocols.engine.triage import evaluate

CALLS = Path(__file__).with_name("calls_for_the_net")
DETAILS = "--details" in sys.argv


def steps_until(book: Rulebook, call: Call, node: Node) -> int:
    """Until the row holds, or its level is proposed for another reason."""
    proposals = [evaluate(book, answers) for answers in call.answers]
    reached = [book.rank(proposal.level) <= node.rank for proposal in proposals]
    return reached.index(True) if True in reached else len(reached)


def steps_to_cpr(book: Rulebook, protocols: tuple[str, ...]) -> int:
    facts = well(book) | {"consciousness": "unconscious", "breathing": "absent"}
    call = play(book, Answers(protocols, facts))
    return ["phone_cpr" in evaluate(book, a).actions for a in call.answers].index(True)


def spread(counts: dict[str, int]) -> str:
    longest = sorted(counts, key=counts.__getitem__, reverse=True)[:12]
    details = f" {[(key, counts[key]) for key in longest]}" if DETAILS else ""
    return f"median {statistics.median(counts.values()):g}, at most {max(counts.values())}{details}"


def report(key: str, top: int) -> None:
    book = files.shipped(key)
    calls = [(node, play(book, *told)) for node, *told in callers(book)]
    missed = [node.key for node, call in calls if book.rank(call.proposal.level) > node.rank]
    print(
        f"{key}: {len(calls) - len(missed)} of {len(calls)} callers reach their row’s level",
        *missed,
    )
    print("  steps to CPR:", spread({n: steps_to_cpr(book, (n,)) for n in book.choosable}))
    urgent = [(n, call) for n, call in calls if n.rank < top and n.protocol in book.choosable]
    soon = {node.key: steps_until(book, call, node) for node, call in urgent}
    print(f"  steps to a row of {', '.join(list(book.levels)[:top])}:", spread(soon))
    calm = {number: play(book, Answers((number,), well(book))) for number in book.choosable}
    print("  steps of a reassuring call:", spread({n: len(c.steps) for n, c in calm.items()}))
    asked = {n: sum(len(step.questions) for step in call.steps) for n, call in calm.items()}
    print("  questions of a reassuring call:", spread(asked))
    times = []
    for answers in (answers for call in calm.values() for answers in call.answers):
        start = time.perf_counter()
        next_step(book, answers)
        times.append((time.perf_counter() - start) * 1000)
    print(f"  one step takes {statistics.median(times):.1f} ms, at most {max(times):.1f} ms")


def report_invented_calls(name: str, level: str) -> None:
    """The safety net's calls, with nothing known but what the interview asks."""
    book = files.shipped("be")
    lines = [json.loads(line) for line in (CALLS / name).read_text().splitlines()]
    reached, steps = 0, {}
    for line in lines:
        rows = line["rows"] | dict.fromkeys(line.get("flags", []), True)
        given = {"protocols": line["protocols"], "facts": line["facts"], "rows": rows}
        told = merge(book, Answers(), given)
        implied = dict.fromkeys(evaluate(book, told).implied, True)
        facts = well(book) | implied | dict(told.facts)
        call = play(book, Answers(told.protocols, facts, told.rows))
        is_reached = book.rank(call.proposal.level) <= book.rank(level)
        reached += is_reached
        steps[line["truth"]] = len(call.steps)
        if DETAILS and is_reached != (name == "dangerous.jsonl"):
            known = evaluate(book, told)
            print(
                "   ",
                told.protocols,
                call.proposal.level,
                known.level,
                line["truth"][:50],
                [node.key for node in (known if not is_reached else call.proposal).matched[:2]],
            )
    print(f"{name}: {reached} of {len(lines)} at level {level} or better; steps: {spread(steps)}")


if __name__ == "__main__":
    report("be", top=2)
    report("fr", top=1)
    report_invented_calls("dangerous.jsonl", "6")
    report_invented_calls("minor.jsonl", "5")
