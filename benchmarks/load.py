"""Errors, latency and memory under the load of benchmarks/room.py.

Run with the development environment: .venv/bin/python -m benchmarks.load [SECONDS] [--rate N]
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import psutil

from tests.demo import Demo, vigie

from .room import Room


def report_latency(room: Room) -> None:
    everything = sorted(entry for entries in room.log.values() for entry in entries)
    last_minute = [entry for entry in everything if entry[0] > everything[-1][0] - 70]
    for kind, entries in {**room.log, "all": everything, "last minute": last_minute}.items():
        times = [seconds * 1000 for *_, seconds in entries]
        cuts = statistics.quantiles(times, n=100, method="inclusive") if times[1:] else times * 99
        errors = sum(not 200 <= status < 300 for _, status, _ in entries)
        print(
            f"{kind:13} {len(entries):6} requests, {errors} errors,"
            f" median {cuts[49]:.0f} ms, 95% {cuts[94]:.0f} ms, 99% {cuts[98]:.0f} ms"
        )


def report_memory(room: Room) -> None:
    for (part, _pid), samples in sorted(room.memory.items()):
        fifths = [samples[(len(samples) - 1) * fifth // 5] for fifth in range(1, 6)]
        sizes = " ".join(f"{size:.0f}" for size in fifths)
        print(f"{part:6} MB after each fifth of its life: {sizes}; at most {max(samples):.0f}")


def report_boards(room: Room) -> None:
    """A change shows after half the time between two readings, and then the newer one's age."""
    waits = [(before + after) / 2 for screen in room.screens for before, after in screen.ages]
    print(f"a change reaches a board in about {statistics.median(waits):.1f} s")


def main(seconds: int = 300, rate: float = 1) -> None:
    with tempfile.TemporaryDirectory() as folder, Demo(Path(folder) / "demo") as demo:
        room = Room(demo)
        psutil.cpu_times_percent()
        room.run(seconds, rate=rate)
        times = psutil.cpu_times_percent()
        stolen = getattr(times, "steal", 0)
        print(
            f"{len(room.finished_calls)} calls, processors {times.idle:.0f}% idle"
            f" and {stolen:.0f}% taken by other virtual machines"
        )
        report_latency(room)
        report_boards(room)
        report_memory(room)
        print(vigie("verify_audit", "--data-dir", demo.folder).stdout)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Errors, latency and memory, with 50 boards.")
    parser.add_argument("seconds", type=int, nargs="?", default=300, help="of new calls")
    parser.add_argument("--rate", type=float, default=1, help="new calls a second")
    asked = parser.parse_args()
    if not (asked.seconds > 0 and 0 < asked.rate <= 100):
        parser.error("give more than 0 seconds, and a rate above 0 and of at most 100")
    main(asked.seconds, asked.rate)
