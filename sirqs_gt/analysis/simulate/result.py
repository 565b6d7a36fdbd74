"""The result of `simulate`."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from sirqs_gt.analysis.display import Summarised
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.analysis.simulate.forest import build_forest, transition_table
from sirqs_gt.analysis.simulate.trace import MEASURES, Trace, share
from sirqs_gt.analysis.statistics import mean_intervals, t_margin
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.saving import save_files
from sirqs_gt.arrays import Array
from sirqs_gt.errors import SettingError
from sirqs_gt.files import PathLike
from sirqs_gt.model.setup.checks import one_of, open_share, whole_number
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.states import STATES
from sirqs_gt.text import counted


class Result(Summarised):
    """The replicates of one setting.

    Attributes:
        engine: the engine that ran.
        seed: the seed that was given or drawn.
        record: all settings, versions and the network's fingerprint, for `repeat`.
    """

    FILES = (
        "densities.csv",
        "vertices.csv",
        "outcomes.csv",
        "transitions.csv",
        "forest.graphml",
        "run.json",
    )

    def __init__(
        self, ensemble: Ensemble, trace: Trace, vertices: Vertices, record: Record
    ) -> None:
        self.engine: str = ensemble.settings.engine
        self.seed: int = ensemble.seed
        self.record: Record = record
        self._trace, self._vertices = trace, vertices
        self._supervisors = ensemble.settings.supervisors.count

    def _by_step(self, columns: dict[str, Array]) -> pd.DataFrame:
        reached = self._trace.reached()
        replicate, step = np.nonzero(reached)
        values = {name: column[reached] for name, column in columns.items()}
        return pd.DataFrame({"replicate": replicate, "step": step, **values})

    @cached_property
    def densities(self) -> pd.DataFrame:
        """The share of vertices in each state: replicate, step (from 0), S, I, R, Q."""
        shares = np.moveaxis(self._trace.totals, 2, 0) / self._trace.vertices
        return self._by_step(dict(zip(STATES, shares, strict=True)))

    @cached_property
    def supervision(self) -> pd.DataFrame:
        """By replicate and step: `coverage` so far, and that step's `hit_share`."""
        trace = self._trace
        coverage = trace.coverage / trace.vertices
        return self._by_step({"coverage": coverage, "hit_share": share(trace.hits, trace.moves)})

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """A row for each replicate.

        `final_S` to `final_Q` are the last densities, and `peak_I` the largest, at `peak_step`.
        `containment_step` is the first step, from the peak on, with I below `containment` (NaN if
        none). `coverage` is the share of vertices on which a supervisor has stood, and `hit_share`
        that of their moves that landed on a spreader (its expectation, in a mean field).
        """
        measures = self._trace.measures(self.record["settings"]["containment"])
        return pd.DataFrame({"replicate": np.arange(len(self._trace.totals)), **measures})

    @cached_property
    def vertices(self) -> pd.DataFrame:
        """Each vertex's `name`, and its final S, I, R and Q as a mean over the replicates."""
        shares = dict(zip(STATES, self._final(), strict=True))
        index = pd.Index(self._vertices.indices, name="vertex")
        return pd.DataFrame({"name": self._vertices.labels, **shares}, index=index)

    def probability(self, state: str) -> VertexPropertyMap:
        """Return a column of `vertices`, "S", "I", "R" or "Q", as a property map."""
        code = STATES.index(one_of("state", state, STATES))
        return self._vertices.new_map("double", self._final()[code])

    def _final(self) -> Array:
        assert self._trace.final is not None
        return self._trace.final / len(self._trace.totals)

    def curves(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return each step's mean densities, with Student's band as S_low, S_high and so on."""
        by_step = self.densities.groupby("step")
        table = mean_intervals(by_step, list(STATES), open_share("confidence", confidence))
        return table.assign(**{name: table[name].clip(0, 1) for name in table.columns[1:]})

    def summary(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return each outcome's mean and interval, over the `replicates` in which it is defined."""
        values = self.outcomes[list(MEASURES)]
        mean, count = values.mean(), values.count()
        margin = t_margin(values.sem(), count, open_share("confidence", confidence))
        largest = np.where(mean.index.str.endswith("_step"), np.inf, 1.0)
        low, high = np.maximum(mean - margin, 0), np.minimum(mean + margin, largest)
        table = pd.DataFrame({"mean": mean, "low": low, "high": high, "replicates": count})
        return table.rename_axis("measure")

    def _log(self) -> Array:
        if not self._trace.transitions:
            raise SettingError("Transitions were not recorded. Run with transitions=True.")
        return np.concatenate(self._trace.transitions)

    @cached_property
    def transitions(self) -> pd.DataFrame:
        """Every change of state: replicate, step, vertex, from, to, cause and source.

        The cause is "rumor", with the spreader who told as `source`, "supervision" or
        "spontaneous". Vertices are given by label.
        """
        return transition_table(self._log(), self._vertices)

    def transmission_forest(self, replicate: int | None = 0) -> Graph:
        """Return who told whom in one replicate, or with None in all, as a directed forest.

        A vertex can spread more than once, so the forest has a vertex for each spell, with the
        properties `name`, `vertex` (its index in the network), `replicate` and `step`. The roots
        are the first spreaders.
        """
        rows = self._log()
        if replicate is not None:
            if whole_number("replicate", replicate) >= len(self._trace.totals):
                raise SettingError(f"The replicates are numbered 0 to {len(self.outcomes) - 1}.")
            rows = rows[rows[:, 0] == replicate]
        return build_forest(rows, self._vertices)

    def save(self, folder: PathLike, *, force: bool = False) -> list[Path]:
        """Write the `FILES`, and return their paths. Only `force` replaces earlier results."""
        told = (
            [self.transitions, self.transmission_forest(None)]
            if self._trace.transitions
            else [None, None]
        )
        contents = [self.densities, self.vertices, self.outcomes, *told, self.record]
        return save_files(folder, self.FILES, contents, force)

    def _headline(self) -> str:
        settings = self.record["settings"]
        return (
            f"{counted(self._trace.vertices, 'vertex', 'vertices')}, "
            f"{counted(self._supervisors, 'supervisor')}, {counted(settings['steps'], 'step')}, "
            f"{counted(settings['replicates'], 'replicate')}, seed {self.seed}"
        )

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        table = self.summary().rename(columns={"low": "95% low", "high": "95% high"})
        if len(self.outcomes) == 1:
            table = table[["mean"]].rename(columns={"mean": "value"})
        if self._supervisors == 0:
            table = table.drop(["coverage", "hit_share"])
        lines = [f"{self.engine}: {self._headline()}"]
        if self.outcomes["containment_step"].isna().all():
            table = table.drop("containment_step")
            lines.append(
                f"The rumor was not contained (I < {self.record['settings']['containment']:g})."
            )
        return lines, table.reset_index()
