"""The backup's format: a ZIP archive whose manifest gives the size and hash of each member."""

import hashlib
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO, Literal
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

import pydantic
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

MANIFEST = "manifest.json"
DATABASE = "database.dump"
SECRET = "secret-key"
CHUNK = 2**20


class BackupError(Exception):
    pass


class Member(pydantic.BaseModel):
    size: int
    sha256: str


class Manifest(pydantic.BaseModel):
    format: Literal[1]
    made_at: datetime
    pg_dump: int
    migrations: list[tuple[str, str]]
    members: dict[str, Member]


def name_of(seal_file: Path) -> str:
    return f"seals/{seal_file.name}"


def secret_key() -> bytes:
    """Second factors are encrypted with it. Empty where it is not set."""
    try:
        return os.fsencode(str(settings.SECRET_KEY))
    except ImproperlyConfigured:
        return b""


def chunks(source: IO[bytes], limit: int | None = None) -> Iterator[bytes]:
    while chunk := source.read(CHUNK if limit is None else min(CHUNK, limit)):
        limit = None if limit is None else limit - len(chunk)
        yield chunk


def measure(content: Iterable[bytes], copy: IO[bytes] | None = None) -> Member:
    size, digest = 0, hashlib.sha256()
    for chunk in content:
        size += len(chunk)
        digest.update(chunk)
        if copy:
            copy.write(chunk)
    return Member(size=size, sha256=digest.hexdigest())


def add(archive: ZipFile, name: str, content: Iterable[bytes]) -> Member:
    entry = ZipInfo(name)
    # pg_dump compresses its own output.
    entry.compress_type = ZIP_STORED if name == DATABASE else ZIP_DEFLATED
    entry.external_attr = 0o600 << 16
    with archive.open(entry, "w", force_zip64=True) as member:
        return measure(content, member)


@contextmanager
def private_file(path: Path) -> Iterator[IO[bytes]]:
    """It has mode 0600 from the start, and takes its name only once it is whole and on disk."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    try:
        with open(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        draft.rename(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def checked(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """The archive, once every byte of it has been read and found as it was written."""
    with path.open("rb") as file:
        name = "its table of contents"
        try:
            archive = ZipFile(file)
            with archive.open(name := MANIFEST) as member:
                manifest = Manifest.model_validate_json(member.read(CHUNK))
            for name in dict.fromkeys([DATABASE, *manifest.members, *archive.namelist()]):
                with archive.open(name) as member:
                    if name != MANIFEST and measure(chunks(member)) != manifest.members[name]:
                        raise BadZipFile
        except (BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError):
            raise BackupError(
                f"{path} is damaged, or is not a backup that this release can read:"
                f" {name} is missing or not as it was written."
            ) from None
        yield archive, manifest
