"""Reads what the base map shows from OpenStreetMap extracts."""

from array import array
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import osmium
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY, Way

from places.arrays import Arrays
from places.entries import Progress

from . import legend
from .legend import Style
from .outlines import POINT_BYTES, Line, encloses, is_ring, join, reverse
from .packing import pack_sketch
from .sketch import Place, Sketch

MOST_BUILDINGS = 150_000
WKB_HEADER_BYTES = 9


def read_drawing(paths: list[Path], language: str, progress: Progress) -> Arrays:
    sketch = Sketch()
    steps = (_read_places, _read_ways, _read_multipolygons, _read_buildings)
    for index, path in enumerate(paths):
        extract = Extract(path, language)
        for done, step in enumerate(steps, start=1):
            step(extract, sketch)
            progress(0.8 * (index + done / len(steps)) / len(paths))
        # Its nodes take more memory than anything else.
        del extract
    arrays = pack_sketch(sketch)
    progress(1)
    return arrays


class Extract:
    """One file. Its nodes are all read before any way, so their order does not matter."""

    def __init__(self, path: Path, language: str) -> None:
        self.path = path
        self.language = language
        self._wkb = osmium.geom.WKBFactory()
        self._store = osmium.index.create_map("flex_mem")
        self._locations = osmium.NodeLocationsForWays(self._store)
        self._locations.ignore_errors()
        with osmium.io.Reader(path, NODE) as reader:
            osmium.apply(reader, self._locations)

    def read(self, entities: osmium.osm.osm_entity_bits, *filters: Any) -> Iterator[Any]:
        processor = osmium.FileProcessor(self.path, entities)
        for one in filters:
            processor.with_filter(one)
        return iter(processor)

    def ways(self, *filters: Any) -> Iterator[Way]:
        return self.read(WAY, *filters, self._locations)

    def stretches(self, way: Way) -> list[Line]:
        """The way as one line, or as several where the extract lacks some of its nodes."""
        try:
            return [bytes.fromhex(self._wkb.create_linestring(way))[WKB_HEADER_BYTES:]]
        except (osmium.InvalidLocationError, RuntimeError):
            points = [self._point(node) for node in way.nodes]
        lines = (b"".join(run) for is_known, run in groupby(points, bool) if is_known)
        return [line for line in lines if len(line) > POINT_BYTES]

    def ring(self, way: Way) -> Line | None:
        if len(way.nodes) < 4 or not way.is_closed():
            return None
        line = b"".join(self.stretches(way))
        line = line if is_ring(line) else line + line[:POINT_BYTES]
        return line if is_ring(line) else None

    def _point(self, node: osmium.osm.NodeRef) -> bytes:
        if node.ref < 0:
            return self._drafts.get(node.ref, b"")
        return _bytes_of(node.location)

    @cached_property
    def _drafts(self) -> dict[int, bytes]:
        """Nodes drawn in an editor have negative ids, which osmium's store does not keep."""
        return {node.id: _bytes_of(node.location) for node in self.read(NODE) if node.id < 0}


def _bytes_of(location: osmium.osm.Location) -> bytes:
    return array("d", (location.lon, location.lat)).tobytes() if location.valid() else b""


def _read_places(extract: Extract, sketch: Sketch) -> None:
    for node in extract.read(NODE, KeyFilter("place", "railway")):
        kind = legend.place_kind(node.tags)
        if kind and node.location.valid() and (name := legend.name_in(node.tags, extract.language)):
            population = node.tags.get("population", "")
            people = int(population) if population.isdecimal() else 0
            sketch.places.add(Place(kind, name, node.lon, node.lat, people))


def _read_ways(extract: Extract, sketch: Sketch) -> None:
    for way in extract.ways(KeyFilter(*legend.KEYS)):
        tags = way.tags
        if style := legend.line_style(tags, extract.language):
            is_backwards = style.marks and tags.get("oneway") == "-1"
            for line in extract.stretches(way):
                sketch.lines[style][reverse(line) if is_backwards else line] = None
        elif (style := legend.area_style(tags)) and (ring := extract.ring(way)):
            sketch.rings[style][ring] = None


class Multipolygon(NamedTuple):
    style: Style
    outer: list[int]
    inner: list[int]


def _read_multipolygons(extract: Extract, sketch: Sketch) -> None:
    """osmium can assemble these too, but only from sorted files."""
    areas = []
    for relation in extract.read(RELATION, TagFilter(("type", "multipolygon"))):
        if style := legend.area_style(relation.tags):
            area = Multipolygon(style, [], [])
            for member in relation.members:
                if member.type == "w":
                    (area.inner if member.role == "inner" else area.outer).append(member.ref)
            areas.append(area)
    if not areas:
        return
    wanted = {way for area in areas for way in (*area.outer, *area.inner)}
    lines = {way.id: extract.stretches(way) for way in extract.ways() if way.id in wanted}

    def rings_of(ways: list[int]) -> list[Line]:
        # A ring that the extract's edge has cut is left out: closing it could flood a town.
        parts = [line for way in dict.fromkeys(ways) for line in lines.get(way, ())]
        closed = [line for line in parts if is_ring(line)]
        joined = join([line for line in parts if not is_ring(line)], directed=False)
        return closed + [line for line in joined if is_ring(line)]

    for area in areas:
        outer = rings_of(area.outer)
        for ring in outer:
            sketch.rings[area.style][ring] = None
        for hole in rings_of(area.inner):
            if any(encloses(ring, hole) for ring in outer):
                sketch.holes[area.style][hole] = None


def _read_buildings(extract: Extract, sketch: Sketch) -> None:
    if sketch.buildings is None:
        return
    for way in extract.ways(KeyFilter("building")):
        if way.tags.get("building") != "no" and (ring := extract.ring(way)):
            sketch.buildings[ring] = None
            if len(sketch.buildings) > MOST_BUILDINGS:
                sketch.buildings = None
                return
