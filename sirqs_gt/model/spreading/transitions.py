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
from sirqs_gt.model.current import CurrentStep
from sirqs_gt.model.patrol.rho import Rho, rho_of
from sirqs_gt.model.runtime.blocks import BLOCK
from sirqs_gt.model.runtime.chances import at_least_one
from sirqs_gt.model.runtime.compiling import at, inline, kernel
from sirqs_gt.model.runtime.randomness import SOURCE, stream_of, uniform
from sirqs_gt.model.setup.links import links_of
from sirqs_gt.model.spreading.engines import MONTE_CARLO
from sirqs_gt.model.spreading.equations import convinced, convinced_from_outside, spreading_rates
from sirqs_gt.model.spreading.monte_carlo import Changes, MonteCarlo, own_rate
from sirqs_gt.model.spreading.states import IGNORANT, SPREADER, STIFLER, certainty
from sirqs_gt.model.step import Batch

CAUSES = ("rumor", "supervision", "spontaneous", "background", "event", "start")
RUMOR, SUPERVISION, SPONTANEOUS, BACKGROUND, EVENT, START = range(len(CAUSES))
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
        rows = np.empty((self._process.changes.counts.sum(), len(COLUMNS)), np.int32)
        _explain(self._process.changes, now, rho, rows)
        self._parts.append(rows)

    def rows(self) -> Array:
        """Return the rows, by replicate and then by step."""
        rows = np.concatenate(self._parts)
        rows[:, 0] += self._first
        return rows[np.argsort(rows[:, 0], kind="stable")]


@inline
def _first_to_convince(now: CurrentStep, r: int, i: Any, draw: float) -> int:
    """Draw who got through first, in proportion to its `_hazard`. The background is -1."""
    hears, states = now.hears, now.people.state[r]
    beta_i = own_rate(spreading_rates(now.c[r, i], now.rates, i), certainty(states[i]))
    outside = _hazard(own_rate(convinced_from_outside(now.rates, i), certainty(states[i])))
    total, source = outside, -1
    for link in links_of(hears, i):
        if states[hears.targets[link]] == SPREADER:
            total += _hazard(convinced(0.0, beta_i, at(hears.weights, link), 1.0))
    remaining = draw * total - outside
    for link in links_of(hears, i):
        if states[hears.targets[link]] == SPREADER and remaining >= 0:
            source = hears.targets[link]
            remaining -= _hazard(convinced(0.0, beta_i, at(hears.weights, link), 1.0))
    return source


@inline
def _hazard(chance: float) -> float:
    # Certain spreaders share the credit evenly, ahead of all others.
    return -math.log1p(-chance) if chance < 1 else 1e100


@kernel
def _explain(changes: Changes, now: CurrentStep, rho: Rho, rows: Array) -> None:
    count = 0
    for r in range(len(now.keys)):
        stream = stream_of(now.keys[r], now.time, SOURCE)
        for block in range(changes.counts.shape[1]):
            for place in range(block * BLOCK, block * BLOCK + changes.counts[r, block]):
                i, new = changes.vertex[r, place], changes.becomes[r, place]
                old, draw = now.people.state[r, i], uniform(stream, i)
                cause, source = SPONTANEOUS, -1
                if new == SPREADER:
                    source = _first_to_convince(now, r, i, draw)
                    cause = RUMOR if source >= 0 else BACKGROUND
                elif old == IGNORANT:
                    cause = SUPERVISION
                elif new == STIFLER:
                    rho_i = rho_of(rho, r, i)[1]
                    if draw * at_least_one(at(now.rates.mu, i), rho_i) < rho_i:
                        cause = SUPERVISION
                row = rows[count]
                row[0], row[1], row[2], row[3] = r, now.time + 1, i, old
                row[4], row[5], row[6] = new, cause, source
                count += 1
