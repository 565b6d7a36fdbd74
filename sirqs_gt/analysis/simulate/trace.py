"""What an ensemble keeps of its runs, and the measures of each run that follow from it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.parameters import Model
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.step import Batch


def curve_measure_names(states: Iterable[str]) -> list[str]:
    """Return the names of the measures that follow from the densities of these states."""
    return [*(f"final_{state}" for state in states), "peak_I", "peak_step", "containment_step"]


def measure_names(model: Model) -> list[str]:
    """Return the names of the measures that every run of a model has."""
    return [*curve_measure_names(model.states), "coverage", "hit_share"]


class Trace:
    """Counts by replicate and step. After an observer ends a run, its last counts stand."""

    def __init__(
        self, model: Model, replicates: int, steps: int, vertices: int, groups: int
    ) -> None:
        self.model, self.steps, self.vertices = model, steps, vertices
        self.totals = np.zeros((replicates, steps + 1, len(model.states)))
        self.group_totals = np.zeros((replicates, steps + 1, groups, len(model.states)))
        self.coverage = np.zeros((replicates, steps + 1))
        self.hits = np.zeros((replicates, steps + 1))
        self.moves = np.zeros((replicates, steps + 1))
        self.last_step = np.zeros(replicates, np.int64)  # An observer may end a replicate early.
        self.steered = False  # Whether an observer ended a run or changed it.
        self.final: Array | None = None  # By state and vertex, summed over the replicates.
        self.transitions: list[Array] = []
        self.sample_error: dict[str, float] | None = None
        self.steady: dict[str, Array] = {}  # With a burn-in, the measures of the steady state.
        self.more: dict[str, Array] = {}  # What other listeners keep.

    def note(self, rows: slice, batch: Batch) -> None:
        """Keep the step at which a batch stands."""
        now, supervisors = (rows, batch.time), batch.supervisors
        self.totals[now] = batch.population.totals()
        self.last_step[rows] = batch.time
        self.coverage[now] = supervisors.coverage
        if batch.moves:
            self.hits[now], self.moves[now] = supervisors.hits, batch.moves

    def hold(self, rows: slice, step: int) -> None:
        """Let the counts of runs that ended at this step stand for the steps after it."""
        for counts in (self.totals, self.group_totals):
            counts[rows, step + 1 :] = counts[rows, step : step + 1]

    def add_final(self, probabilities: list[Array]) -> None:
        """Add the last states of a batch, a replicate at a time so that batches cannot matter."""
        if self.final is None:
            self.final = np.zeros((len(self.model.states), self.vertices))
        for total, rows in zip(self.final, probabilities, strict=True):
            if rows.dtype == bool:
                total += rows.sum(axis=0, dtype=np.int32)
            else:
                for row in rows:
                    total += row

    def reached(self) -> Array:
        """Return, by replicate and step, whether the run got there."""
        return np.arange(self.totals.shape[1]) <= self.last_step[:, np.newaxis]

    def measures(self, containment: float) -> dict[str, Array]:
        """Return each of `measure_names` for each replicate."""
        densities = self.totals / self.vertices
        return {
            **curve_measures(self.model.states, densities, self.last_step, containment),
            "coverage": self.coverage[np.arange(len(self.totals)), self.last_step] / self.vertices,
            "hit_share": share(self.hits.sum(axis=1), self.moves.sum(axis=1)),
            **self.steady,
        }


def curve_measures(
    states: Iterable[str], densities: Array, last_step: Array, containment: float
) -> dict[str, Array]:
    """Return each of `curve_measure_names` for each run, from densities by run, step and state."""
    final, spreaders = densities[np.arange(len(densities)), last_step], densities[:, :, SPREADER]
    peak_step, steps = spreaders.argmax(axis=1), np.arange(spreaders.shape[1])
    # From the peak on, or a rumor that starts small would count as contained at step 0.
    after_peak = (steps >= peak_step[:, np.newaxis]) & (steps <= last_step[:, np.newaxis])
    contained = (spreaders < containment) & after_peak
    contained[(peak_step == last_step) & (final[:, SPREADER] > 0)] = False  # Still rising.
    containment_step = np.where(contained.any(axis=1), contained.argmax(axis=1), np.nan)
    values = (*final.T, spreaders.max(axis=1), peak_step, containment_step)
    return dict(zip(curve_measure_names(states), values, strict=True))


def share(part: Array, whole: Array) -> Array:
    """Return part / whole, or NaN where there is no whole."""
    return np.divide(part, whole, out=np.full(part.shape, np.nan), where=whole > 0)
