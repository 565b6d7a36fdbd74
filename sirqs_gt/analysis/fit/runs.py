"""Runs of the process that keep what an observer would have counted."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures, Runner
from sirqs_gt.analysis.parallel.threads import AbandonedError
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.arrays import Array
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.spreading.states import SPREADER
from sirqs_gt.model.step import Batch, table_for


@dataclass(frozen=True)
class Counting(Experiment):
    """An experiment whose measures are curves of `spreaders` and of `new_spreaders`."""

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
        before, may_stop = np.False_, not settings.can_rekindle()
        while abandoned is None or not abandoned.is_set():
            now = batch.population.probability(SPREADER)
            spreaders[:, batch.time] = batch.population.totals()[:, SPREADER]
            new[:, batch.time] = [np.count_nonzero(row) for row in now > before]
            if batch.time == steps or (may_stop and not now.any()):
                return {"spreaders": spreaders, "new_spreaders": new}
            before = now
            batch.step()
        raise AbandonedError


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
