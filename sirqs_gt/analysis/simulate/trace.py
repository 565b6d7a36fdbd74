"""What an ensemble keeps of its runs, and the measures of each run that follow from it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from sirqs_gt.analysis.simulate.by_vertex import Tallies, means_of
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.parameters import Model, living_states
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.engines import MONTE_CARLO
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.step import Batch


def curve_measure_names(states: Iterable[str]) -> list[str]:
    """Return the names of the measures that follow from the densities of these states."""
    return [*(f"final_{state}" for state in states), "peak_I", "peak_step", "containment_step"]


def measure_names(model: Model) -> list[str]:
    """Return the names of the measures that every run of a model has."""
    return [*curve_measure_names(model.states), "coverage", "hit_share"]


def reach_among(cells: Iterable[tuple[Mapping[str, Any], Mapping[str, Array]]]) -> list[str]:
    """Return ["reach"] if these cells, each with its settings, have one wherever the process ran.

    Cells that version 1.0 stored have none, and a half-empty column would mislead.
    """
    have = {"reach" in cell for settings, cell in cells if settings["engine"] == MONTE_CARLO}
    return ["reach"] if have == {True} else []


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
        self.ever_spread = np.full(replicates, np.nan)  # How many vertices; only in the process.
        self.tallies: dict[int, Tallies] = {}  # By thread, in the process.
        self._final: Array | None = None  # By state and vertex, in a mean field.
        self.transitions: list[Array] = []
        self.sample_error: dict[str, float] | None = None
        self.steady: dict[str, Array] = {}  # With a burn-in, the measures of the steady state.
        self.more: dict[str, Array] = {}  # What other listeners keep.

    def note(self, rows: slice | Array, batch: Batch) -> None:
        """Keep the step at which a batch stands."""
        now, supervisors = (rows, batch.time), batch.supervisors
        self.totals[now] = batch.population.totals()
        if supervisors.position.size:
            self.coverage[now] = supervisors.coverage
        if batch.moves:
            self.hits[now], self.moves[now] = supervisors.hits, batch.moves

    def finish(self, rows: slice | Array, batch: Batch, noted: int, last: int) -> None:
        """End a batch's runs. The counts of the last step that was noted stand for later ones."""
        for counts in (self.totals, self.group_totals):
            counts[rows, noted + 1 :] = counts[rows, noted : noted + 1]
        self.last_step[rows] = last
        if isinstance(batch.population, MonteCarlo):
            self.ever_spread[rows] = batch.population.reached()

    def add_final(self, probabilities: Iterable[Array]) -> None:
        """Add a mean field's last states, a replicate at a time so that batches cannot matter."""
        if self._final is None:
            self._final = np.zeros((len(self.model.states), self.vertices))
        for total, rows in zip(self._final, probabilities, strict=True):
            for row in rows:
                total += row

    def by_vertex(self) -> dict[str, Array]:
        """Return each vertex's mean final chance of each state, and the process's own measures."""
        if self._final is None:
            final, measures = means_of(self.tallies.values(), len(self.totals))
        else:
            final, measures = self._final / len(self.totals), {}
        return {**dict(zip(self.model.states, final, strict=True)), **measures}

    def alive(self) -> Array:
        """Return, for each replicate, whether the rumor is alive at its end."""
        return np.asarray(self.totals[:, -1, living_states(self.model)].any(axis=1))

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
            **(
                {}
                if np.isnan(self.ever_spread).all()
                else {"reach": self.ever_spread / self.vertices}
            ),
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
