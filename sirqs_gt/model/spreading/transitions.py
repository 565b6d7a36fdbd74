"""Who told whom: every transition of the process, with its cause and its source.

The step decides only that a vertex changes. The cause and the source are drawn afterwards, given
that change, from a stream of their own, so recording does not alter the run.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.errors import SettingError
from sirqs_gt.model.patrol.supervisors import Rho, at_least_one, rho_of
from sirqs_gt.model.runtime.compiling import BLOCK, at, inline, kernel
from sirqs_gt.model.runtime.randomness import SOURCE, stream_of, uniform
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.setup.parameters import Rates
from sirqs_gt.model.spreading.engines import MONTE_CARLO
from sirqs_gt.model.spreading.monte_carlo import Changes, MonteCarlo
from sirqs_gt.model.spreading.states import IGNORANT, SPREADER, STIFLER, VIGILANT
from sirqs_gt.model.step import Batch

CAUSES = ("rumor", "supervision", "spontaneous")
RUMOR, SUPERVISION, SPONTANEOUS = range(3)
# The columns of a log. The first spreaders stand at step 0, and -1 means no source.
COLUMNS = ("replicate", "step", "vertex", "from", "to", "cause", "source")


def check_recordable(engine: str) -> None:
    """Refuse to record where nothing happens to single vertices."""
    if engine != MONTE_CARLO:
        raise SettingError(
            f"transitions would be ignored: the {engine} engine has probabilities, not events. "
            f"Use the engine {MONTE_CARLO}."
        )


class TransitionLog:
    """Listens to a batch of the process, and keeps a row for each change."""

    def __init__(self, batch: Batch, first_replicate: int) -> None:
        assert isinstance(batch.population, MonteCarlo)
        self._batch, self._process, self._first = batch, batch.population, first_replicate
        replicate, vertex = np.nonzero(self._process.people.state == SPREADER)
        roots = np.tile(
            np.array([0, 0, 0, IGNORANT, SPREADER, SPONTANEOUS, -1], np.int32), (len(vertex), 1)
        )
        roots[:, 0], roots[:, 2] = replicate, vertex
        self._parts = [roots]
        self._process.witness = self._record

    def _record(self) -> None:
        batch, changes = self._batch, self._process.changes
        rows = np.empty((changes.listed.sum(), len(COLUMNS)), np.int32)
        scene = (batch.snapshot.hears, self._process.people.state, batch.confrontation.c)
        _explain(changes, *scene, batch.rho, batch.rates, batch.keys, batch.time, rows)
        self._parts.append(rows)

    def rows(self) -> Array:
        """Return the rows, by replicate and then by step."""
        rows = np.concatenate(self._parts)
        rows[:, 0] += self._first
        return rows[np.argsort(rows[:, 0], kind="stable")]


@inline
def _first_to_convince(hears: Links, states: Array, i: Any, chance: float, draw: float) -> int:
    """Draw the spreader who got through first: in proportion to its rate, -log(1 - a chance)."""
    total, source = 0.0, -1
    for link in links_of(hears, i):
        if states[hears.targets[link]] == SPREADER:
            total += _rate(at(hears.weights, link) * chance)
    remaining = draw * total
    for link in links_of(hears, i):
        if states[hears.targets[link]] == SPREADER and remaining >= 0:
            source = hears.targets[link]
            remaining -= _rate(at(hears.weights, link) * chance)
    return source


@inline
def _rate(chance: float) -> float:
    # Certain spreaders share the credit evenly, ahead of all others.
    return -math.log1p(-chance) if chance < 1 else 1e100


@kernel
def _explain(
    changes: Changes,
    hears: Links,
    states: Array,
    c: Array,
    rho: Rho,
    rates: Rates,
    keys: Array,
    time: int,
    rows: Array,
) -> None:
    count = 0
    for r in range(len(keys)):
        stream = stream_of(keys[r], time, SOURCE)
        for block in range(changes.listed.shape[1]):
            for place in range(block * BLOCK, block * BLOCK + changes.listed[r, block]):
                i, new = changes.vertex[r, place], changes.becomes[r, place]
                old, draw = states[r, i], uniform(stream, i)
                cause, source = SPONTANEOUS, -1
                if new == SPREADER:
                    wariness = at(rates.theta, i) if old == VIGILANT else 1.0
                    chance = c[r, i] * at(rates.beta, i) * wariness
                    cause, source = RUMOR, _first_to_convince(hears, states[r], i, chance, draw)
                elif old == IGNORANT:
                    cause = SUPERVISION
                elif new == STIFLER:
                    rho_i = rho_of(rho, r, i)[1]
                    if draw * at_least_one(at(rates.mu, i), rho_i) < rho_i:
                        cause = SUPERVISION
                row = rows[count]
                row[0], row[1], row[2], row[3] = r, time + 1, i, old
                row[4], row[5], row[6] = new, cause, source
                count += 1
