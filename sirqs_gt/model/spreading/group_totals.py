"""How many people of each group are in each state."""

from __future__ import annotations

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.runtime.compiling import kernel
from sirqs_gt.model.runtime.threads import BLOCK
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.spreading.bookkeeping import CHANGES, Books
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.states import CurrentStep, People, chance_of
from sirqs_gt.model.step import Batch


class GroupTotals:
    """Follows a batch. In the process it looks only at the vertices that change."""

    def __init__(self, batch: Batch, groups: Groups) -> None:
        self._batch, self._of_vertex = batch, groups.of_vertex
        self._totals = np.zeros(
            (len(batch.keys), len(groups.names), len(batch.settings.model.states))
        )
        self._counted_at = -1  # The batch's `restarts`, when all were last counted.
        if isinstance(batch.population, MonteCarlo):
            self._books = batch.population.books
            batch.population.before_changes.append(self._follow_changes)

    def _follow_changes(self, now: CurrentStep, _: Rho) -> None:
        _move(self._books, now.people.state, self._of_vertex, self._totals)

    def totals(self) -> Array:
        """Return the totals now, by replicate, group and state."""
        batch = self._batch
        if self._counted_at != batch.restarts or not isinstance(batch.population, MonteCarlo):
            self._counted_at, self._totals[:] = batch.restarts, 0
            _count(batch.population.people, self._of_vertex, self._totals)
        return self._totals


@kernel
def _count(people: People, of_vertex: Array, totals: Array) -> None:
    for r in range(len(totals)):
        for state in range(totals.shape[2]):
            for i in range(np.uint64(len(of_vertex))):
                totals[r, of_vertex[i], state] += chance_of(people, state, r, i)


@kernel
def _move(books: Books, states: Array, of_vertex: Array, totals: Array) -> None:
    for r in range(len(totals)):
        for block in range(books.counts.shape[1]):
            first = np.uint64(block * BLOCK)
            for place in range(first, first + np.uint64(books.counts[r, block, CHANGES])):
                i = books.changing[r, place]
                totals[r, of_vertex[i], np.uint8(states[r, i])] -= 1
                totals[r, of_vertex[i], books.becomes[r, place]] += 1
