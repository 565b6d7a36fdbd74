"""Screening: in the process most vertices stay as they are, and a table can show it cheaply.

A vertex changes only if its random number is below its chance to change. The table holds an upper
bound on that chance, by state and by neighbours heard. Only those below it need the equations.

While few vertices have any chance to change, only those are awake, and a step looks at no others.
A vertex's random number does not depend on that, so both ways give the same run.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.runtime.compiling import inline, subroutine
from sirqs_gt.model.runtime.intrinsics import lowest_bit, never_inline, opaque, scratch
from sirqs_gt.model.runtime.randomness import TOP_BITS, top_bits
from sirqs_gt.model.runtime.threads import BLOCK
from sirqs_gt.model.setup.table import MOST_STATES, SPREADER
from sirqs_gt.model.spreading.bookkeeping import AWAKE, LAST_STEP, LINKS, THIS_STEP, Books, set_bit
from sirqs_gt.model.spreading.equations import at_least_one, spreading_rate
from sirqs_gt.model.spreading.law import BACKGROUND, BETA, BY_ITSELF, BY_RUMOR, ROW, Law

_MOST_HEARD = 255  # The last row stands for any number from here on.
# Steps turn sparse when at most one vertex in so many can change, and stay so up to the second.
_TURN_SPARSE, _STAY_SPARSE = 8, 4

_HEARD = np.append(np.arange(_MOST_HEARD), np.inf)[:, np.newaxis]


class Screen:
    """The tables for one law. A row fires no more often than at the largest rates and c."""

    def __init__(self, law: Law, xi: Any) -> None:
        largest = law.rates if law.rates.ndim == 1 else law.rates.max(axis=1)
        c = float(confrontation(np.max(xi), logistic(np.inf)))
        self._key = (law.by.tobytes(), law.rows.tobytes(), largest.tobytes(), c)
        # The states in which a vertex can change though it hears nobody.
        self.restless: list[int] = np.flatnonzero(self.bounds(1.0)[:MOST_STATES]).tolist()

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
    bounds = (change * 2.0**TOP_BITS).astype(np.uint32) + np.uint32(2)
    bounds[0, change[0] == 0] = 0
    return bounds.ravel()


@inline
def choose_screen(books: Books, bounds: Array, positions: Array, r: int, vertices: int) -> None:
    """Decide whether a replicate's step is sparse. Every thread comes to the same decision."""
    most, counts, was_sparse = positions.shape[1], books.counts[r], books.sparse[LAST_STEP, r]
    for block in range(len(counts)):
        most += counts[block, LINKS]
        for state in range(counts.shape[1] + LINKS):
            most += opaque(counts[block, state]) * (bounds[state] > 0)
    books.sparse[THIS_STEP, r] = most * (_STAY_SPARSE if was_sparse else _TURN_SPARSE) < vertices
    for k in range(positions.shape[1] * was_sparse):
        set_bit(books.bits[AWAKE, r], positions[r, k])


@inline
def _entry(state: Any, heard: Any) -> Any:
    """Return the place of a vertex's bound in the table."""
    row = min(np.uint32(heard), np.uint32(_MOST_HEARD))
    return np.uint32(row * np.uint32(MOST_STATES) + np.uint16(state))


@subroutine
def screen(
    bounds: Array,
    states: Array,
    heard: Array,
    visited: Array,
    stream: Any,
    span: Any,
    listed: Array,
) -> Any:
    """List the vertices in a span that may change, from its start on. Return the list's end."""
    never_inline()
    room = scratch(2, BLOCK, np.uint32)
    start = end = np.uint64(span[0])
    for i in range(start, np.uint64(span[1])):  # A loop of its own can use vector instructions.
        # Those who are visited always pass, as no bound in the last row is 0.
        unvisited = np.uint32(visited[i] == 0)
        room[0, i - start] = np.uint32(top_bits(stream, i)) * unvisited
        room[1, i - start] = _entry(states[i], heard[i] | (np.uint32(_MOST_HEARD) * visited[i]))
    for i in range(start, np.uint64(span[1])):
        # Write every vertex, and advance only past those kept: an `if` would be mispredicted.
        listed[end] = i
        end += np.uint64(room[0, i - start] < bounds[room[1, i - start]])
    return np.uint32(end)


@subroutine
def screen_awake(
    bounds: Array,
    states: Array,
    heard: Array,
    visited: Array,
    stream: Any,
    span: Any,
    listed: Array,
    awake: Array,
    are_known: bool,
) -> Any:
    """Do the same among those who are awake, and put to sleep those who cannot change."""
    never_inline()
    end, one, six = np.uint64(span[0]), np.uint64(1), np.uint64(6)
    for word in range(end >> six, (np.uint64(span[1]) + np.uint64(63)) >> six):
        kept = waiting = awake[word] if are_known else ~np.uint64(0)
        if not waiting:
            continue
        while waiting:
            bit = lowest_bit(waiting)
            i, waiting, stays = (word << six) + bit, waiting & (waiting - one), False
            if i < span[1]:
                state, listed[end] = states[i], i
                end += np.uint64(
                    (top_bits(stream, i) < bounds[_entry(state, heard[i])]) | visited[i]
                )
                stays = (heard[i] > 0) | (bounds[np.uint16(state)] > 0) | (state == SPREADER)
            kept ^= np.uint64(not stays) << bit
        awake[word] = kept
    return np.uint32(end)
