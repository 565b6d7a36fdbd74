"""Keeping c up to date as the supervisors move."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.distance_search import Search
from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.confrontation.equations import confrontation, logistic, mean_distance
from sirqs_gt.model.confrontation.sample_error import sample_errors
from sirqs_gt.model.confrontation.some_vertices import look_up, most_worth_looking_up
from sirqs_gt.model.runtime.compiling import at, kernel
from sirqs_gt.model.runtime.intrinsics import opaque
from sirqs_gt.model.runtime.threads import KernelThreads, block_count, locate
from sirqs_gt.model.setup.network import Snapshot

# The replicates of a batch differ a little in how many supervisors a component has.
_TABULATED_REACHES = 4


class Distances(NamedTuple):
    """For each replicate and vertex: d_i is `total / reach`."""

    total: Array  # Summed hops to the supervisors that can reach the vertex.
    reach: Array  # How many can.


def ignores_distance(xi: Any) -> bool:
    """Tell whether c is the same next to a supervisor as far from all, as where xi ≥ 2."""
    return bool(np.all(confrontation(xi, logistic(0.0)) == confrontation(xi, logistic(np.inf))))


class Confrontation:
    """Each replicate's distances to its supervisors, and the c that follows from them."""

    def __init__(
        self, c: Array, xi: Any, evasion: str, table: DistanceTable | None, workers: KernelThreads
    ) -> None:
        self.partial_c, self.table = c, table  # It holds everywhere only if it is complete.
        self._is_complete = False
        self._filled_for: Any = None  # The xi, if c is now that of a network with no supervisors.
        self._nearest, self._workers = evasion == "nearest", workers
        self._distances = Distances(np.zeros(c.shape, np.uint32), np.zeros(c.shape, np.uint32))
        self._sources = np.empty((len(c), 0), np.uint32)
        self._snapshot: Snapshot | None = None
        self._measured = False  # Distances wait until c depends on them, or a user looks.
        self._most = 0  # Over how many supervisors a vertex's distances are summed, at most.
        self._largest_reach = 0
        self.set_xi(xi)

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: value for name, value in vars(self).items() if name != "_search"}
        return {**kept, "table": None}

    @cached_property
    def _search(self) -> Search:
        return Search(self.partial_c.shape[1], self._workers)

    @property
    def c(self) -> Array:
        """c by replicate and vertex."""
        self.provide(None)
        return self.partial_c

    def provide(self, wanted: Array | None) -> None:
        """Make `partial_c` hold for the vertices that have a bit in `wanted`, or for all."""
        if not self._is_complete and (wanted is None or not self._look_up(wanted)):
            self._set_c()

    def update(
        self, snapshot: Snapshot, sources: Array, most: int, wanted: Array | None = None
    ) -> None:
        """Set c for supervisors on these vertices: a row for each replicate, where N is nobody."""
        self._snapshot, self._sources, self._measured = snapshot, sources, False
        self._most = 1 if self._nearest else most
        if not self._ignores_distance:
            self._is_complete = False
            self.provide(wanted)

    def update_some(self, rows: Array, sources: Array) -> None:
        """Do the same for some replicates only, on the network and the duties that stand."""
        width, nobody = max(sources.shape[1], self._sources.shape[1]), self.partial_c.shape[1]
        merged = np.full((len(self.partial_c), width), nobody, sources.dtype)
        merged[:, : self._sources.shape[1]], merged[rows] = self._sources, nobody
        merged[rows, : sources.shape[1]] = sources
        self._sources, self._measured = merged, False
        if sources.size and self._is_complete and not self._ignores_distance:
            # The distances are stale now, so their first rows can serve as room.
            own = Distances(*(each[: len(rows)] for each in self._distances))
            self._find_distances(sources, own)
            self.partial_c[rows] = self._fill(np.empty((len(rows), nobody)), own)

    def set_xi(self, xi: Any) -> None:
        """Set c for another xi, from the same distances."""
        self._xi, self._ignores_distance = xi, ignores_distance(xi)
        self._set_c()

    def copy_from(self, other: Confrontation, rows: Array | slice) -> None:
        """Take over another's xi, and the distances of some of its replicates."""
        for ours, theirs in zip(self._distances, other._distances, strict=True):
            ours[:] = theirs[rows]
        self._snapshot, self._sources = other._snapshot, other._sources[rows]
        self._measured, self._most = other._measured, other._most
        self._largest_reach = other._largest_reach
        self.set_xi(other._xi)

    def mean_distance(self) -> Array:
        """Return d for each replicate and vertex."""
        with np.errstate(divide="ignore"):
            return np.asarray(mean_distance(*self._measure()))

    def errors(self, positions: Array) -> Array:
        """Return the first replicate's relative errors in c, given all of its supervisors."""
        assert self._snapshot is not None
        graph = self._snapshot.search_graph
        return sample_errors(self._search, graph, positions, self._xi, self.c[0])

    def _look_up(self, wanted: Array) -> bool:
        table, sources, c = self.table, self._sources, self.partial_c
        if table is None or self._snapshot is None or self._nearest or not sources.size:
            return False
        if not (most := most_worth_looking_up(len(c), c.shape[1], sources.shape[1])):
            return False
        known = (table.hops, table.rows, self._snapshot.search_graph.components)
        self._filled_for = None
        return look_up(wanted, most, *known, sources, self._most, self._xi, c)

    def _set_c(self) -> None:
        self._is_complete = True
        if self._ignores_distance or not self._sources.size:
            if self._filled_for is not self._xi:
                self.partial_c[:] = confrontation(self._xi, logistic(np.inf))
                self._filled_for = self._xi
            return
        self._filled_for = None
        self._fill(self.partial_c, self._measure())

    def _fill(self, c: Array, distances: Distances) -> Array:
        tasks = len(c) * block_count(c.shape[1])
        usual = self._largest_reach  # Most vertices are in one component.
        table = _logistic_table(usual, min(len(self.partial_c), _TABULATED_REACHES))
        self._workers.split(_confront, tasks, distances, self._xi, usual, table, c)
        return c

    def _measure(self) -> Distances:
        if not self._measured:
            self._find_distances(self._sources, self._distances)
            self._measured = True
        return self._distances

    def _find_distances(self, sources: Array, distances: Distances) -> None:
        totals, reach = distances
        if self._snapshot is None or not sources.size:
            totals[:] = reach[:] = 0
            return
        graph = self._snapshot.search_graph
        if self.table is not None and not self._nearest:
            self.table.to_all(sources, totals, self._workers)
        else:
            search = self._search.to_nearest if self._nearest else self._search.to_all
            for own, total in zip(sources, totals, strict=True):
                search(graph, own[own < len(total)], total)
        if graph.component_count == 1:
            self._largest_reach = self._most
            reach.fill(self._most)
        else:
            counts = np.zeros(graph.component_count, np.uint32)
            _count_reach(graph.components, sources, self._most, counts, reach)
            self._largest_reach = int(reach.max())


@kernel
def _count_reach(components: Array, sources: Array, most: int, counts: Array, reach: Array) -> None:
    for r in range(len(sources)):
        for source in sources[r]:
            if source < len(components):
                counts[components[source]] = min(counts[components[source]] + 1, most)
        for i in range(len(components)):
            reach[r, i] = counts[components[i]]
        for component in range(len(counts)):
            counts[component] = 0


@lru_cache(maxsize=64)
def _logistic_table(count: int, reaches: int) -> Array:
    """Return `logistic` by how many fewer than `count` are in reach, and by summed distance."""
    table = np.empty((min(count + 1, reaches), min(16 * count + 1, 2**15)))
    _fill_logistic(count, table)
    return table


@kernel
def _fill_logistic(count: int, table: Array) -> None:
    for missing in range(table.shape[0]):
        for total in range(table.shape[1]):
            table[missing, total] = logistic(mean_distance(total, count - missing))


@kernel
def _confront(
    first: int, last: int, distances: Distances, xi: Any, count: int, table: Array, c: Array
) -> None:
    for task in range(first, last):
        r, _, start, stop = locate(task, c.shape[1])
        totals, reaches, out = distances.total[r], distances.reach[r], c[r]
        usual = True
        for i in range(np.uint64(start), np.uint64(stop)):
            usual &= (reaches[i] == np.uint32(count)) & (totals[i] < np.uint32(table.shape[1]))
        if usual:  # All supervisors are near: a bare look-up.
            for i in range(np.uint64(start), np.uint64(stop)):
                out[i] = table[0, opaque(totals[i])]
            for i in range(np.uint64(start), np.uint64(stop)):
                out[i] = confrontation(at(xi, i), out[i])
            continue
        for i in range(start, stop):
            total, missing = totals[i], np.uint32(count - reaches[i])
            if reaches[i] == 0:
                out[i] = confrontation(at(xi, i), logistic(np.inf))
            elif missing < table.shape[0] and total < table.shape[1]:
                out[i] = confrontation(at(xi, i), table[missing, total])
            else:
                out[i] = confrontation(at(xi, i), logistic(mean_distance(total, reaches[i])))
