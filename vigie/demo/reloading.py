"""`make dev`: start the demo's Python parts again whenever the code changes."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from vigie.embedded.processes import Service

ROOT = Path(__file__).parents[2]
PACKAGES = (
    "accounts",
    "audit",
    "dispatch",
    "fixtures",
    "places",
    "protocols",
    "reporting",
    "vigie",
)
# Templates and static files are read at each request.
READ_ONCE = ("*.py", "*.yaml")


def follow_changes(parts: list[Service], say: Callable[[str], None]) -> NoReturn:
    """Also show what the parts log. One that fails waits for the next change."""
    known, stopped = _sources(), set()
    while True:
        time.sleep(0.5)
        for part in parts:
            running = part.running
            for line in part.new_lines():
                say(f"{part.name} | {line}")
            if not running and part not in stopped:
                say(f"{part.name} stopped. It will start again when a file is saved.")
                stopped.add(part)
        sources = _sources()
        if changed := sources.items() ^ known.items():
            path, _time = min(changed)
            say(f"{path.relative_to(ROOT)} changed. Reloading.")
            known, stopped = sources, set()
            # The launcher holds the port, so a request made meanwhile waits for the new code.
            for part in parts:
                part.restart()


def _sources() -> dict[Path, int]:
    """When each file was last written."""
    times = {}
    for package in PACKAGES:
        for pattern in READ_ONCE:
            for path in (ROOT / package).rglob(pattern):
                # An editor may remove a file for a moment while it saves it.
                with suppress(FileNotFoundError):
                    times[path] = path.stat().st_mtime_ns
    return times
