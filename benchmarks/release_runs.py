"""Runs that this source and the release both make: one for each name that comes on stdin."""

from __future__ import annotations

import hashlib
import sys
from functools import cache

from graph_tool import Graph

import sirqs_gt as sq
from benchmarks import workloads as w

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
        ("BA 1e5", 64, 1, "monte-carlo"),
        ("email-Enron", 1835, 1, "monte-carlo"),
    )
}


@cache
def _graph(name: str) -> Graph:
    return w.shuffled_ba(int(float(name[3:]))) if name.startswith("BA ") else sq.load_network(name)


if __name__ == "__main__":
    for line in sys.stdin:
        name, *settings = RUNS[line.strip()]
        densities = w.simulated(_graph(name), *settings).densities
        print(hashlib.sha256(densities.to_numpy().tobytes()).hexdigest(), flush=True)
