"""A rolling upgrade under load, from the previous release to today's code.

It follows docs/upgrading.md with two web servers behind HAProxy, a worker and a scheduler.
Run with the development environment: .venv/bin/python -m benchmarks.upgrade [SECONDS]
It needs git's history and HAProxy. It exits 1 if any request failed, or anything was lost.
"""

import csv
import secrets
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

from tests.cluster import proxy
from tests.demo import eventually
from tests.releases import exported, running
from tests.releases.stored import ROOT, previous_release
from vigie.embedded.postgres import postgres
from vigie.embedded.processes import Service
from vigie.embedded.redis import redis_server

from .failure import follow_up, losses
from .room import Room
from .screens import Board
from .workstation import Answer, Workstation

WEB_MACHINES = ("vigie1", "vigie2")
# Of load before the first step, and with an old and a new web server both answering.
SETTLING_SECONDS = 10
ADD_STAFF = """
from accounts.actions import create_user
from accounts.models import User
centre = User.objects.get(username="be.dispatcher").centre
for role, (name, password) in {staff}:
    create_user(None, centre, dict(username=name, full_name=name, roles=[role]), password)
"""


class Centre:
    """The services that are running, each of one release or the other."""

    def __init__(self, stack: ExitStack, front: proxy.Proxy) -> None:
        self.stack, self.front = stack, front
        self.services: dict[str, Service] = {}

    def replace(self, part: str, service: Service) -> None:
        if earlier := self.services.get(part):
            earlier.ask_to_stop()
            earlier.process.wait(60)
        self.services[part] = self.stack.enter_context(service)

    def replace_web(self, machine: str, release: running.Release) -> None:
        address = f"{proxy.MACHINES[machine]}:{self.front.variables['WEB_PORT']}"
        self.front.tell(f"set server web/{machine} state drain")
        eventually(lambda: self.counter(machine, "scur") == 0, 60)
        self.replace(machine, release.web(address))
        self.services[machine].wait_until(partial(running.is_healthy, f"http://{address}"))
        self.front.tell(f"set server web/{machine} state ready")
        self.services[machine].wait_until(lambda: machine in self.front.serving("web"))

    def counter(self, machine: str, name: str) -> int:
        rows = csv.DictReader(self.front.tell("show stat").splitlines())
        return next(int(r[name]) for r in rows if (r["# pxname"], r["svname"]) == ("web", machine))

    def is_well(self) -> bool:
        answer = Workstation(self.front.url, {}).get("/health/")
        return answer.status == 200 and answer.json["status"] == "ok"


class MixedBoard(Board):
    def _ask(self) -> Answer:
        try:
            return super()._ask()
        except ValueError:
            # An older server does not say when it read the board, and always sends it whole.
            self.version = self.since = ""
            return super()._ask()


class MixedRoom(Room):
    def __init__(self, demo: Any) -> None:
        super().__init__(demo)
        self.screens = [MixedBoard(self._note, screen.station) for screen in self.screens]

    def write(self, kind: str, station: Workstation, path: str, body: object, **how: str) -> Any:
        """An older server sends no screen back with an answer, so the console asks for it."""
        reply = super().write(kind, station, path, body, **how)
        if "console" in how and "console" not in reply:
            state = f"/{path.removesuffix('answers/')}console/state/"
            answer = self._note("console", station.get(state))
            reply["console"] = answer.json if answer.status == 200 else {"revision": 0}
        return reply


def add_staff(release: running.Release, _demo: Any, roles: list[str]) -> list[tuple[str, str]]:
    """By the previous release, since today's code cannot write to its schema."""
    accounts = [(f"{role}.{place}", secrets.token_hex(16)) for place, role in enumerate(roles)]
    release.shell(ADD_STAFF.format(staff=list(zip(roles, accounts, strict=True))))
    return accounts


def open_room(release: running.Release, url: str) -> Room:
    details = {"database_url": release.env["DATABASE_URL"]}
    demo = SimpleNamespace(url=url, details=details, processes=lambda part: [])
    with patch("benchmarks.room.add_staff", partial(add_staff, release)):
        return MixedRoom(demo)


def steps(centre: Centre, new: running.Release) -> dict[str, Callable[[], object]]:
    first, second = WEB_MACHINES
    return {
        "before": partial(time.sleep, SETTLING_SECONDS),
        "migrate": lambda: print(new.run("migrate").partition("Running migrations:\n")[2], end=""),
        "replace the worker": lambda: centre.replace("worker", new.worker()),
        "replace the scheduler": lambda: centre.replace("scheduler", new.scheduler()),
        f"replace {first}": partial(centre.replace_web, first, new),
        "old and new": partial(time.sleep, SETTLING_SECONDS),
        f"replace {second}": partial(centre.replace_web, second, new),
        "after": partial(time.sleep, SETTLING_SECONDS),
    }


def requests(room: Room, since: float = 0) -> list[tuple[str, int, float]]:
    return [
        (kind, status, seconds)
        for kind, entries in list(room.log.items())
        for at, status, seconds in list(entries)
        if at > since
    ]


def failed(made: list[tuple[str, int, float]]) -> Counter[str]:
    """A session that ended shows here, as a 302 or a 403. So does a write that was retried."""
    return Counter(f"{kind} {status}" for kind, status, _ in made if not 200 <= status < 300)


def upgrade(centre: Centre, new: running.Release, room: Room, seconds: int) -> Iterator[str]:
    """Yields what went wrong."""
    load = threading.Thread(target=room.run, args=(seconds, partial(follow_up, room)), daemon=True)
    crashes: list[Any] = []
    threading.excepthook = crashes.append
    load.start()
    for name, step in steps(centre, new).items():
        began = time.monotonic()
        step()
        made = requests(room, began)
        slowest = max((took for *_, took in made), default=0)
        print(
            f"{name:22} {time.monotonic() - began:3.0f} s, {len(made):5} requests,"
            f" {failed(made).total()} failed, the slowest took {slowest:.2f} s",
            flush=True,
        )
    if not load.is_alive():
        yield "the load ended before the upgrade did: give it more seconds"
    load.join()
    yield from {f"a part of the load stopped: {crash.exc_value!r}" for crash in crashes}
    yield from (f"{count} failed: {kind}" for kind, count in failed(requests(room)).items())
    with suppress(AssertionError):
        eventually(lambda: centre.is_well() and not any(losses(room, seconds)), 60)
    yield from losses(room, seconds)
    if not centre.is_well():
        yield "health is not ok"


def print_errors(folder: Path) -> None:
    for log in sorted(folder.glob("*.log")):
        for line in [line for line in log.read_text().splitlines() if "ERROR" in line][:5]:
            print(f"{log.name}: {line}")


def main(seconds: int = 150) -> None:
    if reason := exported.missing_history() or (not proxy.find("haproxy") and "it needs HAProxy"):
        sys.exit(f"This cannot run: {reason}.")
    commit = previous_release().name
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        _, database_url = stack.enter_context(postgres(folder, "benchmark"))
        _, redis_url = stack.enter_context(redis_server(folder))
        env = running.settings(database_url, secrets.token_hex(32), folder / "seals", redis_url)
        old = running.Release("old", exported.export(commit, folder / "code"), folder, env)
        new = running.Release("new", ROOT, folder, env)
        old.run("prepare_demo", folder)

        front = stack.enter_context(proxy.Proxy(folder, proxy.addresses()))
        front.wait_until(Path(front.socket).exists)
        centre = Centre(stack, front)
        centre.replace("worker", old.worker())
        centre.replace("scheduler", old.scheduler())
        for machine in WEB_MACHINES:
            centre.replace_web(machine, old)
        eventually(centre.is_well, 60)
        room = open_room(old, front.url)

        print(f"From {commit}, with {len(room.boards)} boards and a call a second", flush=True)
        faults = list(upgrade(centre, new, room, seconds))
        print(f"{len(room.finished_calls)} calls, in {len(requests(room))} requests")
        print(*faults or ["No request failed, and nothing was lost or doubled."], sep="\n")
        print(new.run("verify_audit"))
        if faults:
            print_errors(folder)
    sys.exit(bool(faults))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
