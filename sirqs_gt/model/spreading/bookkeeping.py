"""Adopting the changes of the process, and the counts that follow from them.

All of it is updated only where a state changes, so its cost follows the outbreak.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import inline, kernel, subroutine
from sirqs_gt.model.runtime.intrinsics import atomic_add, never_inline, opaque, prefetch, scratch
from sirqs_gt.model.runtime.threads import BLOCK, locate
from sirqs_gt.model.setup.links import Links, degree_of, links_of, target_of
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.states import Outcomes

# The last columns of `Books.counts`, after those of the states: the links over which anybody can
# be changed, the vertices that have ever spread, and the changes listed in this step.
LINKS, REACHED, CHANGES = -3, -2, -1
# The lines of `Books.bits`: whether a vertex may change in the next step, and whether it ever has.
AWAKE, TOUCHED = range(2)
# The lines of `Books.sparse`. A step is sparse if it looks only at the vertices that are awake.
THIS_STEP, LAST_STEP, EVERY_STEP = range(3)
# The lines of `Books.tallies`, which are sums over runs.
EVER_SPREAD, FIRST_STEP, STEPS_SPREADING = range(3)
_HAS_SPREAD, _SPREADS = 1, 2


class Books(NamedTuple):
    """What the process keeps beside the states."""

    # A step's changes, by replicate. Each block lists its own from the place of its first vertex.
    changing: Array
    becomes: Array
    counts: Array  # By replicate, block and column.
    counted: Array  # For each line of `heard`, a bit for each state that it counts.
    marks: Array  # By replicate and vertex: _HAS_SPREAD and _SPREADS.
    bits: Array  # By line and replicate, a bit for each vertex. They hold only in sparse steps.
    sparse: Array  # By line and replicate.
    tallies: Array  # By line and vertex. It is empty where nobody asks for them.


@inline
def set_bit(words: Array, i: Any) -> None:
    """Set vertex i's bit."""
    words[np.uint64(i) >> np.uint64(6)] |= np.uint64(1) << (np.uint64(i) & np.uint64(63))


@inline
def _switch(marks: Array, tallies: Array, i: Any, begins: int, time: int) -> int:
    """Note that vertex i begins to spread (1) or stops (0). Return 1 if it is its first time."""
    first = begins & ~marks[i] & _HAS_SPREAD
    marks[i] = _HAS_SPREAD | begins * _SPREADS
    if tallies.shape[1]:
        tallies[STEPS_SPREADING, i] += time - 2 * begins * time
        tallies[EVER_SPREAD, i] += first
        tallies[FIRST_STEP, i] += first * time
    return int(first)


@subroutine
def _tell(
    tells: Links,
    speakers: Array,
    states: Array,
    bits: int,
    heard: Array,
    awake: Array,
    shared: bool,
) -> int:
    """Update `heard` for those who enter or leave the states in `bits`. Return the links gained."""
    never_inline()
    links = 0
    for place in range(np.uint32(len(speakers))):
        if place + 8 < len(speakers):
            prefetch(tells.targets, tells.offsets[speakers[place + np.uint32(8)]])
        i = speakers[place]
        change = 1 - 2 * (bits >> states[i] & 1)
        links += change * degree_of(tells, i)
        if shared:
            for link in links_of(tells, i):
                prefetch(heard, target_of(tells, link))
            for link in links_of(tells, i):
                atomic_add(heard, target_of(tells, link), change)
        else:
            for link in links_of(tells, i):
                j = target_of(tells, link)
                heard[j] += change
                if len(awake):
                    set_bit(awake, j)
    return links


@kernel
def adopt(
    first: int, last: int, tells: Links, people: Outcomes, books: Books, time: int, shared: bool
) -> None:
    """Make the listed changes, which lead to the states of this step."""
    switching = scratch(1, BLOCK, np.uint32)[0]
    for task in range(first, last):
        r, block, start, _ = locate(task, people.state.shape[1])
        states, listed, becomes = people.state[r], books.changing[r], books.becomes[r]
        counts, awake, sparse = (
            books.counts[r, block],
            books.bits[AWAKE, r],
            books.sparse[THIS_STEP, r],
        )
        end, reached, links = np.uint32(start + counts[CHANGES]), 0, 0
        books.sparse[LAST_STEP, r] = sparse
        books.sparse[EVERY_STEP, r] &= sparse
        for line in range(len(books.counted) if end > start else 0):
            heard, bits, count = people.heard[line, r], books.counted[line], np.uint32(0)
            for place in range(start, end):
                switching[count] = i = opaque(listed[place])
                count = np.uint32(count + ((bits >> states[i] ^ bits >> becomes[place]) & 1))
            for i in switching[: count if line == 0 else 0]:
                reached += _switch(books.marks[r], books.tallies, i, states[i] != SPREADER, time)
            woken = awake[: len(awake) * sparse]
            links = _tell(tells, switching[:count], states, bits, heard, woken, shared)
        for place in range(start, end):
            i = listed[place]
            counts[np.uint8(states[i])] -= 1
            counts[becomes[place]] += 1
            states[i] = becomes[place]
            if sparse:
                set_bit(awake, i)
                set_bit(books.bits[TOUCHED, r], i)
        counts[REACHED] += reached
        counts[LINKS] += links


@kernel
def recount(rows: Array, tells: Links, people: Outcomes, books: Books, time: int) -> None:
    """Count these replicates anew. Their `heard`, and their counts of states and links, are 0."""
    for task in range(len(rows) * books.counts.shape[1]):
        row, block, start, stop = locate(task, people.state.shape[1])
        r = rows[row]
        states, marks, counts = people.state[r], books.marks[r], books.counts[r, block]
        for i in range(start, stop):
            counts[states[i]] += 1
            spreads = int(states[i] == SPREADER)
            if spreads * _SPREADS != marks[i] & _SPREADS:
                counts[REACHED] += _switch(marks, books.tallies, i, spreads, time)
        for line in range(len(books.counted)):
            for i in range(start, stop):
                if books.counted[line] >> states[i] & 1:
                    counts[LINKS] += degree_of(tells, i) * (line == len(books.counted) - 1)
                    for link in links_of(tells, i):
                        people.heard[line, r, target_of(tells, link)] += 1
