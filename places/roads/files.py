"""One OpenStreetMap file: its objects, and the reason when it cannot be read."""

import mmap
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.parsers import expat

import osmium

from protocols.engine.errors import gettext_noop

from ..entries import MapError

ENTITIES = {"node": osmium.osm.NODE, "way": osmium.osm.WAY, "relation": osmium.osm.RELATION}
IDS_PER_FILE = 2**48


class ExtractError(MapError):
    """`file` is the one at fault, or None if the fault lies in no one file."""

    def __init__(self, file: Path | None, template: str, **params: object) -> None:
        super().__init__(template, **params)
        self.file = file


class OsmFile:
    def __init__(self, path: Path, number: int) -> None:
        self.path = path
        # osmium would hand a relative name that starts like a URL to curl.
        self._source = path.absolute()
        self._number = number
        with self.blamed():
            self.size = path.stat().st_size
            if not self.size:
                raise ExtractError(path, gettext_noop("The file is empty."))
            self._deleted = _deleted_in_josm(path) if path.suffix == ".osm" else {}

    def objects(self, entity: str, keys: Sequence[str] = ()) -> Iterator[Any]:
        """The nodes, ways or relations, or those that have one of `keys`."""
        processor = osmium.FileProcessor(self._source, ENTITIES[entity])
        if keys:
            processor.with_filter(osmium.filter.KeyFilter(*keys))
        if deleted := self._deleted.get(entity):
            return (each for each in processor if each.id not in deleted)
        return iter(processor)

    @property
    def has_deleted_nodes(self) -> bool:
        return "node" in self._deleted

    def feed_nodes(self, handler: osmium.NodeLocationsForWays) -> None:
        """Every node, even those marked as deleted."""
        with osmium.io.Reader(self._source, osmium.osm.NODE) as reader:
            osmium.apply(reader, handler)

    def key(self, osm_id: int) -> int:
        """An id that holds across files. Editors number new objects -1, -2... in every file."""
        return osm_id if osm_id >= 0 else osm_id % -IDS_PER_FILE - self._number * IDS_PER_FILE

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn what the parsers raise into an error that names this file."""
        try:
            yield
        except MapError:
            raise
        except (
            RuntimeError,
            ValueError,
            IndexError,
            OSError,
            expat.ExpatError,
            osmium.InvalidLocationError,
        ) as error:
            raise self._damaged(str(error)) from error

    def _damaged(self, cause: str) -> ExtractError:
        if self.path.suffix == ".osm" and (line := _line_at_fault(self.path, cause)):
            template = gettext_noop("The file is damaged or cut short at line %(line)s: %(cause)s")
            return ExtractError(self.path, template, line=line, cause=cause.rpartition(": ")[2])
        template = gettext_noop(
            "The file is damaged, cut short or not an OpenStreetMap extract: %(cause)s"
        )
        return ExtractError(self.path, template, cause=cause)


def _deleted_in_josm(path: Path) -> dict[str, set[int]]:
    """JOSM keeps deleted objects in its files, with a mark that osmium does not read."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        marks = (b'"delete"', b"'delete'", b'visible="false"', b"visible='false'")
        if all(text.find(mark) < 0 for mark in marks):
            return {}
    deleted: dict[str, set[int]] = {}

    def note(entity: str, attributes: dict[str, str]) -> None:
        if attributes.get("action") == "delete" or attributes.get("visible") == "false":
            deleted.setdefault(entity, set()).add(int(attributes.get("id", 0)))

    parser = expat.ParserCreate()
    parser.StartElementHandler = note
    with path.open("rb") as file:
        parser.ParseFile(file)
    return deleted


def _line_at_fault(path: Path, cause: str) -> int | None:
    if found := re.search(r"line (\d+)", cause):
        return int(found[1])
    # For a bad id or coordinate, osmium quotes the value, or the end of it, but not the line.
    if (found := re.search(r"'(.+)'", cause)) and path.is_file():
        value = re.escape(found[1].encode())
        attribute = re.compile(rb"\b(id|lat|lon|ref|timestamp)=[\"'][\d.-]*%b[\"']" % value)
        with path.open("rb") as file:
            return next((n for n, line in enumerate(file, 1) if attribute.search(line)), None)
    return None
