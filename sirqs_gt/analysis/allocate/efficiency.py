"""The paper's measures of supervision, C_E, C_e and M, each with its interval."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.allocate.rare_runs import (
    ENOUGH_RUNS,
    bound_with,
    shows_takeoff,
    survivor_density,
)
from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.common.arrays import Array

Interval = tuple[float, float, float]  # The estimate, then its low and high ends.
_UNDEFINED: Interval = (math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Mean:
    """A sample's mean, with the variance of that mean."""

    value: float
    variance: float
    count: int

    @classmethod
    def of(cls, values: Array) -> Mean:
        """Summarise at least two values."""
        return cls(float(values.mean()), float(values.var(ddof=1)) / len(values), len(values))

    def less(self, other: Mean, factor: float = 1.0) -> Mean:
        """Subtract a multiple of an independent mean. The smaller count errs on the safe side."""
        variance = self.variance + factor**2 * other.variance
        return Mean(self.value - factor * other.value, variance, min(self.count, other.count))

    def interval(self, confidence: float) -> Interval:
        """Return Student's interval."""
        margin = float(t_margin(math.sqrt(self.variance), self.count, confidence))
        return self.value, self.value - margin, self.value + margin

    def over(self, other: Mean, confidence: float) -> Interval:
        """Return Fieller's interval for the ratio to an independent mean, which may be 0."""
        t_squared = float(t_margin(1.0, min(self.count, other.count), confidence)) ** 2
        ratio, room = self.value / other.value, other.value**2 - t_squared * other.variance
        if room <= 0:
            return ratio, -math.inf, math.inf
        centre = self.value * other.value / room
        margin = (
            math.sqrt(t_squared * (self.value**2 * other.variance + room * self.variance)) / room
        )
        return ratio, centre - margin, centre + margin


def dies_unsupervised(baseline: Array, vertices: int) -> bool:
    """Tell whether p(0) is 0. A mean field never quite is, so a millionth of a spreader counts."""
    return bool(baseline.mean() * vertices < 1e-6)


def efficiency_table(
    finals: Mapping[int, Array],
    vertices: int,
    confidence: float,
    measure: str = "final_I",
    early_end: float = 0.0,
) -> pd.DataFrame:
    """Return a row for each number of supervisors, 0 among them, from its runs' measure."""
    survivor = survivor_density(finals[0]) if shows_takeoff(finals[0], vertices) else 1.0
    means = {
        count: _mean(finals[count], survivor, early_end, confidence) for count in sorted(finals)
    }
    undefined = dies_unsupervised(finals[0], vertices)
    rows, previous = [], 0
    for count, mean in means.items():
        value, low, high = mean.interval(confidence)
        if undefined:
            control = cost = marginal = _UNDEFINED
        elif count == 0:
            control, cost, marginal = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0), _UNDEFINED
        else:
            left, least_left, most_left = mean.over(means[0], confidence)
            control = (1 - left, 1 - most_left, min(1.0, 1 - least_left))
            cost = _per(control, count)
            gain = means[previous].less(mean).over(means[0], confidence) if previous else control
            marginal = _per(gain, count - previous)
        row: dict[str, Any] = {"supervisors": count}
        for name, interval in {
            measure: (value, max(low, 0.0), min(high, 1.0)),
            "control_efficiency": control,
            "cost_effectiveness": cost,
            "marginal_benefit": marginal,
        }.items():
            row.update(zip((name, f"{name}_low", f"{name}_high"), interval, strict=True))
        extinct = np.mean(finals[count] == 0) if measure == "final_I" else np.nan
        rows.append({**row, "extinct_share": extinct, "replicates": mean.count})
        previous = count
    return pd.DataFrame(rows)


def _mean(finals: Array, survivor: float, early_end: float, confidence: float) -> Mean:
    """Return the mean. If few runs survive, its interval is widened for survivors not yet seen."""
    mean = Mean.of(finals)
    if np.sum(finals > early_end) >= min(ENOUGH_RUNS, len(finals)):
        return mean
    margin = bound_with(survivor, finals, (1 + confidence) / 2) - mean.value
    error = margin / float(t_margin(1.0, mean.count, confidence))
    return replace(mean, variance=max(mean.variance, error**2))


def _per(interval: Interval, supervisors: int) -> Interval:
    return interval[0] / supervisors, interval[1] / supervisors, interval[2] / supervisors
