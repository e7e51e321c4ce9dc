import csv
import re
from collections import defaultdict
from heapq import heappop, heappush
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import osmium
import pytest
import yaml

from places.geometry import metres
from vigie.demo.territory import write_files

PLANS = Path(__file__).parents[2] / "fixtures" / "demo"
# The delimiter, then the columns of the number, street, town, latitude and longitude.
LAYOUTS = {
    "be": (",", "house_number streetname_fr municipality_name_fr EPSG:4326_lat EPSG:4326_lon"),
    "fr": (";", "numero nom_voie nom_commune lat lon"),
    "qc": (",", "numero_municipal odonyme_recompose_normal nom_municipalite latitude longitude"),
}
# The address, the kind of unit, the nearest station, and the one that gets there first.
ACROSS_THE_RIVER = {
    "be": (("4", "rue du passeur-absent", "Valmeuse"), "ambulance", "Caserne de", "Poste d’Orbais"),
    "fr": (("4", "rue du bac-perdu", "Brévanne"), "vsav", "CIS Brévanne", "CIS Montcelard"),
    "qc": (("4", "rue du vieux-traversier", "Sainte-Ermine"), "ambulance", "Caserne", "Poste de"),
}


class Way(NamedTuple):
    tags: dict
    points: list


class Region:
    """The two files, read back without any of the code that wrote them."""

    def __init__(self, country, folder):
        self.country = country
        self.plan = yaml.safe_load((PLANS / f"{country}.yaml").read_text("utf-8"))
        self.paths = register, extract = write_files(self.plan, folder)
        delimiter, columns = LAYOUTS[country]
        with register.open(encoding="utf-8") as file:
            self.rows = list(csv.DictReader(file, delimiter=delimiter))
        self.addresses = {}
        for row in self.rows:
            number, street, town, *position = (row[column] for column in columns.split())
            number += row.get("rep", "") + row.get("numero_municipal_suffixe", "")
            self.addresses[number, street.lower(), town] = tuple(map(float, position))
        self.landmarks, self.ways, self.ids = [], [], set()
        for item in osmium.FileProcessor(extract).with_locations():
            self.ids.add((item.type_str(), item.id))
            if item.is_way():
                self.ways.append(Way(dict(item.tags), [(n.lat, n.lon) for n in item.nodes]))
            elif item.tags:
                self.landmarks.append((dict(item.tags), (item.lat, item.lon)))
        self.roads = [way for way in self.ways if "highway" in way.tags]
        self.junctions = {point for road in self.roads for point in road.points}

    def nearest(self, position):
        return min(self.junctions, key=lambda point: metres(point, position))

    def minutes_from(self, position, backwards=False):
        exits = defaultdict(list)
        for tags, points in self.roads:
            for a, b in pairwise(points[::-1] if backwards else points):
                minutes = metres(a, b) / 1000 / int(tags["maxspeed"]) * 60
                exits[a].append((b, minutes))
                if tags.get("oneway") != "yes":
                    exits[b].append((a, minutes))
        times, waiting = {}, [(0, self.nearest(position))]
        while waiting:
            time, point = heappop(waiting)
            if point not in times:
                times[point] = time
                for other, minutes in exits[point]:
                    heappush(waiting, (time + minutes, other))
        return times

    def crosses_river(self, a, b):
        def side(p, q, r):
            return (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0])

        [river] = [way.points for way in self.ways if "waterway" in way.tags]
        return any(
            side(a, b, c) != side(a, b, d) and side(c, d, a) != side(c, d, b)
            for c, d in pairwise(river)
        )


@pytest.fixture(scope="module")
def regions(tmp_path_factory):
    return {country: Region(country, tmp_path_factory.mktemp(country)) for country in LAYOUTS}


@pytest.fixture(params=LAYOUTS)
def region(request, regions):
    return regions[request.param]


def position_of(place):
    return place["latitude"], place["longitude"]


def test_a_plan_always_gives_the_same_files(regions, tmp_path):
    again = write_files(regions["qc"].plan, tmp_path)
    assert [p.read_bytes() for p in again] == [p.read_bytes() for p in regions["qc"].paths]


def test_the_regions_can_be_imported_together(regions):
    assert len({path.name for region in regions.values() for path in region.paths}) == 6
    ids = [region.ids for region in regions.values()]
    assert len(set().union(*ids)) == sum(map(len, ids))


def test_it_is_small_and_has_no_address_twice(region):
    assert 800 < len(region.addresses) == len(region.rows) < 3500
    assert len(region.ids) < 4800


def test_every_address_of_the_plan_is_in_the_register(region):
    for place in (*region.plan["hospitals"], *(case["place"] for case in region.plan["cases"])):
        if "address" not in place:
            continue
        street = re.sub(r"\d+,?", "", place["address"]).strip().lower()
        number = re.sub(r"\D", "", place["address"])
        found = [
            position
            for key, position in region.addresses.items()
            if key[1:] == (street, place["municipality"]) and number in ("", key[0])
        ]
        assert found, place
        if "latitude" in place:
            assert min(metres(position, position_of(place)) for position in found) < 1, place
        road = [
            p for tags, points in region.roads if tags["name"].lower() == street for p in points
        ]
        assert min(metres(point, position) for point in road for position in found) < 130, place


def test_stations_and_hospitals_are_beside_a_road(region):
    for place in (*region.plan["stations"], *region.plan["hospitals"]):
        assert 5 < metres(region.nearest(position_of(place)), position_of(place)) < 30, place


@pytest.mark.parametrize("backwards", [False, True])
def test_every_street_can_be_reached_and_left(region, backwards):
    assert any(road.tags.get("oneway") == "yes" for road in region.roads)
    times = region.minutes_from(position_of(region.plan["stations"][0]), backwards)
    assert times.keys() == region.junctions


def test_roads_cross_the_river_only_by_its_few_bridges(region):
    [river] = [way.points for way in region.ways if "waterway" in way.tags]
    # Squares of about a kilometre, so that only roads near the river are looked at closely.
    squares = {
        (round(100 * latitude) + north, round(100 * longitude) + east)
        for latitude, longitude in river
        for north in (-1, 0, 1)
        for east in (-1, 0, 1)
    }
    crossings = [
        tags.get("bridge")
        for tags, points in region.roads
        for a, b in pairwise(points)
        if (round(100 * a[0]), round(100 * a[1])) in squares and region.crosses_river(a, b)
    ]
    assert set(crossings) == {"yes"}
    assert len(crossings) <= 3


def test_across_the_river_the_nearest_station_is_not_the_fastest(region):
    address, kind, nearest_name, fastest_name = ACROSS_THE_RIVER[region.country]
    patient = region.addresses[address]
    manned = {unit["station"] for unit in region.plan["units"] if unit["kind"] == kind}
    stations = {s["name"]: position_of(s) for s in region.plan["stations"] if s["name"] in manned}
    times = region.minutes_from(patient, backwards=True)
    minutes = {name: times[region.nearest(position)] for name, position in stations.items()}
    nearest = min(stations, key=lambda name: metres(stations[name], patient))
    fastest = min(minutes, key=minutes.get)
    assert nearest.startswith(nearest_name)
    assert fastest.startswith(fastest_name)
    assert minutes[nearest] > minutes[fastest] + 5
    assert region.crosses_river(stations[nearest], patient)


def test_every_town_has_its_landmarks_and_a_church_street(region):
    names = {tags.get("name") for tags, _ in region.landmarks}
    assert {hospital["name"] for hospital in region.plan["hospitals"]} <= names
    boxes = [(t, at) for t, at in region.landmarks if t.get("emergency") == "defibrillator"]
    assert all(tags["defibrillator:location"] and tags["opening_hours"] for tags, _ in boxes)
    for town in {station["municipality"] for station in region.plan["stations"]}:
        [centre] = [at for tags, at in region.landmarks if tags.get("name") == town]
        assert min(metres(centre, at) for _, at in boxes) < 200
        assert ("1", "rue de l'église", town) in region.addresses
        kinds = {v for t, _ in region.landmarks if t.get("addr:city") == town for v in t.values()}
        assert {"townhall", "school", "nursing_home", "stadium", "supermarket"} <= kinds


def test_the_witness_at_the_bus_stop_finds_a_defibrillator_at_the_gare(regions):
    [box] = [
        at
        for tags, at in regions["be"].landmarks
        if tags.get("defibrillator:location", "").startswith("Gare de Valmeuse")
    ]
    assert metres(box, (50.4640, 4.8690)) < 400


def test_each_register_has_its_countrys_peculiarities(regions):
    be, fr, qc = (regions[country] for country in ("be", "fr", "qc"))
    assert ("12", "rue des lilas-bleus", "Valmeuse") in be.addresses
    in_dutch = {(row["municipality_name_fr"], bool(row["streetname_nl"])) for row in be.rows}
    assert in_dutch == {("Valmeuse", False), ("Orbais-le-Pont", True), ("Hautfagne", False)}
    assert {row["rep"] for row in fr.rows} == {"", "bis", "ter"}
    assert {row["nom_ancienne_commune"] for row in fr.rows} == {"", "Chavanoux"}
    assert {"1re avenue", "5e avenue", "rang des éperlans"} <= {key[1] for key in qc.addresses}
