"""Seconds from `vigie demo` to its "ready" line: in a new folder, then again in the same one.

.venv/bin/python benchmarks/startup.py
"""

import statistics
import subprocess
import sys
import tempfile
import time

RUNS = 3


def start(folder: str) -> float:
    command = [sys.executable, "-m", "vigie", "demo", "--port", "0", "--data-dir", folder]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        ready = any("is ready" in line for line in demo.stdout or [])
        seconds = time.perf_counter() - began
        demo.terminate()
        demo.communicate()
    if not ready:
        sys.exit("the demo did not start")
    return seconds


def main() -> None:
    runs = []
    for _ in range(RUNS):
        with tempfile.TemporaryDirectory() as folder:
            runs.append((start(folder), start(folder)))
    first, later = (statistics.median(side) for side in zip(*runs, strict=True))
    print(f"first start {first:.1f} s, later start {later:.1f} s (medians of {RUNS})")


if __name__ == "__main__":
    main()
