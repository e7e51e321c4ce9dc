import json
from itertools import accumulate, pairwise
from math import asinh, cos, pi, radians, sin, tan, tau
from pathlib import Path
from random import Random

import numpy as np
import pytest

from places.basemap import packing, reading
from places.basemap.reading import read_drawing
from places.basemap.tiles import Drawing

GEO = Path(__file__).parents[3] / "shared" / "geo"
ONE_WAY, BRIDGE, TUNNEL = 1, 2, 4
HERE = (50.0, 4.0)
STREET = {"highway": "residential"}
LINE = [HERE, (50.0, 4.001)]


class Extract:
    def __init__(self, path, sign=1):
        self.path, self.sign, self.ids, self.elements = path, sign, {}, []

    def add(self, kind, attributes, children, tags):
        number = self.sign * (len(self.elements) + 1)
        children += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items())
        self.elements.append(f'<{kind} id="{number}" {attributes}>{children}</{kind}>')
        return number

    def node(self, position, **tags):
        """None is a node that the extract lacks."""
        if position is None:
            return self.sign * 999_999
        if position not in self.ids:
            where = f'lat="{position[0]:.7f}" lon="{position[1]:.7f}"'
            self.ids[position] = self.add("node", where, "", tags)
        return self.ids[position]

    def way(self, positions, **tags):
        return self.add("way", "", "".join(f'<nd ref="{self.node(p)}"/>' for p in positions), tags)

    def multipolygon(self, roles, **tags):
        members = "".join(f'<member type="way" ref="{w}" role="{r}"/>' for w, r in roles.items())
        self.add("relation", "", members, {"type": "multipolygon", **tags})

    def write(self):
        self.path.write_text(f'<osm version="0.6">{"".join(self.elements)}</osm>', "utf-8")
        return self.path

    def draw(self, language="fr"):
        return Drawing(read_drawing([self.write()], language, lambda share: None))


@pytest.fixture
def extract(tmp_path):
    return Extract(tmp_path / "extract.osm")


def in_tiles(position, z):
    """The formula on the OpenStreetMap wiki's page "Slippy map tilenames"."""
    latitude, longitude = position
    return (longitude + 180) / 360 * 2**z, (1 - asinh(tan(radians(latitude))) / pi) / 2 * 2**z


def tile_at(drawing, position=HERE, z=16):
    return drawing.tile(z, *map(int, in_tiles(position, z)))


def shapes_at(drawing, position=HERE, z=16):
    return tile_at(drawing, position, z)["shapes"]


def points_of(shape):
    return list(zip(accumulate(shape[4][::2]), accumulate(shape[4][1::2]), strict=True))


def is_filled(drawing, position, z):
    """By the non-zero winding rule, as a canvas does it."""
    x, y = (1024 * (n % 1) for n in in_tiles(position, z))
    edges = [e for shape in shapes_at(drawing, position, z) for e in pairwise(points_of(shape))]
    winding = sum(
        1 if y2 > y1 else -1
        for (x1, y1), (x2, y2) in edges
        if (y1 > y) != (y2 > y) and x1 + (y - y1) * (x2 - x1) / (y2 - y1) > x
    )
    return winding != 0


def circle(radius, corners):
    angles = (tau * corner / corners for corner in range(corners))
    ring = [(50 + radius * sin(angle), 4 + radius * cos(angle)) for angle in angles]
    return [*ring, ring[0]]


def test_a_street_is_where_the_usual_tile_numbers_say(extract):
    # At zoom 10, Greenwich is the west edge of column 512, and a column is 0.3515625° wide.
    extract.way([(0, 0), (0, 0.17578125)], highway="primary", name="Équateur", ref="N 1;E 9")
    drawing = extract.draw()
    assert drawing.tile(10, 512, 512)["shapes"] == [["primary", 0, "", "N 1", [0, 0, 512, 0]]]
    assert drawing.tile(10, 514, 512)["shapes"] == []


@pytest.mark.parametrize("zxy", [(5, 16, 10), (20, 0, 0), (16, -1, 0), (16, 0, 10**30), (16, 0, 0)])
def test_a_tile_outside_the_data_is_empty(extract, zxy):
    extract.way(LINE, highway="motorway")
    assert extract.draw().tile(*zxy) == {"extent": 1024, "shapes": [], "places": []}


def test_an_extract_with_nothing_to_draw_gives_an_empty_map(extract):
    drawing = extract.draw()
    assert shapes_at(drawing) == []
    assert drawing.bounds == ((0, 0), (0, 0))


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"highway": "motorway"}, [["motorway", ONE_WAY]]),
        ({"highway": "motorway", "oneway": "no"}, [["motorway", 0]]),
        ({"highway": "tertiary", "junction": "roundabout"}, [["tertiary", ONE_WAY]]),
        ({**STREET, "bridge": "viaduct"}, [["street", BRIDGE]]),
        ({**STREET, "bridge": "no", "tunnel": "yes"}, [["street", TUNNEL]]),
        ({"highway": "footway"}, [["path", 0]]),
        ({"railway": "rail"}, [["rail", 0]]),
        ({"waterway": "canal"}, [["river", 0]]),
        ({"natural": "coastline"}, [["coast", 0]]),
        ({"highway": "proposed"}, []),
        ({"waterway": "stream", "tunnel": "culvert"}, []),
        ({"natural": "water"}, []),
    ],
)
def test_tags_decide_how_a_line_is_drawn(extract, tags, expected):
    extract.way(LINE, **tags)
    assert [shape[:2] for shape in shapes_at(extract.draw())] == expected


def test_a_one_way_street_runs_the_way_that_traffic_does(extract):
    extract.way(LINE, **STREET, oneway="-1")
    [shape] = shapes_at(extract.draw())
    start, end = points_of(shape)
    assert end[0] < start[0]


@pytest.mark.parametrize(("oneway", "count"), [("no", 1), ("yes", 2)])
def test_ways_are_joined_unless_their_traffic_is_opposed(extract, oneway, count):
    extract.way(LINE, **STREET, oneway=oneway)
    extract.way([HERE, (50.0, 3.9995)], **STREET, oneway=oneway)
    assert len(shapes_at(extract.draw())) == count


@pytest.mark.parametrize(("language", "name"), [("nl-be", "Hoogstraat"), ("en", "Haute - Hoog")])
def test_names_are_in_the_centres_language_where_there_is_one(extract, language, name):
    extract.way(LINE, **STREET, name="Haute - Hoog", **{"name:nl": "Hoogstraat"})
    assert shapes_at(extract.draw(language))[0][2] == name


def test_detail_comes_with_the_zoom(extract):
    extract.node((50.0001, 4.0), place="town", name="Ville", population="about 9")
    extract.way([HERE, (50.00002, 4.0001), (50.0, 4.0002)], highway="primary")
    extract.way(LINE, **STREET)
    drawing = extract.draw()
    assert [(s[0], len(points_of(s))) for s in shapes_at(drawing, z=10)] == [("primary", 2)]
    assert [len(points_of(shape)) for shape in shapes_at(drawing, z=19)] == [3, 2]
    assert [place[:2] for place in tile_at(drawing, z=10)["places"]] == [["town", "Ville"]]
    assert tile_at(drawing, z=18)["places"] == []


@pytest.mark.parametrize("sign", [1, -1])
def test_no_road_is_invented_across_missing_nodes_in_an_unsorted_file(tmp_path, sign):
    extract = Extract(tmp_path / "edited.osm", sign)
    extract.way([HERE, (50, 4.0002), None, (50, 4.0004), (50, 4.0006), None, (50, 4.001)], **STREET)
    extract.way([None, HERE], highway="primary")
    extract.elements.reverse()
    # A tile at zoom 16 is 0.0055° wide, so 0.0002° is 37 of its 1,024 units.
    lengths = [shape[4][2:] for shape in shapes_at(extract.draw())]
    assert lengths == [[pytest.approx(37, abs=1), 0]] * 2


def test_what_two_extracts_share_is_drawn_once(tmp_path):
    extracts = [Extract(tmp_path / name, sign=-1) for name in ("one.osm", "other.osm")]
    for extract, highway in zip(extracts, ("primary", "secondary"), strict=True):
        extract.way(LINE, **STREET)
        extract.way([HERE, (50.001, 4.0)], highway=highway)
    shares = []
    drawing = Drawing(read_drawing([e.write() for e in extracts], "fr", shares.append))
    assert [shape[0] for shape in shapes_at(drawing)] == ["primary", "secondary", "street"]
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("z", [10, 14, 19])
def test_a_large_lake_keeps_its_shore_and_its_island(extract, z):
    shore = circle(0.05, 600)
    roles = {extract.way(shore[:301]): "outer", extract.way(shore[:299:-1]): "outer"}
    extract.multipolygon({**roles, extract.way(circle(0.01, 200)): "inner"}, natural="water")
    drawing = extract.draw()
    for radius, is_water in ((0.005, False), (0.015, True), (0.045, True), (0.055, False)):
        assert {is_filled(drawing, position, z) for position in circle(radius, 7)} == {is_water}


def test_a_lake_that_the_extract_cuts_floods_nothing(extract):
    shore, island = extract.way(circle(0.05, 20)[:15]), extract.way(circle(0.01, 8))
    extract.multipolygon({shore: "outer", 999: "outer", island: "inner"}, natural="water")
    assert shapes_at(extract.draw(), z=10) == []


@pytest.mark.parametrize(
    ("module", "limit", "value"), [(reading, "MOST_BUILDINGS", 1), (packing, "BUDGET_BYTES", 200)]
)
def test_buildings_are_left_out_when_they_do_not_fit(extract, monkeypatch, module, limit, value):
    extract.way(LINE, **STREET)
    for radius in (0.0001, 0.0002):
        extract.way(circle(radius, 4), building="yes")
    assert [shape[0] for shape in shapes_at(extract.draw())] == ["street", "building", "building"]
    monkeypatch.setattr(module, limit, value)
    assert [shape[0] for shape in shapes_at(extract.draw())] == ["street"]


def test_bounds_ignore_a_stray_node(extract):
    for row in range(11):
        extract.way([(50 + row / 100, 4.0), (50 + row / 100, 4.2)], **STREET)
    extract.way([HERE, (0.0, 0.0)], highway="service")
    assert np.allclose(extract.draw().bounds, ((50, 4), (50.1, 4.2)))


def test_a_crowded_tile_stays_small_and_keeps_its_main_road_and_its_water(extract):
    random = Random(1)
    for number in range(1500):
        line = [(50 + random.random() / 1000, 4 + random.random() / 1000) for _ in range(3)]
        extract.way(line, **STREET, name=f"{'é' * 30} {number}")
    extract.way(LINE, highway="primary")
    extract.way(circle(0.001, 8), natural="water")
    tile = tile_at(extract.draw())
    assert 50_000 < len(json.dumps(tile)) < 100_000
    assert {shape[0] for shape in tile["shapes"]} == {"primary", "street", "water"}


@pytest.mark.skipif(not GEO.is_dir(), reason="needs the real extracts in ../shared/geo")
def test_bondy_has_its_canal_and_its_bridges():
    arrays = read_drawing([GEO / "bondy-north.osm.pbf"], "fr", lambda share: None)
    assert not any(array.dtype.hasobject for array in arrays.values())
    for array in arrays.values():
        array.flags.writeable = False
    shapes = shapes_at(Drawing(arrays), (48.908, 2.485), z=14)
    assert "Canal de l'Ourcq" in {shape[2] for shape in shapes if shape[0] == "river"}
    assert any(shape[1] & BRIDGE for shape in shapes)
