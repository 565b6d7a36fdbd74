"""The result of `sweep`, fresh or from its folder."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.display import Summarised
from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.simulate.trace import MEASURES
from sirqs_gt.analysis.statistics import mean_intervals
from sirqs_gt.analysis.storage.journal import RECORD, read_journal
from sirqs_gt.analysis.storage.record import Record, read_record
from sirqs_gt.errors import notify
from sirqs_gt.files import PathLike
from sirqs_gt.model.setup.checks import one_of, open_share
from sirqs_gt.text import counted


def grid_of(axes: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Return each cell's values, the last axis changing fastest."""
    return [dict(zip(axes, each, strict=True)) for each in itertools.product(*axes.values())]


class Sweep(Summarised):
    """The cells of a grid.

    Attributes:
        axes: the values of each setting that was varied.
        results: a row for each cell and replicate: the varied settings, `replicate`, the columns
            of `Result.outcomes`, and the `seed` with which `simulate` gives this cell.
        record: all settings, versions and the network's fingerprint.
    """

    def __init__(self, record: Record, cells: Mapping[int, Measures]) -> None:
        self.record: Record = record
        self.axes: dict[str, list[Any]] = dict(record["settings"]["vary"])
        grid, places = grid_of(self.axes), sorted(cells)
        count = record["settings"]["replicates"]
        columns = {axis: np.repeat([grid[at][axis] for at in places], count) for axis in self.axes}
        columns["replicate"] = np.tile(np.arange(count), len(places))
        for name in (*MEASURES, "seed"):
            parts = [np.broadcast_to(cells[place][name], count) for place in places]
            columns[name] = np.concatenate(parts) if parts else np.empty(0)
        self.results = pd.DataFrame(columns).astype({"peak_step": np.int64, "seed": np.int64})

    def summary(self, measure: str = "final_I", *, confidence: float = 0.95) -> pd.DataFrame:
        """Return a measure's mean and interval in each cell, over the `replicates` that have it.

        A run that was never contained has no `containment_step`.
        """
        cells = self.results.groupby(list(self.axes), sort=False)
        columns = [one_of("measure", measure, MEASURES)]
        table = mean_intervals(cells, columns, open_share("confidence", confidence))
        largest = np.inf if measure.endswith("_step") else 1.0
        ends = {name: table[name].clip(0, largest) for name in table.columns[-2:]}
        return table.assign(**ends, replicates=cells[measure].count().to_numpy())

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        settings = self.record["settings"]
        shape = " × ".join(f"{len(values)} {name}" for name, values in self.axes.items())
        line = (
            f"{settings['engine']}: {shape}, {counted(settings['steps'], 'step')}, "
            f"{counted(settings['replicates'], 'replicate')}, seed {settings['seed']}"
        )
        return [line], self.summary().drop(columns="replicates")


def load_sweep(folder: PathLike) -> Sweep:
    """Open a stored sweep, finished or not."""
    home = Path(folder).expanduser()
    record = read_record(home / RECORD, "sweep")
    cells, _ = read_journal(home)
    total = math.prod(len(values) for _, values in record["settings"]["vary"])
    if len(cells) < total:
        notify(f"The sweep in {home} is not finished: it has {len(cells)} of {total} cells.")
    return Sweep(record, cells)
