"""What quasi-stationary runs, dead runs and phase diagrams cost."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import sirqs_gt as sq
from benchmarks.timing import Row, costs, race
from benchmarks.workloads import shuffled_ba
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.networks import dataset_is_local

RANDOM = "er:n=4000,p=0.0025,seed=1"
RUN: dict[str, Any] = {"engine": "monte-carlo", "seed": 1, "threads": 1, "progress": False}


def measure() -> Iterator[Row]:
    """Yield a row for each comparison."""
    yield from steps()
    yield from dead_runs()
    yield from diagram()


def steps() -> Iterator[Row]:
    """Compare quasi-stationary runs with plain ones."""
    random = sq.load_network(RANDOM)
    for name, g, beta, supervisors, spreaders, replicates in (
        ("ER 4,000, 80 supervisors, a rumor that lasts", random, 0.12, 80, 0.5, 8),
        ("ER 4,000, no supervisors, near the threshold", random, 0.014, 0, 0.05, 16),
        ("BA 1e5, no supervisors, a rumor that lasts", shuffled_ba(100_000), 0.05, 0, 0.5, 1),
        ("ER 4,000, 80 supervisors, a restart at two steps in three", random, 0.05, 80, 5, 8),
    ):
        people = {"supervisors": supervisors, "spreaders": spreaders, "replicates": replicates}
        run = partial(sq.simulate, g, sq.Parameters(beta=beta), steps=300, **people, **RUN)
        restarting = partial(run, burn_in=150, quasi_stationary=True)
        yield f"{name}: quasi-stationary steps over plain ones", costs(*race(restarting, run))


def dead_runs() -> Iterator[Row]:
    """Compare the runs of a search with the same runs, each cut off by hand where it dies."""
    g, rates = sq.load_network("er:n=2000,p=0.005,seed=1"), sq.Parameters(beta=0.15)
    _, network, settings = prepare(g, rates, "monte-carlo", 40, {"spreaders": 4})
    search = Ensemble(network, settings, 1, range(64), 300, until_extinct=True)
    trace = search.run(1)
    lived = np.count_nonzero(trace.totals[:, :-1, 1]) / search.steps
    _, _, large = prepare(g, rates, "monte-carlo", 40, {"spreaders": 100})
    lasting = replace(search, settings=large, replicates=range(round(lived)))
    work = f"A search's 64 runs, of which {trace.alive().sum()} last, over as many living steps"
    yield work, costs(*race(partial(search.run, 1), partial(lasting.run, 1)))


def diagram() -> Iterator[Row]:
    """Compare a diagram with plain sweeps from its two starts."""
    work = "A diagram of 12 by 8 cells on Caltech, over its plain runs from both starts"
    if not dataset_is_local("caltech"):
        yield work, "not measured, as `caltech` is not on this machine"
        return
    g = sq.load_network("caltech", largest_component=True)
    vary = {"beta": np.linspace(0.01, 0.12, 12), "supervisors": range(0, 80, 10)}
    run: dict[str, Any] = {"vary": vary, "seed": 1, "threads": 1, "progress": False}
    sq.phases(g, **{**run, "vary": {"supervisors": [0, 10]}})  # It may have to compile.
    plain = (partial(sq.sweep, g, spreaders=start, steps=300, **run) for start in (5, 0.5))
    ours, few, large = race(partial(sq.phases, g, **run), *plain, rounds=3, warm_up=False)
    yield work, costs(ours, few + large)
