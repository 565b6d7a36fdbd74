"""The search for the fewest supervisors on a large network.

Also how often the search claims a target that is not reached.
"""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import sirqs_gt as sq
from benchmarks.release import ALLOCATE, ALLOCATE_WARM_UP, ROOT, SHORT_ALLOCATE, sirqs
from benchmarks.timing import Row, duration, seconds


def _searches() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        sirqs(ROOT, folder, ALLOCATE_WARM_UP)
        for work, line in (
            (f"`sirqs {SHORT_ALLOCATE}`, all cores", f"{SHORT_ALLOCATE} --out short"),
            ("The same with its default of 640 replicates", f"{ALLOCATE} --out whole"),
        ):
            yield work, duration(seconds(partial(sirqs, ROOT, folder, line)))


def _false_claims(seeds: int = 150) -> Iterator[Row]:
    """Count the claims that a rumor which rarely takes off needs no supervisor."""
    g, rates = sq.load_network("polblogs"), sq.Parameters(beta=0.016, mu=0.5)
    given: dict[str, Any] = {"spreaders": 1, "progress": False}
    runs = sq.simulate(g, rates, engine="monte-carlo", replicates=40_000, seed=seeds, **given)
    truth = runs.outcomes["final_I"].mean()
    for target in (0.0003, 0.0004):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".* at random are stranded")
            plans = [
                sq.allocate(g, rates, target_density=target, max_supervisors=1, seed=seed, **given)
                for seed in range(seeds)
            ]
        claims = sum(plan.fewest_supervisors == 0 for plan in plans)
        yield (
            f"Claims of a density of {target:g} with no supervisors on `polblogs` (`beta` 0.016, "
            f"`mu` 0.5, one spreader), where 40,000 runs give {truth:.2g}",
            f"**{claims}** of {seeds} seeds",
        )


def measure() -> Iterator[Row]:
    """Yield the rows."""
    yield from _searches()
    yield from _false_claims()
