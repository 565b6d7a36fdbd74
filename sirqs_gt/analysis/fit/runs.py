"""Runs of the process that keep what an observer would have counted."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.observations import Curve
from sirqs_gt.analysis.fit.problem import Problem
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures, Runner, Variant
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.analysis.simulate.listeners import Listener
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.table import IGNORANT, SPREADER


@dataclass(frozen=True)
class Counting(Experiment):
    """An experiment whose measures are curves of `spreaders` and of `new_spreaders`."""

    only_spreaders: bool = False  # The new ones take a pass over the vertices at each step.

    def seed_of(self, settings: Settings) -> int:
        """Return the one seed. Cells differ in their replicates."""
        return self.seed

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        """Run a cell, and return its counts by replicate and step."""
        listeners = [] if self.only_spreaders else [NewSpreaders]
        ensemble = replace(self.ensemble_of(cell), listeners=listeners, until_extinct=True)
        trace = ensemble.run(threads, abandoned=abandoned)
        return {"spreaders": trace.totals[:, :, SPREADER].astype(np.int32), **trace.more}


class NewSpreaders(Listener):
    """How many began to spread at each step."""

    def begin(self) -> None:
        self._before = np.array(False)
        counts = np.zeros(self.trace.totals.shape[:2], np.int32)
        self._counts = self.trace.more.setdefault("new_spreaders", counts)

    def note(self) -> None:
        now = self.batch.population.probability(SPREADER)
        self._counts[self.rows, self.batch.time] = [*map(np.count_nonzero, now > self._before)]
        self._before = now


class FirstSpells(NewSpreaders):
    """How many of those who were ignorant at step 0 began to spread for the first time."""

    def begin(self) -> None:
        super().begin()
        self._before = ~self.batch.population.probability(IGNORANT)

    def note(self) -> None:
        before = self._before
        super().note()
        self._before = self._before | before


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
