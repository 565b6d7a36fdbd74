"""`compare`: how far each mean field is from the process, on the user's own network."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.display import headline
from sirqs_gt.analysis.simulate.cautions import mixed_fates
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.simulation import run_prepared
from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record, model_in
from sirqs_gt.analysis.storage.saving import Stored
from sirqs_gt.errors import SettingError, StorageError
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.setup.options import Who, takes_options
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.spreading.engines import ENGINES, MONTE_CARLO

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options


class Comparison(Stored):
    """The three engines on one setting, as `compare` returns them.

    Attributes
    ----------
    table : DataFrame
        For each engine, `final_I` with its 95% interval, and the `peak_I` of the mean curve. A mean
        field also has `final_error`, which is its final I less that of the process, with its
        interval, and `largest_error`, the widest gap between the two mean curves of I.
    results : dict
        Each engine's `Result`. It is empty after `load_result`, as a folder does not hold them.
    record : dict
        The record of the process's run.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> comparison = sq.compare(sq.load_network("karate"), steps=5, seed=1)
    >>> comparison.results["conditioned"].engine
    'conditioned'
    """

    FILES = ("comparison.csv", "curves.csv", "comparison.json")
    _FORMAT = "run"

    def __init__(
        self, record: Record, table: pd.DataFrame, runs: dict[str, Result] | pd.DataFrame
    ) -> None:
        self.record, self.table, self._runs = record, table, runs
        self.results: dict[str, Result] = runs if isinstance(runs, dict) else {}

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Comparison:
        def with_ends(*names: str) -> list[str]:
            return [name + end for name in names for end in ("", "_low", "_high")]

        columns = ["engine", *with_ends("final_I", "final_error"), "peak_I", "largest_error"]
        table = folder.table(cls.FILES[0], columns, len(ENGINES), text=["engine"])
        rows = len(ENGINES) * (folder.record["settings"]["steps"] + 1)
        columns = ["engine", "step", *with_ends(*model_in(folder.record["settings"]).states)]
        return cls(folder.record, table, folder.table(cls.FILES[1], columns, rows, text=["engine"]))

    def curves(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return the mean densities of all engines in one table.

        Parameters
        ----------
        confidence : float
            The confidence of the bands.

        Returns
        -------
        DataFrame
            The columns of `Result.curves`, and `engine`.
        """
        if isinstance(self._runs, pd.DataFrame):
            if confidence != 0.95:
                raise StorageError("A comparison's folder holds its curves with 95% bands only.")
            return self._runs.copy()
        parts = {name: each.curves(confidence=confidence) for name, each in self.results.items()}
        return pd.concat(parts, names=["engine", None]).reset_index(0).reset_index(drop=True)

    def _contents(self) -> list[Any]:
        return [self.table, self.curves(), self.record]

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        lines = [
            headline(self.record),
            "The errors are in I, against monte-carlo: at the end, and where the mean curves are "
            "furthest apart. peak_I is that of the mean curve.",
            *(mixed_fates(self.results[MONTE_CARLO].outcomes, self.model) if self.results else ()),
        ]
        return lines, self.table.drop(columns=["final_error_low", "final_error_high"])


@takes_options
def compare(
    g: Graph,
    rates: Parameters | None = None,
    *,
    supervisors: Who = 0,
    steps: int | None = None,
    replicates: int = 20,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Run all three engines from the same starts, to see how far the mean fields are off.

    Parameters
    ----------
    g, rates, supervisors, steps, seed, threads, progress
        These are as in `simulate`.
    replicates : int
        How many runs each engine makes.
    **options
        The keywords of `Options`.

    Returns
    -------
    Comparison
        Each engine's runs, and the error of each mean field against the process.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g = sq.load_network("football")
    >>> comparison = sq.compare(g, supervisors=10, spreaders=20, seed=1)
    >>> list(comparison.table["engine"])
    ['mmca', 'conditioned', 'monte-carlo']
    """
    if "engine" in options:
        raise SettingError("engine would be ignored: compare runs all three.")
    vertices, network, settings = prepare(g, rates, MONTE_CARLO, supervisors, options)
    in_each = [replace(settings, engine=engine) for engine in ENGINES]
    run = partial(run_prepared, steps=steps, replicates=replicates, seed=choose_seed(seed))
    results = {
        each.engine: run(vertices, network, each, threads=threads, progress=progress)
        for each in in_each
    }
    table = pd.DataFrame([_row(results, engine) for engine in results])
    return Comparison(results[MONTE_CARLO].record, table, results)


def _row(results: dict[str, Result], engine: str) -> dict[str, object]:
    result, process = results[engine], results[MONTE_CARLO]
    final, curve = result.summary().loc["final_I"], result.curves()["I"]
    row = {"engine": engine, "final_I": final["mean"], "final_I_low": final["low"]}
    row.update(final_I_high=final["high"], peak_I=curve.max())
    if engine != MONTE_CARLO:
        # The engines share each replicate's start, so the differences come in pairs.
        gaps = result.outcomes["final_I"] - process.outcomes["final_I"]
        error, margin = gaps.mean(), float(t_margin(gaps.sem(), len(gaps), 0.95))
        row.update(
            final_error=error,
            final_error_low=error - margin,
            final_error_high=error + margin,
            largest_error=np.abs(curve - process.curves()["I"]).max(),
        )
    return row
