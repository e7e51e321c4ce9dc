"""Invented territories of any size, as OpenStreetMap files: 80 km across, around 48.9 N 2.5 E."""

import random
from collections.abc import Iterator
from itertools import product
from math import cos, isqrt, radians
from pathlib import Path

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

CENTRE = (48.9, 2.5)
ACROSS_KM = 80
HEIGHT = ACROSS_KM / 111.2
WIDTH = HEIGHT / cos(radians(CENTRE[0]))
# One node in five is then a junction.
SHAPE_NODES = (1, 2, 2, 3, 3, 4)
BLOCKS_A_WAY = 8
SYLLABLES = [
    "ber",
    "cha",
    "dor",
    "fon",
    "gal",
    "lan",
    "mar",
    "nou",
    "pel",
    "ri",
    "sau",
    "tor",
    "vi",
]
KINDS = ["Rue", "Avenue", "Chemin", "Allée", "Boulevard", "Route"]

Road = tuple[list[int], dict[str, str]]


def position(north: float, east: float) -> tuple[float, float]:
    """Of a point given as shares of the territory, from 0 to 1."""
    return CENTRE[0] + (north - 0.5) * HEIGHT, CENTRE[1] + (east - 0.5) * WIDTH


def write_extract(path: Path, nodes: int, grid: bool, seed: int) -> None:
    """About `nodes` road nodes, and a hundred towns.

    With `grid`, every node is a junction and every street is alike. Otherwise most nodes only
    shape a road, and there are motorways, main roads, one-way streets, dead ends and a river.
    """
    rng = random.Random(seed)
    side = isqrt(nodes if grid else int(nodes / 5.3))
    points = (np.indices((side, side)).reshape(2, -1).T + 0.5) / side
    if not grid:
        points += np.random.default_rng(seed).uniform(-0.3, 0.3, points.shape) / side
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        count = 0

        def add_node(north: float, east: float, tags: dict[str, str] | None = None) -> int:
            nonlocal count
            count += 1
            writer.add_node(Node(id=count, location=position(north, east)[::-1], tags=tags))
            return count

        def shaped(junctions: list[int]) -> list[int]:
            ids = [junctions[0] + 1]
            for junction in junctions[1:]:
                start, end = points[ids[-1] - 1].tolist(), points[junction].tolist()
                bends = 0 if grid else rng.choice(SHAPE_NODES)
                for bend in range(1, bends + 1):
                    north, east = (
                        a + (b - a) * bend / (bends + 1) + rng.uniform(-0.04, 0.04) / side
                        for a, b in zip(start, end, strict=True)
                    )
                    ids.append(add_node(north, east))
                ids.append(junction + 1)
            return ids

        for north, east in points:
            add_node(float(north), float(east))
        roads = [(shaped(junctions), tags) for junctions, tags in _roads(side, grid, rng)]
        for row, column in product(range(10), repeat=2):
            add_node((row + 0.5) / 10, (column + 0.5) / 10, {"place": "town", "name": _word(rng)})
        for number, (ids, tags) in enumerate(roads, 1):
            writer.add_way(Way(id=number, nodes=ids, tags=tags))


def _roads(side: int, grid: bool, rng: random.Random) -> Iterator[Road]:
    for northward, line in product((False, True), range(side)):
        junctions = [n * side + line if northward else line * side + n for n in range(side)]
        tags = {"highway": "residential"} if grid else _class_of(line)
        if not grid and line % 96 == 48:
            # Two carriageways, which join the other roads only at every sixteenth.
            for exits in (junctions[::16], junctions[::16][::-1]):
                yield exits, {"highway": "motorway", "ref": f"A {2 * (line // 96) + northward + 1}"}
        for start in range(0, side - 1, BLOCKS_A_WAY):
            way = junctions[start : start + BLOCKS_A_WAY + 1]
            named = tags | {"name": f"{rng.choice(KINDS)} {_word(rng)}"}
            if grid:
                yield way, named
            elif tags["highway"] != "residential":
                bridged = tags["highway"] == "primary" or not northward
                if bridged or not start <= side // 2 < start + BLOCKS_A_WAY:
                    yield way, named | ({"maxspeed": "50"} if rng.random() < 0.4 else {})
            elif not (northward and start <= side // 2 < start + BLOCKS_A_WAY):
                oneway = {"oneway": rng.choice(("yes", "-1"))} if rng.random() < 0.2 else {}
                gap = rng.randrange(1, len(way))
                yield from ((part, named | oneway) for part in (way[:gap], way[gap:]) if part[1:])


def _class_of(line: int) -> dict[str, str]:
    classes = ((32, "primary"), (16, "secondary"), (8, "tertiary"), (1, "residential"))
    return {"highway": next(name for every, name in classes if line % every == 0)}


def _word(rng: random.Random) -> str:
    return "".join(rng.choices(SYLLABLES, k=rng.randint(3, 4))).capitalize()
