"""A full-size MPDS grid against the shipped extract: importing, loading and evaluating.

.venv/bin/python benchmarks/grid.py
"""

import os
import statistics
import time
from collections.abc import Callable
from itertools import product

import django

from protocols.engine import codes, files
from protocols.engine.answers import Answers, merge
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Protocol
from protocols.engine.table import Table
from protocols.engine.triage import evaluate
from protocols.grid.changes import compare
from protocols.grid.drafting import to_protocols
from protocols.grid.reading import read_grid
from protocols.tables.reading import read_table


def milliseconds(work: Callable[[], object], runs: int = 5) -> float:
    times = []
    for _ in range(runs):
        began = time.process_time()
        work()
        times.append((time.process_time() - began) * 1000)
    return statistics.median(times)


def invented_grid() -> bytes:
    """2,580 codes in 37 protocols, the largest with 420."""
    lines = ["Code;Descripteur;Prio;PR DEA;PR 1"]
    for protocol in range(1, 38):
        suffixes = ["", *"ABCDEFGHIJKLMNOPQRST"][: 21 if protocol == 23 else 3]
        for letter, number, suffix in product("DCBA", range(1, 6), suffixes):
            lines.append(f"{protocol}{letter}{number}{suffix};Libellé inventé {number};P1;X;X")
    return "\n".join(lines).encode()


def measure(book: Rulebook) -> dict[str, float]:
    stored = [protocol.model_dump(mode="json") for protocol in book.protocols.values()]
    given = {"facts": {"mpds_code": "23-D-1-A"}}
    return {
        "load": milliseconds(lambda: Rulebook(book.frame, map(Protocol.model_validate, stored))),
        "compile protocol 23": milliseconds(lambda: Table(book, ("23",))),
        "merge and evaluate": milliseconds(
            lambda: evaluate(book, merge(book, Answers(), given)).summary(), 201
        ),
        "search by words": milliseconds(lambda: codes.search(book, "mpds_code", "intox"), 51),
    }


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")
    django.setup()
    extract, data = files.shipped("qc"), invented_grid()

    def preview() -> list[Protocol]:
        grid = read_grid(read_table(data, "grid.csv"), extract)
        return compare(extract, to_protocols(grid, extract)).protocols

    full = Rulebook(extract.frame, [extract.protocols[extract.frame.general], *preview()])
    print(f"{len(full.nodes)} codes read and compared in {milliseconds(preview):.0f} ms")
    small, large = measure(extract), measure(full)
    for name in small:
        ratio = large[name] / small[name]
        print(f"{name}: extract {small[name]:.2f} ms, full {large[name]:.2f} ms, ratio {ratio:.1f}")


if __name__ == "__main__":
    main()
