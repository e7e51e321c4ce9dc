from itertools import count
from pathlib import Path

import pytest

from places.entries import Kind, MapError
from places.geometry import metres
from places.roads import extracts, survey
from places.roads.extracts import read_extract
from places.roads.names import names_of
from places.roads.network import Network
from tests.places.osm import Osm, at

SHARED = Path(__file__).parents[3] / "shared" / "geo"
BILINGUAL = {"name": "Rue Haute - Hoogstraat", "name:fr": "Rue Haute", "name:nl": "Hoogstraat"}
BOUNDARY = {"type": "boundary", "boundary": "administrative", "admin_level": "8"}


def read(*paths, language="fr"):
    return read_extract(list(paths), language, lambda share: None)


def seconds(extract, start, end):
    return Network(extract.network).seconds_from(at(*start), [at(*end)])[0]


def lies_at(entry, *point):
    return metres((entry.latitude, entry.longitude), at(*point)) < 1


def refusal(*paths):
    with pytest.raises(MapError) as raised:
        read(*paths)
    return raised.value


@pytest.fixture
def osm():
    """With one unnamed kilometre of street, which takes 144 seconds."""
    osm = Osm()
    osm.road((0, 0), (1000, 0))
    return osm


@pytest.fixture
def entries(osm, tmp_path):
    def entries(kind, language="fr"):
        extract = read(osm.write(tmp_path / "map.osm"), language=language)
        return [entry for entry in extract.entries if entry.kind is kind]

    return entries


@pytest.mark.parametrize(("name", "ways_first"), [("a.osm", True), ("a.osm.pbf", False)])
def test_both_formats_in_any_order(osm, tmp_path, name, ways_first):
    osm.road((0, 0), (0, 50), highway="footway")
    shares = []
    extract = read_extract([osm.write(tmp_path / name, ways_first)], "fr", shares.append)
    assert (extract.roads, seconds(extract, (0, 0), (1000, 0))) == (1, 144)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_positions_inside_ways_as_overpass_gives_them(tmp_path):
    nodes = "".join(f'<nd ref="{n}" lat="{at(n)[0]}" lon="{at(n)[1]:.7f}"/>' for n in (1, 1001))
    way = f'<way id="1">{nodes}<tag k="highway" v="residential"/></way>'
    (tmp_path / "a.osm").write_text(f'<osm version="0.6">{way}</osm>')
    assert seconds(read(tmp_path / "a.osm"), (1, 0), (1001, 0)) == 144


def test_a_way_is_cut_at_a_missing_node(osm, tmp_path):
    osm.road((1000, 0), (2000, 0), (2500, 900), (3000, 0), (5000, 0))
    osm.leave_out((2500, 900))
    extract = read(osm.write(tmp_path / "a.osm"))
    assert seconds(extract, (0, 0), (2000, 0)) == 288
    assert seconds(extract, (3000, 0), (5000, 0)) == 288
    assert seconds(extract, (0, 0), (5000, 0)) is None


def test_overlapping_files_join_and_nothing_is_listed_twice(osm, tmp_path):
    osm.road((1000, 0), (2000, 0), (3000, 0), name="Grand-Rue")
    osm.node((5, 5), amenity="school", name="École")
    osm.node((6, 6), emergency="defibrillator")
    osm.leave_out((3000, 0))
    west = osm.write(tmp_path / "west.osm")
    osm.node((3000, 0))
    osm.leave_out((0, 0))
    extract = read(west, osm.write(tmp_path / "east.osm.pbf"))
    assert seconds(extract, (0, 0), (3000, 0)) == 432
    assert sorted(entry.names for entry in extract.entries) == [("Grand-Rue",), ("École",)]
    assert (extract.roads, len(extract.defibrillators)) == (2, 1)


def test_new_and_deleted_objects_from_josm(osm, tmp_path):
    paths = []
    for north in (1000, -1000):
        edited = Osm(count(-1, -1))
        edited.points[0, 0] = osm.points[0, 0]
        edited.road((0, 0), (0, north))
        deleted = edited.road((0, 0), (0, north), highway="primary", name="Gone")
        edited.ways[deleted] = edited.ways[deleted].replace("<way", "<way action='delete'")
        paths.append(edited.write(tmp_path / f"{north}.osm"))
    extract = read(*paths)
    assert seconds(extract, (0, -1000), (0, 1000)) == 288
    assert list(extract.entries) == []


def test_ways_with_too_few_or_repeated_nodes(osm, tmp_path):
    osm.road(name="Nothing")
    osm.road((0, 0), name="A point")
    osm.road((1000, 0), (1000, 0), (1000, 0.001), (2000, 0), name=" ", ref=";")
    extract = read(osm.write(tmp_path / "a.osm"))
    assert seconds(extract, (0, 0), (2000, 0)) == 288
    assert [entry.names for entry in extract.entries] == [("A point",)]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [("</way>\n</osm>", "", 4), ('id="2" lat="', 'id="2" lat="north', 3), ('f="2"', 'f="b"', 4)],
)
def test_damaged_xml_is_refused_with_its_line(osm, tmp_path, old, new, line):
    good, bad = osm.write(tmp_path / "good.osm"), tmp_path / "bad.osm"
    bad.write_text(good.read_text().replace(old, new))
    error = refusal(good, bad)
    assert (error.file, error.params["line"]) == (bad, line)


@pytest.mark.parametrize("name", ["a.osm", "a.osm.pbf"])
@pytest.mark.parametrize(
    "spoil",
    [lambda b: b[:-9], lambda b: b"", lambda b: b"numero;rep\n", lambda b: b[:-30] + b"\xff" * 30],
)
def test_a_damaged_file_is_named(osm, tmp_path, name, spoil):
    path = osm.write(tmp_path / name)
    path.write_bytes(spoil(path.read_bytes()))
    error = refusal(path)
    assert error.file == path
    assert "damaged" in str(error) or "empty" in str(error)


@pytest.mark.parametrize("content", ["nothing", "footway", "no nodes", "one-way", "ferry"])
def test_a_file_with_no_road_to_drive(tmp_path, content):
    osm = Osm()
    tags = {"footway": {"highway": "footway"}, "ferry": {"route": "ferry"}}
    if content != "nothing":
        osm.way((0, 0), (900, 0), **tags.get(content, {"highway": "motorway"}))
    if content == "no nodes":
        osm.nodes.clear()
    error = refusal(osm.write(tmp_path / "a.osm"))
    assert (error.file, "no road" in str(error)) == (tmp_path / "a.osm", True)


def test_too_many_nodes(osm, tmp_path, monkeypatch):
    monkeypatch.setattr(extracts, "MAX_NODES", 1)
    error = refusal(osm.write(tmp_path / "a.osm"), osm.write(tmp_path / "b.osm"))
    assert (error.file, error.params) == (None, {"limit": 1})


def test_the_language_chooses_only_among_the_names_on_the_street_sign():
    assert names_of(BILINGUAL, "fr") == ("Rue Haute", "Rue Haute - Hoogstraat", "Hoogstraat")
    assert names_of(BILINGUAL, "nl")[0] == "Hoogstraat"
    assert names_of({"name": "Antwerpen", "name:fr": "Anvers"}, "fr") == ("Antwerpen", "Anvers")
    assert names_of({"name": "A - B", "old_name": "C;D"}, "nl") == ("A - B", "A", "B", "C", "D")


def test_addresses(osm, entries):
    osm.road((0, 9), (50, 9), **BILINGUAL)
    house = [(10, 10), (30, 10), (30, 20), (10, 20), (10, 10)]
    osm.way(*house, addr__housenumber="12;14", addr__street=BILINGUAL["name"])
    osm.node((1, 1), addr__housenumber="3 bis", addr__place="Le Bourg", addr__postcode="01290")
    osm.node((2, 2), addr__housenumber="4")
    member = osm.node((3, 3), addr__housenumber="5")
    osm.relation([member], "node", "house", type="associatedStreet", name="Rue Basse")
    found = entries(Kind.ADDRESS, "nl")
    assert [(each.number, each.names[0], each.postcode) for each in found] == [
        ("12", "Hoogstraat", ""),
        ("14", "Hoogstraat", ""),
        ("3 bis", "Le Bourg", "01290"),
        ("5", "Rue Basse", ""),
    ]
    assert lies_at(found[0], 20, 15)


def test_streets_lie_on_their_way(osm, entries):
    osm.road((0, 100), (500, 600), (1000, 100), highway="footway", name="Sentier")
    osm.road((0, 0), (0, -400), ref="D 12;D 13")
    osm.road((0, 0), (9, 9), highway="proposed", name="Rocade")
    path, road = entries(Kind.STREET)
    assert (path.names, road.names) == (("Sentier",), ("D 12", "D 13"))
    assert lies_at(path, 500, 600)
    assert lies_at(road, 0, -200)


def test_crossroads(osm, entries):
    osm.road((0, 0), (0, 100), (0, 120), (0, 200), name="A")
    osm.road((0, 200), (0, 280), name="A", ref="D 1")
    for north in (100, 120):
        osm.road((-50, north), (0, north), (50, north), name="B")
    osm.road((0, 280), (20, 300), (0, 320), junction="roundabout")
    osm.road((0, 320), (-20, 300), (0, 280), junction="roundabout")
    osm.road((0, 320), (0, 400), name="C")
    osm.road((-50, 50), (50, 50), name="Bridge", bridge="yes")
    found = entries(Kind.CROSSROADS)
    assert [(each.names[0], each.crossing[0]) for each in found] == [("A", "B"), ("A", "C")]
    assert lies_at(found[1], 0, 300)


def test_places(osm, entries):
    ring = osm.way((0, 100), (200, 100), (200, 300), (0, 100))
    osm.relation([ring], type="multipolygon", amenity="hospital", name="Hôpital", short_name="CHU")
    osm.node((1, 1), highway="bus_stop", name="Mairie")
    osm.node((2, 2), highway="motorway_junction", ref="12")
    osm.node((3, 3), amenity="bench")
    osm.node((4, 4), tourism="information", information="guidepost", name="Lyon")
    osm.road((5, 5), (9, 9), name="Quai", bridge__name="Pont Neuf")
    found = {each.names: each for each in entries(Kind.PLACE)}
    assert set(found) == {("Hôpital", "CHU"), ("Mairie",), ("Sortie 12", "12"), ("Pont Neuf",)}
    assert lies_at(found["Hôpital", "CHU"], 100, 200)


def test_the_town_comes_from_the_best_source_there_is(osm, entries):
    def shop(name, *point, **tags):
        osm.node(point, shop="bakery", name=name, **tags)

    def towns():
        return {each.names[0]: each.towns for each in entries(Kind.PLACE)}

    border = [
        osm.way((0, 0), (900, 0), (900, 900)),
        osm.way((0, 0), (0, 900), (900, 900)),
        osm.way((400, 400), (600, 400), (500, 600), (400, 400)),
    ]
    osm.relation(border, name="Commune", **BOUNDARY)
    osm.node((5000, 0), place="village", name="Village")
    shop("inside", 100, 100)
    shop("in a hamlet", 800, 100, addr__city="Hameau")
    shop("in the enclave", 500, 450, addr__city="Enclave")
    shop("own", 3000, 0, addr__city="Ville")
    shop("neighbour", 3200, 0)
    shop("alone", 4000, 0)
    shop("lost", 50_000, 0)
    assert towns() == {
        "inside": ("Commune",),
        "in a hamlet": ("Commune", "Hameau"),
        "in the enclave": ("Enclave",),
        "own": ("Ville",),
        "neighbour": ("Ville",),
        "alone": ("Village",),
        "lost": (),
    }
    assert [(each.names, each.towns) for each in entries(Kind.TOWN)] == [(("Village",),) * 2]
    osm.leave_out((0, 900))
    assert towns()["inside"] == ("Village",)


def test_defibrillators(osm, tmp_path):
    where = {"defibrillator:location": "hall", "defibrillator:location:fr": "dans le hall"}
    osm.node(
        (5, 5), emergency="defibrillator", name="Gare", level="1", opening_hours="24/7", **where
    )
    osm.node((6, 6), emergency="defibrillator", access="no")
    [found] = read(osm.write(tmp_path / "a.osm")).defibrillators
    assert found[2:] == ("Gare, dans le hall, niveau 1", "24/7")
    assert lies_at(found, 5, 5)


@pytest.mark.parametrize("name", ["bondy-north", "monaco", "montreal", "pont-de-veyle", "wechel"])
def test_real_extracts_import_and_route(name):
    path = SHARED / f"{name}.osm.pbf"
    if not path.exists():
        pytest.skip("The shared extracts are not beside this repository.")
    extract = read(path)
    crossroads = [(e.latitude, e.longitude) for e in extract.entries if e.kind is Kind.CROSSROADS]
    case, *units = crossroads
    times = Network(extract.network).seconds_to(case, units)
    routes = [
        (metres(case, unit), s) for unit, s in zip(units, times, strict=True) if s is not None
    ]
    assert len(routes) >= 0.95 * len(units)
    assert 5 < 3.6 * sum(m for m, _ in routes) / sum(s for _, s in routes) < 50


def test_nodes_that_are_deleted_or_off_the_globe_cut_their_way(osm, tmp_path):
    osm.road((1000, 0), (2000, 0), (3000, 0), (5000, 0))
    node = osm.points[2000, 0]
    for attributes in ('lat="50" lon="4" action="delete"', 'lat="100" lon="4"', ""):
        osm.nodes[node] = f'<node id="{node}" {attributes}/>'
        assert seconds(read(osm.write(tmp_path / "a.osm")), (0, 0), (5000, 0)) is None


def test_an_error_in_the_callers_progress_is_not_blamed_on_the_file(osm, tmp_path, monkeypatch):
    def cancel(share):
        if share:
            raise RuntimeError("cancelled")

    monkeypatch.setattr(survey, "OBJECTS_PER_REPORT", 1)
    with pytest.raises(RuntimeError, match="cancelled"):
        read_extract([osm.write(tmp_path / "a.osm")], "fr", cancel)
