"""`compare`: how far each mean field is from the process, on the user's own network."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.display import Summarised, headline
from sirqs_gt.analysis.simulate.cautions import mixed_fates
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.simulation import run_prepared
from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.saving import save_files
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.tables import read_table
from sirqs_gt.errors import SettingError, StorageError
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.setup.options import Who, takes_options
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.spreading.engines import ENGINES, MONTE_CARLO

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options


class Comparison(Summarised):
    """The three engines on one setting.

    Attributes:
        results: each engine's `Result`. A folder does not hold them, so there it is empty.
        record: that of the process's run.
        table: for each engine, `final_I` with its 95% interval, and `peak_I` of the mean curve.
            For the mean fields also `final_error`, their final I less that of the process, with
            its interval, and `largest_error`, the widest gap between the two mean curves of I.
    """

    FILES = ("comparison.csv", "curves.csv", "comparison.json")
    _stored_curves: pd.DataFrame

    def __init__(self, results: dict[str, Result]) -> None:
        self.results, self.record = results, results[MONTE_CARLO].record
        self.table = pd.DataFrame([self._row(engine) for engine in results])

    @classmethod
    def _load(cls, home: Path, record: Record, g: Graph | None) -> Comparison:
        stored = cls.__new__(cls)
        stored.results, stored.record = {}, record
        stored.table, stored._stored_curves = (read_table(home / name) for name in cls.FILES[:2])
        return stored

    def _row(self, engine: str) -> dict[str, object]:
        result, process = self.results[engine], self.results[MONTE_CARLO]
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

    def curves(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return every engine's `Result.curves` in one table, with a column `engine`."""
        if not self.results:
            if confidence != 0.95:
                raise StorageError("A comparison's folder holds its curves with 95% bands only.")
            return self._stored_curves.copy()
        parts = {name: each.curves(confidence=confidence) for name, each in self.results.items()}
        return pd.concat(parts, names=["engine", None]).reset_index(0).reset_index(drop=True)

    def save(self, folder: PathLike, *, force: bool = False) -> list[Path]:
        """Write the `FILES`, and return their paths. Only `force` replaces earlier results."""
        return save_files(folder, self.FILES, [self.table, self.curves(), self.record], force)

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        lines = [
            headline(self.record),
            "The errors are in I, against monte-carlo: at the end, and where the mean curves are "
            "furthest apart. peak_I is that of the mean curve.",
            *(mixed_fates(self.results[MONTE_CARLO].outcomes) if self.results else ()),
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
    """Run all three engines from the same starts.

    Args:
        replicates: how many runs of each engine.
        **options

    The other arguments are those of `simulate`.

    >>> import sirqs_gt as sq
    >>> comparison = sq.compare(sq.load_network("football"), supervisors=10, seed=1)
    >>> list(comparison.table["engine"])
    ['mmca', 'conditioned', 'monte-carlo']
    """
    if "engine" in options:
        raise SettingError("engine would be ignored: compare runs all three.")
    vertices, network, settings = prepare(g, rates, MONTE_CARLO, supervisors, options)
    in_each = [replace(settings, engine=engine) for engine in ENGINES]
    run = partial(run_prepared, steps=steps, replicates=replicates, seed=choose_seed(seed))
    return Comparison(
        {
            each.engine: run(vertices, network, each, threads=threads, progress=progress)
            for each in in_each
        }
    )
