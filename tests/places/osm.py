"""Invented OpenStreetMap files, drawn in metres east and north of one point."""

from itertools import count
from math import cos, pi, radians
from xml.sax.saxutils import quoteattr

import osmium

ORIGIN = (50.0, 4.0)
METRES_A_DEGREE = 12_742_000 * pi / 360


def at(east, north=0):
    latitude = ORIGIN[0] + north / METRES_A_DEGREE
    return latitude, ORIGIN[1] + east / METRES_A_DEGREE / cos(radians(ORIGIN[0]))


class Osm:
    """Ways that pass through the same point share a node. In a keyword, `__` stands for `:`."""

    def __init__(self, ids=None):
        self.ids = ids or count(1)
        self.nodes, self.ways, self.relations = {}, {}, {}
        self.points = {}

    def node(self, point, **tags):
        if point not in self.points:
            self.points[point] = next(self.ids)
        number = self.points[point]
        if tags or number not in self.nodes:
            latitude, longitude = at(*point)
            position = f'lat="{latitude:.7f}" lon="{longitude:.7f}"'
            self.nodes[number] = f'<node id="{number}" {position}>{_tags(tags)}</node>'
        return number

    def way(self, *points, **tags):
        nodes = "".join(f'<nd ref="{self.node(point)}"/>' for point in points)
        number = next(self.ids)
        self.ways[number] = f'<way id="{number}">{nodes}{_tags(tags)}</way>'
        return number

    def road(self, *points, highway="residential", **tags):
        return self.way(*points, highway=highway, **tags)

    def relation(self, members, kind="way", role="outer", **tags):
        listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for ref in members)
        number = next(self.ids)
        self.relations[number] = f'<relation id="{number}">{listed}{_tags(tags)}</relation>'

    def leave_out(self, *points):
        for point in points:
            del self.nodes[self.points[point]]

    def write(self, path, ways_first=False):
        """As XML, with one object a line from line 2, or as PBF if the name says so."""
        lines = [*self.nodes.values(), *self.ways.values(), *self.relations.values()]
        text = "\n".join(['<osm version="0.6">', *(lines[::-1] if ways_first else lines), "</osm>"])
        if path.suffix == ".pbf":
            with osmium.SimpleWriter(path, overwrite=True) as writer:
                for each in osmium.FileProcessor(osmium.io.FileBuffer(text.encode(), "osm")):
                    writer.add(each)
        else:
            path.write_text(text, encoding="utf-8")
        return path


def _tags(tags):
    return "".join(
        f'<tag k="{key.replace("__", ":")}" v={quoteattr(value)}/>' for key, value in tags.items()
    )
