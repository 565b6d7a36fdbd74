"""Screening: in the process most vertices stay as they are, and a table can show it cheaply.

A vertex changes only if its random number is below its chance to change. The table holds an upper
bound on that chance, by state and by spreaders heard. Only those below it need the equations.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.patrol.supervisors import Rho
from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.runtime.randomness import TOP_BITS, top_bits
from sirqs_gt.model.setup.parameters import Rates
from sirqs_gt.model.spreading.states import IGNORANT, SPREADER, STATES, STIFLER, VIGILANT, Outcomes

_MOST_HEARD = 255  # The last row stands for any number from here on.


def change_bounds(rates: Rates) -> Array:
    """Return the table, in the units of `top_bits`, from the largest rates, c and weights."""
    beta, theta, mu, gamma1, gamma2, xi = (float(np.max(rate)) for rate in rates)
    heard, chance = np.append(np.arange(_MOST_HEARD), np.inf), min(1.0, xi) * beta
    bounds = np.empty((len(heard), len(STATES)))
    bounds[:, IGNORANT] = 1 - (1 - chance) ** heard
    bounds[:, SPREADER], bounds[:, STIFLER] = mu, gamma2
    bounds[:, VIGILANT] = 1 - (1 - gamma1) * (1 - theta * chance) ** heard
    # Two units more than cover rounding, here and in the equations.
    return (bounds.ravel() * 2.0**TOP_BITS).astype(np.uint32) + np.uint32(2)


@inline
def screen(
    bounds: Array, people: Outcomes, rho: Rho, r: int, stream: Any, span: Any, listed: Array
) -> Any:
    """List the vertices in a span that may change, from its start on. Return the list's end."""
    states, heard, supervised = people.state[r], people.heard[r], rho.supervised[r]
    end = np.uint64(span[0])
    for i in range(np.uint64(span[0]), np.uint64(span[1])):
        row = min(np.uint32(heard[i]), np.uint32(_MOST_HEARD))
        bound = bounds[row * np.uint32(len(STATES)) + np.uint16(states[i])]
        # Always written and seldom kept, as a branch here would be guessed wrong too often.
        listed[end] = i
        end += np.uint64((top_bits(stream, i) < bound) | supervised[i])
    return end
