"""The result of `sweep`, fresh or from its folder."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from sirqs_gt.analysis.display import run_size
from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.simulate.cautions import OWN_PEAKS, died_out, doubtful_containment
from sirqs_gt.analysis.simulate.steady_state import (
    drift_of,
    largest_value,
    rate_interval,
    steady_measure_names,
)
from sirqs_gt.analysis.simulate.trace import measure_names, reach_among
from sirqs_gt.analysis.statistics import mean_intervals
from sirqs_gt.analysis.storage.folder import Folder, naming_damage
from sirqs_gt.analysis.storage.journal import JOURNAL
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.resuming import Resumable
from sirqs_gt.analysis.sweep.axes import grid_of, is_cell_change
from sirqs_gt.analysis.sweep.growth import by_variant, cell_numbers, grown
from sirqs_gt.common.files import PathLike
from sirqs_gt.model.setup.checks import one_of, open_share


class Sweep(Resumable):
    """The cells of a grid, as `sweep` returns them.

    Attributes
    ----------
    axes : dict
        The values of each setting that was varied.
    results : DataFrame
        A row for each cell and replicate. It has the varied settings, the `replicate`, the columns
        of `Result.outcomes`, and the `seed` with which `simulate` gives this cell.
    record : dict
        All settings, the versions and the network's fingerprint.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> grid = sq.sweep(sq.load_network("karate"), vary={"mu": [0.1, 0.5]}, replicates=3, seed=1)
    >>> list(grid.axes), len(grid.results)
    (['mu'], 6)
    """

    FILES: ClassVar[tuple[str, ...]] = ("results.csv", JOURNAL, "sweep.json")
    _FORMAT = "sweep"

    def __init__(self, record: Record, cells: Mapping[int, Measures]) -> None:
        super().__init__(record, cells)
        self.record: Record
        self.axes: dict[str, list[Any]] = dict(record["settings"]["vary"])
        numbered = zip(cell_numbers(record), grid_of(self.axes), strict=True)
        grid = {number: labels for number, labels in numbered if number in cells}
        places = list(grid)
        count = record["settings"]["replicates"]
        columns = {axis: np.repeat([grid[at][axis] for at in places], count) for axis in self.axes}
        columns["replicate"] = np.tile(np.arange(count), len(places))
        self._labels, self._variants = grid, by_variant(record)
        self._steady = self._steady_measures()
        reach = reach_among((self._variant_of(grid[at])["settings"], cells[at]) for at in places)
        self._measures = [*measure_names(self.model), *reach, *self._steady]
        for name in (*measure_names(self.model), *self._steady, "seed", *reach):
            parts = [np.broadcast_to(cells[place].get(name, np.nan), count) for place in places]
            columns[name] = np.concatenate(parts) if parts else np.empty(0)
        self.results = pd.DataFrame(columns).astype({"peak_step": np.int64, "seed": np.int64})

    def summary(self, measure: str = "final_I", *, confidence: float = 0.95) -> pd.DataFrame:
        """Return a measure's mean and interval in each cell.

        Parameters
        ----------
        measure : str
            A column of `results`.
        confidence : float
            The confidence of the intervals.

        Returns
        -------
        DataFrame
            A row for each cell. `replicates` counts the runs that have the measure: a run that was
            never contained has no `containment_step`, and one that died has no `steady_I`.
        """
        cells = self.results.groupby(list(self.axes), sort=False)
        columns = [one_of("measure", measure, self._measures)]
        table = mean_intervals(cells, columns, open_share("confidence", confidence))
        if measure == "extinction_rate" and len(table):
            table[table.columns[-2:]] = [
                rate_interval(rates, self._measured_steps(labels), confidence)
                for labels, (_, rates) in zip(self._labels.values(), cells[measure], strict=True)
            ]
        ends = {name: table[name].clip(0, largest_value(measure)) for name in table.columns[-2:]}
        return table.assign(**ends, replicates=cells[measure].count().to_numpy())

    def _steady_measures(self) -> list[str]:
        return steady_measure_names(*(each["settings"] for each in self._variants.values()))

    def _measured_steps(self, labels: Mapping[str, Any]) -> int:
        settings = self._variant_of(labels)["settings"]
        return int(settings["steps"] - (settings.get("burn_in") or 0))

    def _variant_of(self, labels: Mapping[str, Any]) -> Record:
        own = (each for name, each in labels.items() if not is_cell_change(name, self.axes[name]))
        return self._variants[tuple(own)]

    def _drift_notes(self) -> list[str]:
        """Name the cells that are still drifting after their burn-in."""
        drifting = [
            ", ".join(f"{name} {label}" for name, label in labels.items())
            for number, labels in self._labels.items()
            if "drift" in self._cells[number] and drift_of(self._cells[number])
        ]
        if not drifting:
            return []
        return [
            f"The spreader density is still drifting after the burn-in in {len(drifting)} of "
            f"{len(self._labels)} cells ({'; '.join(drifting[:3])}{'; ...' * (len(drifting) > 3)})."
            " Take more steps and a longer burn_in."
        ]

    def _summary_parts(self, measure: str | None = None) -> tuple[list[str], pd.DataFrame]:
        measure = measure or ("steady_I" if self._steady else "final_I")
        settings, table = self.record["settings"], self.summary(measure)
        shape = " × ".join(f"{len(values)} {name}" for name, values in self.axes.items())
        engine = "" if "engine" in self.axes else f"{settings['engine']}: "
        lines = [f"{engine}{shape}, {run_size(settings)}"]
        if settings["replicates"] == 1:
            lines.append("Each cell is one random run.")
        elif measure == "peak_I":
            lines.append(f"{OWN_PEAKS}.")
        if measure == "containment_step":
            lines += doubtful_containment(self.results, settings["containment"])
        lines += self._drift_notes()
        died = (
            died_out(self.results, self.model).to_numpy().reshape(-1, settings["replicates"]).sum(1)
        )
        if ((died > 0) & (died < settings["replicates"])).any():
            lines.append("Some means mix runs that died out with runs that went on: see died_out.")
            table["died_out"] = died
        if (table["replicates"] < settings["replicates"]).any():
            return [*lines, f"Means are over the replicates that have a {measure}."], table
        return lines, table.drop(columns="replicates")

    def _tables(self) -> list[pd.DataFrame | None]:
        return [self.results]

    @classmethod
    def _numbers(cls, record: Record) -> list[int]:
        return cell_numbers(record)

    @classmethod
    def _carried_on(cls, stored: Record, wanted: Record) -> tuple[Record, list[str]]:
        return grown(stored, wanted)


def load_sweep(folder: PathLike) -> Sweep:
    """Open a stored sweep, whether it is finished or not.

    Parameters
    ----------
    folder : str or path
        The folder that was the sweep's `out`.

    Returns
    -------
    Sweep
        The cells that are finished.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     grid = sq.sweep(sq.load_network("karate"), vary={"mu": [0.1, 0.5]}, out=folder)
    ...     len(sq.load_sweep(folder).results)
    40
    """
    home = Path(folder).expanduser()
    with naming_damage(home):
        loaded: Sweep = Sweep._load(Folder(home / Sweep._marker(), Sweep._FORMAT), None)
    return loaded
