"""What sweeps and thresholds cost beyond the work that they hold."""

from __future__ import annotations

import tempfile
import tracemalloc
from collections.abc import Iterator

import numpy as np
from graph_tool import spectral

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, costs, duration, race
from sirqs_gt.common.spectrum import leading_eigenpair

_RUN = {"supervisors": 50, "spreaders": w.SPREADERS, "engine": "monte-carlo", "threads": 1}


def _sweep_cost() -> Row:
    graph, betas = w.shuffled_ba(1000), np.linspace(0.599, 0.601, 100)

    def stored_sweep() -> None:
        with tempfile.TemporaryDirectory() as folder:
            sq.sweep(graph, w.RATES, vary={"beta": betas}, replicates=20, out=folder, **_RUN)

    # All the runs in one call is as bare as simulating gets: one set-up, and full batches.
    ours, bare = race(stored_sweep, lambda: w.simulated(graph, 50, 2000), rounds=3)
    return "A stored sweep, 100 cells of 20 runs on BA 1e3", costs(ours, bare)


def _sweep_memory() -> Row:
    graph, peaks = w.shuffled_ba(10**5), []
    for cells in (4, 4, 100):  # The first only warms up.
        tracemalloc.start()
        vary = {"beta": np.linspace(0.2, 0.6, cells)}
        sq.sweep(graph, w.RATES, vary=vary, replicates=1, steps=3, **_RUN)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    measured = f"{peaks[1]:.1f} MB for 4 cells, {peaks[2]:.1f} MB for 100"
    return "A sweep's peak memory on BA 1e5", measured


def _threshold() -> Row:
    graph = w.shuffled_ba(10**6)
    state = w.running(graph, "monte-carlo", 64)
    ours, eigenvalue, steps = race(
        lambda: sq.threshold(graph, w.RATES, supervisors=64, seed=1, threads=1),
        lambda: leading_eigenpair(spectral.adjacency(graph)),
        lambda: state.iterate_sync(niter=50),
        rounds=1,
        warm_up=False,
    )
    measured = f"{costs(ours, steps + 2 * eigenvalue)}; an eigenvalue takes {duration(eigenvalue)}"
    return "`threshold` on BA 1e6, 64 supervisors", measured


def measure() -> Iterator[Row]:
    """Yield the rows."""
    yield _sweep_cost()
    yield _sweep_memory()
    yield _threshold()
