"""What it costs to keep the measures of each vertex."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from graph_tool import Graph

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, costs, race
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.analysis.simulate.listeners import FinalStates
from sirqs_gt.model.setup.preparation import prepare


class _LastStates(FinalStates):
    """Keeps each vertex's last state, and none of its measures."""

    def begin(self) -> None:
        super().begin()
        self.batch.population.keep_tallies(np.zeros((3, 0), np.uint32))
        self.batch.population.before_changes.clear()


def _cost(name: str, graph: Graph, supervisors: int, replicates: int) -> Row:
    rates, start = w.rates_for(supervisors), {"spreaders": w.SPREADERS}
    _, network, settings = prepare(graph, rates, "monte-carlo", supervisors, start)
    runs = partial(Ensemble, network, settings, 1, range(replicates), w.RUN_STEPS)
    both = (partial(runs([each]).run, 1) for each in (_LastStates, FinalStates))
    plain, kept = race(*both, rounds=31)
    return f"{name}, {supervisors} supervisors, {replicates} runs", costs(kept, plain)


def measure() -> Iterator[Row]:
    """Yield the rows."""
    yield _cost("BA 1e3", w.shuffled_ba(1000), 0, 500)
    yield _cost("BA 1e3", w.shuffled_ba(1000), 50, 200)
    yield _cost("email-Enron", sq.load_network("email-Enron"), 0, 10)
    yield _cost("BA 1e5", w.shuffled_ba(10**5), 0, 4)
