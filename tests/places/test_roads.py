import heapq
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import dist, inf, nan

import numpy as np
import pytest

from places.roads import hubs, network
from places.roads.driving import Trait, barrier_seconds, driving
from places.roads.extracts import read_extract
from places.roads.network import Network
from tests.places.osm import Osm, at

BOTH = Trait.FORWARD | Trait.BACKWARD
SQUARE = [(1000, 0), (1000, 1000), (0, 1000), (0, 0)]


def about(*stretches, plus=0):
    """The seconds for pairs of metres and km/h."""
    return pytest.approx(plus + sum(3.6 * metres / speed for metres, speed in stretches), abs=1)


@pytest.fixture
def osm():
    return Osm()


@pytest.fixture
def build(osm, tmp_path):
    def build():
        extract = read_extract([osm.write(tmp_path / "roads.osm")], "fr", lambda share: None)
        np.savez(tmp_path / "network.npz", **extract.network)
        arrays = dict(np.load(tmp_path / "network.npz", allow_pickle=False))
        for array in arrays.values():
            array.flags.writeable = False
        return Network(arrays)

    return build


def drive(roads, start, end):
    [seconds] = roads.seconds_to(at(*end), [at(*start)])
    assert roads.seconds_from(at(*start), [at(*end)]) == [pytest.approx(seconds, abs=1)]
    return seconds


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        ("highway=primary", 70),
        ("highway=primary maxspeed=50", 35),
        ("highway=primary maxspeed=FR:urban", 35),
        ("highway=primary maxspeed=BE:zone30", 21),
        ("highway=primary maxspeed=40mph", 64.36),
        ("highway=primary maxspeed=50;70", 35),
        ("highway=primary lit=yes", 35),
        ("highway=primary maxspeed=0", 70),
        ("highway=primary maxspeed=signals", 70),
        ("highway=motorway lit=yes", 110),
        ("highway=residential maxspeed=130", 25),
        ("highway=residential access=private", 20),
        ("highway=residential access=destination", 25),
        ("highway=residential access=no", None),
        ("highway=residential access=no psv=yes", 25),
        ("highway=residential access=no emergency=yes", 25),
        ("highway=residential emergency=no", None),
        ("highway=busway access=no", 35),
        ("highway=pedestrian", 8),
        ("highway=track", 12),
        ("highway=footway emergency=yes", 8),
        ("highway=footway", None),
        ("highway=cycleway", None),
        ("highway=steps emergency=yes", None),
        ("highway=construction", None),
        ("highway=proposed", None),
        ("route=ferry foot=yes", None),
        ("route=ferry motorcar=no", None),
        ("route=ferry duration=soon", 15),
    ],
)
def test_speed(tags, speed):
    how = driving(dict(tag.split("=") for tag in tags.split()))
    assert (how and how.speed) == pytest.approx(speed)


@pytest.mark.parametrize(
    ("tags", "directions"),
    [
        ({"oneway": "yes"}, Trait.FORWARD),
        ({"oneway": "1"}, Trait.FORWARD),
        ({"oneway": "True"}, Trait.FORWARD),
        ({"oneway": "-1"}, Trait.BACKWARD),
        ({"oneway": "perhaps"}, BOTH),
        ({"junction": "roundabout"}, Trait.FORWARD),
        ({"highway": "motorway"}, Trait.FORWARD),
        ({"highway": "motorway", "oneway": "no"}, BOTH),
        ({"oneway": "yes", "oneway:emergency": "no"}, BOTH),
        ({"oneway": "yes", "oneway:bus": "no"}, BOTH),
        ({"oneway": "yes", "oneway:bicycle": "no"}, Trait.FORWARD),
    ],
)
def test_directions(tags, directions):
    assert driving({"highway": "primary"} | tags).traits & BOTH == directions


def test_only_fixed_barriers_block():
    assert barrier_seconds({"barrier": "bollard"}) == inf
    assert barrier_seconds({"barrier": "bollard", "bollard": "removable"}) == 60
    assert barrier_seconds({"barrier": "bollard", "emergency": "yes"}) == 30
    assert barrier_seconds({"barrier": "toll_booth"}) == 0


def test_a_position_joins_a_long_segment_at_its_nearest_point(osm, build):
    osm.road((0, 0), (20_000, 0), highway="tertiary")
    roads = build()
    assert drive(roads, (9000, 0), (11_000, 300)) == about((2000, 50), (300, 15))
    assert drive(roads, (9000, 0), (9000, 1450)) == about((1450, 15))
    assert drive(roads, (9000, 0), (9000, 1550)) is None
    assert drive(roads, (9000, 900), (9000, 900)) == 0
    assert drive(roads, (9000, 900), (9020, 900)) == about((20, 15))


def test_distance_alone_never_means_no_route(osm, build):
    osm.road((0, 0), (0, 200_000), (0, 400_000), highway="track")
    assert drive(build(), (0, 0), (0, 400_000)) == about((400_000, 12))


def test_positions_that_are_nowhere(osm, build):
    osm.road((0, 0), (1000, 0))
    roads = build()
    nowhere = [(nan, nan), (0, 0), (90, 180), (inf, 4), (-91, 4)]
    assert roads.seconds_to(at(0), nowhere) == [None] * 5
    assert roads.seconds_to((0, 0), [at(0)]) == [None]
    assert roads.seconds_to(at(0), []) == []
    assert roads.seconds_to(list(at(0)), [list(at(0))]) == [0]


def test_two_points_on_one_one_way_segment(osm, build):
    osm.road((0, 0), (1000, 0), oneway="yes")
    osm.road(*SQUARE)
    roads = build()
    assert drive(roads, (200, 0), (700, 0)) == about((500, 25))
    assert drive(roads, (700, 0), (200, 0)) == about((3500, 25))
    # At a junction, every road is at hand.
    assert drive(roads, (1, 0), (0, 500)) == about((500, 25))
    assert drive(roads, (1000, 500), (999, 0)) == about((500, 25))


def test_a_ring_with_no_junction(osm, build):
    osm.road((0, 0), *SQUARE, junction="roundabout")
    assert drive(build(), (0, 100), (100, 0)) == about((200, 25))
    assert drive(build(), (100, 0), (0, 100)) == about((3800, 25))


def test_the_faster_of_two_roads_between_the_same_junctions(osm, build):
    osm.road((-500, 0), (0, 0), (1000, 0), (1500, 0))
    osm.road((0, 0), (0, 100), (1000, 100), (1000, 0), highway="primary")
    assert drive(build(), (-500, 0), (1500, 0)) == about((1000, 25), (1200, 70))


def test_a_bollard_sends_the_ambulance_round_and_a_gate_delays_it(osm, build):
    osm.road((0, 0), (500, 0), *SQUARE)
    osm.node((500, 0), barrier="bollard")
    assert drive(build(), (400, 0), (600, 0)) == about((3800, 25))
    osm.node((500, 0), barrier="gate")
    assert drive(build(), (400, 0), (600, 0)) == about((200, 25), plus=30)
    assert drive(build(), (0, 0), (490, 0)) == about((490, 25))


@pytest.mark.parametrize("stub", ["no way out", "no way in", "barred", "adrift"])
def test_a_stub_is_passed_over_for_a_road_that_leads_somewhere(osm, build, stub):
    osm.road((0, 0), (3000, 0), (6000, 0))
    osm.road((3000, 200), (3000, 400), (3300, 400))
    if stub != "adrift":
        oneway = {"no way out": "yes", "no way in": "-1", "barred": "no"}[stub]
        osm.road((3000, 0), (3000, 200), oneway=oneway)
    if stub == "barred":
        osm.node((3000, 200), barrier="block")
    expected = [(3200, 25), (200, 15)] if stub == "barred" else [(3000, 25), (400, 15)]
    assert drive(build(), (0, 0), (3000, 400)) == about(*expected)


def test_an_island_routes_within_itself_until_it_has_a_ferry(osm, build):
    osm.road((0, 0), (9000, 0))
    osm.road((0, 500), (1500, 500))
    roads = build()
    assert drive(roads, (0, 500), (1500, 500)) == about((1500, 25))
    assert drive(roads, (1000, 0), (1000, 500)) is None
    osm.way((0, 0), (0, 500), route="ferry", motorcar="yes", duration="00:05")
    roads = build()
    assert drive(roads, (1000, 0), (1000, 500)) == about((2000, 25), plus=600 + 300)
    assert drive(roads, (1000, 0), (0, 100)) == about((1000, 25), (100, 15))


def test_a_house_beside_a_motorway_is_reached_by_its_street(osm, build):
    osm.road((0, 0), (5000, 0), highway="motorway")
    osm.road((5000, 0), (5000, 70), (0, 70), (0, 0))
    roads = build()
    assert drive(roads, (0, 0), (2000, 30)) == about((2070, 25), (40, 15))
    assert drive(roads, (0, 0), (2000, 8)) == about((2000, 110), (8, 15))


def test_a_house_above_a_tunnel_is_reached_by_its_street(osm, build):
    osm.road((0, 0), (5000, 0), highway="primary", tunnel="yes")
    osm.road((0, 0), (0, 50), (1000, 50))
    roads = build()
    assert drive(roads, (0, 0), (900, 0)) == about((950, 25), (50, 15))
    assert drive(roads, (0, 0), (3000, 0)) == about((3000, 70))


def random_town(osm, seed, side):
    """Draw bent streets of every kind, and return the seconds from each node to its neighbours."""
    rng = random.Random(seed)
    arcs = {}
    for east, north, (right, up) in product(range(side), range(side), ((1, 0), (0, 1))):
        start, end = (200 * east, 200 * north), (200 * (east + right), 200 * (north + up))
        bend = tuple((a + b) // 2 + rng.randint(-30, 30) for a, b in zip(start, end, strict=True))
        highway, speed = rng.choice([("residential", 25), ("primary", 70), ("service", 15)])
        oneway = rng.choice(["no", "no", "yes", "-1"])
        osm.road(start, bend, end, highway=highway, oneway=oneway)
        for one, other in ((start, bend), (bend, end)):
            seconds = 3.6 * dist(one, other) / speed
            if oneway != "-1":
                arcs.setdefault(one, {})[other] = seconds
            if oneway != "yes":
                arcs.setdefault(other, {})[one] = seconds
    return arcs


def plain_dijkstra(arcs, start):
    best, queue = {}, [(0, start)]
    while queue:
        seconds, node = heapq.heappop(queue)
        if node not in best:
            best[node] = seconds
            for neighbour, more in arcs.get(node, {}).items():
                heapq.heappush(queue, (seconds + more, neighbour))
    return best


def against_dijkstra(arcs, roads, seed):
    """Pairs of the time found and the true time, in both directions, among 25 linked nodes."""
    sample = random.Random(seed).sample(sorted(arcs), 25)
    true = {node: plain_dijkstra(arcs, node) for node in sample}
    linked = max(([b for b in sample if b in true[a] and a in true[b]] for a in sample), key=len)
    assert len(linked) > 15
    positions = [at(*node) for node in linked]
    for node in linked:
        found = roads.seconds_from(at(*node), positions) + roads.seconds_to(at(*node), positions)
        exact = [true[node][other] for other in linked] + [true[other][node] for other in linked]
        yield from zip(found, exact, strict=True)


@pytest.mark.parametrize("seed", range(2))
def test_times_are_those_of_a_plain_dijkstra(osm, build, seed):
    arcs = random_town(osm, seed, 10)
    for found, exact in against_dijkstra(arcs, build(), seed):
        assert found == pytest.approx(exact, abs=1)


@pytest.fixture
def by_hubs(monkeypatch):
    limits = {"EXACT_JUNCTIONS": 0, "NEAR_JUNCTIONS": 120, "FAST_HUBS": 0, "SCATTERED_HUBS": 150}
    for name, value in limits.items():
        monkeypatch.setattr(hubs, name, value)


@pytest.mark.parametrize("seed", range(2))
def test_a_large_network_is_exact_nearby_and_never_too_quick(osm, build, by_hubs, seed):
    arcs = random_town(osm, seed, 20)
    found, exact = np.array(list(against_dijkstra(arcs, build(), seed)), float).T
    assert (found >= exact - 1).all()
    assert found[exact < 40] == pytest.approx(exact[exact < 40], abs=1)
    assert exact.sum() < found.sum() < 1.2 * exact.sum()


def test_a_large_network_keeps_its_islands_apart(osm, build, by_hubs):
    random_town(osm, 0, 12)
    osm.road((0, -500), (700, -500), (1500, -500))
    osm.node((700, -500), barrier="gate")
    roads = build()
    assert drive(roads, (0, -500), (1500, -500)) == about((1500, 25), plus=30)
    assert drive(roads, (0, -500), (1000, 1000)) is None


def test_a_case_is_searched_once_however_many_threads_ask(osm, build, monkeypatch):
    osm.road((0, 0), *SQUARE)
    roads, searches, spread = build(), [], network.spread
    monkeypatch.setattr(network, "spread", lambda *args: searches.append(1) or spread(*args))
    with ThreadPoolExecutor(4) as pool:
        times = list(pool.map(lambda n: roads.seconds_to(at(0), [at(100 * n)]), range(10)))
    assert times == [[about((100 * n, 25))] for n in range(10)]
    assert len(searches) == 1
