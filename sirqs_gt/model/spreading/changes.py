"""Drawing which vertices change in a step of the process, and into which state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.rho import Rho, rho_of
from sirqs_gt.model.runtime.compiling import by_type, inline, kernel
from sirqs_gt.model.runtime.intrinsics import opaque, scratch
from sirqs_gt.model.runtime.randomness import TRANSITION, stream_of, uniform
from sirqs_gt.model.runtime.threads import locate
from sirqs_gt.model.setup.links import links_of
from sirqs_gt.model.spreading.bookkeeping import AWAKE, CHANGES, LAST_STEP, THIS_STEP, Books
from sirqs_gt.model.spreading.equations import at_least_one, convinced, try_row
from sirqs_gt.model.spreading.law import (
    BY_ITSELF,
    BY_SUPERVISOR,
    NEVER,
    contact_chances,
    rate_at,
    speaker_of,
)
from sirqs_gt.model.spreading.screening import choose_screen, screen, screen_awake
from sirqs_gt.model.spreading.states import CurrentStep, countable

_BUNCH = 512  # So many vertices are sorted by state, to go through their state's rows together.


@by_type
def by_neighbours(
    hears: Any, people: Any, by: Any, line: Any, r: Any, i: Any, each: Any
) -> Callable[..., float]:
    """Eq. 8's product, over the neighbours of vertex i that a row is by."""

    def by_count(hears: Any, people: Any, by: Any, line: Any, r: Any, i: Any, each: Any) -> Any:
        """Equal factors are multiplied by repeated squaring."""
        q, power, speakers = 0.0, each, people.heard[line, r, i]
        while True:
            for _ in range(4):  # Four bits a round, so that the processor can predict the end.
                q = at_least_one(q, power * (speakers & 1))
                power = at_least_one(power, power)
                speakers >>= 1
            if speakers == 0:
                return q

    def by_link(hears: Any, people: Any, by: Any, line: Any, r: Any, i: Any, each: Any) -> Any:
        q = 0.0
        for link in links_of(hears, i):
            speaks = people.state[r, hears.targets[link]] == speaker_of(by)
            q = convinced(q, each, hears.weights[link], speaks)
        return q

    return by_count if countable(people, hears) else by_link


@inline
def chance_to_fire(now: CurrentStep, rho: Rho, by: int, row: Any, r: int, i: Any) -> float:
    """Return the chance that a row fires at vertex i, if it is tried."""
    rate: float = rate_at(now.law, row.rate, i)
    if by == BY_ITSELF:
        return rate
    if by == BY_SUPERVISOR:
        return rate * rho_of(rho, r, i, 0)
    each, outside = contact_chances(now.law, by, rate, now.c[r, i], i)
    q = by_neighbours(now.hears, now.people, by, row.line, r, i, each)
    return float(at_least_one(q, outside))


@kernel
def draw_changes(
    first: int, last: int, now: CurrentStep, rho: Rho, positions: Array, bounds: Array, books: Books
) -> None:
    """List each block's changes. The supervisors stand on `positions`."""
    law, turns, kinds = now.law, len(now.law.by), len(now.law.rows)
    sizes, members = scratch(1, kinds, np.uint32)[0], scratch(kinds, _BUNCH, np.uint32)
    shares = scratch(turns + 1, _BUNCH, np.float64)  # What goes by each row, and what is left.
    for task in range(first, last):
        r, block, start, stop = locate(task, now.c.shape[1])
        if block == 0 or task == first:
            choose_screen(books, bounds, positions, r, now.c.shape[1])
        stream, left = stream_of(now.keys[r], now.time, TRANSITION), shares[turns]
        states, listed, becomes = now.people.state[r], books.changing[r], books.becomes[r]
        heard, span = now.people.heard[len(now.people.heard) - 1, r], (start, stop)
        if books.sparse[THIS_STEP, r]:
            awake, known = books.bits[AWAKE, r], books.sparse[LAST_STEP, r]
            end = screen_awake(
                bounds, states, heard, rho.is_set[r], stream, span, listed, awake, known
            )
        else:
            end = screen(bounds, states, heard, rho.is_set[r], stream, span, listed)

        for head in range(start, end, _BUNCH):
            for state in range(kinds):
                sizes[state] = 0
            for place in range(np.uint32(head), np.uint32(min(head + _BUNCH, end))):
                old = np.uint8(states[opaque(listed[place])])
                members[old, sizes[old]] = place
                sizes[old] += 1
            for state in range(kinds):
                own, size, rows, ways = members[state], sizes[state], law.rows[state], np.uint64(0)
                for v in range(size):
                    left[v] = 1.0
                for turn in range(turns if size else 0):
                    by, row = law.by[turn], rows[turn]
                    if row.rate != NEVER:
                        going, ways = shares[row.place], ways + np.uint64(row.target != state)
                        for v in range(size):
                            chance = chance_to_fire(now, rho, by, row, r, opaque(listed[own[v]]))
                            going[v], left[v] = try_row(left[v], chance)
                for v in range(size):
                    draw, below, passed = uniform(stream, listed[own[v]]), 0.0, np.uint64(0)
                    for way in range(ways):
                        below += shares[opaque(way), v]
                        passed += np.uint64(draw >= below)
                    becomes[own[v]] = rows[passed].drawn

        changed = start
        for place in range(start, end):
            i, new_state = listed[place], becomes[place]
            listed[changed], becomes[changed] = i, new_state
            changed = np.uint32(changed + (new_state != states[i]))
        books.counts[r, block, CHANGES] = changed - start
