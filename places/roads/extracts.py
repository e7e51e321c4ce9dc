"""Read OpenStreetMap extracts into a road network and the places that a caller may name."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from protocols.engine.errors import gettext_noop

from ..arrays import Arrays
from ..entries import Defibrillator, Entry, Progress
from .building import build_network, drivable_lines
from .files import ExtractError, OsmFile
from .gazetteer import Gazetteer
from .shapes import distinct
from .survey import Survey

# Reading takes 250 to 600 MB for each million, so more would exhaust a usual server.
MAX_NODES = 10_000_000
# A node is counted once for each road through it, which is seldom more than this.
ROADS_PER_NODE = 3


@dataclass(frozen=True)
class Extract:
    network: Arrays
    # The ways that an ambulance can drive.
    roads: int
    entries: Iterable[Entry]
    defibrillators: list[Defibrillator]


def read_extract(paths: list[Path], language: str, progress: Progress) -> Extract:
    """Join `.osm.pbf` and `.osm` files into one. Raises MapError, with the `file` at fault."""
    only_file = paths[0] if len(paths) == 1 else None

    def check_size(nodes: int) -> None:
        if nodes > MAX_NODES:
            template = gettext_noop(
                "The roads have more than %(limit)s nodes. Use an extract of a smaller area."
            )
            raise ExtractError(only_file, template, limit=MAX_NODES)

    progress(0)
    files = [OsmFile(path, number) for number, path in enumerate(paths)]
    survey = Survey(language, lambda points: check_size(points // ROADS_PER_NODE))
    nodes = survey.read(files, lambda share: progress(0.8 * share))
    lines = drivable_lines(survey, nodes)
    check_size(len(distinct(lines.node)))
    network = build_network(survey, nodes, lines) if len(lines.node) else None
    if network is None:
        raise ExtractError(only_file, gettext_noop("There is no road that an ambulance can drive."))
    roads = len({survey.roads[road].id for road in distinct(lines.road)})
    gazetteer = Gazetteer(survey, nodes)
    progress(1)
    return Extract(network, roads, gazetteer, gazetteer.defibrillators())
