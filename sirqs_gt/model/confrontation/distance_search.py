"""Distances to the supervisors, by one breadth-first search for 64 of them, a bit each.

Each level is taken in the cheapest of three ways. A small frontier *creeps*: it lists the vertices
that it reaches, so a long graph costs only its frontiers. An exploding one *pushes* its bits to its
neighbours, and a scan counts them. With most vertices on it, every unfinished vertex *pulls* its
neighbours' bits, which reads the links in order and can be threaded.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.errors import ResourceError
from sirqs_gt.model.confrontation.distance_table import Distances
from sirqs_gt.model.runtime.blocks import block_count, locate
from sirqs_gt.model.runtime.compiling import inline, kernel, scattered_zeros
from sirqs_gt.model.runtime.intrinsics import count_bits, prefetch
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links, degree_of, fetch_ahead, links_of

WORD = 64
# Creeping along a link costs about as much as pulling along 4, or scanning 8 vertices.
_CREEP_IN_PULLS, _CREEP_IN_SCANS = 4, 8
# Pushing along one costs about as much as pulling along this many, and is not threaded.
_PUSH_IN_PULLS = 3
_BITS = np.uint64(1) << np.arange(WORD, dtype=np.uint64)


class _SearchArrays(NamedTuple):
    seen: Array  # The sources within the last level's distance of each vertex.
    coming: Array  # Those within this level's.
    frontier: Array  # The vertices that the last level reached.
    reached: Array  # Those that this level does.
    block_links: Array  # For each block, how many links the vertices that it just reached have,
    block_bits: Array  # and which sources reached them.


class Search:
    """The working memory of searches on graphs of one size."""

    def __init__(self, vertices: int, workers: KernelThreads) -> None:
        self._workers = workers
        self._blocks = block_count(vertices)
        self._arrays = _SearchArrays(
            scattered_zeros(vertices, np.uint64),
            scattered_zeros(vertices, np.uint64),
            np.empty(vertices + 1, np.uint32),
            np.empty(vertices + 1, np.uint32),
            np.zeros(self._blocks, np.int64),
            np.zeros(self._blocks, np.uint64),
        )

    def to_all(
        self, beat: Links, sources: Array, row: Distances, turns: Array | None = None
    ) -> None:
        """Fill one replicate's distances with the sums over all sources.

        Sources in different components may have the same turn, and then share a bit.
        """
        self._workers.split(_clear, self._blocks, row)
        turns = np.arange(len(sources)) if turns is None else turns
        longest_sum, count = 0, int(turns.max()) + 1
        for first in range(0, count, WORD):
            word = (first <= turns) & (turns < first + WORD)
            levels = self.add(beat, sources[word], _BITS[turns[word] - first], row)
            longest_sum += min(WORD, count - first) * levels
        if longest_sum >= 2**32:
            raise ResourceError(
                f"The distances to {len(sources)} supervisors on so long a network add up to more "
                "than 2**32. Use --distance-sample (distance_sample=...)."
            )

    def to_nearest(self, beat: Links, sources: Array, row: Distances) -> None:
        """Fill one replicate's distances with that to the nearest source: all share one bit."""
        self._workers.split(_clear, self._blocks, row)
        self.add(beat, sources, np.ones(len(sources), np.uint64), row)

    def add(self, beat: Links, sources: Array, bits: Array, row: Distances) -> int:
        """Add each bit's distance from its nearest source. Return the number of levels."""
        arrays, split, all_links = self._arrays, self._workers.split, int(beat.offsets[-1])
        size, level = _plant(arrays, sources, bits), 0
        while size:
            size, links, level, travelling = _creep(beat, arrays, row.total, size, level)
            if not size:
                break
            way = _pull
            if links * _PUSH_IN_PULLS * self._workers.threads < all_links:
                _push(beat, arrays, size)
                way = _count_pushed
            # Late pulls skip the finished vertices, so they pay until the frontier is small again.
            while links > len(row.total) // _CREEP_IN_SCANS:
                level += 1
                split(way, self._blocks, beat, arrays, row.total, level, np.uint64(travelling))
                arrays, way = arrays._replace(seen=arrays.coming, coming=arrays.seen), _pull
                links = int(arrays.block_links.sum())
                travelling = np.bitwise_or.reduce(arrays.block_bits)
            size = _collect_frontier(arrays) if travelling else 0
        split(_count_and_reset, self._blocks, arrays, row.reach)
        return level


@kernel
def _clear(first: int, last: int, row: Distances) -> None:
    for task in range(first, last):
        _, _, start, stop = locate(task, len(row.total))
        for i in range(start, stop):
            row.total[i] = 0
            row.reach[i] = 0


@kernel
def _plant(arrays: _SearchArrays, sources: Array, bits: Array) -> int:
    size = 0
    for k in range(len(sources)):
        source = sources[k]
        if arrays.seen[source] == 0:
            arrays.frontier[size] = source
            size += 1
        arrays.seen[source] |= bits[k]
        arrays.coming[source] = arrays.seen[source]
    return size


@kernel
def _creep(
    beat: Links, arrays: _SearchArrays, total: Array, size: int, level: int
) -> tuple[int, int, int, Any]:
    """Advance while the frontier is small. Return its size, links, level and travelling bits."""
    seen, coming, frontier, reached = arrays.seen, arrays.coming, arrays.frontier, arrays.reached
    links, travelling = 0, np.uint64(0)
    for place in range(size):
        links += degree_of(beat, frontier[place])
        travelling |= seen[frontier[place]]
    tiny, modest, earlier = len(seen) // _CREEP_IN_SCANS, beat.offsets[-1] // _CREEP_IN_PULLS, 0
    # A frontier that grows slowly belongs to a long graph, with too many levels to scan at each.
    while size > 0 and (links <= tiny or links <= min(2 * earlier, modest)):
        level, earlier, found = level + 1, links, np.uint32(0)
        for place in range(size):
            _fetch_frontier(beat, frontier, place, size)
            bits = seen[frontier[place]]
            for link in links_of(beat, frontier[place]):
                j = beat.targets[link]
                before = coming[j]
                coming[j] = before | bits
                # Write each, and advance only past those kept: an `if` would be mispredicted.
                reached[found] = j
                found = np.uint32(found + ((before == seen[j]) & (bits & ~before != 0)))
        size, links, travelling = int(np.int64(found)), 0, np.uint64(0)
        for place in range(size):
            j = frontier[place] = reached[place]
            arrived = coming[j] ^ seen[j]
            seen[j] = coming[j]
            total[j] += level * count_bits(arrived)
            links += degree_of(beat, j)
            travelling |= arrived
    return size, links, level, travelling


@inline
def _fetch_frontier(beat: Links, frontier: Array, place: int, size: int) -> None:
    if place + 16 < size:
        prefetch(beat.offsets, frontier[place + 16])
        prefetch(beat.targets, beat.offsets[frontier[place + 8]])


@kernel
def _push(beat: Links, arrays: _SearchArrays, size: int) -> None:
    for place in range(size):
        _fetch_frontier(beat, arrays.frontier, place, size)
        bits = arrays.seen[arrays.frontier[place]]
        for link in links_of(beat, arrays.frontier[place]):
            arrays.coming[beat.targets[link]] |= bits


@inline
def _tally(beat: Links, total: Array, i: Any, level: int, arrived: Any) -> int:
    """Add the distance of the sources that arrive at a vertex. Return the links it now opens."""
    total[i] += level * count_bits(arrived)
    return degree_of(beat, i) * (arrived != 0)


@kernel
def _count_pushed(
    first: int,
    last: int,
    beat: Links,
    arrays: _SearchArrays,
    total: Array,
    level: int,
    travelling: Any,
) -> None:
    for task in range(first, last):
        _, block, start, stop = locate(task, len(total))
        links, any_arrived = 0, np.uint64(0)
        for i in range(np.uint64(start), np.uint64(stop)):
            links += _tally(beat, total, i, level, arrays.coming[i] ^ arrays.seen[i])
            any_arrived |= arrays.coming[i] ^ arrays.seen[i]
        arrays.block_links[block], arrays.block_bits[block] = links, any_arrived


@kernel
def _pull(
    first: int,
    last: int,
    beat: Links,
    arrays: _SearchArrays,
    total: Array,
    level: int,
    travelling: Any,
) -> None:
    seen, coming = arrays.seen, arrays.coming
    for task in range(first, last):
        _, block, start, stop = locate(task, len(seen))
        links, any_arrived = 0, np.uint64(0)
        for i in range(start, stop):
            bits = seen[i]
            if travelling & ~bits:
                for link in links_of(beat, i):
                    fetch_ahead(beat, link, seen)
                    bits |= seen[beat.targets[link]]
                links += _tally(beat, total, i, level, bits ^ seen[i])
                any_arrived |= bits ^ seen[i]
            coming[i] = bits
        arrays.block_links[block], arrays.block_bits[block] = links, any_arrived


@kernel
def _collect_frontier(arrays: _SearchArrays) -> int:
    """List the vertices that the last scan reached, to go back to creeping."""
    size = 0
    for i in range(len(arrays.seen)):
        if arrays.seen[i] != arrays.coming[i]:
            arrays.coming[i] = arrays.seen[i]
            arrays.frontier[size] = i
            size += 1
    return size


@kernel
def _count_and_reset(first: int, last: int, arrays: _SearchArrays, reach: Array) -> None:
    for task in range(first, last):
        _, _, start, stop = locate(task, len(reach))
        for i in range(start, stop):
            reach[i] += count_bits(arrays.seen[i])
            arrays.seen[i] = arrays.coming[i] = 0
