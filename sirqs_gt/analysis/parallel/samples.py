"""One measure of the runs, gathered cell by cell as a search asks for more."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import Any

import numpy as np

from sirqs_gt.analysis.parallel.cells import Cell, Runner
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.common.arrays import Array

Point = tuple[tuple[str, Any], ...]  # A cell's changes.


class Samples:
    """A measure of the replicates run so far at each point."""

    def __init__(self, runner: Runner, advance: Advance, measure: str = "final_I") -> None:
        self._runner, self._advance, self._measure = runner, advance, measure
        self.values: dict[Point, Array] = {}

    def extend(self, points: Iterable[Point], replicates: int) -> None:
        """Run whatever is missing of each point's first `replicates` replicates."""
        have = {point: len(self.values.get(point, ())) for point in points}
        have = {point: count for point, count in have.items() if count < replicates}
        pieces = max(1, self._runner.lanes // max(1, len(have)))
        owners = {}
        for point, count in have.items():
            self.values[point] = np.resize(self.values.get(point, np.zeros(1)), replicates)
            size = -(-(replicates - count) // pieces)
            for first in range(count, replicates, size):
                owners[Cell(dict(point), range(first, min(first + size, replicates)))] = point
        with closing(self._runner.run(list(owners))) as finished:
            for cell, measures in finished:
                self.values[owners[cell]][cell.replicates] = measures[self._measure]
                self._advance(len(cell.replicates))
