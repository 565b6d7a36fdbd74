"""The population of the Monte Carlo engine: each vertex draws its new state from p'."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.current import CurrentStep
from sirqs_gt.model.patrol.rho import Rho, rho_of
from sirqs_gt.model.runtime.blocks import block_count, locate
from sirqs_gt.model.runtime.chances import at_least_one
from sirqs_gt.model.runtime.compiling import by_type, inline, kernel, scattered_zeros
from sirqs_gt.model.runtime.intrinsics import atomic_add, prefetch
from sirqs_gt.model.runtime.randomness import TRANSITION, stream_of, uniform
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.setup.network import Snapshot
from sirqs_gt.model.setup.rates import Rates
from sirqs_gt.model.spreading.equations import (
    Four,
    Two,
    convinced,
    convinced_from_outside,
    next_probabilities,
    spreading_rates,
)
from sirqs_gt.model.spreading.mean_field import Allocate
from sirqs_gt.model.spreading.screening import change_bounds, screen
from sirqs_gt.model.spreading.states import (
    IGNORANT,
    SPREADER,
    STATES,
    STIFLER,
    VIGILANT,
    Outcomes,
    certainty,
    countable,
)

# By old state, and by how many states' chances a draw is beyond. A table spares a branch.
_NEW_STATE = np.array([[*range(len(STATES)), state] for state in range(len(STATES))], np.uint8)


class Changes(NamedTuple):
    """A step's transitions. Each block lists its own from the place of its first vertex."""

    vertex: Array
    becomes: Array
    counts: Array  # How many, by replicate and block.


class MonteCarlo:
    """A state for each replicate and vertex, advanced at random."""

    def __init__(self, states: Array, allocate: Allocate, workers: KernelThreads) -> None:
        self.people = Outcomes(allocate("state", np.int16), scattered_zeros(states.shape, np.int32))
        self.people.state[:] = states
        self._workers = workers
        self._screened_rates: Rates = None
        blocks = (len(states), block_count(states.shape[1]))
        self._tasks = blocks[0] * blocks[1]
        self._block_counts = np.zeros((*blocks, len(STATES)), np.int64)
        self.changes = Changes(
            np.empty(states.shape, np.uint32),
            np.empty(states.shape, np.uint8),
            np.zeros(blocks, np.int64),
        )
        # Called once the changes are drawn, while the old states still stand.
        self.before_changes: list[Callable[[CurrentStep, Rho], None]] = []

    def put(self, where: Any, states: Any) -> None:
        """Put some vertices into these states. Call `restart` afterwards."""
        self.people.state[where] = states

    def restart(self, snapshot: Snapshot) -> None:
        """Take note that the states or the network were changed from outside."""
        self.people.heard[:] = 0
        self._block_counts[:] = 0
        _recount(0, self._tasks, snapshot.tells, self.people, self._block_counts)

    def spread(self, now: CurrentStep, rho: Rho) -> None:
        """Draw all new states from the old ones, then adopt them."""
        if now.rates is not self._screened_rates:
            self._screened_rates, self._bounds = now.rates, change_bounds(now.rates)
        split, shared = self._workers.split, self._workers.threads > 1
        split(_draw, self._tasks, now, rho, self._bounds, self.changes)
        for listener in self.before_changes:
            listener(now, rho)
        rho.is_set[:] = 0
        split(_adopt, self._tasks, now.tells, self.people, self.changes, self._block_counts, shared)

    def totals(self) -> Array:
        """Return the number of vertices in each state, for each replicate."""
        return self._block_counts.sum(axis=1)

    def probability(self, code: int) -> Array:
        """Return whether each vertex of each replicate is in this state."""
        return self.people.state == code


@inline
def own_rate(rates: Two, p: Four) -> float:
    """Return, of a pair for S and Q, the one that holds for a vertex; in I or R, 0."""
    return float(p[IGNORANT] * rates[0] + p[VIGILANT] * rates[1])


@by_type
def _by_neighbours(hears: Any, people: Any, r: Any, i: Any, beta_i: Any) -> Callable[..., float]:
    """Eq. 8's product, over the spreaders that vertex i hears."""
    if not countable(people, hears):
        return lambda hears, people, r, i, beta_i: _by_link(hears, people.state[r], i, beta_i)
    return lambda hears, people, r, i, beta_i: _by_count(people.heard[r, i], beta_i)


@inline
def _by_link(hears: Links, state: Array, i: Any, beta_i: float) -> float:
    q = 0.0
    for link in links_of(hears, i):
        q = convinced(q, beta_i, hears.weights[link], state[hears.targets[link]] == SPREADER)
    return q


@inline
def _by_count(spreaders: int, beta_i: float) -> float:
    """Return q for this many equal factors, by repeated squaring."""
    q, power = 0.0, convinced(0.0, beta_i, 1.0, 1.0)
    while True:
        for _ in range(4):  # Four bits a round, so that the processor can predict the loop's end.
            q = at_least_one(q, power * (spreaders & 1))
            power = at_least_one(power, power)
            spreaders >>= 1
        if spreaders == 0:
            return q


@inline
def _pick(p: Four, state: int, draw: float) -> int:
    """Draw from p with the old state last, so that only a small number brings a change."""
    old = certainty(state)
    to_s = p[IGNORANT] * (1 - old[IGNORANT])
    to_i = to_s + p[SPREADER] * (1 - old[SPREADER])
    to_r = to_i + p[STIFLER] * (1 - old[STIFLER])
    to_q = to_r + p[VIGILANT] * (1 - old[VIGILANT])
    passed = (draw >= to_s) + (draw >= to_i) + (draw >= to_r) + (draw >= to_q)
    return int(_NEW_STATE[np.uint8(state), np.uint8(passed)])


@kernel
def _draw(
    first: int, last: int, now: CurrentStep, rho: Rho, bounds: Array, changes: Changes
) -> None:
    people, rates = now.people, now.rates
    for task in range(first, last):
        r, block, start, stop = locate(task, now.c.shape[1])
        stream = stream_of(now.keys[r], now.time, TRANSITION)
        states, listed, becomes = people.state[r], changes.vertex[r], changes.becomes[r]
        end = np.uint32(screen(bounds, people, rho, r, stream, (start, stop), listed))
        for place in range(start, end):
            i = listed[place]
            p = certainty(states[i])
            beta_i = own_rate(spreading_rates(now.c[r, i], rates, i), p)
            q = _by_neighbours(now.hears, people, r, i, beta_i)
            outside = convinced_from_outside(rates, i)
            if outside[0] > 0:  # Most runs have no background, and need not pay for it.
                q = at_least_one(q, own_rate(outside, p))
            p = next_probabilities(p, (q, q), rho_of(rho, r, i), rates, i)
            becomes[place] = _pick(p, states[i], uniform(stream, i))
        changed = start
        for place in range(start, end):
            i, new_state = listed[place], becomes[place]
            listed[changed], becomes[changed] = i, new_state
            changed = np.uint32(changed + (new_state != states[i]))
        changes.counts[r, block] = changed - start


@kernel
def _adopt(
    first: int,
    last: int,
    tells: Links,
    people: Outcomes,
    changes: Changes,
    block_counts: Array,
    shared: bool,
) -> None:
    for task in range(first, last):
        r, block, start, _ = locate(task, people.state.shape[1])
        states, heard, listed = people.state[r], people.heard[r], changes.vertex[r]
        # Those who start or stop spreading move to the front of the list: their listeners change.
        switched = start
        for place in range(start, np.uint32(start + changes.counts[r, block])):
            i = listed[place]
            old, new = states[i], changes.becomes[r, place]
            states[i] = new
            block_counts[r, block, np.uint8(old)] -= 1
            block_counts[r, block, new] += 1
            listed[switched] = i
            switched = np.uint32(switched + ((old == SPREADER) | (new == SPREADER)))
        for place in range(start, switched):
            if place + 8 < switched:
                prefetch(tells.targets, tells.offsets[listed[place + 8]])
            i = listed[place]
            change = 1 if states[i] == SPREADER else -1
            if shared:
                for link in links_of(tells, i):
                    prefetch(heard, tells.targets[link])
                for link in links_of(tells, i):
                    atomic_add(heard, tells.targets[link], change)
            else:
                for link in links_of(tells, i):
                    heard[tells.targets[link]] += change


@kernel
def _recount(first: int, last: int, tells: Links, people: Outcomes, block_counts: Array) -> None:
    for task in range(first, last):
        r, block, start, stop = locate(task, people.state.shape[1])
        for i in range(start, stop):
            block_counts[r, block, people.state[r, i]] += 1
            if people.state[r, i] == SPREADER:
                for link in links_of(tells, i):
                    people.heard[r, tells.targets[link]] += 1
