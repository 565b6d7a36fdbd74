"""One breadth-first search for many sources, a bit each (Then et al., 2014).

Each level is taken in the cheaper of two directions (Beamer, Asanović and Patterson, 2012).
*Top-down*, a small frontier passes its bits to its neighbours. *Bottom-up*, every unfinished vertex
gathers its neighbours' bits, which reads the links in order and can be threaded. Between the two, a
middling frontier passes its bits on, and a pass over all vertices finds where they went. On a
huge graph, the fullest levels gather from `tiles`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.search_graph import SearchGraph
from sirqs_gt.model.confrontation.tiles import gather_from_tiles
from sirqs_gt.model.runtime.bit_sets import (
    count_bits,
    empty_sets,
    fill_where,
    has_any,
    load,
    no_bits,
    store,
    union,
    with_bit,
    without,
)
from sirqs_gt.model.runtime.compiling import by_type, inline, kernel
from sirqs_gt.model.runtime.threads import KernelThreads, block_count, locate
from sirqs_gt.model.setup.links import Links, degree_of, fetch_ahead, fetch_queued, links_of

# A link top-down costs about as much as this many vertices in a pass over all.
_TOP_DOWN_COST = 8
# Passing bits along a link costs about this many times as much as gathering them.
_PASSING_COST = 1.5
# Gathering from tiles costs about this much, but cannot skip the finished vertices.
_TILE_COST = 0.4


class Sums(NamedTuple):
    """A search's output: for each vertex, the summed distance to the sources."""

    total: Array
    powers: Array  # One set. A source in its word w counts 2**powers[w] times.


class Hops(NamedTuple):
    """A search's output: for each vertex in turn, a byte for the distance to each source."""

    hops: Array
    sources: int


class _Arrays(NamedTuple):
    seen: Array  # The sources within the last level's distance of each vertex.
    coming: Array  # Those within this level's.
    active: Array  # One set: the sources that reached any vertex in the last level.
    frontier: Array  # The vertices that the last level reached.
    reached: Array  # Those that this level does.
    block_links: Array  # For each block, the links of its vertices: just reached, and unfinished.
    block_active: Array  # Which sources just reached them.


class LevelSearch:
    """The working memory of searches from up to 64 × `words` sources, on graphs of one size."""

    def __init__(self, vertices: int, words: int, workers: KernelThreads) -> None:
        self._workers, self._blocks = workers, block_count(vertices)
        self._arrays = _Arrays(
            seen=empty_sets(vertices, words),
            coming=empty_sets(vertices, words),
            active=empty_sets(1, words),
            frontier=np.empty(vertices + 1, np.uint32),
            reached=np.empty(vertices + 1, np.uint32),
            block_links=np.zeros((self._blocks, 2), np.int64),
            block_active=empty_sets(self._blocks, words),
        )

    def run(self, beat: SearchGraph, sources: Array, bits: Array, output: Sums | Hops) -> int:
        """Note each bit's distance from its nearest source. Return the longest."""
        arrays, split, graph = self._arrays, self._workers.split, beat.links
        tiles = beat.tiles if arrays.seen.itemsize == 8 else None  # Wide sets would not fit.
        few_links = len(arrays.seen) // _TOP_DOWN_COST
        many_links = int(graph.offsets[-1]) / (_PASSING_COST * self._workers.threads)
        for sets in (arrays.seen, arrays.coming):
            sets.view(np.uint8).fill(0)
        size, level, unfinished = _start(arrays, sources, bits), 0, int(graph.offsets[-1])
        while size:
            size, links, level = _top_down(graph, arrays, output, size, level, few_links)
            if passed := few_links < links < many_links:
                _pass_on(graph, arrays, size)
            # Late levels skip the finished vertices, so they pay until the frontier is tiny.
            while links > few_links:
                level += 1
                if tiles and not passed and unfinished > _TILE_COST * len(tiles.pairs):
                    both = arrays.seen, arrays.coming
                    for start in range(0, len(arrays.seen), tiles.segment):
                        split(gather_from_tiles, self._blocks, tiles, start, *both)
                    passed = True
                split(_bottom_up, self._blocks, graph, arrays, output, level, passed)
                arrays = arrays._replace(seen=arrays.coming, coming=arrays.seen)
                (links, unfinished), passed = arrays.block_links.sum(axis=0).tolist(), False
                arrays.active["words"] = np.bitwise_or.reduce(arrays.block_active["words"])
            size = _list_frontier(arrays) if links else 0
        return max(0, level - 1)


@kernel
def _start(arrays: _Arrays, sources: Array, bits: Array) -> int:
    """Give each source its bit, and list them as the first frontier. Return its size."""
    size, active = 0, no_bits(arrays.seen)
    for k in range(len(sources)):
        before = load(arrays.seen, sources[k])
        if not has_any(before):
            arrays.frontier[size] = sources[k]
            size += 1
        after, active = with_bit(before, bits[k]), with_bit(active, bits[k])
        store(arrays.seen, sources[k], after)
        store(arrays.coming, sources[k], after)
    store(arrays.active, 0, active)
    return size


@by_type
def _note(output: Any, i: Any, arrived: Any, level: Any) -> Callable[..., None]:
    """Note that these sources are `level` hops from vertex i."""

    def in_sums(output: Sums, i: Any, arrived: Any, level: int) -> None:
        output.total[i] += level * count_bits(arrived, load(output.powers, 0))

    def in_hops(output: Hops, i: Any, arrived: Any, level: int) -> None:
        if has_any(arrived):
            fill_where(output.hops, np.int64(i) * output.sources, arrived, level)

    return in_sums if output.instance_class is Sums else in_hops


@kernel
def _top_down(
    graph: Links, arrays: _Arrays, output: Any, size: int, level: int, few_links: int
) -> tuple[int, int, int]:
    """Advance while the frontier has few links. Return its size, its links and its level."""
    seen, coming, frontier, reached = arrays.seen, arrays.coming, arrays.frontier, arrays.reached
    links = 0
    for place in range(size):
        links += degree_of(graph, frontier[place])
    while 0 < links <= few_links:
        level, found = level + 1, np.uint32(0)
        for place in range(size):
            fetch_queued(graph, frontier, place, size)
            bits = load(seen, frontier[place])
            for link in links_of(graph, frontier[place]):
                j = graph.targets[link]
                before = load(coming, j)
                store(coming, j, union(before, bits))
                # Write each, and advance only past the new: an `if` would be mispredicted.
                reached[found] = j
                listed = has_any(without(before, load(seen, j)))
                found = np.uint32(found + (has_any(without(bits, before)) > listed))
        size, links, active = int(np.int64(found)), 0, no_bits(seen)
        for place in range(size):
            j = frontier[place] = reached[place]
            arrived = without(load(coming, j), load(seen, j))
            store(seen, j, load(coming, j))
            _note(output, j, arrived, level)
            links, active = links + degree_of(graph, j), union(active, arrived)
        store(arrays.active, 0, active)
    return size, links, level


@kernel
def _pass_on(graph: Links, arrays: _Arrays, size: int) -> None:
    for place in range(size):
        fetch_queued(graph, arrays.frontier, place, size)
        bits = load(arrays.seen, arrays.frontier[place])
        for link in links_of(graph, arrays.frontier[place]):
            j = graph.targets[link]
            store(arrays.coming, j, union(load(arrays.coming, j), bits))


@inline
def _gather_bits(graph: Links, seen: Array, i: Any, expected: Any) -> Any:
    """Return the bits of a vertex and its neighbours. The first, its hubs, often have them all."""
    bits, link, end = load(seen, i), np.int64(graph.offsets[i]), graph.offsets[i + np.uint32(1)]
    while link + 4 <= end:
        for k in range(4):
            fetch_ahead(graph, np.uint64(link + k), seen)
            bits = union(bits, load(seen, graph.targets[np.uint64(link + k)]))
        if not has_any(without(expected, bits)):
            return bits
        link += 4
    for each in range(np.uint64(link), np.uint64(end)):
        fetch_ahead(graph, each, seen)
        bits = union(bits, load(seen, graph.targets[each]))
    return bits


@kernel
def _bottom_up(
    first: int, last: int, graph: Links, arrays: _Arrays, output: Any, level: int, passed: bool
) -> None:
    """Take a level. If the bits were already `passed` to `coming`, there is nothing to gather."""
    seen, coming, expected = arrays.seen, arrays.coming, load(arrays.active, 0)
    for task in range(first, last):
        _, block, start, stop = locate(task, len(seen))
        links, unfinished, active = 0, 0, no_bits(seen)
        for i in range(start, stop):
            bits = before = load(seen, i)
            if has_any(without(expected, bits)):
                if passed:
                    bits = union(before, load(coming, i))
                else:
                    bits = _gather_bits(graph, seen, i, expected)
                arrived = without(bits, before)
                _note(output, i, arrived, level)
                links += degree_of(graph, i) * has_any(arrived)
                unfinished += degree_of(graph, i) * has_any(without(expected, bits))
                active = union(active, arrived)
            store(coming, i, bits)
        arrays.block_links[block, 0], arrays.block_links[block, 1] = links, unfinished
        store(arrays.block_active, block, active)


@kernel
def _list_frontier(arrays: _Arrays) -> int:
    """List the vertices that the last bottom-up level reached, to go on top-down."""
    size = 0
    for i in range(len(arrays.seen)):
        if has_any(without(load(arrays.seen, i), load(arrays.coming, i))):
            store(arrays.coming, i, load(arrays.seen, i))
            arrays.frontier[size] = i
            size += 1
    return size
