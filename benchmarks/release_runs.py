"""Runs that this source and the release both make: one for each name that comes on stdin."""

from __future__ import annotations

import sys
from functools import cache, partial

import numpy as np
from graph_tool import Graph

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import seconds

# The network, then its supervisors, replicates and engine.
RUNS = {
    f"{name}, {supervisors:,} supervisors, `{engine}`, {replicates:,} × {w.RUN_STEPS} steps": (
        name,
        supervisors,
        replicates,
        engine,
    )
    for name, supervisors, replicates, engine in (
        ("karate", 0, 1, "mmca"),
        ("karate", 3, 1, "monte-carlo"),
        ("BA 1e3", 0, 500, "monte-carlo"),
        ("BA 1e3", 50, 200, "monte-carlo"),
        ("BA 1e3", 50, 50, "conditioned"),
        ("power", 64, 20, "monte-carlo"),
        ("BA 1e5", 0, 2, "mmca"),
        ("BA 1e5", 0, 4, "monte-carlo"),
        ("BA 1e5", 64, 1, "monte-carlo"),
        ("email-Enron", 1835, 1, "monte-carlo"),
    )
}
SMALL_OUTBREAKS = "BA 1e6, a further run of 30 steps from one spreader, at `beta` 0.01 and `mu` 1"


@cache
def _graph(name: str) -> Graph:
    return w.shuffled_ba(int(float(name[3:]))) if name.startswith("BA ") else sq.load_network(name)


def _further_run() -> float:
    """Return the seconds of one more replicate, from so many that the set-up hardly counts."""
    rates, graph = sq.Parameters(beta=0.01, mu=1, gamma2=0, xi=1), _graph("BA 1e6")
    start = {"engine": "monte-carlo", "spreaders": 1, "steps": 30, "seed": 1, "threads": 1}
    run = partial(sq.simulate, graph, rates, progress=False, **start)
    count, set_up = 32, min(seconds(run) for _ in range(3))
    while (more := seconds(partial(run, replicates=1 + count)) - set_up) < 2 * set_up:
        count *= 4
    return more / count


def _checksum(name: str, *settings: object) -> float:
    """Return a number that moves if any density does."""
    densities = w.simulated(_graph(name), *settings).densities[list("SIRQ")].to_numpy()
    return float(np.sum(densities * np.random.default_rng(1).random(densities.shape)))


if __name__ == "__main__":
    for line in map(str.strip, sys.stdin):
        print(_further_run() if line == SMALL_OUTBREAKS else _checksum(*RUNS[line]), flush=True)
