"""Screening: in the process most vertices stay as they are, and a table can show it cheaply.

A vertex changes only if its random number is below its chance to change. The table holds an upper
bound on that chance, by state and by spreaders heard. Only those below it need the equations.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.runtime.chances import at_least_one
from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.runtime.randomness import TOP_BITS, top_bits
from sirqs_gt.model.setup.rates import Rates
from sirqs_gt.model.spreading.equations import (
    convinced,
    convinced_from_outside,
    next_probabilities,
    spreading_rates,
)
from sirqs_gt.model.spreading.states import STATES, Outcomes

_MOST_HEARD = 255  # The last row stands for any number from here on.

_HEARD = np.append(np.arange(_MOST_HEARD), np.inf)[:, np.newaxis]


def change_bounds(rates: Rates) -> Array:
    """Return the table, in the units of `top_bits`: the equations at the largest rates and c."""
    return _bounds_at(
        Rates(*(rate if isinstance(rate, float) else float(rate.max()) for rate in rates))
    )


@lru_cache(maxsize=16)
def _bounds_at(largest: Rates) -> Array:
    betas = spreading_rates(confrontation(largest.xi, logistic(np.inf)), largest, 0)
    q_s, q_q = (
        at_least_one(outside, 1 - (1 - convinced(0.0, beta_i, 1.0, 1.0)) ** _HEARD)
        for beta_i, outside in zip(betas, convinced_from_outside(largest, 0), strict=True)
    )
    certain: Any = np.eye(len(STATES))  # By state, a column for each state that a vertex is in.
    after = next_probabilities(certain, (q_s, q_q), (0.0, 0.0), largest, 0)
    stay: Any = sum(p * was for p, was in zip(after, certain, strict=True))
    # Two units more than cover rounding, here and in the kernel.
    return np.asarray((1 - stay).ravel() * 2.0**TOP_BITS).astype(np.uint32) + np.uint32(2)


@inline
def screen(
    bounds: Array, people: Outcomes, rho: Rho, r: int, stream: Any, span: Any, listed: Array
) -> Any:
    """List the vertices in a span that may change, from its start on. Return the list's end."""
    states, heard, is_set = people.state[r], people.heard[r], rho.is_set[r]
    end = np.uint64(span[0])
    for i in range(np.uint64(span[0]), np.uint64(span[1])):
        row = min(np.uint32(heard[i]), np.uint32(_MOST_HEARD))
        bound = bounds[row * np.uint32(len(STATES)) + np.uint16(states[i])]
        # Write every vertex, and advance only past those kept: an `if` would be mispredicted.
        listed[end] = i
        end += np.uint64((top_bits(stream, i) < bound) | is_set[i])
    return end
