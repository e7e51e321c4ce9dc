"""Lays out one town: a grid that is bent, frayed at its edge, and stopped by the river."""

from collections.abc import Iterator
from itertools import pairwise
from math import sin, tau

from .curves import blob, unit
from .model import Node, Street, Territory, Town

BLOCK = 140
QUAY_FROM_RIVER = 58

Cell = tuple[int, int]


class Layout:
    def __init__(self, territory: Territory, town: Town) -> None:
        self.territory, self.town, self.random = territory, town, territory.random
        self.columns, self.rows = (int(radius // BLOCK) for radius in town.radii)
        self.phases = [self.random.uniform(0, tau) for _ in range(4)]
        # Towns that number their avenues were drawn with a ruler.
        self.disorder = 0.3 if territory.region.get("numbered_avenues") else 1
        self.nodes = {cell: Node(self._point(*cell)) for cell in self._cells()}
        self.banks: dict[Node, int] = {}
        self.quays: dict[Node, float] = {}

    def add_to_territory(self) -> None:
        self._make_way_for_river()
        streets = self.territory.streets
        for row in range(-self.rows, self.rows + 1):
            cells = [(column, row) for column in range(-self.columns, self.columns + 1)]
            streets += self._streets(cells, "along", self._highway(row, self.rows, "along"))
        for column in range(-self.columns, self.columns + 1):
            cells = [(column, row) for row in range(-self.rows, self.rows + 1)]
            streets += self._streets(cells, "across", self._highway(column, self.columns, "across"))
        for bank in (-1, 1):
            quay = [node for node in self.quays if self.banks[node] == bank]
            if len(quay) > 1:
                quay.sort(key=lambda node: self.quays[node])
                streets.append(Street(self.town, quay, course="quay"))
        ends = ((-self.columns, 0), (self.columns, 0), (0, -self.rows), (0, self.rows))
        self.town.gates = [self.nodes[cell] for cell in ends]
        self._add_areas()

    def _cells(self) -> Iterator[Cell]:
        for column in range(-self.columns, self.columns + 1):
            for row in range(-self.rows, self.rows + 1):
                reach = abs(complex(column / (self.columns + 0.5), row / (self.rows + 0.5)))
                if column == 0 or row == 0 or reach < self.random.uniform(0.88, 1.06):
                    yield column, row

    def _point(self, column: int, row: int) -> complex:
        a, b, c, d = self.phases
        bend = complex(
            55 * sin(row / 2.1 + column / 5 + a) + 28 * sin(column / 1.1 + b),
            65 * sin(column / 2.7 - row / 4 + c) + 24 * sin(row / 0.9 + column / 3 + d),
        )
        jitter = complex(self.random.gauss(0, 11), self.random.gauss(0, 11)) if row else 0
        return self.town.point(complex(column, row) * BLOCK + (bend + jitter) * self.disorder)

    def _make_way_for_river(self) -> None:
        """Junctions near the water move onto a quay."""
        for node in self.nodes.values():
            downstream, foot, self.banks[node] = self.territory.river.nearest(node.at)
            if abs(node.at - foot) < BLOCK:
                node.at = foot + unit(node.at - foot) * QUAY_FROM_RIVER
                self.quays[node] = downstream

    def _highway(self, index: int, count: int, course: str) -> str:
        """Two main streets cross at the centre. A large town has a few avenues too."""
        if index == 0:
            return "tertiary" if self.town.part_of and course == "across" else "secondary"
        avenues = (-(count // 2), count // 2 + 2) if course == "across" else (-(count // 2),)
        return "tertiary" if count > 6 and index in avenues else "residential"

    def _streets(self, cells: list[Cell], course: str, highway: str) -> Iterator[Street]:
        """One line of the grid, as several streets, with gaps between the small ones."""
        is_main = highway != "residential"
        run: list[Node] = []
        blocks_left = self.random.randint(3, 9)
        for one, other in pairwise(cells):
            start, end = self.nodes.get(one), self.nodes.get(other)
            is_open = self._can_join(start, end, may_bridge=is_main and course == "along")
            has_ended = blocks_left == 0
            if not is_open or has_ended:
                if run:
                    yield Street(self.town, run, highway, course)
                run, blocks_left = [], self.random.randint(6 if is_main else 3, 9)
                if not is_open or not is_main:
                    continue
            if start and end:
                run += [*([] if run else [start]), *self._bend(start, end, is_main), end]
                blocks_left -= 1
        if run:
            yield Street(self.town, run, highway, course)

    def _can_join(self, start: Node | None, end: Node | None, *, may_bridge: bool) -> bool:
        if start is None or end is None:
            return False
        if self.banks[start] != self.banks[end]:
            return may_bridge
        return not (start in self.quays and end in self.quays)

    def _bend(self, start: Node, end: Node, is_main: bool) -> list[Node]:
        if self.banks[start] != self.banks[end]:
            return []
        sideways = 0 if is_main else self.random.gauss(0, 0.035) * self.disorder
        return [Node(start.at + (end.at - start.at) * complex(0.5, sideways))]

    def _add_areas(self) -> None:
        along, across = (self.columns + 0.7) * BLOCK, (self.rows + 0.7) * BLOCK
        outline = [
            self.town.point(complex(corner.real * along, corner.imag * across))
            for corner in blob(self.random, 28, 0.12)
        ]
        self.territory.areas.append(({"landuse": "residential"}, outline))
        blocks = []
        for column, row in self.nodes:
            cells = ((column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1))
            corners = [self.nodes[cell] for cell in cells if cell in self.nodes]
            if len(corners) == 4 and len({self.banks[node] for node in corners}) == 1:
                blocks.append([node.at for node in corners])
        for block in self.random.sample(blocks, len(blocks) // 28):
            middle = sum(block) / 4
            lawn = [middle + (corner - middle) * 0.78 for corner in block]
            self.territory.areas.append(({"leisure": "park"}, lawn))
