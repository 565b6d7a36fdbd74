"""Keeping c up to date as the supervisors move."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.confrontation.distance_search import Search
from sirqs_gt.model.confrontation.distance_table import Distances, DistanceTable
from sirqs_gt.model.confrontation.equations import confrontation, logistic, mean_distance
from sirqs_gt.model.runtime.blocks import block_count, locate
from sirqs_gt.model.runtime.compiling import at, kernel
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links


class Confrontation:
    """Each replicate's distances to its supervisors, and the c that follows from them."""

    def __init__(
        self, c: Array, xi: Any, evasion: str, table: DistanceTable | None, workers: KernelThreads
    ) -> None:
        self.c = c
        self.distances = Distances(np.zeros(c.shape, np.uint32), np.zeros(c.shape, np.uint32))
        self.table = table
        self._xi, self._evasion, self._workers = xi, evasion, workers
        self._search = Search(c.shape[1], workers)
        self._count = 0  # How many supervisors the distances are summed over, at most.

    def update(self, beat: Links, sources: Array) -> None:
        """Set c for supervisors on these vertices, a row for each replicate."""
        nearest = self._evasion == "nearest"
        if self.table is not None and not nearest:
            self.table.measure(sources, self.distances)
        elif sources.size:
            search = self._search.to_nearest if nearest else self._search.to_all
            for here, total, reach in zip(sources, *self.distances, strict=True):
                search(beat, here, Distances(total, reach))
        else:
            self.distances.total[:] = self.distances.reach[:] = 0
        self._from_distances(1 if nearest else sources.shape[1])

    def estimate(self, beat: Links, sources: Array, turns: Array, size: int) -> None:
        """Set c from those supervisors whose turn in their component is below `size`."""
        for here, turn, total, reach in zip(sources, turns, *self.distances, strict=True):
            self._search.to_all(beat, here[turn < size], Distances(total, reach), turn[turn < size])
        self._from_distances(size)

    def set_xi(self, xi: Any) -> None:
        """Set c for another xi, from the same distances."""
        self._xi = xi
        self._from_distances(self._count)

    def copy_from(self, other: Confrontation) -> None:
        """Take over another's distances and xi."""
        for ours, theirs in zip(self.distances, other.distances, strict=True):
            ours[:] = theirs
        self._count = other._count
        self.set_xi(other._xi)

    def _from_distances(self, count: int) -> None:
        self._count = count
        tasks = len(self.c) * block_count(self.c.shape[1])
        self._workers.split(
            _confront, tasks, self.distances, self._xi, count, _logistic_table(count), self.c
        )

    def mean_distance(self) -> Array:
        """Return d for each replicate and vertex."""
        with np.errstate(divide="ignore"):
            return np.asarray(mean_distance(*self.distances))


@lru_cache(maxsize=32)
def _logistic_table(count: int) -> Array:
    """Return `logistic` by supervisors out of reach and by summed distance, if both are small."""
    table = np.empty((min(count + 1, 4), min(16 * count + 1, 2**15)))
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
                out[i] = confrontation(at(xi, i), table[0, totals[i]])
            continue
        for i in range(start, stop):
            total, missing = totals[i], np.uint32(count - reaches[i])
            if missing < table.shape[0] and total < table.shape[1]:
                out[i] = confrontation(at(xi, i), table[missing, total])
            else:
                out[i] = confrontation(at(xi, i), logistic(mean_distance(total, reaches[i])))
