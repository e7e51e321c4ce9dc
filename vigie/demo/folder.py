"""The folder in which the demo keeps everything."""

import fcntl
import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vigie.embedded.processes import StartError, free_port


class AlreadyRunning(StartError):
    pass


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Held for as long as the folder is in use. It lapses when its process dies."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with (self.path / "lock").open("a") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise AlreadyRunning(
                    f"a demo is already running from {self.path}."
                    " Stop it, or give this one another --data-dir and --port."
                ) from None
            yield

    def secrets(self) -> dict[str, Any]:
        if not (self.path / "secrets.json").exists():
            generated = {
                "secret_key": secrets.token_urlsafe(50),
                "postgres_password": secrets.token_hex(24),
                "postgres_port": free_port(),
                "accounts": [],
            }
            self.write("secrets.json", generated)
        return self.read("secrets.json")

    def read(self, name: str) -> dict[str, Any]:
        try:
            return dict(json.loads((self.path / name).read_bytes()))
        except (ValueError, TypeError):
            raise StartError(f"{self.path / name} is damaged.") from None

    def write(self, name: str, content: dict[str, Any]) -> None:
        draft = self.path / f"{name}.new"
        draft.touch(mode=0o600)
        draft.write_text(json.dumps(content, indent=2) + "\n")
        draft.replace(self.path / name)
