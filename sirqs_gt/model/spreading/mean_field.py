"""The population of the two MMCA engines: each vertex keeps a probability for each state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.rho import Rho, rho_of
from sirqs_gt.model.runtime.compiling import at, kernel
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
        self, model: Model, shape: tuple[int, int], allocate: Allocate, workers: KernelThreads
    ) -> None:
        self.people = tuple(allocate(name, np.float64) for name in model.states)
        self._workers, self._speakers = workers, speakers_of(model)
        self._old = np.empty((len(self._speakers), *shape))  # What neighbours read.
        self._tasks = shape[0] * block_count(shape[1])

    def begin(self, snapshot: Snapshot, states: Array, placed: Array) -> None:
        """Start from these states."""
        self.put(slice(None), states)

    def set_law(self, law: Law, xi: Any) -> None:
        """Take note of new rates. A mean field prepares nothing for them."""

    def put(self, where: Any, states: Any) -> None:
        """Put some vertices wholly into these states."""
        for code, probability in enumerate(self.people):
            probability[where] = states == code

    def restart(self, snapshot: Snapshot, time: int) -> None:
        """Take note of a change from outside. A mean field keeps nothing that it would outdate."""

    def spread(self, now: CurrentStep, rho: Rho, positions: Array) -> None:
        """Replace p by p'. The supervisors stand on `positions`."""
        for line, code in enumerate(self._speakers):
            self._workers.split(_copy, now.c.size, self.people[code], self._old[line])
        self._workers.split(_advance, self._tasks, now, self._old, rho, positions.size > 0)

    def totals(self) -> Array:
        """Return the expected number of vertices in each state, for each replicate."""
        return np.array([np.add.reduce(each, 1) for each in self.people]).T

    def probability(self, code: int) -> Array:
        """Return the chance of a state, by replicate and vertex."""
        return self.people[code]

    def awake(self) -> None:
        """Return None, as a mean field looks at every vertex."""


def _copy(first: int, last: int, source: Array, copy: Array) -> None:
    copy.ravel()[first:last] = source.ravel()[first:last]


@kernel
def _advance(
    first: int, last: int, now: CurrentStep, old: Array, rho: Rho, supervised: bool
) -> None:
    """Take a bunch of vertices through the rows. What a row takes waits in `gained` to the end."""
    law, hears, states = now.law, now.hears, len(now.law.rows)
    gained, chances = scratch(states, _BUNCH, np.float64), scratch(states, _BUNCH, np.float64)
    for state in range(states):
        for v in range(_BUNCH):
            gained[state, v] = 0.0
    for task in range(first, last):
        r, _, start, stop = locate(task, now.c.shape[1])
        for bunch in range(start, stop, _BUNCH):
            head, count = np.uint64(bunch), np.uint64(min(_BUNCH, stop - bunch))
            for turn in range(len(law.by)):
                by = law.by[turn]
                for state in range(states if supervised or by != BY_SUPERVISOR else 0):
                    row, chance = law.rows[state, turn], chances[state]
                    if row.rate == NEVER:
                        continue
                    if by == BY_ITSELF:
                        for v in range(count):
                            chance[v] = rate_at(law, row.rate, head + v)
                    elif by == BY_SUPERVISOR:
                        for v in range(count):
                            i = head + v
                            chance[v] = rate_at(law, row.rate, i) * rho_of(rho, r, i, row.line)
                    elif row.partner >= state:  # Two rows share a pass over the links: qS and qQ.
                        speakers, other = old[row.line, r], law.rows[row.partner, turn]
                        for v in range(count):
                            i = head + v
                            each, q = contact_chances(
                                law, by, rate_at(law, row.rate, i), now.c[r, i], i
                            )
                            its, its_q = contact_chances(
                                law, by, rate_at(law, other.rate, i), now.c[r, i], i
                            )
                            for link in links_of(hears, i):
                                fetch_ahead(hears, link, speakers)
                                a, speaks = at(hears.weights, link), speakers[hears.targets[link]]
                                q = convinced(q, each, a, speaks)
                                its_q = convinced(its_q, its, a, speaks)
                            chance[v], chances[row.partner, v] = q, its_q
                    p, target = now.people[state][r], gained[row.target]
                    for v in range(count):
                        going, p[head + v] = try_row(p[head + v], chance[v])
                        target[v] += going
            for state in range(states):
                p = now.people[state][r]
                for v in range(count):
                    new, gained[state, v] = p[head + v] + gained[state, v], 0.0
                    p[head + v] = min(new, 1.0) if new >= SMALLEST_PROBABILITY else 0.0
