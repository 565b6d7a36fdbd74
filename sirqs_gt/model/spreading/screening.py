"""Screening: in the process most vertices stay as they are, and a table can show it cheaply.

A vertex changes only if its random number is below its chance to change. The table holds an upper
bound on that chance, by state and by neighbours heard. Only those below it need the equations.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.runtime.randomness import TOP_BITS, top_bits
from sirqs_gt.model.setup.table import MOST_STATES
from sirqs_gt.model.spreading.equations import at_least_one, spreading_rate
from sirqs_gt.model.spreading.law import BACKGROUND, BETA, BY_ITSELF, BY_RUMOR, ROW, Law
from sirqs_gt.model.spreading.states import Outcomes

_MOST_HEARD = 255  # The last row stands for any number from here on.

_HEARD = np.append(np.arange(_MOST_HEARD), np.inf)[:, np.newaxis]


class Screen:
    """The tables for one law. A row fires no more often than at the largest rates and c."""

    def __init__(self, law: Law, xi: Any) -> None:
        largest = law.rates if law.rates.ndim == 1 else law.rates.max(axis=1)
        c = float(confrontation(np.max(xi), logistic(np.inf)))
        self._key = (law.by.tobytes(), law.rows.tobytes(), largest.tobytes(), c)

    def bounds(self, attention: float) -> Array:
        """Return the table, in the units of `top_bits`."""
        # Rounded up to four binary digits, so that a fading rumor needs few tables.
        digits, exponent = math.frexp(attention)
        return _bounds(*self._key, math.ldexp(math.ceil(16 * digits) / 16, exponent))


@lru_cache(maxsize=256)
def _bounds(causes: bytes, table: bytes, rates: bytes, c: float, attention: float) -> Array:
    rows, largest = np.frombuffer(table, ROW).reshape(-1, len(causes) + 1), np.frombuffer(rates)
    change = np.zeros((len(_HEARD), MOST_STATES))
    own = change[:, : len(rows)]
    for by, rate in zip(np.frombuffer(causes, np.int8), largest[rows["rate"].T], strict=False):
        if by == BY_RUMOR:
            own[:] = at_least_one(own, attention * largest[BACKGROUND] * rate)
            rate = spreading_rate(c, attention * largest[BETA], rate)
        if by == BY_ITSELF:
            own[:] = at_least_one(own, rate)
        elif by == BY_RUMOR or by >= 0:
            own[:] = at_least_one(own, 1 - (1 - rate) ** _HEARD)
    # Two units more than cover rounding, here and in the kernel.
    return np.asarray(change.ravel() * 2.0**TOP_BITS).astype(np.uint32) + np.uint32(2)


@inline
def screen(
    bounds: Array, people: Outcomes, rho: Rho, r: int, stream: Any, span: Any, listed: Array
) -> Any:
    """List the vertices in a span that may change, from its start on. Return the list's end."""
    states, heard, is_set = people.state[r], people.heard[len(people.heard) - 1, r], rho.is_set[r]
    end = np.uint64(span[0])
    for i in range(np.uint64(span[0]), np.uint64(span[1])):
        row = min(np.uint32(heard[i]), np.uint32(_MOST_HEARD))
        bound = bounds[row * np.uint32(MOST_STATES) + np.uint16(states[i])]
        # Write every vertex, and advance only past those kept: an `if` would be mispredicted.
        listed[end] = i
        end += np.uint64((top_bits(stream, i) < bound) | is_set[i])
    return end
