"""Errors, latency and memory under the load of benchmarks/room.py.

Run with the development environment: .venv/bin/python -m benchmarks.load [SECONDS]
"""

import statistics
import sys
import tempfile
from pathlib import Path

import psutil

from tests.demo import Demo, vigie

from .room import Room


def report_latency(room: Room) -> None:
    everything = sorted(entry for entries in room.log.values() for entry in entries)
    last_minute = [entry for entry in everything if entry[0] > everything[-1][0] - 70]
    for kind, entries in {**room.log, "all": everything, "last minute": last_minute}.items():
        cuts = statistics.quantiles([seconds * 1000 for *_, seconds in entries], n=100)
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


def main(seconds: int = 300) -> None:
    with tempfile.TemporaryDirectory() as folder, Demo(Path(folder) / "demo") as demo:
        room = Room(demo)
        psutil.cpu_times_percent()
        room.run(seconds)
        times = psutil.cpu_times_percent()
        stolen = getattr(times, "steal", 0)
        print(
            f"{len(room.finished_calls)} calls, processors {times.idle:.0f}% idle"
            f" and {stolen:.0f}% taken by other virtual machines"
        )
        report_latency(room)
        report_memory(room)
        print(vigie("verify_audit", "--data-dir", demo.folder).stdout)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
