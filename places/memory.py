"""Keep a process's memory near to what it uses, where the C library is glibc."""

import ctypes
from contextlib import suppress

_M_ARENA_MAX = -8


def share_between_threads() -> None:
    """Each thread would keep, for itself, the working memory of its largest search for a route."""
    with suppress(AttributeError, OSError):
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def give_back() -> None:
    """Return freed memory to the system, after large arrays have been dropped."""
    with suppress(AttributeError, OSError):
        ctypes.CDLL(None).malloc_trim(0)
