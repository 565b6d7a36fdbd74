"""The threshold of the process itself: the beta at which half of the runs keep a spreader."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sirqs_gt.analysis.parallel.samples import Samples
from sirqs_gt.analysis.statistics import share_interval

_PROBES = 16
_FIRST_LOOK = 20  # Far from the threshold, this many runs settle on which side a beta is.
_CONFIDENCE = 0.95


@dataclass(frozen=True)
class SimulatedThreshold:
    """The estimate, the nearest betas shown to be below and above it, and every beta tried."""

    beta: float
    low: float
    high: float
    survival: pd.DataFrame


def simulate_threshold(samples: Samples, guess: float, replicates: int) -> SimulatedThreshold:
    """Close in on the threshold from both sides, taking survival to grow with beta."""
    sides: dict[float, int] = {}
    # Each beta seeds its runs, and the last digits of an eigenvalue depend on the machine.
    guess = float(f"{guess:.3g}")
    for beta in (0.0, 1.0, guess if 0 < guess < 1 else 0.01):
        sides[beta] = _side(samples, beta, replicates)
    while len(sides) < _PROBES and (gap := _widest_gap(sides)) is not None:
        beta = math.sqrt(gap[0] * gap[1]) if gap[0] > 0 else gap[1] / 4
        sides[beta] = _side(samples, beta, replicates)

    betas = sorted(sides)
    finals = [samples.values[(("beta", beta),)] for beta in betas]
    alive, runs = np.array([(np.count_nonzero(each), len(each)) for each in finals]).T
    least, most = share_interval(alive, runs, _CONFIDENCE)
    columns = {"survival": alive / runs, "survival_low": least, "survival_high": most}
    survival = pd.DataFrame({"beta": betas, **columns, "replicates": runs})
    low, high = _bracket(sides)
    return SimulatedThreshold(_crossing(survival, low, high), low, high, survival)


def _side(samples: Samples, beta: float, replicates: int) -> int:
    """Return -1 if fewer than half of the runs clearly survive, 1 if more do, and else 0."""
    point = (("beta", beta),)
    # Both looks at every beta could err, each in one direction, so they share the risk.
    confidence = 1 - 2 * (1 - _CONFIDENCE) / (2 * _PROBES)
    for count in (min(_FIRST_LOOK, replicates), replicates):
        samples.extend([point], count)
        least, most = share_interval(np.count_nonzero(samples.values[point]), count, confidence)
        if least > 0.5 or most < 0.5:
            return 1 if least > 0.5 else -1
    return 0


def _bracket(sides: dict[float, int]) -> tuple[float, float]:
    high = min((beta for beta, side in sides.items() if side > 0), default=math.inf)
    low = max((beta for beta, side in sides.items() if side < 0 and beta < high), default=0.0)
    return low, high


def _widest_gap(sides: dict[float, int]) -> tuple[float, float] | None:
    """Return the widest untried stretch in the bracket. One at an end counts fourfold."""
    low, high = _bracket(sides)
    inside = sorted(beta for beta in sides if low <= beta <= high)
    return min(
        itertools.pairwise(inside),
        key=lambda gap: (gap[0] / gap[1]) ** (4 if low in gap or high in gap else 1),
        default=None,
    )


def _crossing(survival: pd.DataFrame, low: float, high: float) -> float:
    """Return where survival, made monotone by pooling neighbours, passes one half."""
    pools: list[tuple[float, float, float]] = []  # Runs, and their sums of beta and of survival.
    for row in survival[survival["beta"].between(low, high)].itertuples():
        pool = (row.replicates, row.replicates * row.beta, row.replicates * row.survival)
        while pools and pools[-1][2] / pools[-1][0] >= pool[2] / pool[0]:
            before = pools.pop()
            pool = (pool[0] + before[0], pool[1] + before[1], pool[2] + before[2])
        pools.append(pool)
    runs, betas, shares = np.array(pools).T
    return float(np.interp(0.5, shares / runs, betas / runs, left=low, right=high))
