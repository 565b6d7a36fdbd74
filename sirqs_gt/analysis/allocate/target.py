"""The search for the fewest supervisors that reach a target."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sirqs_gt.analysis.allocate.efficiency import Mean, dies_unsupervised
from sirqs_gt.analysis.allocate.rare_runs import (
    bound_with,
    shows_takeoff,
    survivor_density,
    took_off,
)
from sirqs_gt.analysis.parallel.samples import Point, Samples
from sirqs_gt.analysis.progress import Advance, unseen
from sirqs_gt.common.arrays import Array

BASELINE: Point = (("supervisors", 0),)
# Numbers this close together cost the most replicates to tell apart, and matter least.
_RESOLUTION = 0.02
# The test for rare runs shares its risk among this many numbers that just miss the target.
_CLOSE_COUNTS = 3
# This many runs × vertices take only seconds, if the runs die out.
_CHEAP_VERTEX_RUNS = 10**8


def point_of(patrol: Any, supervisors: int) -> Point:
    """Return the point for this many supervisors. All patrols share the one with none."""
    return (("supervisors", supervisors), ("patrol", patrol)) if supervisors else BASELINE


@dataclass(frozen=True)
class Target:
    """A control efficiency to reach, or else a final spreader density to get below."""

    efficiency: float | None
    density: float | None
    confidence: float
    most_supervisors: int
    first_replicates: int
    most_replicates: int
    may_die_early: bool = False  # The rumor starts from so few that any run could die by chance.
    may_exceed: bool = False  # Unsupervised runs may go beyond `most_replicates`.
    measure: str = "final_I"
    early_end: float = 0.0  # A run whose measure is no larger has died without taking off.

    def __str__(self) -> str:
        if self.efficiency is None:
            name = "reach" if self.measure == "reach" else "final spreader density"
            return f"a {name} of {self.density:g}"
        return f"a control efficiency of {self.efficiency:g}" + " in reach" * (
            self.measure == "reach"
        )

    def typical(self, vertices: int) -> list[int]:
        """Return counts like those that a search tries, if it ends near the paper's 5%."""
        percents = (1, 2, 4, 8, 6, 5, 5, 5, 5, 5)
        return [min(max(1, vertices * each // 100), self.most_supervisors) for each in percents]

    def refinement(self) -> float:
        """Return how many times as much again it takes if half of those counts stay unclear."""
        return 0.5 * (self.most_replicates / self.first_replicates - 1)

    def search(
        self, samples: Samples, patrol: Any, vertices: int, advance: Advance = unseen
    ) -> tuple[int | None, int | None]:
        """Return the fewest supervisors shown to be enough, and the most shown to be too few.

        A t-test steers the search. It is overconfident where rare runs decide the mean, so the
        answers must also pass a test that allows for those. If one fails, both tests steer.
        """
        samples.extend([BASELINE], self.first_replicates)
        if self.efficiency is not None:
            for replicates in self._looks():
                samples.extend([BASELINE], replicates)
                if not dies_unsupervised(samples.values[BASELINE], vertices):
                    break
            else:
                return None, None

        def quick(count: int) -> bool | None:
            return self._verdict(samples, point_of(patrol, count))

        def careful(count: int) -> bool | None:
            return self._verdict(samples, point_of(patrol, count), vertices)

        fewest, too_few = self._bisect(quick, vertices, advance)
        if (fewest is None or careful(fewest)) and (too_few is None or careful(too_few) is False):
            return fewest, too_few
        return self._bisect(careful, vertices, advance)

    def _bisect(
        self, verdict_on: Callable[[int], bool | None], vertices: int, advance: Advance
    ) -> tuple[int | None, int | None]:
        """Double the number until it is enough, then bisect, taking more to be no worse."""
        verdicts: dict[int, bool | None] = {}

        def enough(count: int) -> bool:
            too_few = max((n for n, verdict in verdicts.items() if verdict is False), default=0)
            known = min((n for n, verdict in verdicts.items() if verdict), default=None)
            most = self.most_supervisors if known is None else known
            advance(0, f"between {too_few:,} and {most:,} supervisors, trying {count:,}")
            verdicts[count] = verdict_on(count)
            return bool(verdicts[count])

        if enough(0):
            return 0, None
        short, fewest = 0, None
        while fewest is None and short < self.most_supervisors:
            count = min(max(2 * short, 1, vertices // 100), self.most_supervisors)
            short, fewest = (short, count) if enough(count) else (count, None)
        while fewest is not None and fewest - short > max(1, _RESOLUTION * fewest):
            count = (short + fewest) // 2
            short, fewest = (short, count) if enough(count) else (count, fewest)
        # The same search from below finds where the numbers stop being clearly too few.
        too_few = max((n for n, verdict in verdicts.items() if verdict is False), default=None)
        if too_few is not None:
            unclear = min((count for count in verdicts if count > too_few), default=too_few)
            while unclear - too_few > max(1, _RESOLUTION * unclear):
                count = (too_few + unclear) // 2
                enough(count)
                too_few, unclear = (
                    (count, unclear) if verdicts[count] is False else (too_few, count)
                )
        return min((n for n, verdict in verdicts.items() if verdict), default=None), too_few

    def _looks(self, most: int | None = None) -> list[int]:
        """Return the numbers of replicates after which the runs are tested."""
        most = most or self.most_replicates
        doublings = math.ceil(math.log2(most / self.first_replicates))
        return [min(self.first_replicates << n, most) for n in range(doublings + 1)]

    def _verdict(self, samples: Samples, point: Point, vertices: int | None = None) -> bool | None:
        """Double the replicates until the answer is clear. None if it never is.

        Given the number of vertices, the test that allows for rare runs must agree.
        """
        if self.efficiency is not None and point == BASELINE:
            return False
        # Every look at every count could err, so they share the risk (Bonferroni), one-sided.
        chances_to_err = len(self._looks()) * (3 * self.most_supervisors.bit_length() + 2)
        confidence = 1 - 2 * (1 - self.confidence) / chances_to_err
        for replicates in self._looks():
            samples.extend([point] if self.efficiency is None else [point, BASELINE], replicates)
            _, low, high = self._excess(samples, point, replicates).interval(confidence)
            if vertices is not None and (high <= 0 or low > 0):
                least, most = self._excess_with_rare_runs(samples, point, replicates, vertices)
                low, high = min(low, least), max(high, most)
            if high <= 0 or low > 0:
                return high <= 0
        return None

    def _excess(self, samples: Samples, point: Point, replicates: int) -> Mean:
        """Return by how much the final density is above what the target allows."""
        finals = samples.values[point][:replicates]
        mean = Mean.of(finals)
        if finals.min() <= self.early_end:
            # Where runs die out, a rare survivor can decide the mean. Allow for one not yet seen.
            survivor = float(samples.values[BASELINE].max()) / replicates
            mean = Mean(mean.value, mean.variance + survivor**2, replicates)
        if self.efficiency is None:
            return mean.less(Mean(self.density or 0.0, 0.0, replicates))
        return mean.less(Mean.of(samples.values[BASELINE][:replicates]), 1 - self.efficiency)

    def _excess_with_rare_runs(
        self, samples: Samples, point: Point, replicates: int, vertices: int
    ) -> tuple[float, float]:
        """Return bounds on the excess that allow for takeoffs and extinctions not yet seen."""
        risk = (1 - self.confidence) / (len(self._looks()) * _CLOSE_COUNTS)
        may_fade = not took_off(samples.values[BASELINE][: self.first_replicates], vertices).all()

        def mean_and_margins(finals: Array) -> tuple[float, float, float]:
            mean = low = high = float(finals.mean())
            some_faded = may_fade or finals.min() <= self.early_end
            if some_faded or self.may_die_early:
                low = bound_with(0.0, finals, risk)
            if some_faded:
                high = bound_with(self._survivor(samples, vertices, risk), finals, 1 - risk)
            return mean, max(0.0, mean - low), max(0.0, high - mean)

        mean, below, above = mean_and_margins(samples.values[point][:replicates])
        allowed, less, more = self.density or 0.0, 0.0, 0.0
        if self.efficiency is not None:
            baseline = mean_and_margins(samples.values[BASELINE][:replicates])
            allowed, less, more = ((1 - self.efficiency) * each for each in baseline)
        return mean - allowed - math.hypot(below, more), mean - allowed + math.hypot(above, less)

    def _survivor(self, samples: Samples, vertices: int, risk: float) -> float:
        """Return how high a run that takes off ends, from as many unsupervised runs as it takes."""
        # A takeoff that so many runs all miss is too rare to matter, even if it reaches everyone.
        conclusive = math.inf if self.density is None else -math.log(risk) / self.density
        most = self.most_replicates
        if self.may_exceed and most < conclusive <= _CHEAP_VERTEX_RUNS / vertices:
            most = math.ceil(conclusive)
        for replicates in self._looks(most):
            samples.extend([BASELINE], replicates)
            baseline = samples.values[BASELINE]
            if shows_takeoff(baseline, vertices) or len(baseline) >= conclusive:
                return survivor_density(baseline)
        return 1.0
