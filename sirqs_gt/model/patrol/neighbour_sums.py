"""The two sums over a vertex's contacts in Eq. 5. Where states are drawn, they are counts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.equations import listeners
from sirqs_gt.model.runtime.compiling import at, by_type, inline
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.spreading.states import IGNORANT, SPREADER, VIGILANT, People, chances, countable

_TALLY = np.array([1, 0, 0, 1 << 32])  # Counts ignorants in a word's low half, vigilants above.


@by_type
def exposure(people: Any, hears: Any, r: Any, j: Any) -> Callable[..., float]:
    """Σ_k a_kj pI_k: how much of the rumor vertex j hears."""
    if countable(people, hears):
        return lambda people, hears, r, j: float(people.heard[r, j])
    return lambda people, hears, r, j: _sum_spreaders(people, hears, r, j)


@inline
def _sum_spreaders(people: People, hears: Links, r: int, j: Any) -> float:
    total = 0.0
    for link in links_of(hears, j):
        total += at(hears.weights, link) * chances(people, r, hears.targets[link])[SPREADER]
    return total


@by_type
def audience(people: Any, tells: Any, r: Any, j: Any, theta: Any) -> Callable[..., float]:
    """Σ_k a_jk (pS_k + theta pQ_k): how many vertex j could convince."""
    if countable(people, tells):
        return lambda people, tells, r, j, theta: _count_listeners(people.state[r], tells, j, theta)
    return lambda people, tells, r, j, theta: _sum_listeners(people, tells, r, j, theta)


@inline
def _count_listeners(states: Array, tells: Links, j: Any, theta: float) -> float:
    tally = 0
    for link in links_of(tells, j):
        tally += _TALLY[np.uint16(states[tells.targets[link]])]
    return listeners(tally & 0xFFFFFFFF, tally >> 32, theta)


@inline
def _sum_listeners(people: People, tells: Links, r: int, j: Any, theta: float) -> float:
    total = 0.0
    for link in links_of(tells, j):
        p = chances(people, r, tells.targets[link])
        total += at(tells.weights, link) * listeners(p[IGNORANT], p[VIGILANT], theta)
    return total
