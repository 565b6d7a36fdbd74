"""Runs of the process that keep what an observer would have counted."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.observations import Curve
from sirqs_gt.analysis.fit.problem import Problem
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures, Runner, Variant
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.parallel.threads import AbandonedError
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.spreading.states import SPREADER
from sirqs_gt.model.step import Batch, table_for


@dataclass(frozen=True)
class Counting(Experiment):
    """An experiment whose measures are curves of `spreaders` and of `new_spreaders`."""

    only_spreaders: bool = False  # The new ones take a pass over the vertices at each step.

    def seed_of(self, settings: Settings) -> int:
        """Return the one seed. Cells differ in their replicates."""
        return self.seed

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        """Run a cell, and return its counts by replicate and step."""
        network, _, steps = self.variants[cell.variant]
        settings = self.settings_of(cell.changes, cell.variant)
        table = table_for(network, settings, self.planned_runs * steps)
        keys = replicate_keys(self.seed, cell.replicates)
        batch = Batch(network, settings, keys, threads=threads, table=table)
        spreaders, new = np.zeros((2, len(keys), steps + 1), np.int32)
        before, may_stop = np.array(False), not settings.rumor_can_return()
        while abandoned is None or not abandoned.is_set():
            spreaders[:, batch.time] = batch.population.totals()[:, SPREADER]
            if not self.only_spreaders:
                now = batch.population.probability(SPREADER)
                new[:, batch.time], before = [np.count_nonzero(row) for row in now > before], now
            if batch.time == steps or (may_stop and not spreaders[:, batch.time].any()):
                more = {} if self.only_spreaders else {"new_spreaders": new}
                return {"spreaders": spreaders, **more}
            batch.step()
        raise AbandonedError


def open_counting(
    problem: Problem, seed: int, runs: int, threads: int | None, scheduler: Any = None
) -> AbstractContextManager[Runner]:
    """Return a place to make about this many runs, over the observed steps."""
    observed = problem.observed
    variant = Variant(problem.network, problem.settings, observed.steps)
    plain = isinstance(observed, Curve) and observed.name == "spreaders"
    return open_runner(Counting([variant], seed, runs, only_spreaders=plain), threads, scheduler)


def run_at(
    runner: Runner, rates: Iterable[Mapping[str, float]], each: int, runs: range, advance: Advance
) -> dict[str, Array]:
    """Return the curves of these replicates, `each` in a row at each of the rates."""
    parts = (runs[first : first + each] for first in range(0, len(runs), each))
    cells = [Cell(own, part) for part, own in zip(parts, rates, strict=False)]
    done = {}
    with closing(runner.run(cells)) as finished:
        for cell, measures in finished:
            done[cell] = measures
            advance(len(cell.replicates))
    return {name: np.concatenate([done[cell][name] for cell in cells]) for name in measures}
