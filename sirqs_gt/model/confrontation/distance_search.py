"""Summed distances to the supervisors, by as few searches as will do."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import MEMORY_SHARE, available_bytes
from sirqs_gt.errors import ResourceError
from sirqs_gt.model.confrontation.level_search import LevelSearch, Sums
from sirqs_gt.model.confrontation.search_graph import SearchGraph, search_from
from sirqs_gt.model.runtime.bit_sets import WORD, empty_sets
from sirqs_gt.model.runtime.compiling import kernel, scattered_zeros
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links

# A wide search has this many words of sources: a cache line for each vertex.
WIDE = 8
# It costs about as much as this many searches of one word.
WIDE_COST = 3


def search_cost(graph: SearchGraph, sources: int) -> float:
    """Return roughly what so many distinct sources cost, in searches of one word."""
    if graph.is_long:
        return sources / WORD
    wide, rest = divmod(-(-sources // WORD), WIDE)
    return wide * WIDE_COST + min(rest, WIDE_COST)


def by_powers_of_two(sources: Array) -> Iterator[tuple[int, Array]]:
    """Yield each p with the vertices that count 2**p times. One with 5 sources counts 1 + 4."""
    vertices, counts = np.unique(sources, return_counts=True)
    for power in range(int(counts.max(initial=0)).bit_length()):
        if len(chosen := vertices[counts >> power & 1 == 1]):
            yield power, chosen


class Search:
    """The working memory of searches on graphs of one size."""

    def __init__(self, vertices: int, workers: KernelThreads) -> None:
        self._vertices, self._workers = vertices, workers
        self._total = scattered_zeros(vertices, np.uint32)  # By the graph's new numbers.
        self._by_words: dict[int, LevelSearch] = {}

    def to_all(self, graph: SearchGraph, sources: Array, total: Array) -> None:
        """Set each vertex's summed distance to the sources in its component."""
        self._total.fill(0)
        largest = (self._one_by_one if graph.is_long else self._together)(graph, sources)
        if largest >= 2**32:
            raise ResourceError(
                f"The distances to {len(sources)} supervisors on so long a network add up to more "
                "than 2**32. Use --distance-sample (distance_sample=...)."
            )
        self._workers.split(_gather, len(total), self._total, graph.number, total)

    def to_nearest(self, graph: SearchGraph, sources: Array, total: Array) -> None:
        """Set each vertex's distance to the nearest source: all share one bit."""
        self._total.fill(0)
        bits, sums = np.zeros(len(sources), np.int64), Sums(self._total, empty_sets(1, 1))
        self._levels(1).run(graph, graph.number[sources], bits, sums)
        self._workers.split(_gather, len(total), self._total, graph.number, total)

    def _one_by_one(self, graph: SearchGraph, sources: Array) -> int:
        """Add up the distances with a search for each source. Return a bound on the sums."""
        vertices, counts = np.unique(graph.number[sources], return_counts=True)
        shares = min(self._workers.threads, len(vertices))
        totals, largest = np.zeros((shares, self._vertices), np.uint32), np.zeros(shares, np.int64)
        marks, queues = np.zeros(totals.shape, np.uint8), np.empty_like(totals)
        work = (graph.links, vertices, counts, totals, marks, queues, largest)
        self._workers.split(_search_each, shares, *work)
        totals.sum(axis=0, dtype=np.uint32, out=self._total)
        return int(largest.sum())

    def _together(self, graph: SearchGraph, sources: Array) -> int:
        """Add up the distances with a bit for each source. Return a bound on the sums."""
        vertices, bits, powers = _assign_bits(graph, sources)
        first = largest = 0
        while first < len(powers):
            words = WIDE if len(powers) - first >= WIDE_COST and self._wide_fits() else 1
            own, sums = powers[first : first + words], Sums(self._total, empty_sets(1, words))
            sums.powers["words"][0, : len(own)] = own
            chosen = (first * WORD <= bits) & (bits < (first + words) * WORD)
            starts = graph.number[vertices[chosen]]
            longest = self._levels(words).run(graph, starts, bits[chosen] - first * WORD, sums)
            first, largest = first + words, max(largest, longest)
        return largest * len(sources)

    def _wide_fits(self) -> bool:
        needed = 2 * 8 * WIDE * self._vertices
        return WIDE in self._by_words or needed < 2**24 or needed < MEMORY_SHARE * available_bytes()

    def _levels(self, words: int) -> LevelSearch:
        if words not in self._by_words:
            self._by_words[words] = LevelSearch(self._vertices, words, self._workers)
        return self._by_words[words]


def _assign_bits(graph: SearchGraph, sources: Array) -> tuple[Array, Array, list[int]]:
    """Return the vertices to search from, their bits, and the power of two of each word of bits."""
    plain = _bits_by_component(graph, sources)
    if len(sources) and plain.max() < WORD:
        return sources, plain, [0]
    vertices, bits, powers = [sources[:0]], [plain[:0]], list[int]()
    for power, chosen in by_powers_of_two(sources):
        own = _bits_by_component(graph, chosen)
        vertices.append(chosen)
        bits.append(len(powers) * WORD + own)
        powers += [power] * (int(own.max()) // WORD + 1)
    if len(sources) and len(powers) > plain.max() // WORD:  # Too few share a vertex to save a word.
        return sources, plain, [0] * (int(plain.max()) // WORD + 1)
    return np.concatenate(vertices), np.concatenate(bits), powers


def _bits_by_component(graph: SearchGraph, sources: Array) -> Array:
    """Number the sources from 0 within each component: those that never meet can share a bit."""
    bits = np.empty(len(sources), np.int64)
    _count_off(graph.components[sources], np.zeros(graph.component_count, np.int64), bits)
    return bits


@kernel
def _count_off(components: Array, counted: Array, bits: Array) -> None:
    for k in range(len(components)):
        bits[k] = counted[components[k]]
        counted[components[k]] += 1


@kernel
def _search_each(
    first: int,
    last: int,
    links: Links,
    sources: Array,
    counts: Array,
    totals: Array,
    marks: Array,
    queues: Array,
    largest: Array,
) -> None:
    """Search from a share of the sources. Marks are bytes, which stay in the cache but run out."""
    for share in range(first, last):
        total, marked, queue, mark = totals[share], marks[share], queues[share], 0
        for k in range(share, len(sources), len(totals)):
            if mark == 255:
                for i in range(len(marked)):
                    marked[i] = mark = 0
            mark += 1
            longest, _ = search_from(links, sources[k], counts[k], total, mark, marked, queue)
            largest[share] += counts[k] * longest


@kernel
def _gather(first: int, last: int, values: Array, places: Array, gathered: Array) -> None:
    for i in range(np.uint64(first), np.uint64(last)):
        gathered[i] = values[places[i]]
