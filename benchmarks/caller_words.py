"""How well the search and the danger words read callers' phrases. Needs no database.

    python benchmarks/caller_words.py benchmarks/caller_words/set5.jsonl [--misses]

A line has a `text`, the `protocols` that would be right, and perhaps the `danger` that must be
flagged. It is harmless if it says so, or if its `danger` is null. The sets are model-labelled.
"""

import argparse
import json
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from protocols.engine import files
from protocols.engine.danger import dangers_in
from protocols.engine.rulebook import Rulebook
from protocols.engine.search import search
from protocols.engine.sentences import MAX_CHARACTERS


def verdicts(
    call: dict[str, Any], found: list[str], dangers: list[str]
) -> Iterator[tuple[str, bool]]:
    right = set(call["protocols"])
    yield "first", bool(right.intersection(found[:1]))
    yield "in the first three", bool(right.intersection(found[:3]))
    if danger := call.get("danger"):
        yield f"{danger} flagged", danger in dangers
    elif call.get("harmless", "danger" in call):
        yield "harmless with no alarm", not dangers


def milliseconds(book: Rulebook, text: str) -> float:
    start = time.perf_counter()
    search(book, text)
    dangers_in(book, text)
    return (time.perf_counter() - start) * 1000


def measure(book: Rulebook, path: Path, show_misses: bool) -> None:
    calls = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    results: dict[str, list[bool]] = defaultdict(list)
    print(path.name)
    for call in calls:
        found = [protocol.number for protocol in search(book, call["text"])]
        dangers = [danger.key for danger in dangers_in(book, call["text"])]
        judged = dict(verdicts(call, found, dangers))
        for name, passed in judged.items():
            results[name].append(passed)
        if show_misses and (missed := [name for name in judged if not judged[name]]):
            print(f"  not {missed[-1]}: {call['text']} {call['protocols']} → {found[:3]} {dangers}")
    for name, passes in results.items():
        print(f"  {name}: {sum(passes)} of {len(passes)} ({statistics.mean(passes):.1%})")

    texts = [call["text"] for call in calls]
    times = [milliseconds(book, text) for text in texts]
    print(f"  a phrase: median {statistics.median(times):.1f} ms, slowest {max(times):.1f} ms")
    joined = (". ".join(texts[n:] + texts[:n])[:MAX_CHARACTERS] for n in range(0, len(texts), 10))
    longest = statistics.median(milliseconds(book, text) for text in joined)
    print(f"  phrases joined to {MAX_CHARACTERS} characters: median {longest:.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the search on labelled phrases.")
    parser.add_argument("sets", nargs="+", type=Path)
    parser.add_argument("--rulebook", default="be")
    parser.add_argument("--misses", action="store_true", help="print each phrase that fails")
    options = parser.parse_args()
    book = files.shipped(options.rulebook)
    print(f"first search, which builds the index: {milliseconds(book, ''):.0f} ms")
    for path in options.sets:
        measure(book, path, options.misses)


if __name__ == "__main__":
    main()
