"""Means and intervals."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import special


def t_margin(standard_error: Any, count: Any, confidence: float) -> Any:
    """Return the half-width of Student's interval; NaN for fewer than two values."""
    degrees = np.where(np.asarray(count) > 1, np.asarray(count) - 1, np.nan)
    # We avoid stdtrit, whose ninth digit differs between versions of SciPy.
    share = special.betaincinv(0.5, degrees / 2, confidence)
    return standard_error * np.sqrt(degrees * share / (1 - share))


def mean_intervals(groups: Any, columns: list[str], confidence: float) -> pd.DataFrame:
    """Return, for grouped rows, each column's mean as X, and its interval as X_low and X_high."""
    table = {}
    for column in columns:
        values = groups[column]
        mean, margin = values.mean(), t_margin(values.sem(), values.count(), confidence)
        table.update(
            {column: mean, f"{column}_low": mean - margin, f"{column}_high": mean + margin}
        )
    return pd.DataFrame(table).reset_index()


def median_interval(
    values: Any, confidence: float, bounds: tuple[float, float]
) -> tuple[float, float, float]:
    """Return the upper median, and an interval from the order of the values alone.

    With too few values for that, the interval is the `bounds`.
    """
    ordered, count = np.r_[bounds[0], np.sort(values), bounds[1]], len(values)
    outside = int(np.sum(special.bdtr(np.arange(count), count, 0.5) <= (1 - confidence) / 2))
    return ordered[count // 2 + 1], ordered[outside], ordered[-1 - outside]


def share_interval(successes: Any, trials: Any, confidence: float) -> tuple[Any, Any]:
    """Return the exact (Clopper–Pearson) interval of a share."""
    tail, failures = (1 - confidence) / 2, trials - successes
    low = special.betaincinv(np.maximum(successes, 1), failures + 1, tail)
    high = special.betaincinv(successes + 1, np.maximum(failures, 1), 1 - tail)
    return np.where(successes > 0, low, 0.0), np.where(failures > 0, high, 1.0)


def gaffke_bound(mean: Any, deviations: Any, count: int, unseen: float, quantile: float) -> Any:
    """Return a bound on the mean of values in [0, 1] that allows for one more, not yet seen.

    It is a quantile of the mean of all under uniformly random weights. A beta distribution with the
    same mean and variance stands for that. If the values are only 0 or 1, the bound is Clopper and
    Pearson's. `deviations` is the sum of the squared deviations from `mean`.
    """
    centre = (count * mean + unseen) / (count + 1)
    deviations = deviations + count / (count + 1) * (mean - unseen) ** 2
    size = centre * (1 - centre) * (count + 1) * (count + 2) / deviations - 1
    return special.betaincinv(size * centre, size * (1 - centre), quantile)
