"""The result of `phases`, fresh or from its folder."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from sirqs_gt.analysis.display import run_size
from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.phases.sentences import DEPENDS, DIES, SPREADS, describe
from sirqs_gt.analysis.simulate.steady_state import STEADY_MEASURES, drift_of
from sirqs_gt.analysis.statistics import median_interval, share_interval
from sirqs_gt.analysis.storage.journal import JOURNAL
from sirqs_gt.analysis.storage.record import Record, count_in
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import counted

_CONFIDENCE = 0.95
_SHOWN = ["takes_off", *STEADY_MEASURES, "phase", "unsure"]
_WITH_INTERVALS = ["takes_off", *STEADY_MEASURES, "from_few_I"]


class Phases(Sweep):
    """A phase diagram. It is also the `Sweep` of its quasi-stationary runs.

    Attributes
    ----------
    table : DataFrame
        A row for each cell, which begins with the varied settings. `takes_off` is the share of the
        runs from a few spreaders that last, and `from_few_I` is their median steady density, with 0
        for a run that died. `steady_I`, `susceptibility` and `extinction_rate` are means over the
        quasi-stationary runs. All five have 95% intervals, as `takes_off_low`, `takes_off_high` and
        so on. `phase` is "dies", "depends on start" or "spreads", and `unsure` says that the runs
        cannot settle it. `paper_threshold` is the beta of the paper's formula, where that holds.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> found = sq.phases(sq.load_network("karate"), vary={"beta": [0.5]}, steps=40, seed=1)
    >>> float(found.table["takes_off"][0])
    1.0
    """

    FILES = ("phases.csv", "results.csv", JOURNAL, "phases.json")
    _FORMAT = "phases"

    def __init__(self, record: Record, cells: Mapping[int, Measures]) -> None:
        super().__init__(record, cells)
        own = [cells[number] for number in self._labels]
        table = self.summary("steady_I")[list(self.axes)]
        for measure in STEADY_MEASURES:
            table = table.join(self.summary(measure).iloc[:, -4:-1])
        count = record["settings"]["replicates"]
        lasted = np.array([cell["took_off"].sum() for cell in own])
        low, high = share_interval(lasted, count, _CONFIDENCE)
        table = table.assign(takes_off=lasted / count, takes_off_low=low, takes_off_high=high)
        medians = [median_interval(cell["from_few_I"], _CONFIDENCE, (0, 1)) for cell in own]
        table[["from_few_I", "from_few_I_low", "from_few_I_high"]] = np.reshape(medians, (-1, 3))
        table["paper_threshold"] = [cell["paper_threshold"][0] for cell in own]
        falling = np.array([drift_of(cell) < 0 for cell in own], bool)
        table["phase"], table["unsure"] = _phases(table, record["settings"]["steps"], falling)
        ends = [f"{name}_{end}" for name in _WITH_INTERVALS for end in ("low", "high")]
        columns = [*self.axes, *_SHOWN, "from_few_I", "paper_threshold", *ends]
        self.table: pd.DataFrame = table[columns]

    def _steady_measures(self) -> list[str]:
        return list(STEADY_MEASURES)

    def _with_starts(self) -> pd.DataFrame:
        """Return the table with what the sentences need to know of each cell's setting."""
        variants = [*map(self._variant_of, self._labels.values())]
        return self.table.assign(
            vertices=[each["network"]["vertices"] for each in variants],
            few=[count_in(each["settings"]["spreaders"]) for each in variants],
            typical_start=[
                each["settings"].get("spreader_placement") == "random"
                and not each["network"]["directed"]
                for each in variants
            ],
        )

    def _summary_parts(self, measure: str | None = None) -> tuple[list[str], pd.DataFrame]:
        settings = self.record["settings"]
        shape = " × ".join(f"{len(values)} {name}" for name, values in self.axes.items())
        few = counted(count_in(settings["spreaders"]), "spreader")
        if any(name == "spreaders" or name.startswith("network") for name in self.axes):
            few = "the small start"
        lines = [
            f"{shape}, {run_size(settings)}",
            f"takes_off is the share of runs from {few} that last. The other measures are "
            "those of quasi-stationary runs, in which the rumor is established if it can be.",
            *describe(self._with_starts(), list(self.axes)),
        ]
        if unsure := int(self.table["unsure"].sum()):
            lines.append(
                f"The runs cannot settle the phase of {unsure} of {len(self.table)} cells, which "
                "are marked as unsure. More replicates or more steps may."
            )
        return [*lines, *self._drift_notes()], self.table[[*self.axes, *_SHOWN]]

    def _tables(self) -> list[pd.DataFrame | None]:
        return [self.table, self.results]


def _phases(table: pd.DataFrame, steps: int, falling: Array) -> tuple[Array, Array]:
    """Return each cell's phase, and whether its runs leave another possible."""
    line = math.log(2) / steps
    dies, takes_off = table["extinction_rate"] > line, table["takes_off"] >= 0.5
    phase = np.where(dies, DIES, np.where(takes_off, SPREADS, DEPENDS))
    surely_takes_off, surely_not = table["takes_off_low"] > 0.5, table["takes_off_high"] < 0.5
    surely_dies = (table["extinction_rate_low"] > line) & ~surely_takes_off
    # A density that is still falling may be on its way to 0.
    surely_lasts = (table["extinction_rate_high"] < line) & ~falling
    return phase, ~np.asarray(surely_dies | (surely_lasts & (surely_takes_off | surely_not)))
