"""The population of the two MMCA engines: each vertex keeps a probability for each state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.rho import Rho, rho_of
from sirqs_gt.model.runtime.compiling import at, inline, kernel
from sirqs_gt.model.runtime.intrinsics import scratch
from sirqs_gt.model.runtime.threads import KernelThreads, block_count, locate
from sirqs_gt.model.setup.links import fetch_ahead, links_of
from sirqs_gt.model.setup.network import Snapshot
from sirqs_gt.model.setup.parameters import Model
from sirqs_gt.model.spreading.equations import convinced, try_row
from sirqs_gt.model.spreading.law import (
    BY_ITSELF,
    BY_SUPERVISOR,
    NEVER,
    Law,
    contact_chances,
    rate_at,
    speakers_of,
)
from sirqs_gt.model.spreading.states import CurrentStep

# Gives the array, by replicate and vertex, in which a named quantity of this type is to live.
Allocate = Callable[[str, type], Array]

# Smaller probabilities become 0. Near 1e-308 doubles turn subnormal, and arithmetic is slow.
SMALLEST_PROBABILITY = 1e-280
_BUNCH = 256  # So many vertices go through each row together.


class MeanField:
    """Probabilities for each replicate and vertex, advanced by the equations."""

    def __init__(
        self, model: Model, states: Array, allocate: Allocate, workers: KernelThreads
    ) -> None:
        self.people = tuple(allocate(name, np.float64) for name in model.states)
        self._workers, self._speakers = workers, speakers_of(model)
        self._old = np.empty((len(self._speakers), *states.shape))  # What neighbours read.
        self._block_sums = np.zeros((len(states), block_count(states.shape[1]), len(self.people)))
        self._tasks = self._block_sums[..., 0].size
        self.put(slice(None), states)

    def set_law(self, law: Law, xi: Any) -> None:
        """Take note of the rates that hold from now on. A mean field prepares nothing for them."""

    def put(self, where: Any, states: Any) -> None:
        """Put some vertices wholly into these states. Call `restart` afterwards."""
        for code, probability in enumerate(self.people):
            probability[where] = states == code

    def restart(self, snapshot: Snapshot) -> None:
        """Take note that the states or the network were changed from outside."""
        for code, probability in enumerate(self.people):
            self._workers.split(_add_up, self._tasks, probability, code, self._block_sums)

    def spread(self, now: CurrentStep, rho: Rho) -> None:
        """Replace p by p'."""
        for line, code in enumerate(self._speakers):
            self._workers.split(_copy, now.c.size, self.people[code], self._old[line])
        self._workers.split(_advance, self._tasks, now, self._old, rho, self._block_sums)

    def totals(self) -> Array:
        """Return the expected number of vertices in each state, for each replicate."""
        return self._block_sums.sum(axis=1)

    def probability(self, code: int) -> Array:
        """Return the chance of a state, by replicate and vertex."""
        return self.people[code]


def _copy(first: int, last: int, source: Array, copy: Array) -> None:
    copy.ravel()[first:last] = source.ravel()[first:last]


@inline
def _sum(p: Array, start: Any, stop: Any) -> float:
    """Add up two halves side by side, so that an addition need not wait for the one before."""
    half = np.uint32((stop - start) // np.uint32(2))
    one, other = 0.0, p[stop - np.uint32(1)] * ((stop - start) % np.uint32(2))
    for i in range(start, np.uint32(start + half)):
        one, other = one + p[i], other + p[i + half]
    return float(one + other)


@kernel
def _add_up(first: int, last: int, probability: Array, code: int, block_sums: Array) -> None:
    for task in range(first, last):
        r, block, start, stop = locate(task, probability.shape[1])
        block_sums[r, block, code] = _sum(probability[r], start, stop)


@inline
def _by_neighbours(
    now: CurrentStep, by: int, rows: Any, p: Array, r: int, span: Any, chances: tuple[Array, Array]
) -> None:
    """Set q for two rows, which share the pass over the links as qS and qQ do."""
    law, hears = now.law, now.hears
    for i in range(span[0], span[1]):
        each, q = contact_chances(law, by, rate_at(law, rows[0].rate, i), now.c[r, i], i)
        other, other_q = contact_chances(law, by, rate_at(law, rows[1].rate, i), now.c[r, i], i)
        for link in links_of(hears, i):
            fetch_ahead(hears, link, p)
            weight, speaks = at(hears.weights, link), p[hears.targets[link]]
            q, other_q = (
                convinced(q, each, weight, speaks),
                convinced(other_q, other, weight, speaks),
            )
        chances[0][i - span[0]], chances[1][i - span[0]] = q, other_q


@inline
def _try_rows(
    now: CurrentStep, old: Array, rho: Rho, r: int, span: Any, room: tuple[Array, Array, Array]
) -> None:
    """For a bunch of vertices, move the probability that each row takes from `left` to `gained`."""
    law, (left, gained, chances), count = now.law, room, span[1] - span[0]
    for turn in range(len(law.by)):
        by = law.by[turn]
        for state in range(len(law.rows)):
            row, chance = law.rows[state, turn], chances[state]
            if row.rate == NEVER:
                continue
            if by == BY_ITSELF:
                for v in range(count):
                    chance[v] = rate_at(law, row.rate, span[0] + v)
            elif by == BY_SUPERVISOR:
                for v in range(count):
                    i = span[0] + v
                    chance[v] = rate_at(law, row.rate, i) * rho_of(rho, r, i, row.line)
            elif row.partner >= state:
                rows, both = (row, law.rows[row.partner, turn]), (chance, chances[row.partner])
                _by_neighbours(now, by, rows, old[row.line, r], r, span, both)
            source, target = left[state], gained[row.target]
            for v in range(count):
                going, source[v] = try_row(source[v], chance[v])
                target[v] += going


@kernel
def _advance(
    first: int, last: int, now: CurrentStep, old: Array, rho: Rho, block_sums: Array
) -> None:
    states = len(now.law.rows)
    left, gained = scratch(states, _BUNCH, np.float64), scratch(states, _BUNCH, np.float64)
    chances = scratch(states, _BUNCH, np.float64)
    for task in range(first, last):
        r, block, start, stop = locate(task, now.c.shape[1])
        for bunch in range(start, stop, _BUNCH):
            head, count = np.uint64(bunch), np.uint64(min(_BUNCH, stop - bunch))
            for state in range(states):
                p = now.people[state][r]
                for v in range(count):
                    left[state, v], gained[state, v] = p[head + v], 0.0
            _try_rows(now, old, rho, r, (head, head + count), (left, gained, chances))
            for state in range(states):
                p = now.people[state][r]
                for v in range(count):
                    new = left[state, v] + gained[state, v]
                    p[head + v] = min(new, 1.0) if new >= SMALLEST_PROBABILITY else 0.0
        for state in range(states):
            block_sums[r, block, state] = _sum(now.people[state][r], start, stop)
