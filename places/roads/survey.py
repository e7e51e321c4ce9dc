"""The passes over the files that gather what is needed, before any geometry is worked out.

Relations are read first, then ways, then nodes, so the order inside a file does not matter.
"""

from array import array
from collections.abc import Callable, Iterator, Sequence
from sys import intern
from typing import Any, NamedTuple

import numpy as np

from ..entries import Kind, Progress
from . import names as naming
from .driving import Driving, Tags, barrier_seconds, driving, is_roundabout
from .files import OsmFile
from .locating import locate
from .names import Names
from .shapes import Nodes, Shapes, distinct

NAME_KEYS = ("name", "name:fr", "name:nl", "name:de")
WAY_KEYS = (*NAME_KEYS, "highway", "route", "addr:housenumber")
NODE_KEYS = (*NAME_KEYS, "ref", "barrier", "emergency", "addr:housenumber")
OBJECTS_PER_REPORT = 5000
# Roughly, for the progress bar.
BYTES_PER_OBJECT = {".pbf": 50, ".osm": 700}


class Road(NamedTuple):
    """A way that can be driven, or has a name, or both."""

    id: int
    driving: Driving | None
    names: Names
    roundabout: bool


class Feature(NamedTuple):
    """An address, a place or a town, with the index of its outline."""

    kind: Kind
    names: Names
    outline: int
    number: str
    city: Names
    postcode: str
    is_municipality: bool = False


class Boundary(NamedTuple):
    names: Names
    ways: list[int]


class Survey:
    def __init__(self, language: str, check_size: Callable[[int], None]) -> None:
        self.language = language
        self.roads: list[Road] = []
        self.road_shapes = Shapes()
        self.features: list[Feature] = []
        self.outlines = Shapes()
        # The index of its outline, its description and its opening hours.
        self.defibrillators: list[tuple[int, str, str]] = []
        self.barriers: dict[int, float] = {}
        self.boundaries: list[Boundary] = []
        # The node ids of the ways that relations are made of.
        self.members: dict[int, array[int]] = {}
        # Names by the `name` tag of a street, where that is not the name to show.
        self.bilingual: dict[str, Names] = {}

        self._check_size = check_size
        self._driven_points = 0
        self._areas: list[tuple[Tags, list[int]]] = []
        self._street_of: dict[str, dict[int, Names]] = {"n": {}, "w": {}}
        self._seen: dict[str, set[int]] = {"n": set(), "w": set(), "r": set()}
        self._shared: dict[Any, Any] = {}
        # Id, y and x of the nodes whose position came with their way.
        self._inline = array("q")

    def read(self, files: Sequence[OsmFile], progress: Progress) -> Nodes:
        for file in files:
            with file.blamed():
                self._read_relations(file)
        expected = sum(file.size / BYTES_PER_OBJECT.get(file.path.suffix, 50) for file in files)
        for done, _ in enumerate(self._read_tagged(files), 1):
            if done % OBJECTS_PER_REPORT == 0:
                progress(0.8 * done / (done + expected / 2))
        for file in files:
            with file.blamed():
                self._read_members(file)
        for tags, ways in self._areas:
            self._add_features(tags, [n for way in ways for n in self.members[way]])
        for gathered in (self._seen, self._street_of, self._shared):
            gathered.clear()
        ids = np.concatenate([self.road_shapes.ids, self.outlines.ids, *self.members.values()])
        return locate(distinct(ids), files, self._inline, lambda share: progress(0.8 + share / 5))

    def _read_relations(self, file: OsmFile) -> None:
        for relation in file.objects("relation", NAME_KEYS):
            tags = dict(relation.tags)
            names = naming.names_of(tags, self.language)
            if tags.get("type") == "associatedStreet":
                # Many French addresses name their street only in this way.
                for member in relation.members:
                    if member.role == "house" and member.type in self._street_of:
                        self._street_of[member.type][file.key(member.ref)] = names
                continue
            is_area = tags.get("type") in ("multipolygon", "site") and naming.kind_of_place(tags)
            if not (is_area or _is_municipal_boundary(tags)):
                continue
            ways = [file.key(member.ref) for member in relation.members if member.type == "w"]
            ways = list(dict.fromkeys(ways))
            self.members.update({way: array("q") for way in ways})
            if _is_municipal_boundary(tags):
                self.boundaries.append(Boundary(names, ways))
            elif self._is_new("r", file.key(relation.id)):
                self._areas.append((tags, ways))

    def _read_tagged(self, files: Sequence[OsmFile]) -> Iterator[None]:
        """Yields after each object, so that progress can be counted."""
        for file in files:
            with file.blamed():
                for way in file.objects("way", WAY_KEYS):
                    self._add_way(file.key(way.id), dict(way.tags), self._node_ids(file, way))
                    yield
                for node in file.objects("node", NODE_KEYS):
                    if self._is_new("n", key := file.key(node.id)):
                        self._add_node(key, dict(node.tags))
                    yield

    def _read_members(self, file: OsmFile) -> None:
        if not self.members:
            return
        for way in file.objects("way"):
            known = self.members.get(key := file.key(way.id))
            if known is not None and len(way.nodes) > len(known):
                self.members[key] = array("q", self._node_ids(file, way))

    def _node_ids(self, file: OsmFile, way: Any) -> list[int]:
        nodes = way.nodes
        if len(nodes) and nodes[0].location.valid():
            # Overpass's `out geom` puts the positions in the way, and lists no nodes.
            for node in nodes:
                self._inline.extend((file.key(node.ref), node.y, node.x))
        return [file.key(node.ref) for node in nodes]

    def _add_way(self, key: int, tags: Tags, ids: list[int]) -> None:
        # Neighbouring extracts may each hold a different part of one way.
        # The id is hashed as text, since -1 and -2 have the same hash.
        if not ids or not self._is_new("w", hash((str(key), *ids))):
            return
        how = driving(tags)
        names = naming.street_names(tags, self.language) if naming.is_street(tags) else ()
        if how or names:
            self.roads.append(Road(key, self._share(how), self._share(names), is_roundabout(tags)))
            self.road_shapes.add(ids)
        if how:
            self._driven_points += len(ids)
            self._check_size(self._driven_points)
        if names and tags.get("name", names[0]) != names[0]:
            spellings = {name: tags[name] for name in NAME_KEYS if name in tags}
            self.bilingual[tags["name"]] = naming.names_of(spellings, self.language)
        if names:
            for structure in ("bridge:name", "tunnel:name"):
                if structure in tags:
                    self._add_features({"man_made": "bridge", "name": tags[structure]}, ids)
        elif _is_municipal_boundary(tags) and ids[0] == ids[-1] and key not in self.members:
            self.members[key] = array("q", ids)
            self.boundaries.append(Boundary(naming.names_of(tags, self.language), [key]))
        else:
            self._add_features(tags, ids, self._street_of["w"].get(key, ()))

    def _add_node(self, key: int, tags: Tags) -> None:
        if seconds := barrier_seconds(tags):
            self.barriers[key] = seconds
        if tags.get("emergency") != "defibrillator":
            self._add_features(tags, [key], self._street_of["n"].get(key, ()))
        elif tags.get("access") != "no":
            description = naming.describe_defibrillator(tags, self.language)
            hours = tags.get("opening_hours", "")
            self.defibrillators.append((self.outlines.add([key]), description, hours))

    def _add_features(self, tags: Tags, ids: list[int], street: Names = ()) -> None:
        found: list[tuple[Kind, Names, str]] = []
        if "addr:housenumber" in tags:
            street = self._part(tags, "addr:street") or street or self._part(tags, "addr:place")
            found += [(Kind.ADDRESS, street, n) for n in naming.house_numbers(tags) if street]
        if tags.get("highway") == "motorway_junction":
            found.append((Kind.PLACE, naming.exit_names(tags, self.language), ""))
        elif not tags.keys().isdisjoint(NAME_KEYS) and (kind := naming.kind_of_place(tags)):
            found.append((kind, naming.names_of(tags, self.language), ""))
        if not (found := [each for each in found if each[1]]):
            return
        outline = self.outlines.add(ids)
        city, postcode = self._part(tags, "addr:city"), intern(tags.get("addr:postcode", ""))
        for kind, names, number in found:
            municipality = kind is Kind.TOWN and tags["place"] in naming.MUNICIPALITIES
            self.features.append(
                Feature(kind, names, outline, intern(number), city, postcode, municipality)
            )

    def _part(self, tags: Tags, key: str) -> Names:
        """The street or the city of an address."""
        names: Names = self._share(naming.names_of(tags, self.language, key)) if key in tags else ()
        return names

    def _share(self, value: Any) -> Any:
        """One copy of a value that many objects have."""
        return self._shared.setdefault(value, value)

    def _is_new(self, entity: str, key: int) -> bool:
        is_new = key not in self._seen[entity]
        self._seen[entity].add(key)
        return is_new


def _is_municipal_boundary(tags: Tags) -> bool:
    return tags.get("boundary") == "administrative" and tags.get("admin_level") == "8"
