"""Finding real addresses, alone and among a million invented ones: how often, and how fast.

.venv/bin/python benchmarks/addresses.py BAN_OF_ONE_TOWN.csv [--addok ENVIRONMENT]

The environment has addok, addok-france and addok-fr, and redis-server is on PATH.
"""

import argparse
import random
import resource
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from addresses_addok import ask_addok
from addresses_queries import Case, absent_cases, real_cases, same_street
from addresses_register import write_register

from places.addresses.building import build_gazetteer
from places.addresses.gazetteer import Gazetteer
from places.addresses.registers import read_register
from places.addresses.table import count, tabulate
from places.entries import Entry, Match


def entries_of(paths: list[Path]) -> Iterator[Entry]:
    for path in paths:
        yield from read_register(path, "fr", lambda share: None, Counter())


def apart(work: Callable[..., str], *arguments: object) -> str:
    """In a new process, whose memory holds nothing else."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def build(paths: list[Path], index: Path) -> str:
    began = time.perf_counter()
    table = tabulate(entries_of(paths))
    read = time.perf_counter()
    np.savez(index, **build_gazetteer(table, None))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return (
        f"{count(table):,} addresses: read and tabulated in {read - began:.1f} s, "
        f"built in {time.perf_counter() - read:.1f} s, at most {peak:.0f} MB"
    )


def load(index: Path, texts: list[str]) -> str:
    before = psutil.Process().memory_info().rss
    arrays = dict(np.load(index))
    began = time.perf_counter()
    gazetteer = Gazetteer(arrays)
    seconds = time.perf_counter() - began
    for text in texts:
        gazetteer.search(text)
    added = (psutil.Process().memory_info().rss - before) / 2**20
    return f"Gazetteer: made in {seconds:.3f} s, adds {added:.0f} MB with its arrays, once used"


def timed(name: str, work: Callable[[Any], Any], inputs: list[Any]) -> list[Any]:
    results, times = [], []
    for one in inputs:
        began = time.perf_counter()
        results.append(work(one))
        times.append((time.perf_counter() - began) * 1000)
    median, most, worst = np.percentile(times, [50, 95, 100])
    print(f"{name}: median {median:.1f} ms, 95% under {most:.1f} ms, worst {worst:.0f} ms")
    return results


def is_right(case: Case, first: list[str] | None) -> bool:
    return bool(first and (same_street(first[0]), first[1]) == (case.street, case.town))


def print_shares(cases: list[Case], columns: dict[str, list[bool]]) -> None:
    print(f"\n{'':36}" + "".join(f"{name:>16}" for name in columns))
    for kind in [*dict.fromkeys(case.kind for case in cases), "all"]:
        chosen = [kind in (case.kind, "all") for case in cases]
        shares = (np.mean(column, where=chosen) for column in columns.values())
        print(f"{kind:36}" + "".join(f"{share:16.1%}" for share in shares))


def print_faults(cases: list[Case], results: list[list[Match]], faults: list[bool]) -> None:
    for case, matches, is_fault in zip(cases, results, faults, strict=True):
        if is_fault:
            offers = [(one.address, one.municipality, one.certain) for one in matches[:2]]
            print(f"{case.text} [{case.street}]: {offers}")


def measure(paths: list[Path], folder: Path, options: argparse.Namespace) -> None:
    chance = random.Random(options.seed)
    real = list(entries_of(paths[:1]))
    town = real[0].towns[0]
    cases = real_cases(real, options.each, chance)
    absent = absent_cases({entry.names[0] for entry in real}, town, options.each, chance)
    texts = [case.text for case in cases]

    index = folder / "index.npz"
    print(apart(build, paths, index))
    print(apart(load, index, texts[::10]))
    gazetteer = Gazetteer(dict(np.load(index)))
    results = timed("Whole queries", gazetteer.search, texts)
    halves = [text[: chance.randrange(1, len(text))] for text in texts[::2]]
    timed("Half-typed", gazetteer.search, halves)
    pairs = [chance.sample(real, 2) for _ in range(options.each)]
    timed("Crossroads", gazetteer.search, [f"{a.names[0]} / {b.names[0]} {town}" for a, b in pairs])
    timed("Nearest address", gazetteer.nearest, [(a.latitude, b.longitude) for a, b in pairs])

    firsts = [[found[0].street, found[0].municipality] if found else None for found in results]
    right = list(map(is_right, cases, firsts))
    certain = [bool(found and found[0].certain) for found in results]
    columns = {"right first": right, "certain": certain}
    columns["certain, wrong"] = [c and not r for c, r in zip(certain, right, strict=True)]
    if options.addok:
        answers = ask_addok(options.addok, entries_of(paths), texts, folder)
        for name, theirs in zip(("addok", "autocompleting"), answers, strict=True):
            columns[name] = list(map(is_right, cases, theirs))
    print_shares(cases, columns)

    offers = [gazetteer.search(case.text) for case in absent]
    in_town = [any(one.municipality == town for one in found) for found in offers]
    wrong = [bool(found and found[0].certain) for found in offers]
    offered = list(map(bool, offers))
    print_shares(absent, {"offered": offered, "in that town": in_town, "certain": wrong})
    if options.faults:
        print_faults(cases, results, [not one for one in right])
        invented = ["invented" in case.kind for case in absent]
        print_faults(absent, offers, list(np.array(wrong) | np.array(invented) & offered))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("register", type=Path)
    parser.add_argument("--addok", type=Path, metavar="ENVIRONMENT")
    parser.add_argument("--addresses", type=int, default=1_000_000, help="invented ones")
    parser.add_argument("--each", type=int, default=200, help="queries of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", action="store_true", help="list the queries that went wrong")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print("The real register alone")
        measure([options.register], folder, options)
        if options.addresses:
            print("\nAmong invented addresses")
            write_register(folder / "invented.csv", options.addresses, options.seed)
            measure([options.register, folder / "invented.csv"], folder, options)


if __name__ == "__main__":
    main()
