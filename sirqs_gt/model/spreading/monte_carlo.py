"""The population of the Monte Carlo engine: each vertex draws its new state from p'."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.rho import Rho, rho_of
from sirqs_gt.model.runtime.compiling import by_type, inline, kernel, scattered_zeros
from sirqs_gt.model.runtime.intrinsics import atomic_add, prefetch, scratch
from sirqs_gt.model.runtime.randomness import TRANSITION, stream_of, uniform
from sirqs_gt.model.runtime.threads import BLOCK, KernelThreads, block_count, locate
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.setup.network import Snapshot
from sirqs_gt.model.setup.parameters import Model
from sirqs_gt.model.spreading.equations import at_least_one, convinced, try_row
from sirqs_gt.model.spreading.law import (
    BY_ITSELF,
    BY_SUPERVISOR,
    Law,
    contact_chances,
    rate_at,
    speaker_of,
    speakers_of,
)
from sirqs_gt.model.spreading.mean_field import Allocate
from sirqs_gt.model.spreading.screening import Screen, screen
from sirqs_gt.model.spreading.states import CurrentStep, Outcomes, countable


class Changes(NamedTuple):
    """A step's transitions. Each block lists its own from the place of its first vertex."""

    vertex: Array
    becomes: Array
    counts: Array  # How many, by replicate and block.


class MonteCarlo:
    """A state for each replicate and vertex, advanced at random."""

    def __init__(
        self, model: Model, states: Array, allocate: Allocate, workers: KernelThreads
    ) -> None:
        bits = [1 << code for code in speakers_of(model)]
        # For each line of `heard`, a bit for each state that it counts.
        self._counted = np.array(bits + [sum(bits)] * (len(bits) > 1))
        heard = scattered_zeros((len(self._counted), *states.shape), np.int32)
        self.people = Outcomes(allocate("state", np.int16), heard)
        self.people.state[:] = states
        self._workers = workers
        blocks = (len(states), block_count(states.shape[1]))
        self._tasks = blocks[0] * blocks[1]
        self._block_counts = np.zeros((*blocks, len(model.states)), np.int64)
        self.changes = Changes(
            np.empty(states.shape, np.uint32),
            np.empty(states.shape, np.uint8),
            np.zeros(blocks, np.int64),
        )
        # Called once the changes are drawn, while the old states still stand.
        self.before_changes: list[Callable[[CurrentStep, Rho], None]] = []

    def set_law(self, law: Law, xi: Any) -> None:
        """Take note of the rates that hold from now on."""
        self._screen = Screen(law, xi)

    def put(self, where: Any, states: Any) -> None:
        """Put some vertices into these states. Call `restart` afterwards."""
        self.people.state[where] = states

    def restart(self, snapshot: Snapshot) -> None:
        """Take note that the states or the network were changed from outside."""
        self.restart_some(snapshot, np.arange(len(self._block_counts)))

    def restart_some(self, snapshot: Snapshot, rows: Array) -> None:
        """Take note that the states of these replicates were changed from outside."""
        self.people.heard[:, rows] = 0
        self._block_counts[rows] = 0
        _recount(rows, snapshot.tells, self.people, self._counted, self._block_counts)

    def spread(self, now: CurrentStep, rho: Rho) -> None:
        """Draw all new states from the old ones, then adopt them."""
        split, shared = self._workers.split, self._workers.threads > 1
        split(_draw, self._tasks, now, rho, self._screen.bounds(now.law.attention), self.changes)
        for listener in self.before_changes:
            listener(now, rho)
        counts = (self._counted, self._block_counts, shared)
        split(_adopt, self._tasks, now.tells, self.people, self.changes, *counts)

    def totals(self) -> Array:
        """Return the number of vertices in each state, for each replicate."""
        return self._block_counts.sum(axis=1)

    def probability(self, code: int) -> Array:
        """Return whether each vertex of each replicate is in this state."""
        return self.people.state == code


@inline
def chance_to_fire(now: CurrentStep, rho: Rho, by: int, row: Any, r: int, i: Any) -> float:
    """Return the chance that a row fires at vertex i, if it is tried."""
    rate: float = rate_at(now.law, row.rate, i)
    if by == BY_ITSELF:
        return rate
    if by == BY_SUPERVISOR:
        return rate * rho_of(rho, r, i, 0)
    each, outside = contact_chances(now.law, by, rate, now.c[r, i], i)
    q = _by_neighbours(now.hears, now.people, speaker_of(by), row.line, r, i, each)
    return float(at_least_one(q, outside))


@by_type
def _by_neighbours(
    hears: Any, people: Any, speaker: Any, line: Any, r: Any, i: Any, each: Any
) -> Callable[..., float]:
    """Eq. 8's product, over the neighbours of vertex i that are in the speaker's state."""
    if countable(people, hears):
        return lambda hears, people, speaker, line, r, i, each: _by_count(
            people.heard[line, r, i], each
        )
    return lambda hears, people, speaker, line, r, i, each: _by_link(
        hears, people.state[r], speaker, i, each
    )


@inline
def _by_link(hears: Links, states: Array, speaker: int, i: Any, each: float) -> float:
    q = 0.0
    if each > 0:
        for link in links_of(hears, i):
            q = convinced(q, each, hears.weights[link], states[hears.targets[link]] == speaker)
    return q


@inline
def _by_count(speakers: int, each: float) -> float:
    """Return q for this many equal factors, by repeated squaring."""
    q, power = 0.0, each
    while True:
        for _ in range(4):  # Four bits a round, so that the processor can predict the loop's end.
            q = at_least_one(q, power * (speakers & 1))
            power = at_least_one(power, power)
            speakers >>= 1
        if speakers == 0:
            return q


_BUNCH = 128  # So many vertices go through each turn together.


@inline
def _pick(
    now: CurrentStep, rho: Rho, r: int, stream: Any, listed: Array, becomes: Array, room: Array
) -> None:
    """Draw the new states of a bunch of vertices."""
    law, states, turns = now.law, now.people.state[r], np.uint64(len(now.law.by))
    count, left, draws = np.uint64(len(listed)), room[turns], room[turns + np.uint64(1)]
    for v in range(count):
        left[v], draws[v] = 1.0, uniform(stream, listed[v])
    for turn in range(turns):
        by = law.by[turn]
        for v in range(count):
            i = listed[v]
            row = law.rows[np.uint8(states[i]), turn]
            room[row.place, v], left[v] = try_row(left[v], chance_to_fire(now, rho, by, row, r, i))
    for v in range(count):
        below, passed = 0.0, np.uint64(0)
        for place in range(turns):
            below += room[place, v]
            passed += np.uint64(draws[v] >= below)
        becomes[v] = law.rows[np.uint8(states[listed[v]]), passed].drawn


@kernel
def _draw(
    first: int, last: int, now: CurrentStep, rho: Rho, bounds: Array, changes: Changes
) -> None:
    room = scratch(len(now.law.by) + 2, _BUNCH, np.float64)
    for task in range(first, last):
        r, block, start, stop = locate(task, now.c.shape[1])
        stream = stream_of(now.keys[r], now.time, TRANSITION)
        states, listed, becomes = now.people.state[r], changes.vertex[r], changes.becomes[r]
        end = np.uint32(screen(bounds, now.people, rho, r, stream, (start, stop), listed))
        for head in range(start, end, _BUNCH):
            _pick(now, rho, r, stream, listed[head : min(head + _BUNCH, end)], becomes[head:], room)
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
    counted: Array,
    block_counts: Array,
    shared: bool,
) -> None:
    switching = scratch(1, BLOCK, np.uint32)[0]
    for task in range(first, last):
        r, block, start, _ = locate(task, people.state.shape[1])
        states, listed, becomes = people.state[r], changes.vertex[r], changes.becomes[r]
        end = np.uint32(start + changes.counts[r, block])
        for line in range(len(counted)):
            heard, bits, count = people.heard[line, r], counted[line], np.uint32(0)
            for place in range(start, end):
                switching[count] = i = listed[place]
                count = np.uint32(count + ((bits >> states[i] ^ bits >> becomes[place]) & 1))
            for place in range(count):
                if place + 8 < count:
                    prefetch(tells.targets, tells.offsets[switching[place + 8]])
                i = switching[place]
                change = 1 - 2 * (bits >> states[i] & 1)
                if shared:
                    for link in links_of(tells, i):
                        prefetch(heard, tells.targets[link])
                    for link in links_of(tells, i):
                        atomic_add(heard, tells.targets[link], change)
                else:
                    for link in links_of(tells, i):
                        heard[tells.targets[link]] += change
        for place in range(start, end):
            i = listed[place]
            block_counts[r, block, np.uint8(states[i])] -= 1
            block_counts[r, block, becomes[place]] += 1
            states[i] = becomes[place]


@kernel
def _recount(
    rows: Array, tells: Links, people: Outcomes, counted: Array, block_counts: Array
) -> None:
    for task in range(len(rows) * block_counts.shape[1]):
        row, block, start, stop = locate(task, people.state.shape[1])
        r = rows[row]
        for i in range(start, stop):
            block_counts[r, block, people.state[r, i]] += 1
        for line in range(len(counted)):
            for i in range(start, stop):
                if counted[line] >> people.state[r, i] & 1:
                    for link in links_of(tells, i):
                        people.heard[line, r, tells.targets[link]] += 1
