"""Child processes that never outlive their parent."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self

_PR_SET_PDEATHSIG = 1
_LIBC = ctypes.CDLL(None)


class StartError(Exception):
    """Something could not start. The message names the cause."""


class Service:
    """A process in a session of its own, so that Ctrl-C reaches its parent alone."""

    def __init__(
        self,
        name: str,
        command: Sequence[str | Path],
        logs: Path,
        stop_signal: int = signal.SIGTERM,
        **options: Any,
    ) -> None:
        self.name = name
        self.log = logs / f"{name}.log"
        self._command = command
        self._stop_signal = stop_signal
        self._options = options

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.ask_to_stop()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(15)
        self._end_group()

    def start(self) -> None:
        with self.log.open("ab") as log:
            self._log_read = log.tell()
            try:
                self.process = subprocess.Popen(
                    self._command,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                    preexec_fn=self._stop_with_parent,
                    **self._options,
                )
            except OSError as error:
                raise StartError(f"{self.name} cannot be run: {error}") from None
        self._asked = False

    def restart(self) -> None:
        self._end_group()
        self.start()

    @property
    def running(self) -> bool:
        return self.process.poll() is None

    def ask_to_stop(self) -> None:
        if not self._asked:
            self.process.send_signal(self._stop_signal)
            self._asked = True

    def wait_until(self, ready: Callable[[], object], seconds: float = 90) -> None:
        deadline = time.monotonic() + seconds
        while not ready():
            if not self.running or time.monotonic() > deadline:
                raise self._failure()
            time.sleep(0.05)

    def run(self) -> None:
        """Run a command to its end."""
        with self:
            if self.process.wait():
                raise self._failure()

    def new_lines(self) -> list[str]:
        """What it has logged since it started, or since the last call."""
        with self.log.open("rb") as log:
            log.seek(self._log_read)
            written = log.read()
        self._log_read += len(written)
        return written.decode(errors="replace").splitlines()

    def _failure(self) -> StartError:
        last_lines = self.new_lines()[-3:]
        return StartError("\n".join([f"{self.name} failed (see {self.log}):", *last_lines]))

    def _stop_with_parent(self) -> None:
        if sys.platform == "linux":
            _LIBC.prctl(_PR_SET_PDEATHSIG, int(self._stop_signal))

    def _end_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def listen(port: int) -> socket.socket:
    server = socket.create_server(("127.0.0.1", port), backlog=1024)
    # A link made before gunicorn sets this itself would wait 40 ms for each answer.
    server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return server


def free_port(preferred: int = 0) -> int:
    with suppress(OSError), listen(preferred) as server:
        return int(server.getsockname()[1])
    with listen(0) as server:
        return int(server.getsockname()[1])


def package_folder(name: str) -> Path | None:
    """Found without importing it: these packages act on the machine when they are used."""
    spec = find_spec(name)
    return Path(spec.origin).parent if spec and spec.origin else None
