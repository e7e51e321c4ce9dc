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
from .django_site import attach, settings_of
from .workstation import Workstation

CALLS = 100
WARM_UP = 10


@contextmanager
def bare_site(demo: Demo, settings: str) -> Iterator[str]:
    """On the demo's database, with a web server set up as the demo's is."""
    env = os.environ | settings_of(demo) | {"DJANGO_SETTINGS_MODULE": f"benchmarks.bare.{settings}"}
    with listen(0) as door:
        command = [sys.executable, "-m", "gunicorn", "vigie.wsgi", f"--bind=fd://{door.fileno()}"]
        command += ["--preload", "--workers=2", "--threads=8", "--no-control-socket"]
        command += ["--log-level=warning"]
        with subprocess.Popen(command, env=env, pass_fds=[door.fileno()]) as server:
            try:
                yield f"http://127.0.0.1:{door.getsockname()[1]}"
            finally:
                server.terminate()


def stock_session(demo: Demo) -> dict[str, str]:
    attach(demo)
    from django.test import Client

    from accounts.models import User

    from .bare.stock import AUTHENTICATION_BACKENDS

    client = Client()
    client.force_login(User.objects.get(username="be.call_taker"), *AUTHENTICATION_BACKENDS)
    return {name: cookie.value for name, cookie in client.cookies.items()}


def measure(console: Workstation, yardsticks: dict[str, Workstation]) -> None:
    chance, rounds = random.Random(1), []
    for _ in range(WARM_UP + CALLS):
        reference = console.write("cases/", calls.opening(chance)).json["reference"]
        for answer in calls.answers(chance):
            sides = [console.write(f"cases/{reference}/answers/", answer)]
            sides += [bare.write("/insert/", answer) for bare in yardsticks.values()]
            assert {side.status for side in sides} == {200}, sides
            rounds.append([side.seconds * 1000 for side in sides])
    saving, *others = map(statistics.median, zip(*rounds[WARM_UP * 10 :], strict=True))
    print(f"an answer: {saving:.2f} ms")
    for name, inserting in zip(yardsticks, others, strict=True):
        print(f"{name}: {inserting:.2f} ms, ratio {saving / inserting:.2f}")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Demo(Path(folder) / "demo") as demo,
        bare_site(demo, "stock") as stock,
        bare_site(demo, "tuned") as tuned,
    ):
        with psycopg.connect(demo.details["database_url"]) as link:
            link.execute("CREATE TABLE bare_row (id bigserial PRIMARY KEY, text text NOT NULL)")
        console = Workstation.signed_in(demo, "be.call_taker")
        alike = console.another_link(tuned)
        plain = Workstation(stock, console.cookies | stock_session(demo))
        yardsticks = {
            "like for like, the bare view with the same session loading": alike,
            "the bare view on stock Django": plain,
        }
        measure(console, yardsticks)


if __name__ == "__main__":
    main()
