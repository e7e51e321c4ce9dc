"""The room's requests and a month's dashboard, with 1,000,000 cases against 10,000.

Run with the development environment: .venv/bin/python -m benchmarks.scale [FOLDER]
It needs about 15 GB. The two demos are kept in FOLDER, if one is given, for the next run.
"""

import random
import re
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import date, datetime, timedelta
from pathlib import Path
from urllib.parse import quote

from tests.demo import Demo

from . import archive, calls
from .django_site import attach
from .workstation import Answer, Workstation

SIZES = (10_000, 1_000_000)
ROUNDS = 30
SEARCHES = {
    "nothing typed": "",
    "a word in every case": "malaise",
    "the commonest name": calls.name(0),
    "a rare name": calls.name(7321),
    "a given and a family name": f"{calls.name(21)} {calls.name(422)}",
    "an address": f"rue {calls.name(4242)} 12",
    "a phone number": "0470 12 34 56",
    "a typo in a word of every case": "malaize",
    "a typo in a rare name": calls.name(7321) + "z",
    "no match": "zygomar",
}


def one_round(station: Workstation, number: int) -> Iterator[tuple[str, Answer]]:
    chance = random.Random(number)
    reference = station.write("cases/", calls.opening(chance)).json["reference"]
    case, patient = f"cases/{reference}/", {"family_name": calls.name(number), "given_name": "Ana"}
    station.write(case + "patients/1/", patient, method="PATCH")
    for answer in calls.answers(chance):
        yield "saving an answer", station.write(case + "answers/", answer)
    yield "repeat calls", station.get(f"/{case}console/repeats/")
    yield "board", station.get("/board/state/")
    yield "notices", station.get("/notices/")
    for name, words in {"a reference": reference, **SEARCHES}.items():
        yield f"search: {name}", station.get(f"/cases/?q={quote(words)}")
    yield "search by API: a rare name", station.get(f"/api/v1/cases/?q={calls.name(7321)}")
    assert station.write(case + "close/", {"outcome": "false_call"}).status == 200


def compare(demos: list[Demo]) -> None:
    stations = [Workstation.signed_in(demo, "be.dispatcher") for demo in demos]
    times: dict[str, list[list[float]]] = defaultdict(lambda: [[], []])
    shown: dict[str, list[int]] = defaultdict(lambda: [0, 0])
    for number in range(ROUNDS):
        for side, station in enumerate(stations):
            for name, answer in one_round(station, number):
                assert answer.status == 200, (name, answer)
                times[name][side].append(answer.seconds * 1000)
                shown[name][side] = len(set(re.findall(rb"VAL-\d+-\d+", answer.body)))
    for name, sides in times.items():
        few, many = map(statistics.median, sides)
        print(f"{name:36} {few:6.1f} ms {many:7.1f} ms  {many / few:5.2f}, cases {shown[name]}")


def dashboard(demo: Demo) -> None:
    station = Workstation.signed_in(demo, "be.supervisor")
    end: date = datetime.now().astimezone().date() - timedelta(days=10)
    pages = [station.get(f"/figures/?start={end - timedelta(days=29)}&end={end}") for _ in range(9)]
    assert {page.status for page in pages} == {200}
    print(f"a month's dashboard: {statistics.median(page.seconds for page in pages):.2f} s")


def main(kept: str = "") -> None:
    with ExitStack() as stack:
        folder, demos = Path(kept or stack.enter_context(tempfile.TemporaryDirectory())), []
        folder.mkdir(parents=True, exist_ok=True)
        for size in SIZES:
            demos.append(stack.enter_context(Demo(folder / str(size))))
            if not (filled := demos[-1].folder / "filled").exists():
                attach(demos[-1])
                archive.fill(demos[-1], size)
                filled.touch()
        compare(demos)
        dashboard(demos[-1])


if __name__ == "__main__":
    main(*sys.argv[1:])
