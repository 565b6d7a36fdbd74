"""What an ensemble keeps of its runs, and the measures of each run that follow from it."""

from __future__ import annotations

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.spreading.states import SPREADER, STATES
from sirqs_gt.model.step import Batch

MEASURES = (
    *(f"final_{state}" for state in STATES),
    "peak_I",
    "peak_step",
    "containment_step",
    "coverage",
    "hit_share",
)


class Trace:
    """Counts by replicate and step."""

    def __init__(self, replicates: int, steps: int, vertices: int) -> None:
        self.vertices = vertices
        self.totals = np.zeros((replicates, steps + 1, len(STATES)))
        self.coverage = np.zeros((replicates, steps + 1))
        self.hits = np.zeros((replicates, steps + 1))
        self.moves = np.zeros((replicates, steps + 1))
        self.last_step = np.zeros(replicates, np.int64)  # An observer may end a replicate early.
        self.steered = False  # Whether an observer ended a run or wrote to its maps.
        self.final: Array | None = None  # By state and vertex, summed over the replicates.
        self.transitions: list[Array] = []

    def note(self, rows: slice, batch: Batch) -> None:
        """Keep the step at which a batch stands."""
        now = (rows, batch.time)
        self.totals[now] = batch.population.totals()
        self.last_step[rows] = batch.time
        if len(batch.supervisors.on_duty):
            self.coverage[now], self.hits[now] = batch.supervisors.coverage, batch.supervisors.hits
            self.moves[now] = batch.moves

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
        end = (np.arange(len(self.totals)), self.last_step)
        spreaders = self.totals[:, :, SPREADER] / self.vertices
        peak_step = spreaders.argmax(axis=1)
        # From the peak on, or a rumor that starts small would count as contained at step 0.
        after_peak = np.arange(spreaders.shape[1]) >= peak_step[:, np.newaxis]
        contained = (spreaders < containment) & after_peak & self.reached()
        contained[(peak_step == self.last_step) & (spreaders[end] > 0)] = False  # Still rising.
        values = (
            *(self.totals[end] / self.vertices).T,
            spreaders.max(axis=1),
            peak_step,
            np.where(contained.any(axis=1), contained.argmax(axis=1), np.nan),
            self.coverage[end] / self.vertices,
            share(self.hits.sum(axis=1), self.moves.sum(axis=1)),
        )
        return dict(zip(MEASURES, values, strict=True))


def share(part: Array, whole: Array) -> Array:
    """Return part / whole, or NaN where there is no whole."""
    return np.divide(part, whole, out=np.full(part.shape, np.nan), where=whole > 0)
