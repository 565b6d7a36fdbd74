"""The cost of a step, on one thread, against the peers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from graph_tool import Graph, spectral

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, faster, race

STEPS = 10


def _supervised(name: str, graph: Graph, *runs: tuple[str, int]) -> Iterator[Row]:
    """Race each (engine, supervisors) against one peer, whose cost is all in its 64 searches."""
    states = [w.running(graph, engine, count) for engine, count in runs]
    steps = [lambda state=state: state.iterate_sync(niter=STEPS) for state in states]
    *ours, theirs = race(*steps, w.graph_tool_alone(graph, 64), rounds=1, warm_up=False)
    for (engine, count), time in zip(runs, ours, strict=True):
        yield (
            f"{name}, {count} supervisors, `{engine}`, against graph-tool alone",
            faster(time / STEPS, theirs),
        )


def _unsupervised(name: str, graph: Graph) -> Row:
    state, sirs = w.running(graph, "monte-carlo", 0), w.graph_tool_sirs(graph)
    ours, theirs = race(lambda: state.iterate_sync(STEPS), lambda: sirs.iterate_sync(niter=STEPS))
    return f"{name}, no supervisors, `monte-carlo`, against SIRS", faster(
        ours / STEPS, theirs / STEPS
    )


def _mean_field(graph: Graph) -> Row:
    state, matrix = w.running(graph, "mmca", 0), spectral.adjacency(graph).tocsr()
    vector = np.random.default_rng(1).random(graph.num_vertices())
    ours, theirs = race(
        lambda: state.iterate_sync(STEPS), lambda: [matrix @ vector for _ in range(STEPS)]
    )
    return "BA 1e6, no supervisors, `mmca`, against a CSR product", faster(
        ours / STEPS, theirs / STEPS
    )


def _ndlib(graph: Graph) -> Row:
    state = w.running(graph, "monte-carlo", 0)
    ours, theirs = race(lambda: state.iterate_sync(STEPS), w.ndlib_sis(graph))
    return "email-Enron, no supervisors, against NDlib's SIS", faster(ours / STEPS, theirs)


def measure() -> Iterator[Row]:
    """Yield the rows."""
    large, enron = w.shuffled_ba(10**6), sq.load_network("email-Enron")
    engines = [("monte-carlo", 64), ("mmca", 64), ("conditioned", 64)]
    yield _unsupervised("email-Enron", enron)
    yield _unsupervised("BA 1e6", large)
    yield _mean_field(large)
    yield _ndlib(enron)
    yield from _supervised("email-Enron", enron, engines[0], engines[2])
    yield from _supervised("BA 1e6", large, *engines)
