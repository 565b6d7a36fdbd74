"""What each vertex did in the runs of the process."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.table import IGNORANT, SPREADER
from sirqs_gt.model.spreading.bookkeeping import EVER_SPREAD, FIRST_STEP, STEPS_SPREADING
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo

VERTEX_MEASURES = ("ever_spread", "first_step", "steps_spreading", "visits")


class Tallies:
    """Sums over one thread's runs. They are whole numbers, so their order does not matter."""

    def __init__(self, states: int, vertices: int) -> None:
        # No sum is above runs × steps, and the trace of 2**32 steps would take 300 GB.
        self.spreading = np.zeros((3, vertices), np.uint32)
        self.final = np.zeros((states, vertices), np.uint32)  # S is left out, as it is the rest.
        self._visits = np.zeros(vertices, np.int64)
        self._arrivals: list[Array] = []

    def begin(self, process: MonteCarlo) -> None:
        """Follow a batch from its step 0."""
        process.keep_tallies(self.spreading)
        _add(self.spreading[EVER_SPREAD], process.people.state, process.touched(), SPREADER, 1)

    def arrive(self, positions: Array) -> None:
        """Count the visits of supervisors who have just moved here."""
        self._arrivals.append(positions.ravel())
        if len(self._arrivals) * positions.size > max(len(self._visits), 2**16):
            self.visits()

    def finish(self, process: MonteCarlo, step: int) -> None:
        """Count a batch's last states. Spells that still last count up to this step."""
        states, touched = process.people.state, process.touched()
        _add(self.spreading[STEPS_SPREADING], states, touched, SPREADER, step + 1)
        for code in range(IGNORANT + 1, len(self.final)):
            _add(self.final[code], states, touched, code, 1)

    def visits(self) -> Array:
        """Return how often supervisors have come to each vertex."""
        if self._arrivals:
            self._visits += np.bincount(np.concatenate(self._arrivals), minlength=len(self._visits))
            self._arrivals.clear()
        return self._visits


def _add(sums: Array, states: Array, touched: Array | None, code: int, amount: int) -> None:
    """Add an amount to a vertex's sum for each replicate in which it is in this state."""
    if touched is None:
        sums += (states == code).sum(axis=0, dtype=sums.dtype) * sums.dtype.type(amount)
    elif len(found := touched[states.ravel()[touched] == code]):
        np.add.at(sums, found % len(sums), sums.dtype.type(amount))


def means_of(tallies: Iterable[Tallies], runs: int) -> tuple[Array, dict[str, Array]]:
    """Return each vertex's share of the runs in each final state, and its `VERTEX_MEASURES`."""
    parts = [(each.final, each.spreading, each.visits()) for each in tallies]
    final, spreading, visits = (
        np.asarray(np.sum(part, 0, np.int64)) for part in zip(*parts, strict=True)
    )
    final[IGNORANT] = runs - final.sum(axis=0)
    ever = spreading[EVER_SPREAD]
    first_step = np.divide(spreading[FIRST_STEP], ever, np.full(len(ever), np.nan), where=ever > 0)
    means = (ever / runs, first_step, spreading[STEPS_SPREADING] / runs, visits / runs)
    return final / runs, dict(zip(VERTEX_MEASURES, means, strict=True))
