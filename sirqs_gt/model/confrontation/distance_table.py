"""Distances to the supervisors, looked up in graph-tool's table of all shortest distances."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.memory import available_bytes
from sirqs_gt.model.runtime.compiling import kernel

# Above this, reading 64 rows from main memory is hardly faster than one search.
LARGEST_TABLE = 8192


class Distances(NamedTuple):
    """For each replicate and vertex: d_i is `total / reach`."""

    total: Array  # Summed hops to the supervisors that can reach the vertex.
    reach: Array  # How many can.


class DistanceTable:
    """Hops between all pairs of vertices, with 0 where there is no path."""

    @staticmethod
    def pays(vertices: int, searches: int) -> bool:
        """Tell whether a table fits in memory, and costs less than these searches would."""
        # A row costs about one search. While it is copied, an entry takes up to 4 + 2 bytes.
        return vertices <= min(searches, LARGEST_TABLE) and 6 * vertices**2 < available_bytes() // 2

    def __init__(self, hops: Array, components: Array) -> None:
        self.components, self._connected = components, not components.any()
        self.hops: Array = hops.astype(np.uint8) if hops.max() < 2**8 else hops

    def measure(self, sources: Array, distances: Distances) -> None:
        """Fill in each replicate's distances to its row of `sources`."""
        _sum_rows(self.hops, sources, distances.total)
        if self._connected:
            distances.reach.fill(sources.shape[1])
        else:
            in_component = np.zeros(len(self.components), np.uint32)
            _count_reach(self.components, sources, distances.reach, in_component)


@kernel
def _sum_rows(hops: Array, sources: Array, totals: Array) -> None:
    vertices, count = len(hops), sources.shape[1]
    for r in range(len(sources)):
        total, here = totals[r], sources[r]
        for i in range(vertices):
            total[i] = 0
        # Eight rows at a time, to load and store the totals less often. Every distance is below
        # LARGEST_TABLE, so their sum fits 16 bits, of which a vector holds twice as many.
        for k in range(0, count - 7, 8):
            a, b, c, d = hops[here[k]], hops[here[k + 1]], hops[here[k + 2]], hops[here[k + 3]]
            e, f, g, h = hops[here[k + 4]], hops[here[k + 5]], hops[here[k + 6]], hops[here[k + 7]]
            for i in range(vertices):
                total[i] += np.uint16(a[i] + b[i] + c[i] + d[i] + e[i] + f[i] + g[i] + h[i])
        for k in range(count - count % 8, count):
            row = hops[here[k]]
            for i in range(vertices):
                total[i] += row[i]


@kernel
def _count_reach(components: Array, sources: Array, reach: Array, in_component: Array) -> None:
    for r in range(len(sources)):
        for source in sources[r]:
            in_component[components[source]] += 1
        for i in range(len(components)):
            reach[r, i] = in_component[components[i]]
        for source in sources[r]:
            in_component[components[source]] = 0
