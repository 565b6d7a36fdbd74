"""Measures that listen to the loop over runs, beyond the counts that every trace keeps."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from sirqs_gt.analysis.simulate.by_vertex import Tallies
from sirqs_gt.analysis.simulate.steady_state import steady_measures
from sirqs_gt.analysis.simulate.trace import Trace
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.setup.parameters import living_states
from sirqs_gt.model.setup.rates import has_background
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.group_totals import GroupTotals
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.transitions import TransitionLog
from sirqs_gt.model.step import Batch


class Listener:
    """Follows one batch, whose replicates are these rows of the trace."""

    def __init__(self, batch: Batch, rows: slice, trace: Trace) -> None:
        self.batch, self.rows, self.trace = batch, rows, trace
        self.begin()

    def begin(self) -> None:
        """Prepare, at step 0."""

    def note(self) -> None:
        """Keep the step at which the batch stands. Other batches may be doing the same."""

    def finish(self) -> Callable[[], object] | None:
        """Return what must be done one batch at a time and in their order, such as adding up.

        By then a batch of the process may have begun other replicates, so do not read it.
        """
        return None


class FinalStates(Listener):
    """Each vertex's last probabilities, and in the process what it did on the way."""

    def begin(self) -> None:
        batch, trace, thread = self.batch, self.trace, threading.get_ident()
        if isinstance(batch.population, MonteCarlo):
            if thread not in trace.tallies:
                trace.tallies[thread] = Tallies(len(trace.model.states), trace.vertices)
            self._tallies = tallies = trace.tallies[thread]
            tallies.begin(batch.population)
            if batch.settings.supervisors.count:
                batch.population.before_changes.append(lambda *_: tallies.arrive(batch.positions()))

    def finish(self) -> Callable[[], object] | None:
        if isinstance(self.batch.population, MonteCarlo):
            self._tallies.finish(self.batch.population, self.batch.time)
            return None
        return partial(self.trace.add_final, self.batch.population.people)


class Transitions(Listener):
    """Every change of state, with its cause."""

    def begin(self) -> None:
        self._log = TransitionLog(self.batch, self.rows.start)

    def finish(self) -> Callable[[], object]:
        return partial(self.trace.transitions.append, self._log.rows())


class ByGroup(Listener):
    """The number of each group's people in each state."""

    def __init__(self, groups: Groups, batch: Batch, rows: slice, trace: Trace) -> None:
        super().__init__(batch, rows, trace)
        self._totals = GroupTotals(batch, groups)

    def note(self) -> None:
        self.trace.group_totals[self.rows, self.batch.time] = self._totals.totals()


class SteadyState(Listener):
    """The measures of the steps after the burn-in."""

    def begin(self) -> None:
        self._burn_in = self.batch.settings.burn_in or 0
        self._restarts_before: Array | int = 0

    def note(self) -> None:
        if self.batch.time == self._burn_in and self.batch.earlier is not None:
            self._restarts_before = self.batch.earlier.restarts.copy()

    def finish(self) -> Callable[[], object]:
        batch, trace = self.batch, self.trace
        totals = trace.totals[self.rows, self._burn_in + 1 : batch.time + 1]
        measures = steady_measures(totals[:, :, SPREADER] / trace.vertices, trace.vertices)
        if not has_background(batch.parameters):
            lived = np.all(totals[:, :, living_states(trace.model)].sum(axis=2), axis=1)
            measures = {name: np.where(lived, each, np.nan) for name, each in measures.items()}
        if batch.earlier is not None:
            restarts = batch.earlier.restarts - self._restarts_before
            measures["extinction_rate"] = restarts / (totals.shape[1] or np.nan)
        return partial(_keep_steady, trace, self.rows, measures)


def _keep_steady(trace: Trace, rows: slice, measures: dict[str, Array]) -> None:
    for name, values in measures.items():
        trace.steady.setdefault(name, np.empty(len(trace.totals)))[rows] = values


class SampleError(Listener):
    """The relative error in c that a `distance_sample` makes in the first replicate."""

    def begin(self) -> None:
        # A sample leaves out most at the last step with the most supervisors on duty.
        settings, steps = self.batch.settings, self.trace.steps
        starts, ends = settings.shifts()
        last = {min(end - 1, steps) for end in settings.end_step if end is not None}
        self._step = max((steps, *last), key=lambda t: (np.sum((starts <= t) & (t < ends)), t))

    def note(self) -> None:
        if self.batch.time == self._step:
            self._measure()

    def finish(self) -> None:
        if self.batch.time < self._step:  # An observer ended the run.
            self._measure()

    def _measure(self) -> None:
        positions, size = self.batch.positions()[0], self.batch.settings.distance_sample
        if self.rows.start == 0 and size is not None and size < len(positions):
            errors = self.batch.confrontation.errors(positions)
            self.trace.sample_error = {
                "step": self.batch.time,
                "vertices": len(errors),
                "mean": round(float(errors.mean()), 9),
                "largest": round(float(errors.max()), 9),
            }
