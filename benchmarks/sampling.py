"""The error and the gain of `distance_sample`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from graph_tool import Graph

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, race

SUPERVISORS, STEPS = 2000, 20


def _rows(name: str, graph: Graph, supervisors: int) -> Iterator[Row]:
    for size in (64, 256):
        exact = w.running(graph, "conditioned", supervisors)
        sampled = w.running(graph, "conditioned", supervisors, distance_sample=size)
        fast, slow = race(sampled.iterate_sync, exact.iterate_sync, rounds=STEPS - w.BURN_IN - 1)
        # The sampled c, against the exact one for the very same supervisors.
        truth = sq.SIRQSState(graph, w.RATES, supervisors=sampled.positions).confrontation.a
        error = np.abs(np.asarray(sampled.confrontation.a / truth) - 1)
        shift = sampled.densities["I"] - exact.densities["I"]
        yield (
            f"{name}, {supervisors:,} supervisors, a sample of {size}",
            f"**{slow / fast:.2g}×** the exact step; c off by {error.mean():.3%} on average, "
            f"{error.max():.1%} at most; I at step {STEPS} off by {shift:+.4f}",
        )


def measure() -> Iterator[Row]:
    """Yield the rows."""
    yield from _rows("BA 1e5", w.shuffled_ba(10**5), SUPERVISORS)
    yield from _rows("email-Enron", sq.load_network("email-Enron"), SUPERVISORS)
