"""Boards use the processor time that calls leave over, and give it back when calls need it."""

import time

# The shares of one core from which a process counts as busy, and as fully loaded.
BUSY, LOADED = 0.3, 0.5
WINDOW_SECONDS = 2
# How long one reading of the board is shared, at least when idle and at most when loaded.
SOONEST_SECONDS, LATEST_SECONDS = 0.1, 1.5

# When the last window ended, the processor time then, and the share used during it.
_window = (time.monotonic(), time.process_time(), 0.0)


def _share_used() -> float:
    global _window
    ended, used_by_then, share = _window
    if (seconds := time.monotonic() - ended) >= WINDOW_SECONDS:
        used = time.process_time()
        share = (used - used_by_then) / seconds
        _window = ended + seconds, used, share
    return share


def has_time_to_spare() -> bool:
    return _share_used() < BUSY


def seconds_between_readings() -> float:
    if has_time_to_spare():
        return SOONEST_SECONDS
    return LATEST_SECONDS * min(1, _share_used() / LOADED)
