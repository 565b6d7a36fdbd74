"""The two sums over a vertex's contacts in Eq. 5. Where states are drawn, they are counts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types

from sirqs_gt.model.runtime.compiling import at, by_type, inline
from sirqs_gt.model.setup.links import Links, links_of, target_of
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.states import People, are_drawn, chance_of, countable, is_weighted


@by_type
def exposure(people: Any, hears: Any, r: Any, j: Any) -> Callable[..., float]:
    """Σ_k a_kj pI_k: how much of the rumor vertex j hears."""
    if countable(people, hears):
        return lambda people, hears, r, j: float(people.heard[0, r, j])
    return lambda people, hears, r, j: _sum_spreaders(people, hears, r, j)


@inline
def _sum_spreaders(people: People, hears: Links, r: int, j: Any) -> float:
    total = 0.0
    for link in links_of(hears, j):
        total += at(hears.weights, link) * chance_of(people, SPREADER, r, hears.targets[link])
    return total


@by_type
def listeners(people: Any, r: Any, states: Any, room: Any) -> Callable[..., Any]:
    """Prepare `audience` for two states that can be told the rumor, as S and Q can."""

    def tally(people: Any, r: Any, states: Any, room: Any) -> Any:
        """One word counts the first state in its low half, and the second in its high half."""
        for state in range(len(room)):
            room[state] = (state == states[0]) + ((state == states[1]) << 32)
        return people.state[r], room

    if are_drawn(people):
        return tally
    return lambda people, r, states, room: (people[states[0]][r], people[states[1]][r])


@by_type
def audience(who: Any, tells: Any, j: Any, factors: Any) -> Callable[..., float]:
    """Σ_k a_jk (pS_k + theta pQ_k): how many of these `listeners` vertex j could convince."""

    def count(who: Any, tells: Any, j: Any, factors: Any) -> Any:
        tally = 0
        for link in links_of(tells, j):
            tally += who[1][np.uint16(who[0][target_of(tells, link)])]
        return factors[0] * (tally & 0xFFFFFFFF) + factors[1] * (tally >> 32)

    def weigh(who: Any, tells: Any, j: Any, factors: Any) -> Any:
        total = 0.0
        for link in links_of(tells, j):
            tally = who[1][np.uint16(who[0][target_of(tells, link)])]
            total += tells.weights[link] * (factors[0] * (tally & 1) + factors[1] * (tally >> 32))
        return total

    def expect(who: Any, tells: Any, j: Any, factors: Any) -> Any:
        total = 0.0
        for link in links_of(tells, j):
            k = target_of(tells, link)
            total += at(tells.weights, link) * (factors[0] * who[0][k] + factors[1] * who[1][k])
        return total

    if who[0].dtype == types.float64:
        return expect
    return weigh if is_weighted(tells) else count
