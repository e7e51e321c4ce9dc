"""Saving an answer, against a bare signed-in view that inserts one row.

Run with the development environment: .venv/bin/python -m benchmarks.answer
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.demo import Demo
from vigie.embedded.processes import listen

from . import calls
from .django_site import settings_of
from .workstation import Workstation

CALLS = 100
WARM_UP = 10


@contextmanager
def bare_site(demo: Demo) -> Iterator[str]:
    """On the demo's database, with a web server set up as the demo's is."""
    with psycopg.connect(demo.details["database_url"]) as link:
        link.execute("CREATE TABLE bare_row (id bigserial PRIMARY KEY, text text NOT NULL)")
    env = os.environ | settings_of(demo) | {"DJANGO_SETTINGS_MODULE": "benchmarks.bare.settings"}
    with listen(0) as door:
        command = [sys.executable, "-m", "gunicorn", "vigie.wsgi", f"--bind=fd://{door.fileno()}"]
        command += ["--preload", "--workers=2", "--threads=8", "--no-control-socket"]
        command += ["--log-level=warning"]
        with subprocess.Popen(command, env=env, pass_fds=[door.fileno()]) as server:
            try:
                yield f"http://127.0.0.1:{door.getsockname()[1]}"
            finally:
                server.terminate()


def measure(console: Workstation, bare: Workstation) -> None:
    chance, pairs = random.Random(1), []
    for _ in range(WARM_UP + CALLS):
        reference = console.write("cases/", calls.opening(chance)).json["reference"]
        for answer in calls.answers(chance):
            pair = (
                console.write(f"cases/{reference}/answers/", answer),
                bare.write("/insert/", answer),
            )
            assert [side.status for side in pair] == [200, 200], pair
            pairs.append([side.seconds * 1000 for side in pair])
    saving, inserting = map(statistics.median, zip(*pairs[WARM_UP * 10 :], strict=True))
    print(f"an answer {saving:.2f} ms, the bare view {inserting:.2f} ms: {saving / inserting:.2f}")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Demo(Path(folder) / "demo") as demo,
        bare_site(demo) as url,
    ):
        console = Workstation.signed_in(demo, "be.call_taker")
        measure(console, console.another_link(url))


if __name__ == "__main__":
    main()
