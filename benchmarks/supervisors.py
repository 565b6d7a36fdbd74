"""A step with enough supervisors to matter, in steps of graph-tool's plain SIRS."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from graph_tool import Graph, generation

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, costs, race

SHARE, STEPS = 0.05, 4
REAL = ("email-Enron", "cond-mat-2005", "as-22july06", "power")
_SAMPLED = {"distance_sample": 64}


def _against_sirs(graph: Graph, work: Any, steps: int, **timing: Any) -> str:
    sirs, count = w.graph_tool_sirs(graph), max(2, 2 * 10**6 // graph.num_vertices())
    ours, theirs = race(work, partial(sirs.iterate_sync, niter=count), **timing)
    return costs(ours / steps, theirs / count)


def _one_run(graph: Graph, supervisors: float, **options: Any) -> str:
    """Time a run under way, which ends too soon to build a table of distances."""
    state = w.running(graph, "monte-carlo", supervisors, **options)
    return _against_sirs(graph, partial(state.iterate_sync, STEPS), STEPS)


def _many_runs(graph: Graph, supervisors: float, replicates: int, **timing: Any) -> str:
    work = partial(w.simulated, graph, supervisors, replicates)
    return _against_sirs(graph, work, replicates * w.RUN_STEPS, **timing)


def measure() -> Iterator[Row]:
    """Yield the rows."""
    many = f"5%, exact, 20 runs of {w.RUN_STEPS} steps"
    for name in REAL:
        yield f"{name}, {many}", _many_runs(sq.load_network(name), SHARE, 20, rounds=1)
    yield "email-Enron, 5%, sampled", _one_run(sq.load_network("email-Enron"), SHARE, **_SAMPLED)
    for name, graph in (("Moby", w.moby()), ("BA 1e5", w.shuffled_ba(10**5))):
        yield f"{name}, 5%, exact", _one_run(graph, SHARE)
        yield f"{name}, 5%, sampled", _one_run(graph, SHARE, **_SAMPLED)
    yield "BA 1e6, 5%, sampled", _one_run(w.shuffled_ba(10**6), SHARE, **_SAMPLED)
    small = _many_runs(w.shuffled_ba(1000), 50, 1000)
    yield f"BA 1e3, 50 supervisors, exact, 1,000 runs of {w.RUN_STEPS} steps", small
    yield "500 × 500 lattice, 64 supervisors, exact", _one_run(generation.lattice([500, 500]), 64)
