"""The population of the two MMCA engines: each vertex keeps its four probabilities."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.current import CurrentStep
from sirqs_gt.model.patrol.rho import Rho, rho_of
from sirqs_gt.model.runtime.blocks import block_count, locate
from sirqs_gt.model.runtime.compiling import at, inline, kernel
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import fetch_ahead, links_of
from sirqs_gt.model.setup.network import Snapshot
from sirqs_gt.model.spreading.equations import (
    Two,
    convinced,
    convinced_from_outside,
    next_probabilities,
    spreading_rates,
)
from sirqs_gt.model.spreading.states import STATES, Probabilities, chances

# Gives the array, by replicate and vertex, in which a named quantity of this type is to live.
Allocate = Callable[[str, type], Array]

# Smaller probabilities become 0. Near 1e-308 doubles turn subnormal, and arithmetic is slow.
SMALLEST_PROBABILITY = 1e-280


class MeanField:
    """Probabilities for each replicate and vertex, advanced by the equations."""

    def __init__(self, states: Array, allocate: Allocate, workers: KernelThreads) -> None:
        self.people = Probabilities(*(allocate(name, np.float64) for name in STATES))
        self._workers = workers
        self._old_spreader = np.empty(states.shape)
        self._block_sums = np.zeros((len(states), block_count(states.shape[1]), len(STATES)))
        self._tasks = self._block_sums[..., 0].size
        self.put(slice(None), states)

    def put(self, where: Any, states: Any) -> None:
        """Put some vertices wholly into these states. Call `restart` afterwards."""
        for code, probability in enumerate(self.people):
            probability[where] = states == code

    def restart(self, snapshot: Snapshot) -> None:
        """Take note that the states or the network were changed from outside."""
        self._workers.split(_add_up, self._tasks, self.people, self._block_sums)

    def spread(self, now: CurrentStep, rho: Rho) -> None:
        """Replace p by p'."""
        self._workers.split(_copy, now.c.size, self.people.spreader, self._old_spreader)
        self._workers.split(_advance, self._tasks, now, self._old_spreader, rho, self._block_sums)

    def totals(self) -> Array:
        """Return the expected number of vertices in each state, for each replicate."""
        return self._block_sums.sum(axis=1)

    def probability(self, code: int) -> Array:
        """Return the chance of a state, by replicate and vertex."""
        return self.people[code]


@inline
def _in_range(probability: float) -> float:
    return min(probability, 1.0) if probability >= SMALLEST_PROBABILITY else 0.0


def _copy(first: int, last: int, source: Array, copy: Array) -> None:
    copy.ravel()[first:last] = source.ravel()[first:last]


@inline
def _add_up_block(people: Probabilities, task: int, block_sums: Array) -> None:
    r, block, start, stop = locate(task, people.spreader.shape[1])
    sum_s = sum_i = sum_r = sum_q = 0.0
    for i in range(start, stop):
        p_s, p_i, p_r, p_q = chances(people, r, i)
        sum_s, sum_i, sum_r, sum_q = sum_s + p_s, sum_i + p_i, sum_r + p_r, sum_q + p_q
    sums = block_sums[r, block]
    sums[0], sums[1], sums[2], sums[3] = sum_s, sum_i, sum_r, sum_q


@kernel
def _add_up(first: int, last: int, people: Probabilities, block_sums: Array) -> None:
    for task in range(first, last):
        _add_up_block(people, task, block_sums)


@inline
def _q(now: CurrentStep, r: int, i: Any, p_i: Array) -> Two:
    """Return qS and qQ of vertex i."""
    beta_s, beta_q = spreading_rates(now.c[r, i], now.rates, i)
    q_s, q_q = convinced_from_outside(now.rates, i)
    for link in links_of(now.hears, i):
        fetch_ahead(now.hears, link, p_i)
        weight, spreads = at(now.hears.weights, link), p_i[now.hears.targets[link]]
        q_s, q_q = convinced(q_s, beta_s, weight, spreads), convinced(q_q, beta_q, weight, spreads)
    return q_s, q_q


@kernel
def _advance(
    first: int, last: int, now: CurrentStep, old_spreader: Array, rho: Rho, block_sums: Array
) -> None:
    people = now.people
    for task in range(first, last):
        r, _, start, stop = locate(task, now.c.shape[1])
        old = old_spreader[r]
        for i in range(start, stop):
            q = _q(now, r, i, old)
            p = next_probabilities(chances(people, r, i), q, rho_of(rho, r, i), now.rates, i)
            rho.is_set[r, i] = 0
            people.ignorant[r, i], people.spreader[r, i] = _in_range(p[0]), _in_range(p[1])
            people.stifler[r, i], people.vigilant[r, i] = _in_range(p[2]), _in_range(p[3])
        _add_up_block(people, task, block_sums)
