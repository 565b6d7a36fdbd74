"""The result of `influence`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from sirqs_gt.analysis.display import headline
from sirqs_gt.analysis.influence.cells import PILOT, cell_numbers
from sirqs_gt.analysis.influence.centralities import CENTRALITIES, centralities_of
from sirqs_gt.analysis.influence.intervals import size_intervals
from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.journal import JOURNAL
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.resuming import Resumable
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import counted
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.vertices import Vertices

_TOP = 10


class Influence(Resumable):
    """How many people ever spread the rumor, on average, when it starts from each vertex.

    Attributes
    ----------
    table : DataFrame
        A row for each vertex, in the order given: its `name`, the mean `reached`, which counts the
        vertex itself, and the `low` and `high` ends of the mean's 95% interval.
    reached : VertexPropertyMap
        The same means, to place people by or to draw. A vertex that was not run has NaN.
    centralities : DataFrame or None
        The `name`, `degree`, `k_core` and `eigenvector` centrality for the same rows. The folder of
        a job that is not finished has none.
    record : dict
        All settings, the versions and the network's fingerprint.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> ranking = sq.influence(sq.load_network("karate"), vertices=[0, 11], seed=1)
    >>> list(ranking.table.columns)
    ['name', 'reached', 'low', 'high']
    """

    FILES = ("influence.csv", "centralities.csv", JOURNAL, "influence.json")
    _FORMAT = "influence"
    _CELLS = "batches of runs"

    def __init__(
        self,
        record: Record,
        cells: Mapping[int, Measures],
        on: tuple[Vertices, Network] | None = None,
    ) -> None:
        super().__init__(record, cells)
        self._starts = _starts_of(record)
        self._network = None
        if on is not None:  # Otherwise, `_load` finds the vertices.
            self._vertices, self._network = on

    @classmethod
    def _numbers(cls, record: Record) -> Sequence[int]:
        settings = record["settings"]
        runs = len(_starts_of(record)) * settings["replicates"]
        return cell_numbers(runs, settings["runs_per_cell"])

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Influence:
        result: Influence = super()._load(folder, g)
        count = folder.record["network"]["vertices"]
        labels = np.full(count, "", object)
        if g is not None and g.num_vertices() == count:
            labels[:] = Vertices(g).labels
        labels[result._starts] = result._names
        result._vertices = folder.vertices(labels, g)
        if (folder.path / cls.FILES[1]).exists():
            stored = folder.table(cls.FILES[1], ["name", *CENTRALITIES], len(result._starts))
            vars(result)["centralities"] = stored.assign(name=result._names)
        return result

    @cached_property
    def _names(self) -> list[str]:
        return list(self.record.get("names") or map(str, self._starts.tolist()))

    @cached_property
    def _sums(self) -> tuple[Array, Array, Array]:
        """Each row's sum of sizes, sum of squares and largest size; NaN unless all runs are in."""
        count, size = (self.record["settings"][name] for name in ("replicates", "runs_per_cell"))
        total, squares, largest = np.zeros((3, len(self._starts)))
        for number in sorted(self._numbers(self.record)[1:]):
            rows = slice(number * size // count, ((number + 1) * size - 1) // count + 1)
            cell: Mapping[str, Any] = self._cells.get(number, {})
            total[rows] += cell.get("total", np.nan)
            squares[rows] += cell.get("squares", np.nan)
            largest[rows] = np.maximum(largest[rows], cell.get("largest", np.nan))
        return total, squares, largest

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each vertex's `name`, mean `reached`, and the `low` and `high` ends of its interval."""
        (total, squares, largest), count = self._sums, self.record["settings"]["replicates"]
        possible = self._cells.get(PILOT, {}).get("possible", self.record["network"]["vertices"])
        largest, whole = np.maximum(largest, possible), ~np.isnan(total)
        low, high = np.full((2, len(total)), np.nan)
        low[whole], high[whole] = size_intervals(
            total[whole], squares[whole], count, largest[whole]
        )
        columns = {"name": self._names, "reached": total / count, "low": low, "high": high}
        return pd.DataFrame(columns)

    @cached_property
    def reached(self) -> VertexPropertyMap:
        """Each vertex's influence, or NaN if it was not run."""
        values = np.full(self._vertices.count, np.nan)
        values[self._starts] = self._sums[0] / self.record["settings"]["replicates"]
        return self._vertices.new_map("double", values)

    @cached_property
    def centralities(self) -> pd.DataFrame | None:
        """The `name`, `degree`, `k_core` and `eigenvector` centrality for the table's rows."""
        if self._network is None:
            return None
        columns = centralities_of(self._network).items()
        return pd.DataFrame({"name": self._names, **{k: v[self._starts] for k, v in columns}})

    def _tables(self) -> list[pd.DataFrame | None]:
        return [self.table, self.centralities]

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        table = self.table.iloc[np.unique(self._starts, return_index=True)[1]].dropna()
        table = table.sort_values("reached", ascending=False, kind="stable")
        low, high, top = table["low"].to_numpy(), table["high"].to_numpy(), table.head(_TOP)
        alike = [(low <= high[k]) & (high >= low[k]) for k in range(len(top))]
        lines = [
            headline(self.record),
            f"The most influential of {counted(len(table), 'vertex', 'vertices')}, by the mean "
            "number who ever spread, with 95% intervals.",
        ]
        unsure = [k + 1 for k, others in enumerate(alike) if others.sum() > 1]
        if unsure:
            lines.append(
                "The runs cannot tell a vertex apart from those in its last column, whose "
                "intervals overlap its own. More replicates would narrow them."
            )
        elif len(table) > 1:
            lines.append("The runs tell each of these apart from all others.")
        if rivals := int(np.any(alike, axis=0)[_TOP:].sum() if alike else 0):
            lines.append(
                f"{counted(rivals, 'other vertex', 'other vertices')} may belong here too. Luck "
                "helped to choose these, so their means tend to be too high: run the best again, "
                "with another seed."
            )
        shown = top.assign(**{"not told apart from": list(map(_ranks, range(_TOP), alike))})
        shown.insert(0, "rank", range(1, len(top) + 1))
        return lines, shown


def _starts_of(record: Record) -> Array:
    listed = record["settings"]["vertices"]
    return np.arange(record["network"]["vertices"]) if listed is None else np.array(listed)


def _ranks(own: int, alike: Array) -> str:
    """Name the other ranks that are marked, as "ranks 1-3, 5 and 12 more"."""
    ranks = np.setdiff1d(np.flatnonzero(alike[:_TOP]), own) + 1
    rows = np.split(ranks, np.flatnonzero(np.diff(ranks) > 1) + 1) if len(ranks) else []
    spans = ", ".join("-".join(map(str, np.unique(row[[0, -1]]))) for row in rows)
    parts = [f"rank{'s' * (len(ranks) > 1)} {spans}"] if spans else []
    if lower := int(alike[_TOP:].sum()):
        parts.append(f"{lower:,} below rank {_TOP}")
    return " and ".join(parts) or "none"
