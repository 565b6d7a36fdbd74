"""One breadth-first search for many sources, a bit each (Then et al., 2014).

Each level is taken in the cheaper of two directions (Beamer, Asanović and Patterson, 2012).
*Top-down*, a small frontier passes its bits to its neighbours. *Bottom-up*, every unfinished vertex
gathers its neighbours' bits, which reads the links in order and can be threaded.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.runtime.bit_sets import (
    WORD,
    count_bits,
    empty_sets,
    fill_where,
    has_any,
    load,
    no_bits,
    store,
    union,
    without,
)
from sirqs_gt.model.runtime.blocks import block_count, locate
from sirqs_gt.model.runtime.compiling import by_type, inline, kernel
from sirqs_gt.model.runtime.intrinsics import prefetch
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links, degree_of, fetch_ahead, links_of

# A link costs about this many times as much top-down as bottom-up.
_TOP_DOWN_COST = 8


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
    block_links: Array  # For each block, how many links the vertices that it just reached have,
    block_active: Array  # and which sources reached them.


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
            block_links=np.zeros(self._blocks, np.int64),
            block_active=empty_sets(self._blocks, words),
        )

    def run(self, graph: Links, sources: Array, bits: Array, output: Sums | Hops) -> int:
        """Note each bit's distance from its nearest source. Return the longest."""
        arrays, split = self._arrays, self._workers.split
        few_links = (int(graph.offsets[-1]) + len(arrays.seen)) // _TOP_DOWN_COST
        size, level = self._start(sources, bits), 0
        while size:
            links, level = _top_down(graph, arrays, output, size, level, few_links)
            # Late levels skip the finished vertices, so they pay until the frontier is tiny.
            while links > len(arrays.seen) // _TOP_DOWN_COST:
                level += 1
                split(_bottom_up, self._blocks, graph, arrays, output, level)
                arrays = arrays._replace(seen=arrays.coming, coming=arrays.seen)
                links = int(arrays.block_links.sum())
                arrays.active["words"] = np.bitwise_or.reduce(arrays.block_active["words"])
            size = _list_frontier(arrays) if links else 0
        return max(0, level - 1)

    def _start(self, sources: Array, bits: Array) -> int:
        arrays, frontier = self._arrays, np.unique(sources)
        word, bit = bits // WORD, np.uint64(1) << (bits % WORD).astype(np.uint64)
        for sets, places in ((arrays.seen, sources), (arrays.coming, sources), (arrays.active, 0)):
            sets.view(np.uint8).fill(0)
            np.bitwise_or.at(sets["words"], (places, word), bit)
        arrays.frontier[: len(frontier)] = frontier
        return len(frontier)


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
) -> tuple[int, int]:
    """Advance while the frontier has few links. Return how many it then has, and its level."""
    seen, coming, frontier, reached = arrays.seen, arrays.coming, arrays.frontier, arrays.reached
    links = 0
    for place in range(size):
        links += degree_of(graph, frontier[place])
    while 0 < links <= few_links:
        level, found = level + 1, np.uint32(0)
        for place in range(size):
            _fetch_frontier(graph, frontier, place, size)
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
    return links, level


@inline
def _fetch_frontier(graph: Links, frontier: Array, place: int, size: int) -> None:
    if place + 16 < size:
        prefetch(graph.offsets, frontier[place + 16])
        prefetch(graph.targets, graph.offsets[frontier[place + 8]])


@inline
def _gather_bits(graph: Links, seen: Array, i: Any, expected: Any) -> Any:
    """Return the bits of a vertex and its neighbours. The first, its hubs, often have them all."""
    bits, link, end = load(seen, i), np.int64(graph.offsets[i]), graph.offsets[i + np.uint32(1)]
    while link + 8 <= end:
        for k in range(8):
            fetch_ahead(graph, np.uint64(link + k), seen)
            bits = union(bits, load(seen, graph.targets[np.uint64(link + k)]))
        if not has_any(without(expected, bits)):
            return bits
        link += 8
    for each in range(np.uint64(link), np.uint64(end)):
        fetch_ahead(graph, each, seen)
        bits = union(bits, load(seen, graph.targets[each]))
    return bits


@kernel
def _bottom_up(
    first: int, last: int, graph: Links, arrays: _Arrays, output: Any, level: int
) -> None:
    seen, coming, expected = arrays.seen, arrays.coming, load(arrays.active, 0)
    for task in range(first, last):
        _, block, start, stop = locate(task, len(seen))
        links, active = 0, no_bits(seen)
        for i in range(start, stop):
            bits = before = load(seen, i)
            if has_any(without(expected, bits)):
                bits = _gather_bits(graph, seen, i, expected)
                arrived = without(bits, before)
                _note(output, i, arrived, level)
                links += degree_of(graph, i) * has_any(arrived)
                active = union(active, arrived)
            store(coming, i, bits)
        arrays.block_links[block] = links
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
