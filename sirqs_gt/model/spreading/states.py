"""The states of the vertices, as probabilities or as drawn outcomes, and one way to read both."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.runtime.compiling import at, by_type, inline, is_array
from sirqs_gt.model.setup.links import Links, links_of

# Ignorant, spreader, stifler, vigilant. The first three codes are those of graph-tool's SIRSState.
IGNORANT, SPREADER, STIFLER, VIGILANT = range(4)
STATES = ("S", "I", "R", "Q")
_CERTAIN = np.eye(len(STATES))
_TALLY = np.array([1, 0, 0, 1 << 32])  # Counts ignorants in a word's low half, vigilants above.


class Probabilities(NamedTuple):
    """For each replicate and vertex, the chance of each state."""

    ignorant: Array
    spreader: Array
    stifler: Array
    vigilant: Array


class Outcomes(NamedTuple):
    """For each replicate and vertex, its state and how many spreaders it hears."""

    state: Array
    heard: Array  # Updated only where a state changes, which spares a pass over all links.


People = Probabilities | Outcomes


@by_type
def chances(people: Any, r: Any, i: Any) -> Callable[..., Any]:
    """pS, pI, pR and pQ of a vertex."""
    if people.instance_class is Probabilities:
        return lambda people, r, i: (
            people.ignorant[r, i],
            people.spreader[r, i],
            people.stifler[r, i],
            people.vigilant[r, i],
        )
    return lambda people, r, i: certainty(people.state[r, i])


@inline
def certainty(state: int) -> tuple[float, float, float, float]:
    """Return pS, pI, pR and pQ of a vertex known to be in this state."""
    # Looked up, as comparisons would compile to branches that random states make unpredictable.
    row = _CERTAIN[np.uint8(state)]
    return row[IGNORANT], row[SPREADER], row[STIFLER], row[VIGILANT]


def countable(people: Any, links: Any) -> bool:
    """Tell from their types whether sums over links are mere counts: drawn states, no weights."""
    return people.instance_class is Outcomes and not is_array(links[Links._fields.index("weights")])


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
    return (tally & 0xFFFFFFFF) + theta * (tally >> 32)


@inline
def _sum_listeners(people: People, tells: Links, r: int, j: Any, theta: float) -> float:
    total = 0.0
    for link in links_of(tells, j):
        p = chances(people, r, tells.targets[link])
        total += at(tells.weights, link) * (p[IGNORANT] + theta * p[VIGILANT])
    return total
