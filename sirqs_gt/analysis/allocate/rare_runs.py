"""Bounds on a mean final density that allow for a kind of run too rare to have been seen."""

from __future__ import annotations

import numpy as np

from sirqs_gt.analysis.statistics import gaffke_bound
from sirqs_gt.common.arrays import Array

# Below this many spreaders, chance decides a rumor's fate.
_FEW_SPREADERS = 10
# This many runs of one kind show what that kind is like.
ENOUGH_RUNS = 10


def took_off(finals: Array, vertices: int) -> Array:
    """Tell which runs ended with more than a few spreaders."""
    return finals >= min(_FEW_SPREADERS / vertices, 0.1)


def early_end(measure: str, spreaders: int, vertices: int) -> float:
    """Return the most that a measure comes to in a run whose rumor dies before it takes off."""
    return (spreaders + _FEW_SPREADERS) / vertices if measure == "reach" else 0.0


def shows_takeoff(baseline: Array, vertices: int) -> bool:
    """Tell whether enough unsupervised runs took off to show how high such a run ends."""
    return bool(took_off(baseline, vertices).sum() >= min(ENOUGH_RUNS, len(baseline) / 2))


def survivor_density(baseline: Array) -> float:
    """Return the final density of the runs that make up the mean, each weighted by its part."""
    return float(np.average(baseline, weights=baseline)) if baseline.any() else 0.0


def bound_with(unseen: float, finals: Array, quantile: float) -> float:
    """Return a bound on the mean that allows for runs, not yet seen, which end at `unseen`."""
    values = np.append(finals, unseen)
    top = float(values.max())
    if top == values.min():
        return top
    scaled, count = finals / top, len(finals)
    return top * float(
        gaffke_bound(scaled.mean(), count * scaled.var(), count, unseen / top, quantile)
    )
