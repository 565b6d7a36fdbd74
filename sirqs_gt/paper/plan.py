"""What every part of a reproduction is told: how to run, and where its random numbers come from."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.parallel.threads import in_threads
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.simulation import simulate
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.spreading.engines import Engine
from sirqs_gt.networks import load_network

Task = TypeVar("Task")
Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Plan:
    """The checked options of `reproduce`, and the Caltech network if it is needed and to be had."""

    engine: Engine
    quick: bool
    replicates: int
    seed: int
    threads: int
    progress: bool | None = False
    caltech: Graph | None = None

    def seed_for(self, *purpose: str | float) -> int:
        """Return a seed that depends on its purpose alone, so not on what else is run."""
        digest = hashlib.sha256(json.dumps([self.seed, *purpose]).encode()).digest()
        return int.from_bytes(digest[:6], "big")

    def network(self, generator: str, *purpose: str | float) -> Graph:
        """Return a random network, given as "ba:n=500,m=6"."""
        return load_network(f"{generator},seed={self.seed_for('network', generator, *purpose)}")

    def simulate(self, g: Graph, rates: Parameters, **settings: Any) -> Result:
        """Simulate inside a task of `gather`, which has the threads and the progress bar."""
        return simulate(g, rates, engine=self.engine, threads=1, progress=False, **settings)

    def gather(
        self, label: str, work: Callable[[Task], pd.DataFrame], tasks: Sequence[Task]
    ) -> pd.DataFrame:
        """Do the tasks side by side, and stack their tables in the order of the tasks."""
        tables = []
        finished = in_threads(lambda task, _: work(task), tasks, self.threads, in_order=True)
        with closing(finished), progress_bar(self.progress, label, len(tasks), "tasks") as advance:
            for _, table in finished:
                tables.append(table)
                advance(1)
        return pd.concat(tables, ignore_index=True)


def theta_for(beta: float, vigilant_beta: float) -> float:
    """Return the theta at which theta·beta has this value, capped at 1.

    >>> theta_for(0.4, 0.1), theta_for(0.05, 0.1), theta_for(0.0, 0.1)
    (0.25, 1.0, 1.0)
    """
    return vigilant_beta / beta if beta > vigilant_beta else 1.0
