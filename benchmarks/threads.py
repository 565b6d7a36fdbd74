"""Two threads against one."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from graph_tool import spectral

import sirqs_gt as sq
from benchmarks import workloads as w
from benchmarks.timing import Row, faster, race

STEPS = 3


def _agree(equal: bool) -> str:
    return ", equal results" if equal else ", DIFFERENT RESULTS"


def measure() -> Iterator[Row]:
    """Yield the rows."""
    graph = w.shuffled_ba(10**6)
    halves = [spectral.adjacency(graph).tocsr()[part::2] for part in (0, 1)]
    vector = np.ones(graph.num_vertices())

    def products(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda half: [half @ vector for _ in range(4)], halves))

    for engine in ("monte-carlo", "mmca"):
        states = [w.running(graph, engine, 64, threads=count) for count in (2, 1)]
        steps = [partial(state.iterate_sync, STEPS) for state in states]
        two, one, *control = race(*steps, partial(products, 2), partial(products, 1), rounds=7)
        equal = np.array_equal(*(state.probability("I").a for state in states))
        yield (
            f"Two threads, BA 1e6, 64 supervisors, `{engine}`",
            f"{faster(two / (STEPS), one / (STEPS))}{_agree(equal)}; "
            f"SciPy's products, which write nothing shared, gain {control[1] / control[0]:.2f}×",
        )
    small = [partial(w.simulated, w.shuffled_ba(1000), 50, 2000, threads=count) for count in (2, 1)]
    two, one = race(*small, rounds=3)
    equal = small[0]().densities.equals(small[1]().densities)
    yield "Two threads, 2,000 runs on BA 1e3", faster(two, one) + _agree(equal)

    graph, vary = w.shuffled_ba(500), {"beta": np.linspace(0.2, 0.6, 2000)}
    sweep = partial(sq.sweep, graph, w.RATES, vary=vary, supervisors=25, seed=1, progress=False)
    two, one = race(partial(sweep, threads=2), partial(sweep, threads=1), rounds=1, warm_up=False)
    yield "Two cores, a sweep of 2,000 cells on BA 500", faster(two, one)
