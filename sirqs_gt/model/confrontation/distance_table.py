"""Summed distances to the supervisors, looked up in a table of the distances between all pairs."""

from __future__ import annotations

import math
import threading
from typing import Any
from weakref import WeakSet

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import MEMORY_SHARE, available_bytes
from sirqs_gt.model.confrontation.distance_search import WIDE, by_powers_of_two, search_cost
from sirqs_gt.model.confrontation.level_search import Hops, LevelSearch
from sirqs_gt.model.confrontation.search_graph import SearchGraph
from sirqs_gt.model.runtime.bit_sets import WORD
from sirqs_gt.model.runtime.compiling import by_type, inline, kernel
from sirqs_gt.model.runtime.intrinsics import prefetch
from sirqs_gt.model.runtime.threads import KernelThreads

# A row of the table costs about as much as this many sources of a step's search: by wide searches,
# and by graph-tool on a long network.
_ROW_COST, _LONG_ROW_COST = 4, 8
# A search by graph-tool costs under a tenth of this many steps.
_STEPS_FOR_GRAPH_TOOL = 64
# With more distances than this to read, it pays to find the supervisors who share a vertex.
_MANY_DISTANCES = 2**22
# Up to this many vertices, a table takes next to no time and no memory.
_TINY = 128
# Rows are a multiple of this long, which leaves vector loops no remainder.
_ROUND = 128
# They are added up in the longest pieces whose sums stay in the cache.
_LONGEST_PIECE = 2**15
_TABLES: WeakSet[DistanceTable] = WeakSet()  # All that this process holds.
_BUILDING = threading.Lock()


class DistanceTable:
    """Hops between all pairs of vertices, with 0 where there is no path. It is never changed.

    Row `number[v]` holds the hops from v. Its entry i holds two: to vertex i in the low half of its
    bits, and to vertex i + the row's length in the high half. In a small world that is half a byte
    for each. A last row of zeros stands for nobody.
    """

    def __init__(self, graph: SearchGraph, hops: Array) -> None:
        self.hops, self.rows = hops, np.append(graph.number, np.uint32(len(graph.number)))
        _TABLES.add(self)

    @staticmethod
    def pays(graph: SearchGraph, supervisors: int, steps: int) -> bool:
        """Tell whether a table costs less than the searches for this many steps would."""
        vertices = len(graph.number)
        rows = search_cost(graph, vertices) if _by_bits(graph) or graph.is_long else vertices
        cost = _LONG_ROW_COST if graph.is_long else _ROW_COST
        return cost * rows < steps * search_cost(graph, min(supervisors, vertices))

    @classmethod
    def build(cls, graph: SearchGraph, threads: int = 1, steps: int = 0) -> DistanceTable | None:
        """Return the table in the narrowest entries that hold it, or None if it does not fit.

        graph-tool finds the distances, unless wide searches save a good part of all these steps.
        On a tiny graph they would save less than it takes to compile them.
        """
        vertices = len(graph.number)
        hurried = vertices > _TINY and _by_bits(graph) and steps < _STEPS_FOR_GRAPH_TOOL * vertices
        shape = (vertices + 1, -(-vertices // (2 * _ROUND)) * _ROUND)
        workers = KernelThreads(threads, vertices)
        with _BUILDING:
            held, room = sum(table.hops.nbytes for table in _TABLES), math.inf
            if vertices > _TINY:  # Asking takes longer than a run on so small a graph.
                room = MEMORY_SHARE * (held + available_bytes()) - held
            for size in (1, 2, 4):
                if graph.depth < 16**size and shape[0] * shape[1] * size <= room:
                    hops = np.empty(shape, f"u{size}")
                    hops[-1] = 0
                    if (_fill_columns if hurried else _fill_rows)(graph, hops, workers):
                        return cls(graph, hops)
                    del hops
        return None

    def to_all(self, sources: Array, totals: Array, workers: KernelThreads) -> None:
        """Set each replicate's summed distances to its row of `sources`, in which N is nobody."""
        rows, half = self.rows.take(sources), self.hops.shape[1]
        pieces = -(-half // (_LONGEST_PIECE * workers.threads)) * workers.threads
        sums = np.zeros((2, half), self.hops.dtype)
        totals.fill(0)
        if sources.shape[1] * totals.shape[1] < _MANY_DISTANCES:
            workers.split(_add_rows, pieces, pieces, self.hops, rows, 0, sums, totals)
            return
        for own, total in zip(rows, totals[:, None], strict=True):
            for power, chosen in by_powers_of_two(own):
                work = (self.hops, chosen[None], power, sums, total)
                workers.split(_add_rows, pieces, pieces, *work)


def _by_bits(graph: SearchGraph) -> bool:
    """Tell whether a search for many sources is of use, and every distance fits its bytes."""
    return not graph.is_long and 2 * graph.depth < 2**8


def _fill_columns(graph: SearchGraph, hops: Array, workers: KernelThreads) -> bool:
    """Fill the table by wide searches. Tell whether the distances fit its entries."""
    vertices, half, width = len(graph.number), hops.shape[1], WIDE * WORD // 2
    search, found = LevelSearch(vertices, WIDE, workers), np.empty((vertices, 2, width), np.uint8)
    for first in range(0, half, width):
        low = np.arange(first, min(first + width, half))
        sources = np.r_[low, low + half]
        bits = np.r_[low - first, low - first + width][sources < vertices]
        found.fill(0)
        starts, output = graph.number[sources[sources < vertices]], Hops(found.ravel(), 2 * width)
        if search.run(graph, starts, bits, output) >= 16**hops.itemsize:
            return False
        workers.split(_pack, vertices, found, hops, first)
    return True


def _fill_rows(graph: SearchGraph, hops: Array, _: KernelThreads) -> bool:
    """Fill the table by graph-tool's searches. Tell whether the distances fit its entries."""
    from sirqs_gt.model.setup.to_graph_tool import distances_from_each

    found = np.zeros((2, hops.shape[1]), np.uint32)
    for row, distances in enumerate(distances_from_each(graph.links)):
        found.ravel()[: len(distances)] = distances[graph.number]
        if found.max() >= 16**hops.itemsize:
            return False
        hops[row] = found[0] | found[1] << 4 * hops.itemsize
    return True


@by_type
def _half_bits(hops: Any) -> Any:
    """How many bits a distance takes, as a constant."""
    bits = hops.dtype.bitwidth // 2
    return lambda hops: bits


@kernel
def _pack(first: int, last: int, found: Array, hops: Array, column: int) -> None:
    for i in range(first, last):
        low, high, row = found[i, 0], found[i, 1], hops[i, column : column + found.shape[2]]
        for k in range(0, len(row), 32):  # The rows are too far apart for the processor to foresee.
            prefetch(hops[min(i + 8, last), column:], k)
        for k in range(len(row)):
            row[k] = low[k] | high[k] << _half_bits(hops)


@inline
def _four_rows(hops: Array, rows: Array, k: int, start: int) -> tuple[Array, Array, Array, Array]:
    """Return some rows from the k-th on, from a column on. Where they run out, that of zeros."""
    return (
        hops[np.int64(rows[k]) if k < len(rows) else -1, start:],
        hops[np.int64(rows[k + 1]) if k + 1 < len(rows) else -1, start:],
        hops[np.int64(rows[k + 2]) if k + 2 < len(rows) else -1, start:],
        hops[np.int64(rows[k + 3]) if k + 3 < len(rows) else -1, start:],
    )


@kernel
def _add_rows(
    first: int,
    last: int,
    pieces: int,
    hops: Array,
    rows: Array,
    power: int,
    sums: Array,
    totals: Array,
) -> None:
    """Add 16 rows at a time in `sums`, whose narrow entries suit vectors, and then widen them."""
    half, n, weight = hops.shape[1], _half_bits(hops), np.uint32(1 << power)
    for task in range(first * len(rows), last * len(rows)):
        piece, r = task // len(rows), task % len(rows)
        start = half // _ROUND * piece // pieces * _ROUND
        stop = half // _ROUND * (piece + 1) // pieces * _ROUND
        low, high = sums[0, start:stop], sums[1, start:stop]
        for k in range(0, rows.shape[1], 8):
            a, b, c, d = _four_rows(hops, rows[r], k, start)
            e, f, g, h = _four_rows(hops, rows[r], k + 4, start)
            for i in range(len(low)):
                s, t, u, v, w, x, y, z = a[i], b[i], c[i], d[i], e[i], f[i], g[i], h[i]
                low[i] += s + t + u + v + w + x + y + z
                high[i] += (
                    (s >> n) + (t >> n) + (u >> n) + (v >> n) + (w >> n) + (x >> n) + (y >> n)
                ) + (z >> n)
            if k % 16 == 8 or k + 8 >= rows.shape[1]:
                # `low` summed both halves of each entry. Take out the upper; overflows cancel.
                for i in range(len(low)):
                    low[i] -= high[i] << n
                _widen(low, weight, totals[r, start:stop])
                _widen(high, weight, totals[r, half + start : half + stop])


@inline
def _widen(sums: Array, weight: Any, totals: Array) -> None:
    for i in range(len(totals)):
        totals[i] += weight * sums[i]
    for i in range(len(sums)):
        sums[i] = 0
