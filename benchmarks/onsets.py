"""The onset of a rumor on growing networks, without supervisors and with them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from graph_tool import Graph, generation, seed_rng

import sirqs_gt as sq
from benchmarks.timing import Row

DEGREE = 10


def measure() -> Iterator[Row]:
    """Yield a row for each network."""
    yield from unsupervised()
    yield from supervised()
    yield from tipping_points()


def regular(vertices: int) -> Graph:
    """Return a random regular graph."""
    seed_rng(1)
    return generation.random_graph(vertices, lambda: DEGREE, directed=False)


def _onset(found: sq.Phases) -> str:
    return next(line for line in repr(found).splitlines() if line.startswith("The density"))


def unsupervised() -> Iterator[Row]:
    """Find the peak of the susceptibility."""
    vary = {"beta": np.linspace(0.013, 0.025, 13).round(6)}
    for vertices in (500, 2000, 8000):
        found = sq.phases(regular(vertices), vary=vary, steps=2000, seed=1, progress=False)
        peak = found.table.loc[found.table["susceptibility"].idxmax()]
        yield (
            f"Random regular, n {vertices:,}, no supervisors, 2,000 steps",
            f"The susceptibility peaks at **{peak['susceptibility']:.1f}**, at beta "
            f"**{peak['beta']:g}**. {_onset(found)}",
        )


def supervised() -> Iterator[Row]:
    """Find the jump."""
    vary = {"beta": np.linspace(0.08, 0.14, 7).round(6)}
    for vertices in (500, 2000):
        found = sq.phases(regular(vertices), vary=vary, supervisors=0.02, seed=1, progress=False)
        yield f"Random regular, n {vertices:,}, 2% supervisors, 300 steps", _onset(found)


def tipping_points() -> Iterator[Row]:
    """Count the runs that last, from starts that double."""
    run: Any = {"supervisors": 0.02, "steps": 120, "seed": 1, "progress": False}
    for vertices in (2000, 8000, 32_000):
        g = sq.load_network(f"er:n={vertices},p={DEGREE / vertices:g},seed=1")
        starts = [vertices // share for share in (250, 125, 62)]
        runs = sq.sweep(g, sq.Parameters(beta=0.12), vary={"spreaders": starts}, **run).results
        lasted = (runs["final_I"] > 0).groupby(runs["spreaders"]).sum()
        yield (
            f"ER, n {vertices:,}, 2% supervisors, beta 0.12: of 20 runs, those that last 120 steps",
            ", ".join(f"**{count}** from {start} spreaders" for start, count in lasted.items()),
        )
