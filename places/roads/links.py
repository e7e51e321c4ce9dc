"""The graph that is searched: junctions, and the stretches of road that link them."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .driving import Trait
from .shapes import Array

# A scipy CSR array, which has no type hints.
Graph = Any


class Links(NamedTuple):
    """One row is a stretch of one way, from its tail junction to its head junction."""

    tail: Array
    head: Array
    seconds: Array
    traits: Array

    def only(self, rows: Array) -> "Links":
        return Links(*(column[rows] for column in self))

    def arcs(self) -> tuple[Array, Array, Array]:
        """From, to and seconds, for each direction that may be driven."""
        forward = self.traits & Trait.FORWARD.value > 0
        backward = self.traits & Trait.BACKWARD.value > 0
        return (
            np.concatenate([self.tail[forward], self.head[backward]]),
            np.concatenate([self.head[forward], self.tail[backward]]),
            np.concatenate([self.seconds[forward], self.seconds[backward]]),
        )

    def graph(self, junctions: int, *, outward: bool = True) -> Graph:
        """Unless `outward`, every arc is turned round, to search for the ways to a point."""
        start, end, seconds = self.arcs()
        if not outward:
            start, end = end, start
        # scipy would add up the times of two roads between the same junctions. With each arc in
        # a column of its own, it only sorts them by row.
        count = len(start)
        arcs = csr_array((seconds, (start, np.arange(count, dtype=np.int32))), (junctions, count))
        return csr_array(
            (arcs.data.astype(float), end[arcs.indices], arcs.indptr), (junctions, junctions)
        )


def spread(graph: Graph, seeds: Array, seconds: Array) -> Array:
    """The time to every junction, from seeds that are each reached after so many seconds."""
    size = graph.shape[0]
    # scipy starts every source at zero, so the search starts from an extra junction.
    extended = csr_array(
        (
            np.concatenate([graph.data, seconds], dtype=float),
            np.concatenate([graph.indices, seeds], dtype=np.int32),
            np.concatenate([graph.indptr, [graph.nnz + len(seeds)]], dtype=np.int32),
        ),
        (size + 1, size + 1),
    )
    return np.asarray(dijkstra(extended, indices=size)[:size], np.float32)
