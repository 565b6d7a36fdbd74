"""The search for the fewest supervisors that reach a target."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from sirqs_gt.analysis.allocate.efficiency import Mean, dies_unsupervised
from sirqs_gt.analysis.parallel.samples import Point, Samples
from sirqs_gt.analysis.progress import Advance, unseen

BASELINE: Point = (("supervisors", 0),)
# Numbers this close together cost the most replicates to tell apart, and matter least.
_RESOLUTION = 0.02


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

    def __str__(self) -> str:
        if self.efficiency is None:
            return f"a final spreader density of {self.density:g}"
        return f"a control efficiency of {self.efficiency:g}"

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

        It doubles the number until it is enough, then bisects, taking more to be no worse.
        """
        samples.extend([BASELINE], self.first_replicates)
        if self.efficiency is not None and dies_unsupervised(samples.values[BASELINE], vertices):
            return None, None
        verdicts: dict[int, bool | None] = {}

        def enough(count: int) -> bool:
            too_few = max((n for n, verdict in verdicts.items() if verdict is False), default=0)
            known = min((n for n, verdict in verdicts.items() if verdict), default=None)
            most = self.most_supervisors if known is None else known
            advance(0, f"between {too_few:,} and {most:,} supervisors, trying {count:,}")
            verdicts[count] = self._verdict(samples, point_of(patrol, count))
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
        # Likewise from below, for where the numbers stop being clearly too few.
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

    def _verdict(self, samples: Samples, point: Point) -> bool | None:
        """Double the replicates until the answer is clear. None if it never is."""
        if self.efficiency is not None and point == BASELINE:
            return False
        doublings = math.ceil(math.log2(self.most_replicates / self.first_replicates))
        looks = [
            min(self.first_replicates << n, self.most_replicates) for n in range(doublings + 1)
        ]
        # Every look at every count could err, so they share the risk (Bonferroni), one-sided.
        chances_to_err = len(looks) * (3 * self.most_supervisors.bit_length() + 2)
        confidence = 1 - 2 * (1 - self.confidence) / chances_to_err
        for replicates in looks:
            samples.extend([point] if self.efficiency is None else [point, BASELINE], replicates)
            _, low, high = self._excess(samples, point, replicates).interval(confidence)
            if high <= 0 or low > 0:
                return high <= 0
        return None

    def _excess(self, samples: Samples, point: Point, replicates: int) -> Mean:
        """Return by how much the final density is above what the target allows."""
        finals = samples.values[point][:replicates]
        mean = Mean.of(finals)
        if not finals.all():
            # Where runs die out, a rare survivor can decide the mean. Allow for one not yet seen.
            survivor = float(samples.values[BASELINE].max()) / replicates
            mean = Mean(mean.value, mean.variance + survivor**2, replicates)
        if self.efficiency is None:
            return mean.less(Mean(self.density or 0.0, 0.0, replicates))
        return mean.less(Mean.of(samples.values[BASELINE][:replicates]), 1 - self.efficiency)
