"""The two sums over a vertex's contacts in Eq. 5. Where states are drawn, they are counts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sirqs_gt.model.runtime.compiling import at, by_type, inline
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.law import rate_at
from sirqs_gt.model.spreading.states import CurrentStep, People, are_drawn, chance_of, countable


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


@inline
def audience(now: CurrentStep, r: int, j: Any) -> float:
    """Σ_k a_jk (pS_k + theta pQ_k): how many vertex j could convince, two states at a time."""
    law, total = now.law, 0.0
    for pair in range(len(law.told) >> 1):
        one, other = law.told[2 * pair], law.told[2 * pair + 1]
        factors = rate_at(law, one.rate, j), rate_at(law, other.rate, j)
        total += _listeners(now.people, now.tells, r, j, (one.state, other.state), factors)
    return total


@by_type
def _listeners(
    people: Any, tells: Any, r: Any, j: Any, states: Any, factors: Any
) -> Callable[..., float]:
    def count(people: Any, tells: Any, r: Any, j: Any, states: Any, factors: Any) -> Any:
        ones = others = 0
        for link in links_of(tells, j):
            state = people.state[r, tells.targets[link]]
            ones, others = ones + (state == states[0]), others + (state == states[1])
        return factors[0] * ones + factors[1] * others

    def weigh(people: Any, tells: Any, r: Any, j: Any, states: Any, factors: Any) -> Any:
        total = 0.0
        for link in links_of(tells, j):
            k = tells.targets[link]
            one, other = chance_of(people, states[0], r, k), chance_of(people, states[1], r, k)
            total += tells.weights[link] * (factors[0] * one + factors[1] * other)
        return total

    def expect(people: Any, tells: Any, r: Any, j: Any, states: Any, factors: Any) -> Any:
        total, one, other = 0.0, people[states[0]][r], people[states[1]][r]
        for link in links_of(tells, j):
            k = tells.targets[link]
            total += at(tells.weights, link) * (factors[0] * one[k] + factors[1] * other[k])
        return total

    return count if countable(people, tells) else weigh if are_drawn(people) else expect
