"""The beat, prepared for searches: its components, its shape, and its vertices renumbered.

With the vertices in order of degree, the hubs stay in the cache, and the processor can predict
where each vertex's links end. Only searches see these numbers, so they cannot change a result.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.tiles import Tiles, tiles_of
from sirqs_gt.model.runtime.compiling import inline, kernel, scattered_zeros
from sirqs_gt.model.setup.links import Links, fetch_ahead, fetch_queued, links_of, target_of

# From this mean distance on, sources seldom reach a vertex in the same level.
_LONG = 64


class SearchGraph(NamedTuple):
    """A beat as searches read it."""

    links: Links  # Between the new numbers.
    number: Array  # Each vertex's new number.
    components: Array  # Each vertex's component, from 0.
    component_count: int
    depth: int  # The longest distance is at least this, and at most twice this.
    is_long: bool  # Like a lattice or a road map, and unlike a small world.
    tiles: Tiles | None  # The same links again, if the graph is huge.


def search_graph(beat: Links) -> SearchGraph:
    """Search each component once from its largest hub, and renumber the vertices."""
    degrees = np.diff(beat.offsets)
    order = np.argsort(~degrees, kind="stable").astype(np.uint32)
    hops, marks, queue = (scattered_zeros(len(order), np.uint32) for _ in range(3))
    count = _search_components(beat, order, hops, marks, queue)
    is_long = bool(hops.mean() > _LONG)
    if is_long:  # There are no hubs to speak of, so keep neighbours close together instead.
        order = queue
    number, offsets = np.empty_like(order), np.zeros_like(beat.offsets)
    number[order] = np.arange(len(order), dtype=np.uint32)
    np.cumsum(degrees[order], out=offsets[1:])
    links = Links(offsets, scattered_zeros(len(beat.targets), np.uint32), 1.0)
    _renumber(beat, order, offsets[number], links.targets)
    tiles = None if is_long else tiles_of(links)
    return SearchGraph(links, number, marks - np.uint32(1), count, int(hops.max()), is_long, tiles)


@inline
def search_from(
    links: Links, source: Any, weight: int, total: Array, mark: Any, marks: Array, queue: Array
) -> tuple[int, int]:
    """Add weight × distance to the total of each vertex in reach, and leave a new mark on it.

    This is the plain breadth-first search. It returns the longest distance, and how many vertices
    it has queued.
    """
    queue[0], marks[source] = source, mark
    level, start, end = -1, np.uint64(0), np.uint64(1)
    while start < end:
        level += 1
        stop = end
        for place in range(start, stop):
            fetch_queued(links, queue, place, end)
            total[queue[place]] += weight * level
            for link in links_of(links, queue[place]):
                j = target_of(links, link)
                if marks[j] != mark:
                    queue[end], marks[j] = j, mark
                    end += np.uint64(1)
        start = stop
    return level, int(np.int64(end))


@kernel
def _search_components(beat: Links, roots: Array, hops: Array, marks: Array, queue: Array) -> int:
    count = queued = 0
    for root in roots:
        if marks[root] == 0:
            count += 1
            queued += search_from(beat, root, 1, hops, np.uint32(count), marks, queue[queued:])[1]
    return count


@kernel
def _renumber(beat: Links, order: Array, free: Array, targets: Array) -> None:
    """Enter each vertex in its neighbours' lists, which so come out sorted."""
    for number in range(len(order)):
        for link in links_of(beat, order[number]):
            fetch_ahead(beat, link, free)
            targets[free[beat.targets[link]]] = number
            free[beat.targets[link]] += 1
