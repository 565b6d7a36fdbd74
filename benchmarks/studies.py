"""What following groups costs, and what pairing scenarios gains."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import sirqs_gt as sq
from benchmarks.timing import costs, race
from benchmarks.workloads import RATES, SPREADERS, shuffled_ba
from sirqs_gt.networks import dataset_is_local


def measure() -> Iterator[tuple[str, str]]:
    """Yield a row for each comparison."""
    for vertices, supervisors, engine, replicates in (
        (1000, 50, "monte-carlo", 200),
        (100_000, 64, "monte-carlo", 1),
        (100_000, 0, "monte-carlo", 10),
        (100_000, 0, "mmca", 2),
    ):
        rates = RATES if supervisors else RATES.replace(w_p=sq.Parameters.w_p)
        options = {"supervisors": supervisors, "engine": engine, "replicates": replicates}
        options.update(spreaders=SPREADERS, seed=1, threads=1)
        run = partial(sq.simulate, shuffled_ba(vertices), rates, **options)
        groups = np.random.default_rng(1).integers(10, size=vertices)
        work = f"BA {vertices:,}, {supervisors} supervisors, `{engine}`: ten groups, against none"
        yield work, costs(*race(partial(run, groups=groups), run))
    yield from _pairing()


def _pairing() -> Iterator[tuple[str, str]]:
    if not dataset_is_local("caltech"):
        return
    changes = {
        "beta 0.2 to 0.19": {"beta": 0.19},
        "60 to 65 supervisors": {"supervisors": 65},
        "a tenth warned at step 5": {"events": [sq.SetState(5, "Q", "10%", "degree")]},
    }
    for supervisors in (0, 60):
        scenarios = {
            name: each for name, each in changes.items() if supervisors or "supervisors" not in each
        }
        options = {"supervisors": supervisors, "spreaders": 15, "replicates": 400, "seed": 1}
        study = sq.contrast(
            sq.load_network("caltech"), scenarios={"now": {}, **scenarios}, **options
        )
        runs = study.outcomes.pivot(index="replicate", columns="scenario")
        for name in scenarios:
            gains = (
                np.hypot(runs[each, name].std(), runs[each, "now"].std())
                / (runs[each, name] - runs[each, "now"]).std()
                for each in ("final_I", "peak_I")
            )
            work = f"Caltech, {supervisors} supervisors, {name}: interval unpaired, over paired"
            yield work, "**{:.2f}** for `final_I`, **{:.2f}** for `peak_I`".format(*gains)
