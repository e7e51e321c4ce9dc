"""Import a million addresses and a million road nodes into a running demo, then use them.

.venv/bin/python -m benchmarks.map [--grid]

With --grid every road node is a junction, which is the worst case. Times are those of whole HTTP
requests. A case is opened and sent a unit every second, from before the import until after it.
"""

import csv
import random
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from subprocess import run
from threading import Event
from urllib.parse import urlencode

import requests

from tests.demo import VIGIE, Demo, environment

from .addresses_register import write_register
from .roads_territory import write_extract

SIZE = 1_000_000
UNITS = 100


def somewhere(dice: random.Random) -> str:
    return f"{48.9 + dice.uniform(-0.33, 0.33):.5f},{2.5 + dice.uniform(-0.5, 0.5):.5f}"


def report(name: str, seconds: list[float]) -> None:
    cuts = statistics.quantiles([each * 1000 for each in seconds], n=20)
    print(
        f"{name}: {len(seconds)} times, median {cuts[9]:.0f} ms, 95% {cuts[18]:.0f} ms,"
        f" at most {max(seconds) * 1000:.0f} ms"
    )


def timed(demo: Demo, paths: Iterable[str]) -> list[float]:
    seconds = []
    for path in paths:
        began = time.perf_counter()
        demo.get(path)
        seconds.append(time.perf_counter() - began)
    return seconds


def send_units(demo: Demo, stop: Event) -> list[float]:
    dice, unit, seconds = random.Random(1), demo.unit("AMB 13")["id"], []
    while not stop.wait(1):
        latitude, longitude = somewhere(dice).split(",")
        began = time.perf_counter()
        case = demo.new_case(latitude=latitude, longitude=longitude)
        status, engagement = demo.request(case + "engagements/", {"unit": unit})
        seconds.append(time.perf_counter() - began)
        assert status == 201, engagement
        demo.request(f"{case}engagements/{engagement['id']}/stand-down/", {"reason": "Benchmark"})
        demo.request(case + "close/", {"outcome": "false_call"})
    return seconds


def import_map(folder: Path, files: list[Path]) -> tuple[float, float]:
    """Its seconds and its megabytes. It is called in a new process, which has no other child."""
    began = time.perf_counter()
    command = [*VIGIE, "import_map", *files, "--centre=VAL", f"--data-dir={folder}"]
    run(command, check=True, env=environment())
    return time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3


def typed_addresses(register: Path, dice: random.Random) -> list[str]:
    """Each lacks a letter, and every other one is only half typed."""
    with register.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter=";") if dice.random() < 500 / SIZE]
    texts = []
    for count, row in enumerate(rows):
        street = row["nom_voie"]
        dropped = dice.randrange(len(street))
        text = f"{row['numero']} {street[:dropped]}{street[dropped + 1 :]} {row['nom_commune']}"
        texts.append(text[: dice.randint(3, len(text))] if count % 2 else text)
    return texts


def measure(demo: Demo, files: list[Path]) -> None:
    stop, dice = Event(), random.Random(2)
    with ProcessPoolExecutor(1) as importer, ThreadPoolExecutor(1) as room:
        imported = importer.submit(import_map, demo.folder, files)
        calls = room.submit(send_units, demo, stop)
        try:
            print("Import: {:.0f} s, {:.0f} MB".format(*imported.result()))
            # Each web process loads the new roads meanwhile.
            time.sleep(15)
        finally:
            stop.set()
        report("Opening a case and sending a unit meanwhile", calls.result())

    def journeys() -> str:
        origins = [somewhere(dice) for _unit in range(UNITS)]
        return "travel-times/?" + urlencode({"to": somewhere(dice), "from": origins}, True, ",")

    queries = ["places/?" + urlencode({"q": text}) for text in typed_addresses(files[0], dice)]
    tile = "/map/tile/?z=14&x=8305&y=5633"
    with ThreadPoolExecutor(8) as pool:
        # At once, so that every web process gets some, and has loaded each layer.
        list(pool.map(demo.get, ["places/?q=rue"] * 40))
        list(pool.map(lambda _: fetch_page(demo, tile), range(40)))
    report("A suggestion", timed(demo, queries))
    report(f"Times for {UNITS} units", timed(demo, (journeys() for _case in range(200))))
    for process in demo.processes("gunicorn"):
        status = Path(f"/proc/{process.pid}/status").read_text()
        peak = int(status.split("VmHWM:")[1].split()[0])
        if not process.children():
            print(
                f"Web process: {process.memory_info().rss / 1e6:.0f} MB, {peak / 1e3:.0f} at most"
            )


def fetch_page(demo: Demo, path: str) -> None:
    with requests.Session() as browser:
        browser.get(f"{demo.url}/sign-in/")
        proof = {"csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        browser.post(f"{demo.url}/demo/sign-in/be.dispatcher/", proof)
        assert "shapes" in browser.get(demo.url + path).json()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = [folder / "addresses.csv", folder / "roads.osm.pbf"]
        with ProcessPoolExecutor(2) as pool:
            register = pool.submit(write_register, files[0], SIZE, 1)
            pool.submit(write_extract, files[1], SIZE, "--grid" in sys.argv, 1).result()
            register.result()
        with Demo(folder / "demo") as demo:
            measure(demo, files)


if __name__ == "__main__":
    main()
