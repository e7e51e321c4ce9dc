"""Reading an extract and timing 100 units, on invented networks of 1,000,000 road nodes.

    .venv/bin/python benchmarks/roads.py [--nodes N] [--only realistic|grid]
    .venv/bin/python benchmarks/roads.py --monaco PATH

The second form counts how often a straight line picks the wrong unit, on a real extract.
Each stage runs in a new process, so that its memory is its own. Memory is read from Linux's /proc.
"""

import argparse
import random
import re
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from roads_territory import position, write_extract

from places.entries import Kind
from places.geometry import Position, metres
from places.roads.extracts import read_extract
from places.roads.network import Network

CASES, UNITS = 40, 100
SLOWER_SECONDS = 60


def megabytes(field: str) -> float:
    found = re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(found[1]) * 1024 / 1e6


def draws(cases: int) -> list[tuple[Position, list[Position]]]:
    rng = random.Random(1)

    def anywhere() -> Position:
        return position(rng.random(), rng.random())

    return [(anywhere(), [anywhere() for _ in range(UNITS)]) for _ in range(cases)]


def read(extract: Path, stored: Path) -> None:
    start = time.perf_counter()
    result = read_extract([extract], "fr", lambda share: None)
    entries = sum(1 for _ in result.entries)
    seconds, peak = time.perf_counter() - start, megabytes("VmHWM")
    np.savez(stored, **result.network)
    print(f"  {result.roads:,} roads, {result.network['junctions'][0]:,} junctions")
    print(f"  read, with its {entries:,} entries: {seconds:.1f} s, {peak:.0f} MB at most")


def route(stored: Path) -> None:
    before = megabytes("VmRSS")
    arrays = dict(np.load(stored))
    start = time.perf_counter()
    network = Network(arrays)
    print(f"  constructed in {1000 * (time.perf_counter() - start):.0f} ms")
    new, again = [], []
    for number, (case, units) in enumerate(draws(CASES)):
        ask = network.seconds_from if number % 4 == 3 else network.seconds_to
        for timings in (new, again):
            start = time.perf_counter()
            ask(case, units)
            timings.append(1000 * (time.perf_counter() - start))
    for label, timings in (("nothing cached", new), ("asked again", again)):
        median, high, most = np.percentile(timings, (50, 95, 100))
        print(f"  {UNITS} units, {label}: median {median:.1f} ms, 95% {high:.1f}, most {most:.1f}")
    size = sum(array.nbytes for array in arrays.values()) / 1e6
    print(f"  memory: {megabytes('VmHWM') - before:.0f} MB added at most, {size:.0f} MB in arrays")


def compare(stored: Path) -> None:
    arrays = dict(np.load(stored))
    if "hubs" not in arrays:
        print("  every time is exact")
        return
    # Without its hubs, a network is searched whole.
    quick, whole = Network(arrays), Network({k: v for k, v in arrays.items() if k != "hubs"})
    found, exact = (
        np.array([network.seconds_to(*draw) for draw in draws(CASES // 2)], float)
        for network in (quick, whole)
    )
    print(f"  routes missed: {(np.isnan(found) != np.isnan(exact)).sum()}")
    for low, high in ((0, 10), (10, 20), (20, 40), (40, 999)):
        if (band := (exact >= 60 * low) & (exact < 60 * high)).any():
            error = (found - exact)[band]
            share = 100 * error / exact[band]
            print(
                f"  error at {low} to {high} min ({band.sum()} routes): mean {share.mean():.1f}%,"
                f" most {share.max():.1f}%, from {error.min():.0f} to {error.max():.0f} s"
            )
    reachable = ~np.isnan(exact).all(axis=1)
    exact, found = exact[reachable], found[reachable]
    lost = exact[np.arange(len(exact)), np.nanargmin(found, axis=1)] - np.nanmin(exact, axis=1)
    print(f"  fastest unit chosen in {(lost == 0).sum()} of {len(lost)} cases")


def straight_lines(path: Path, rounds: int = 2000) -> None:
    extract = read_extract([path], "fr", lambda share: None)
    network, rng = Network(extract.network), random.Random(1)
    spots = [(e.latitude, e.longitude) for e in extract.entries if e.kind is Kind.CROSSROADS]
    losses = []
    for _ in range(rounds):
        case, *units = rng.sample(spots, 6)
        units.sort(key=lambda unit: metres(case, unit))
        if None not in (seconds := network.seconds_to(case, units)):
            losses.append(seconds[0] - min(seconds))
    slower = np.mean(np.array(losses) > SLOWER_SECONDS)
    print(f"{len(losses)} of {rounds} draws of a case and five units at crossroads had all routes.")
    print(f"The straight line chose a unit over a minute slower than the best in {slower:.1%}.")


def apart(stage: Callable[..., None], *arguments: object) -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        process.submit(stage, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--only", choices=("realistic", "grid"))
    parser.add_argument("--monaco", type=Path)
    options = parser.parse_args()
    if options.monaco:
        straight_lines(options.monaco)
        return
    for layout in [options.only] if options.only else ["realistic", "grid"]:
        print(f"{layout}, about {options.nodes:,} nodes", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            extract, stored = Path(folder, "roads.osm.pbf"), Path(folder, "network.npz")
            apart(write_extract, extract, options.nodes, layout == "grid", 1)
            apart(read, extract, stored)
            apart(route, stored)
            apart(compare, stored)


if __name__ == "__main__":
    main()
