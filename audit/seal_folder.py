"""What is kept outside the database: the keys, and a file to which every seal is appended."""

import json
import mmap
import os
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from . import hashing, signing
from .signing import Statement


class Filed(NamedTuple):
    statement: Statement
    leaves: list[Any]

    @property
    def number(self) -> int:
        return int(self.statement["number"])


class SealFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.private_key = path / "private-key.pem"
        self.public_keys = path / "public-keys.pem"
        self.seals = path / "seals.jsonl"
        self._mark = path / "last-filed"

    def trusted(self) -> list[str]:
        """Every key that has been in use, oldest first."""
        try:
            return signing.from_pem(self.public_keys.read_bytes())
        except FileNotFoundError:
            return []
        except (OSError, ValueError) as error:
            raise ImproperlyConfigured(f"{self.public_keys} cannot be used: {error}") from None

    def key(self) -> Ed25519PrivateKey:
        try:
            key = serialization.load_pem_private_key(self.private_key.read_bytes(), None)
        except (OSError, TypeError, ValueError) as error:
            raise ImproperlyConfigured(f"{self.private_key} cannot be used: {error}") from None
        if (
            isinstance(key, Ed25519PrivateKey)
            and signing.name_of(key.public_key()) in self.trusted()
        ):
            return key
        raise ImproperlyConfigured(f"{self.private_key} matches no key in {self.public_keys}")

    def new_key(self) -> str:
        """The old private key is destroyed. Its public key stays, to check what it signed."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        key = Ed25519PrivateKey.generate()
        name = signing.name_of(key.public_key())
        private = key.private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        )
        # In this order, being killed in between leaves the old key working.
        _replace(self.public_keys, b"".join(map(signing.to_pem, [*self.trusted(), name])), 0o644)
        _replace(self.private_key, private, 0o600)
        return name

    @property
    def size(self) -> int:
        return self.seals.stat().st_size if self.seals.exists() else 0

    @property
    def reached(self) -> int:
        """The last seal that was filed, which tells a file that was cut from one that is behind."""
        try:
            return int(self._mark.read_text())
        except (FileNotFoundError, ValueError):
            return 0

    def append(self, *seals: Filed) -> None:
        with self.seals.open("a+b") as file:
            # A line that was cut short by a crash is left as it is, and ended.
            if file.tell() and os.pread(file.fileno(), 1, file.tell() - 1) != b"\n":
                file.write(b"\n")
            for seal in seals:
                file.write(hashing.canonical({"seal": seal.statement, "leaves": seal.leaves}))
                file.write(b"\n")
            file.flush()
            os.fsync(file.fileno())
        _replace(self._mark, str(seals[-1].number).encode(), 0o644)

    def filed(self, first: int = 1) -> Iterator[tuple[int, Filed]]:
        """The seals from `first` in rising order, each with the place at which its line starts."""
        if not (size := self.size):
            return
        highest = max(first - 1, 0)
        with self.seals.open("rb") as file:
            start = bisect_left(range(size), True, key=lambda at: _has_reached(file, at, first))
            place = _go_to_line(file, start if first > 1 else 0)
            for line in file:
                if (seal := _read(line)) and seal.number > highest:
                    highest = seal.number
                    yield place, seal
                place += len(line)

    def last(self) -> Filed | None:
        return next(self.backwards(), None)

    def backwards(self) -> Iterator[Filed]:
        if not self.size:
            return
        with (
            self.seals.open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content,
        ):
            end = len(content)
            while end > 0:
                start = content.rfind(b"\n", 0, end) + 1
                if seal := _read(content[start:end]):
                    yield seal
                end = start - 1


def configured() -> SealFolder | None:
    return SealFolder(Path(settings.SEAL_DIR)) if settings.SEAL_DIR else None


def required() -> SealFolder:
    if folder := configured():
        return folder
    raise ImproperlyConfigured("set VIGIE_SEAL_DIR to the folder for the keys and the seal file.")


def trusted() -> list[str] | None:
    """None where this process has no seal folder."""
    folder = configured()
    return folder.trusted() if folder else None


def _go_to_line(file: IO[bytes], place: int) -> int:
    """To the first line that starts at this place or after it."""
    file.seek(max(place - 1, 0))
    if place:
        file.readline()
    return file.tell()


def _has_reached(file: IO[bytes], place: int, number: int) -> bool:
    _go_to_line(file, place)
    seal = next(filter(None, map(_read, file)), None)
    return seal is None or seal.number >= number


def _read(line: bytes) -> Filed | None:
    try:
        content = json.loads(line)
    except ValueError:
        return None
    match content:
        case {"seal": {"number": int()}, "leaves": list()}:
            return Filed(content["seal"], content["leaves"])
    return None


def _replace(path: Path, content: bytes, mode: int) -> None:
    draft = path.with_suffix(".new")
    draft.touch(mode)
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
