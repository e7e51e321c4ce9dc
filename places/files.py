"""Unpack the files of an import, and tell registers from extracts by what they hold."""

import bz2
import gzip
import hashlib
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from protocols.engine.errors import gettext_noop as _

from .addresses.registers import resembles_a_register
from .entries import MapError

MB = 1_000_000
MAX_FILES = 20
MAX_FILE_MB = 2000
MAX_UNPACKED_MB = 4000
# A gzipped file in a zip archive, and no deeper.
MAX_DEPTH = 2

_ZIP = b"PK\x03\x04"
_STREAMS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (EOFError, gzip.BadGzipFile, lzma.LZMAError, zipfile.BadZipFile, zlib.error, OSError)
# An archive's other members are its notes and licences.
_DATA_MEMBER = re.compile(r"(?!__MACOSX/).*\.(csv|tsv|osm|pbf|gz|bz2|xz)", re.IGNORECASE)


class Given(NamedTuple):
    """A file under the name that its sender knows it by."""

    name: str
    path: Path


class Sources(NamedTuple):
    registers: list[Given]
    extracts: list[Given]


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Name the file in a MapError that does not name one yet."""
    try:
        yield
    except MapError as error:
        error.name = error.name or name
        raise


def fingerprint(file: Given) -> dict[str, object]:
    with file.path.open("rb") as source:
        digest = hashlib.file_digest(source, "sha256").hexdigest()
    return {"name": file.name, "bytes": file.path.stat().st_size, "sha256": digest}


def unpack(files: list[Given], folder: Path) -> Sources:
    """Plain copies go into the folder."""
    if len(files) > MAX_FILES:
        raise MapError(_("Give at most %(limit)s files at a time."), limit=MAX_FILES)
    for file in files:
        with blaming(file.name):
            _check_size(file.path)
    unpacker = _Unpacker(folder)
    for file in files:
        unpacker.add(file)
    return unpacker.sources


def _check_size(path: Path) -> None:
    if not path.is_file():
        raise MapError(_("There is no such file."))
    if path.stat().st_size > MAX_FILE_MB * MB:
        raise MapError(_("The file is larger than %(limit)s MB."), limit=MAX_FILE_MB)


class _Unpacker:
    def __init__(self, folder: Path) -> None:
        self.folder, self.sources = folder, Sources([], [])
        self.copies, self.room = 0, MAX_UNPACKED_MB * MB

    def add(self, file: Given, depth: int = 0) -> None:
        with blaming(file.name):
            with file.path.open("rb") as source:
                start = source.read(4096)
            if not start:
                raise MapError(_("The file is empty."))
            if start.startswith((_ZIP, *_STREAMS)) and depth < MAX_DEPTH:
                before = self.sources.registers.copy(), self.sources.extracts.copy()
                for member in self._members(file, start):
                    self.add(member, depth + 1)
                self._drop_other_tables(Sources(*before))
            elif start[4:15] == b"\x0a\x09OSMHeader":
                self._add_extract(file, ".osm.pbf")
            elif re.search(rb"<osm[\s>]", start):
                self._add_extract(file, ".osm")
            else:
                self.sources.registers.append(file)

    def _drop_other_tables(self, before: Sources) -> None:
        """An archive may hold other tables beside its data. If it has only those, it is refused."""
        added = self.sources.registers[len(before.registers) :]
        kept = [file for file in added if resembles_a_register(file.path)]
        if kept or self.sources.extracts != before.extracts:
            self.sources.registers[len(before.registers) :] = kept

    def _add_extract(self, file: Given, suffix: str) -> None:
        """The reader goes by a file's name, which may be anything."""
        link = self._new_path(suffix)
        link.symlink_to(file.path.resolve())
        self.sources.extracts.append(Given(file.name, link))

    def _members(self, file: Given, start: bytes) -> list[Given]:
        try:
            if start.startswith(_ZIP):
                return self._zipped(file)
            opener = next(opener for magic, opener in _STREAMS.items() if start.startswith(magic))
            with opener(file.path) as source:
                return [Given(file.name, self._copy(source))]
        except _DAMAGE as error:
            if getattr(error, "errno", None):
                # The disk is at fault, and not the file.
                raise
            raise MapError(_("The compressed file is damaged or cut short.")) from None

    def _zipped(self, file: Given) -> list[Given]:
        with zipfile.ZipFile(file.path) as archive:
            wanted = [info for info in archive.infolist() if _DATA_MEMBER.fullmatch(info.filename)]
            if not wanted:
                message = _("The archive holds no CSV or OSM file. Save a workbook as CSV first.")
                raise MapError(message)
            self._check_room(sum(info.file_size for info in wanted))
            members = []
            for info in wanted:
                try:
                    source = archive.open(info)
                except (RuntimeError, NotImplementedError):
                    message = _("The archive has a password or an unusual format. Unpack it first.")
                    raise MapError(message) from None
                with source:
                    members.append(Given(f"{file.name} › {info.filename}", self._copy(source)))
            return members

    def _copy(self, source: IO[bytes]) -> Path:
        path = self._new_path("")
        with path.open("wb") as target:
            while content := source.read(2**20):
                self._check_room(len(content))
                self.room -= target.write(content)
        return path

    def _check_room(self, size: int) -> None:
        if size > self.room:
            message = _("Once unpacked, the files are larger than %(limit)s MB.")
            raise MapError(message, limit=MAX_UNPACKED_MB)

    def _new_path(self, suffix: str) -> Path:
        self.copies += 1
        return self.folder / f"source-{self.copies}{suffix}"
