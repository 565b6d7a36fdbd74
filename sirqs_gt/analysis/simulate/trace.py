"""What an ensemble keeps of its runs, and the measures of each run that follow from it."""

from __future__ import annotations

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.spreading.states import SPREADER, STATES
from sirqs_gt.model.step import Batch

CURVE_MEASURES = (
    *(f"final_{state}" for state in STATES),
    "peak_I",
    "peak_step",
    "containment_step",
)
MEASURES = (*CURVE_MEASURES, "coverage", "hit_share")


class Trace:
    """Counts by replicate and step."""

    def __init__(self, replicates: int, steps: int, vertices: int, groups: int) -> None:
        self.vertices = vertices
        self.totals = np.zeros((replicates, steps + 1, len(STATES)))
        self.group_totals = np.zeros((replicates, steps + 1, groups, len(STATES)))
        self.coverage = np.zeros((replicates, steps + 1))
        self.hits = np.zeros((replicates, steps + 1))
        self.moves = np.zeros((replicates, steps + 1))
        self.last_step = np.zeros(replicates, np.int64)  # An observer may end a replicate early.
        self.steered = False  # Whether an observer ended a run or changed it.
        self.final: Array | None = None  # By state and vertex, summed over the replicates.
        self.transitions: list[Array] = []
        self.sample_error: dict[str, float] | None = None

    def note(self, rows: slice, batch: Batch) -> None:
        """Keep the step at which a batch stands."""
        now, supervisors = (rows, batch.time), batch.supervisors
        self.totals[now] = batch.population.totals()
        self.last_step[rows] = batch.time
        self.coverage[now] = supervisors.coverage
        if batch.moves:
            self.hits[now], self.moves[now] = supervisors.hits, batch.moves

    def check_sample(self, batch: Batch) -> None:
        """Keep the relative error in c of a batch's first replicate, if c is from a sample."""
        positions, size = batch.positions()[0], batch.settings.distance_sample
        if size is not None and size < len(positions):
            errors = batch.confrontation.errors(positions)
            mean, largest = round(float(errors.mean()), 9), round(float(errors.max()), 9)
            self.sample_error = {
                "step": batch.time,
                "vertices": len(errors),
                "mean": mean,
                "largest": largest,
            }

    def add_final(self, probabilities: list[Array]) -> None:
        """Add the last states of a batch, a replicate at a time so that batches cannot matter."""
        if self.final is None:
            self.final = np.zeros((len(STATES), self.vertices))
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
        """Return each of MEASURES for each replicate."""
        return {
            **curve_measures(self.totals / self.vertices, self.last_step, containment),
            "coverage": self.coverage[np.arange(len(self.totals)), self.last_step] / self.vertices,
            "hit_share": share(self.hits.sum(axis=1), self.moves.sum(axis=1)),
        }


def curve_measures(densities: Array, last_step: Array, containment: float) -> dict[str, Array]:
    """Return each of CURVE_MEASURES for each run, from densities by run, step and state."""
    final, spreaders = densities[np.arange(len(densities)), last_step], densities[:, :, SPREADER]
    peak_step, steps = spreaders.argmax(axis=1), np.arange(spreaders.shape[1])
    # From the peak on, or a rumor that starts small would count as contained at step 0.
    after_peak = (steps >= peak_step[:, np.newaxis]) & (steps <= last_step[:, np.newaxis])
    contained = (spreaders < containment) & after_peak
    contained[(peak_step == last_step) & (final[:, SPREADER] > 0)] = False  # Still rising.
    containment_step = np.where(contained.any(axis=1), contained.argmax(axis=1), np.nan)
    values = (*final.T, spreaders.max(axis=1), peak_step, containment_step)
    return dict(zip(CURVE_MEASURES, values, strict=True))


def share(part: Array, whole: Array) -> Array:
    """Return part / whole, or NaN where there is no whole."""
    return np.divide(part, whole, out=np.full(part.shape, np.nan), where=whole > 0)
