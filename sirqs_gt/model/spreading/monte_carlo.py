"""The population of the Monte Carlo engine: each vertex draws its new state from p'."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.patrol.supervisors import Rho, at_least_one, rho_of
from sirqs_gt.model.runtime.compiling import (
    at,
    block_count,
    by_type,
    inline,
    kernel,
    locate,
    scattered_zeros,
)
from sirqs_gt.model.runtime.intrinsics import atomic_add, prefetch
from sirqs_gt.model.runtime.randomness import TRANSITION, stream_of, uniform
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.setup.network import Snapshot
from sirqs_gt.model.setup.parameters import Rates
from sirqs_gt.model.spreading.equations import Four, transition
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
    listed: Array  # How many, by replicate and block.


class MonteCarlo:
    """A state for each replicate and vertex, advanced at random."""

    def __init__(
        self, states: Array, allocate: Allocate, rates: Rates, workers: KernelThreads
    ) -> None:
        self.people = Outcomes(allocate("state", np.int16), scattered_zeros(states.shape, np.int32))
        self.people.state[:] = states
        self._rates, self._bounds, self._workers = rates, change_bounds(rates), workers
        blocks = (len(states), block_count(states.shape[1]))
        self._tasks = blocks[0] * blocks[1]
        self._block_counts = np.zeros((*blocks, len(STATES)), np.int64)
        self.changes = Changes(
            np.empty(states.shape, np.uint32),
            np.empty(states.shape, np.uint8),
            np.zeros(blocks, np.int64),
        )
        # Called once the changes are drawn, while the old states still stand.
        self.witness: Callable[[], None] | None = None

    def restart(self, snapshot: Snapshot) -> None:
        """Take note that the states or the network were changed from outside."""
        self.people.heard[:] = 0
        self._block_counts[:] = 0
        _recount(0, self._tasks, snapshot.tells, self.people, self._block_counts)

    def spread(self, snapshot: Snapshot, c: Array, rho: Rho, keys: Array, time: int) -> None:
        """Draw all new states from the old ones, then adopt them."""
        people, changes, split = self.people, self.changes, self._workers.split
        split(
            _draw,
            self._tasks,
            snapshot.hears,
            people,
            c,
            rho,
            self._rates,
            self._bounds,
            keys,
            time,
            changes,
        )
        if self.witness is not None:
            self.witness()
        rho.supervised[:] = 0
        shared = self._workers.threads > 1
        split(_adopt, self._tasks, snapshot.tells, people, changes, self._block_counts, shared)

    def totals(self) -> Array:
        """Return the number of vertices in each state, for each replicate."""
        return self._block_counts.sum(axis=1)

    def probability(self, code: int) -> Array:
        """Return whether each vertex of each replicate is in this state."""
        return self.people.state == code


@by_type
def _convinced(hears: Any, people: Any, r: Any, i: Any, chance: Any) -> Callable[..., float]:
    """q = 1 - Π (1 - a_ji chance) over the spreaders j that vertex i hears."""
    if not countable(people, hears):
        return lambda hears, people, r, i, chance: _by_link(hears, people.state[r], i, chance)
    return lambda hears, people, r, i, chance: _by_count(people.heard[r, i], chance)


@inline
def _by_link(hears: Links, state: Array, i: Any, chance: float) -> float:
    q = 0.0
    for link in links_of(hears, i):
        q = at_least_one(q, hears.weights[link] * chance * (state[hears.targets[link]] == SPREADER))
    return q


@inline
def _by_count(spreaders: int, chance: float) -> float:
    """Return 1 - (1 - chance) ** spreaders, by repeated squaring."""
    q = 0.0
    while True:
        for _ in range(4):  # Four bits at a time, so that the loop's end is easy to foresee.
            q = at_least_one(q, chance * (spreaders & 1))
            chance = at_least_one(chance, chance)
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
    first: int,
    last: int,
    hears: Links,
    people: Outcomes,
    c: Array,
    rho: Rho,
    rates: Rates,
    bounds: Array,
    keys: Array,
    time: int,
    changes: Changes,
) -> None:
    for task in range(first, last):
        r, block, start, stop = locate(task, c.shape[1])
        stream = stream_of(keys[r], time, TRANSITION)
        states, listed = people.state[r], changes.vertex[r]
        becomes = changes.becomes[r]
        end = np.uint32(screen(bounds, people, rho, r, stream, (start, stop), listed))
        for place in range(start, end):
            i = listed[place]
            state = states[i]
            p = certainty(state)
            openness = p[IGNORANT] + at(rates.theta, i) * p[VIGILANT]
            q = _convinced(hears, people, r, i, c[r, i] * at(rates.beta, i) * openness)
            p = transition(p, (q, q), rho_of(rho, r, i), rates, i)
            becomes[place] = _pick(p, state, uniform(stream, i))
        changed = start
        for place in range(start, end):
            i, new_state = listed[place], becomes[place]
            listed[changed], becomes[changed] = i, new_state
            changed = np.uint32(changed + (new_state != states[i]))
        changes.listed[r, block] = changed - start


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
        # Keep those who start or stop spreading at the front of the list, and ask for their links.
        voices = start
        for place in range(start, np.uint32(start + changes.listed[r, block])):
            i = listed[place]
            old, new = states[i], changes.becomes[r, place]
            states[i] = new
            block_counts[r, block, np.uint8(old)] -= 1
            block_counts[r, block, new] += 1
            listed[voices] = i
            voices = np.uint32(voices + ((old == SPREADER) | (new == SPREADER)))
        for place in range(start, voices):
            if place + 8 < voices:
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
