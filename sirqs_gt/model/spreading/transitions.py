"""Who told whom: every transition of the process, with its cause and its source.

The step decides only that a vertex changes. The cause and the source are drawn afterwards, given
that change, from a stream of their own, so recording does not alter the run.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.runtime.compiling import at, inline, kernel
from sirqs_gt.model.runtime.intrinsics import scratch
from sirqs_gt.model.runtime.randomness import SOURCE, stream_of, uniform
from sirqs_gt.model.runtime.threads import BLOCK
from sirqs_gt.model.setup.links import links_of
from sirqs_gt.model.setup.table import IGNORANT, SPREADER
from sirqs_gt.model.spreading.bookkeeping import CHANGES, Books
from sirqs_gt.model.spreading.changes import chance_to_fire
from sirqs_gt.model.spreading.engines import MONTE_CARLO
from sirqs_gt.model.spreading.equations import try_row
from sirqs_gt.model.spreading.law import (
    BY_RUMOR,
    BY_SUPERVISOR,
    contact_chances,
    rate_at,
    speaker_of,
)
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.states import CurrentStep
from sirqs_gt.model.step import Batch

CAUSES = ("rumor", "supervision", "spontaneous", "background", "event", "start", "contact")
RUMOR, SUPERVISION, SPONTANEOUS, BACKGROUND, EVENT, START, CONTACT = range(len(CAUSES))
# The columns of a log. The first spreaders have a row each, and -1 means no source.
COLUMNS = ("replicate", "step", "vertex", "from", "to", "cause", "source")


def check_recordable(engine: str) -> None:
    """Refuse to record where nothing happens to single vertices."""
    if engine != MONTE_CARLO:
        raise SettingError(
            f"transitions would be ignored: the {engine} engine has probabilities, not outcomes. "
            f"Use the engine {MONTE_CARLO}."
        )


class TransitionLog:
    """Listens to a batch of the process, and keeps a row for each change."""

    def __init__(self, batch: Batch, first_replicate: int) -> None:
        assert isinstance(batch.population, MonteCarlo)
        self._batch, self._process, self._first = batch, batch.population, first_replicate
        self._parts: list[Array] = []
        self._add(self._process.people.state == SPREADER, IGNORANT, SPREADER, START)
        self._process.before_changes.append(self._record_step)
        batch.before_state_event.append(self._record_event)

    def _add(self, where: Array, old: Any, new: int, cause: int) -> None:
        replicate, vertex = np.nonzero(where)
        columns = np.broadcast_arrays(replicate, self._batch.time, vertex, old, new, cause, -1)
        self._parts.append(np.column_stack(columns).astype(np.int32))

    def _record_event(self, chosen: Array, new: int) -> None:
        states = self._process.people.state
        changed = chosen & (states != new)
        self._add(changed, states[changed], new, EVENT)

    def _record_step(self, now: CurrentStep, rho: Rho) -> None:
        rows = np.empty((self._process.change_count(), len(COLUMNS)), np.int32)
        _explain(self._process.books, now, rho, rows)
        self._parts.append(rows)

    def rows(self) -> Array:
        """Return the rows, by replicate and then by step."""
        rows = np.concatenate(self._parts)
        rows[:, 0] += self._first
        return rows[np.argsort(rows[:, 0], kind="stable")]


@inline
def _first_to_convince(now: CurrentStep, by: int, row: Any, r: int, i: Any, draw: float) -> int:
    """Draw who got through first, in proportion to its `_hazard`. The background is -1."""
    hears, states = now.hears, now.people.state[r]
    each, outside = contact_chances(now.law, by, rate_at(now.law, row.rate, i), now.c[r, i], i)
    total, source = _hazard(outside), -1
    for link in links_of(hears, i):
        if states[hears.targets[link]] == speaker_of(by):
            total += _hazard(each * at(hears.weights, link))
    remaining = draw * total - _hazard(outside)
    for link in links_of(hears, i):
        if states[hears.targets[link]] == speaker_of(by) and remaining >= 0:
            source = hears.targets[link]
            remaining -= _hazard(each * at(hears.weights, link))
    return source


@inline
def _which_row(
    now: CurrentStep, rho: Rho, r: int, i: Any, new: int, draw: float, shares: Array
) -> tuple[int, float]:
    """Draw the turn in which a vertex took its new state. Also return what is left of the draw."""
    law, left, total, found = now.law, 1.0, 0.0, 0
    for turn in range(len(law.by)):
        row = law.rows[now.people.state[r, i], turn]
        going, left = try_row(left, chance_to_fire(now, rho, law.by[turn], row, r, i))
        shares[turn] = going if row.target == new else 0.0
        total += shares[turn]
    mark = rest = draw * total
    for turn in range(len(law.by)):
        if shares[turn] > 0 and mark >= 0:
            found, rest = turn, mark
            mark -= shares[turn]
    return found, rest / shares[found]


@inline
def _hazard(chance: float) -> float:
    # Certain spreaders share the credit evenly, ahead of all others.
    return -math.log1p(-chance) if chance < 1 else 1e100


@kernel
def _explain(books: Books, now: CurrentStep, rho: Rho, rows: Array) -> None:
    count, shares = 0, scratch(1, len(now.law.by), np.float64)[0]
    for r in range(len(now.keys)):
        stream = stream_of(now.keys[r], now.time, SOURCE)
        for block in range(books.counts.shape[1]):
            for place in range(block * BLOCK, block * BLOCK + books.counts[r, block, CHANGES]):
                i, new = books.changing[r, place], books.becomes[r, place]
                old, source = now.people.state[r, i], -1
                turn, draw = _which_row(now, rho, r, i, new, uniform(stream, i), shares)
                by = now.law.by[turn]
                cause = SUPERVISION if by == BY_SUPERVISOR else SPONTANEOUS
                if by == BY_RUMOR or by >= 0:
                    source = _first_to_convince(now, by, now.law.rows[old, turn], r, i, draw)
                    cause = CONTACT if by >= 0 else RUMOR if source >= 0 else BACKGROUND
                row = rows[count]
                row[0], row[1], row[2], row[3] = r, now.time + 1, i, old
                row[4], row[5], row[6] = new, cause, source
                count += 1
