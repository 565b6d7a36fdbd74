"""How often the intervals of `contrast` hold the true difference, also with rare events."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import sirqs_gt as sq
from benchmarks.timing import Row

POOL, SAMPLES, SIZES = 40_000, 500, (20, 100, 400)
# A share of fewer samples than this says little, so such a measure is left out at that size.
_FEWEST_SAMPLES = 200
# The first scenario, the second, and what they share.
CASES: dict[str, tuple[dict[str, Any], ...]] = {
    "One spreader, beta 0.2 to 0.19": ({}, {"beta": 0.19}, {"spreaders": 1}),
    "One spreader, beta 0.2 to 0.199": ({}, {"beta": 0.199}, {"spreaders": 1}),
    "One spreader, beta 0.2 to 0.1": ({}, {"beta": 0.1}, {"spreaders": 1}),
    "Two spreaders, beta 0.2 to 0.1": ({}, {"beta": 0.1}, {"spreaders": 2}),
    "Ten spreaders, beta 0.2 to 0.19": ({}, {"beta": 0.19}, {"spreaders": 10}),
    "One spreader, mu 0.4, beta 0.05 to 0.04": (
        {"beta": 0.05},
        {"beta": 0.04},
        {"spreaders": 1, "rates": sq.Parameters(mu=0.4)},
    ),
    "One spreader, 6 to 8 supervisors": ({"supervisors": 6}, {"supervisors": 8}, {"spreaders": 1}),
}


def measure() -> Iterator[Row]:
    """Yield a row for each case and number of replicates."""
    g, random = sq.load_network("football"), np.random.default_rng(1)
    for case, (first, second, shared) in CASES.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sq.SIRQSWarning)
            scenarios = {"first": first, "second": second}
            pool = sq.contrast(g, scenarios=scenarios, replicates=POOL, seed=1, **shared)
        for size in SIZES:
            samples = [_verdicts(pool, random.integers(POOL, size=size)) for _ in range(SAMPLES)]
            yield f"{case}, {size} replicates", _in_words(pd.concat(samples))


def _verdicts(pool: sq.Contrast, chosen: np.ndarray) -> pd.DataFrame:
    """Tell by measure whether the contrast of these pairs covers the pool's, and if it warns."""
    cells = {
        number: {name: values[chosen] for name, values in cell.items()}
        for number, cell in pool._cells.items()
    }
    sample = sq.Contrast(pool.record, cells)
    table, truth = sample.table, pool.table["difference"]
    found = table.assign(
        covers=(table["low"] <= truth) & (truth <= table["high"]),
        warned=table.index.isin(sample._too_few.index),
    )
    return found[(table["scenario"] == "second") & truth.notna() & table["low"].notna()]


def _in_words(samples: pd.DataFrame) -> str:
    trusted = samples[~samples["warned"]].groupby("measure")["covers"].agg(["mean", "count"])
    covered = trusted.loc[trusted["count"] >= _FEWEST_SAMPLES, "mean"]
    warned = samples.groupby("measure")["warned"].mean()
    parts = [
        f"`{name}` {f'{covered[name]:.0%}' if name in covered else 'not counted'}"
        + (f" (warned in {warned[name]:.0%})" if warned[name] >= 0.005 else "")
        for name in ("contained", "final_I", "peak_I")
    ]
    return f"**{covered.min():.1%}** at least; {', '.join(parts)}"
