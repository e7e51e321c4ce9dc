"""Find the positions of the nodes in use. In most files they are a small part of all."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import osmium

from ..entries import Progress
from .files import OsmFile
from .shapes import DEGREE, MISSING, Array, Nodes

BATCH = 50_000
# The first grows without being copied, but exists only on Linux.
TABLES = ("sparse_mmap_array", "sparse_mem_array")


def locate(ids: Array, files: Sequence[OsmFile], known: "array[int]", progress: Progress) -> Nodes:
    """`ids` are sorted. `known` lists an id, y and x for nodes that were found already."""
    nodes = Nodes(ids, *np.full((2, len(ids)), MISSING, np.int32))
    if not len(ids):
        return nodes
    found = _note(nodes, known)
    # osmium's table is many times faster than Python, but knows nothing of an editor's changes.
    edited = ids[0] < 0 or any(file.has_deleted_nodes for file in files)
    for batch in _one_by_one(files) if edited else _through_table(files, ids):
        found += _note(nodes, batch)
        progress(min(found / len(ids), 1))
    return nodes


def _through_table(files: Sequence[OsmFile], ids: Array) -> Iterator["array[int]"]:
    table = osmium.index.create_map(next(t for t in TABLES if t in osmium.index.map_types()))
    handler = osmium.NodeLocationsForWays(table)
    for file in files:
        with file.blamed():
            file.feed_nodes(handler)
    # The table must be sorted before use, which the handler does when it meets a way.
    for _ in osmium.FileProcessor(osmium.io.FileBuffer(b"w1\n", "opl")).with_filter(handler):
        pass
    for start in range(0, len(ids), BATCH):
        batch = array("q")
        for node in ids[start : start + BATCH].tolist():
            try:
                location = table.get(node)
            except KeyError:
                continue
            batch.extend((node, location.y, location.x))
        yield batch


def _one_by_one(files: Sequence[OsmFile]) -> Iterator["array[int]"]:
    for file in files:
        rows = ((file.key(n.id), n.location.y, n.location.x) for n in file.objects("node"))
        while True:
            with file.blamed():
                batch = array("q", (value for row in islice(rows, BATCH) for value in row))
            if not batch:
                break
            yield batch


def _note(nodes: Nodes, batch: "array[int]") -> int:
    """Keep the positions in a batch of id, y and x, and count those that were wanted."""
    ids, y, x = np.asarray(batch).reshape(-1, 3).T
    index = np.searchsorted(nodes.ids, ids).clip(max=len(nodes.ids) - 1)
    wanted = (nodes.ids[index] == ids) & (abs(y) <= 90 * DEGREE) & (abs(x) <= 180 * DEGREE)
    nodes.y[index[wanted]], nodes.x[index[wanted]] = y[wanted], x[wanted]
    return int(wanted.sum())
