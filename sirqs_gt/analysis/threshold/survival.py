"""The threshold of the process itself: the value at which half of the runs keep the rumor alive."""

from __future__ import annotations

import itertools
import math
import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.samples import Samples
from sirqs_gt.analysis.statistics import share_interval
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.rates import has_background
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Selection

OVER = ("beta", "spreaders", "supervisors")
_PROBES = 16
_FIRST_LOOK = 20  # Far from the threshold, this many runs settle on which side a value is.
_CONFIDENCE = 0.95


def established(settings: Settings, vertices: int) -> Settings:
    """Return the settings with an established rumor: half of the people spread it, or more."""
    count = min((vertices + 1) // 2, vertices - settings.vigilant.count)
    if settings.spreaders.count >= count:
        return settings
    return replace(settings, spreaders=Selection(count))


def require_rumor_free_state(settings: Settings) -> None:
    """Refuse settings in which it means nothing that a rumor dies or lasts."""
    if any(map(has_background, settings.rates_over_time())):
        raise SettingError(
            "With a background above 0 there is no threshold and no phase: the rumor keeps coming "
            "from outside, so no state is free of it. Set background to 0, or sweep with a burn_in."
        )
    settings.require_steady_state()


class Survival(Experiment):
    """Cells that only tell in which of their runs the rumor is alive at the end."""

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        ensemble = replace(self.ensemble_of(cell), until_extinct=True)
        return {"alive": ensemble.run(threads, abandoned=abandoned).alive()}


@dataclass(frozen=True)
class SimulatedThreshold:
    """The estimate, the ends of its interval, and every value tried."""

    value: float
    low: float
    high: float
    survival: pd.DataFrame


class Search:
    """A search over one setting, which takes survival to fall with supervisors, and else to rise.

    Counts are whole numbers, and their threshold is the least that is past one half.
    """

    def __init__(self, samples: Samples, over: str, replicates: int) -> None:
        self._samples, self._over, self._replicates = samples, over, replicates
        self._sides: dict[float, int] = {}

    def side(self, value: float) -> int:
        """Return -1 if a value is clearly below the threshold, 1 if clearly above, and else 0."""
        if value not in self._sides:
            self._sides[value] = self._look(value)
        return self._sides[value]

    def survivors(self, value: float) -> tuple[int, int]:
        """Return how many runs lasted at a value that was tried, and how many there were."""
        alive = self._samples.values[((self._over, value),)]
        return int(np.count_nonzero(alive)), len(alive)

    def close_in(self) -> SimulatedThreshold:
        """Try the widest gaps between the values tried so far, and return what is found."""
        while len(self._sides) < _PROBES and (gap := self._widest_gap()) is not None:
            value = math.sqrt(gap[0] * gap[1]) if gap[0] > 0 else gap[1] / 4
            whole = min(max(round(value), gap[0] + 1), gap[1] - 1)
            self.side(value if self._over == "beta" else whole)

        values = sorted(self._sides)
        alive, runs = np.array([*map(self.survivors, values)]).T
        least, most = share_interval(alive, runs, _CONFIDENCE)
        columns = {"survival": alive / runs, "survival_low": least, "survival_high": most}
        survival = pd.DataFrame({self._over: values, **columns, "replicates": runs})
        low, high = self._bracket()
        rows = zip(values, self._past(alive, runs) / runs, runs, strict=True)
        found = _crossing([row for row in rows if low <= row[0] <= high], low, high)
        if self._over != "beta":
            low += self._sides.get(low, 0) < 0 or self._over == "spreaders"
            found = max(low, math.ceil(found)) if math.isfinite(found) else found
        return SimulatedThreshold(found, low, high, survival)

    def _past(self, alive: Any, runs: Any) -> Any:
        """Count the runs that ended as most do above the threshold."""
        return runs - alive if self._over == "supervisors" else alive

    def _look(self, value: float) -> int:
        # Both looks at every value could err, each in one direction, so they share the risk.
        confidence = 1 - 2 * (1 - _CONFIDENCE) / (2 * _PROBES)
        for count in (min(_FIRST_LOOK, self._replicates), self._replicates):
            self._samples.extend([((self._over, value),)], count)
            least, most = share_interval(self._past(*self.survivors(value)), count, confidence)
            if least > 0.5 or most < 0.5:
                return 1 if least > 0.5 else -1
        return 0

    def _bracket(self) -> tuple[float, float]:
        sides, zero = self._sides.items(), 0.0 if self._over == "beta" else 0
        high = min((value for value, side in sides if side > 0), default=math.inf)
        return max(
            (value for value, side in sides if side < 0 and value < high), default=zero
        ), high

    def _widest_gap(self) -> tuple[float, float] | None:
        """Return the widest untried stretch in the bracket. One at an end counts fourfold."""
        low, high = self._bracket()
        gaps = itertools.pairwise(sorted(value for value in self._sides if low <= value <= high))
        return min(
            (gap for gap in gaps if self._over == "beta" or gap[1] - gap[0] > 1),
            key=lambda gap: (gap[0] / gap[1]) ** (4 if low in gap or high in gap else 1),
            default=None,
        )


def _crossing(rows: list[tuple[float, float, int]], low: float, high: float) -> float:
    """Return where the shares, made monotone by pooling neighbours, pass one half."""
    pools: list[tuple[float, float, float]] = []  # Runs, and their sums of values and of shares.
    for value, share, runs in rows:
        pool: tuple[float, float, float] = (runs, runs * value, runs * share)
        while pools and pools[-1][2] / pools[-1][0] >= pool[2] / pool[0]:
            before = pools.pop()
            pool = (pool[0] + before[0], pool[1] + before[1], pool[2] + before[2])
        pools.append(pool)
    counts, values, shares = np.array(pools).T
    return float(np.interp(0.5, shares / counts, values / counts, left=low, right=high))
