"""The result of `simulate`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from sirqs_gt.analysis.display import headline
from sirqs_gt.analysis.simulate.cautions import ONE_RUN, OWN_PEAKS, containment_notes, mixed_fates
from sirqs_gt.analysis.simulate.forest import (
    build_forest,
    one_replicate,
    read_forest,
    read_transitions,
    transition_table,
)
from sirqs_gt.analysis.simulate.steady_state import (
    DRIFT_MEASURES,
    largest_value,
    rate_interval,
    steady_measure_names,
    steady_notes,
)
from sirqs_gt.analysis.simulate.trace import (
    Trace,
    curve_measure_names,
    curve_measures,
    measure_names,
    share,
)
from sirqs_gt.analysis.statistics import mean_intervals, t_margin
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record, count_in, is_random, model_in
from sirqs_gt.analysis.storage.saving import Stored, stored_or_made
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.tables import labels
from sirqs_gt.errors import SettingError, StorageError
from sirqs_gt.model.setup.checks import one_of, open_share, whole_number
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.setup.vertices import Vertices


class Result(Stored):
    """The runs of one setting, as `simulate` returns them. It prints as a short summary.

    Attributes
    ----------
    engine : str
        The engine that ran.
    seed : int
        The seed that was given or drawn.
    record : dict
        All settings, the versions and the network's fingerprint, for `repeat`. With a
        `distance_sample`, its "sample_error" is the relative error in c on a few vertices.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> result = sq.simulate(sq.load_network("karate"), steps=10, replicates=4, seed=1)
    >>> len(result.outcomes), len(result.curves()), len(result.vertices)
    (4, 11, 34)
    """

    FILES = (
        "densities.csv",
        "vertices.csv",
        "outcomes.csv",
        "transitions.csv",
        "forest.graphml",
        "group_densities.csv",
        "group_outcomes.csv",
        "run.json",
    )
    _FORMAT = "run"

    def __init__(self, record: Record, vertices: Vertices, runs: Trace | Mapping[str, Any]) -> None:
        self.engine: str = record["settings"]["engine"]
        self.seed: int = record["settings"]["seed"]
        self.record: Record = record
        self._vertices = vertices
        # A folder's tables take the place of those that a trace would give.
        self._fresh = runs if isinstance(runs, Trace) else None
        self._stored: Mapping[str, Any] = {} if isinstance(runs, Trace) else runs

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Result:
        record, settings = folder.record, folder.record["settings"]
        model = model_in(settings)
        states = list(model.states)
        runs, people = settings["replicates"], record["network"]["vertices"]
        # An observer may have ended runs early.
        rows = None if "observer" in settings else runs * (settings["steps"] + 1)
        densities = folder.table("densities.csv", ["replicate", "step", *states], rows)
        measures = [*measure_names(model), *steady_measure_names(settings)]
        outcomes = folder.table("outcomes.csv", ["replicate", *measures], runs)
        _check_ends(folder, densities, outcomes)
        final = folder.table("vertices.csv", ["name", *states], people)
        vertices = folder.vertices(final["name"], g)
        final.index = pd.Index(vertices.indices, name="vertex")
        stored: dict[str, Any] = {"densities": densities, "outcomes": outcomes, "vertices": final}
        stored["_by_vertex"] = {name: final[name].to_numpy(float) for name in final.columns[1:]}
        if "groups" in settings:
            groups = len(Groups.recorded(settings["groups"]).names)
            for name, columns, each in (
                ("group_densities", ["step", *states], len(densities)),
                ("group_outcomes", ["size", *curve_measure_names(states)], runs),
            ):
                columns = ["replicate", "group", *columns]
                stored[name] = folder.table(f"{name}.csv", columns, groups * each)
        if settings.get("transitions"):
            stored["transitions"] = read_transitions(folder, densities)
            stored["_forest"] = read_forest(folder.file("forest.graphml"))
        return cls(record, vertices, stored)

    @property
    def _trace(self) -> Trace:
        if self._fresh is None:
            raise StorageError(
                "A run's folder does not hold that table. repeat(folder) makes it again."
            )
        return self._fresh

    def _by_step(self, columns: dict[str, Array]) -> pd.DataFrame:
        reached = self._trace.reached()
        replicate, step = np.nonzero(reached)
        values = {name: column[reached] for name, column in columns.items()}
        return pd.DataFrame({"replicate": replicate, "step": step, **values})

    @stored_or_made
    def densities(self) -> pd.DataFrame:
        """The share of the vertices in each state, for each `replicate` and `step` from 0."""
        shares = np.moveaxis(self._trace.totals, 2, 0) / self._trace.vertices
        return self._by_step(dict(zip(self.model.states, shares, strict=True)))

    @cached_property
    def supervision(self) -> pd.DataFrame:
        """The `coverage` so far and the step's `hit_share`, for each replicate and step."""
        trace = self._trace
        coverage = trace.coverage / trace.vertices
        return self._by_step({"coverage": coverage, "hit_share": share(trace.hits, trace.moves)})

    @stored_or_made
    def outcomes(self) -> pd.DataFrame:
        """A row for each replicate.

        `final_S` and so on are the last densities, and `peak_I` the largest, at `peak_step`.
        `containment_step` is the first step, from the peak on, with I below `containment` (NaN if
        none). `coverage` is the share of vertices on which a supervisor has stood, and `hit_share`
        that of their moves that landed on a spreader (its expectation, in a mean field). The
        process also has `reach`, the share of vertices that were ever spreaders.

        After a `burn_in`, `steady_I` is the mean spreader density x, and `susceptibility` is
        N var(x) / mean(x). Both are NaN if the rumor died. A `quasi_stationary` run also has its
        `extinction_rate`, the number of restarts for each of those steps.
        """
        measures = self._trace.measures(self.record["settings"]["containment"])
        measures = {name: each for name, each in measures.items() if name not in DRIFT_MEASURES}
        return pd.DataFrame({"replicate": np.arange(len(self._trace.totals)), **measures})

    @cached_property
    def _groups(self) -> Groups:
        if "groups" not in self.record["settings"]:
            raise SettingError("No groups were followed. Run with --groups (groups=...).")
        return Groups.recorded(self.record["settings"]["groups"])

    @stored_or_made
    def group_densities(self) -> pd.DataFrame:
        """The share of a group in each state, for each `replicate`, `step` and `group`."""
        names, sizes, reached = self._groups.names, self._groups.sizes, self._trace.reached()
        shares = (self._trace.group_totals[reached] / sizes[:, np.newaxis]).reshape(
            -1, len(self.model.states)
        )
        replicate, step = np.repeat(np.nonzero(reached), len(names), axis=1)
        table = {"replicate": replicate, "step": step, "group": labels(names, len(step))}
        return pd.DataFrame({**table, **dict(zip(self.model.states, shares.T, strict=True))})

    @stored_or_made
    def group_outcomes(self) -> pd.DataFrame:
        """A row for each replicate and `group`, with its `size` and the outcomes of its curves."""
        names, sizes, trace = self._groups.names, self._groups.sizes, self._trace
        shares = np.concatenate((trace.group_totals / sizes[:, np.newaxis]).swapaxes(1, 2))
        replicate = np.arange(len(trace.totals)).repeat(len(names))
        line = self.record["settings"]["containment"]
        table = {"replicate": replicate, "group": labels(names, len(shares))}
        measures = curve_measures(self.model.states, shares, trace.last_step[replicate], line)
        return pd.DataFrame({**table, "size": np.resize(sizes, len(shares)), **measures})

    @stored_or_made
    def vertices(self) -> pd.DataFrame:
        """Each vertex's `name` and its final chance of each state, as a mean over the runs.

        The process adds four columns. `ever_spread` is the share of runs in which the vertex was
        ever a spreader, and `first_step` the mean step at which it first was, over those runs.
        `steps_spreading` is the mean number of steps at which it was one, and `visits` the mean
        number of times that a supervisor came.
        """
        index = pd.Index(self._vertices.indices, name="vertex")
        return pd.DataFrame({"name": self._vertices.labels, **self._by_vertex}, index=index)

    def probability(self, state: str) -> VertexPropertyMap:
        """Return each vertex's final chance of being in a state.

        Parameters
        ----------
        state : str
            A state of the model, such as "I".

        Returns
        -------
        VertexPropertyMap
            The mean over the runs.
        """
        return self.vertex_map(one_of("state", state, self.model.states))

    def vertex_map(self, column: str) -> VertexPropertyMap:
        """Return a column of `vertices` as a property map.

        Parameters
        ----------
        column : str
            A column of numbers, such as "ever_spread".

        Returns
        -------
        VertexPropertyMap
            Its values, on the network that was run.
        """
        values = self._by_vertex[one_of("column", column, self._by_vertex)]
        return self._vertices.new_map("double", values)

    @stored_or_made
    def _by_vertex(self) -> dict[str, Array]:
        return self._trace.by_vertex()

    def curves(self, *, confidence: float = 0.95, by_group: bool = False) -> pd.DataFrame:
        """Return the mean densities at each step, with Student's band.

        Parameters
        ----------
        confidence : float
            The confidence of the band.
        by_group : bool
            Whether to give the shares within each `group`.

        Returns
        -------
        DataFrame
            A row for each `step`, with the columns `S`, `S_low`, `S_high` and so on.
        """
        rows = self.group_densities if by_group else self.densities
        by_step = rows.groupby(["group", "step"] if by_group else "step", sort=False)
        table = mean_intervals(
            by_step, list(self.model.states), open_share("confidence", confidence)
        )
        return table.assign(
            **{name: table[name].clip(0, 1) for name in table.columns[1 + by_group :]}
        )

    def summary(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return the mean of each outcome, with its interval.

        Parameters
        ----------
        confidence : float
            The confidence of the intervals.

        Returns
        -------
        DataFrame
            A row for each outcome. `replicates` counts the runs in which it is defined.
        """
        settings = self.record["settings"]
        values = self.outcomes.drop(columns="replicate")
        mean, count = values.mean(), values.count()
        margin = t_margin(values.sem(), count, open_share("confidence", confidence))
        largest = np.array([*map(largest_value, mean.index)])
        low, high = np.maximum(mean - margin, 0), np.minimum(mean + margin, largest)
        table = pd.DataFrame({"mean": mean, "low": low, "high": high, "replicates": count})
        if "extinction_rate" in values:
            measured = settings["steps"] - settings.get("burn_in", 0)
            ends = rate_interval(values["extinction_rate"], measured, confidence)
            table.loc["extinction_rate", ["low", "high"]] = ends
        return table.rename_axis("measure")

    def _log(self) -> Array:
        if not self.record["settings"].get("transitions"):
            raise SettingError("Transitions were not recorded. Run with transitions=True.")
        return np.concatenate(self._trace.transitions)

    @stored_or_made
    def transitions(self) -> pd.DataFrame:
        """Every change of state: replicate, step, vertex, from, to, cause and source.

        The cause is "rumor", with the spreader who told as `source`, or "background",
        "supervision", "spontaneous" or "event". A row of another model that is by neighbours, but
        does not tell the rumor, has the cause "contact" and a `source`. Vertices are given by
        label.
        """
        return transition_table(self._log(), self.model, self._vertices)

    @stored_or_made
    def _forest(self) -> Graph:
        return build_forest(self._log(), self.model, self._vertices)

    def transmission_forest(self, replicate: int | None = 0) -> Graph:
        """Return who told whom, as a directed forest.

        A vertex can spread more than once, so the forest has a vertex for each spell. The roots are
        the first spreaders, and those made by an event or by the background.

        Parameters
        ----------
        replicate : int or None
            The run to take, or None for all runs.

        Returns
        -------
        Graph
            Its vertex properties are `name`, `vertex` (the index in the network), `replicate` and
            `step`.
        """
        if replicate is None:
            return self._forest.copy()
        if whole_number("replicate", replicate) >= len(self.outcomes):
            raise SettingError(f"The replicates are numbered 0 to {len(self.outcomes) - 1}.")
        return one_replicate(self._forest, replicate)

    def _contents(self) -> list[Any]:
        settings, neither = self.record["settings"], (None, None)
        told = (self.transitions, self._forest) if settings.get("transitions") else neither
        grouped = (self.group_densities, self.group_outcomes) if "groups" in settings else neither
        return [self.densities, self.vertices, self.outcomes, *told, *grouped, self.record]

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        settings, outcomes = self.record["settings"], self.outcomes
        table = self.summary().rename(columns={"low": "95% low", "high": "95% high"})
        lines = [f"{self.engine}: {headline(self.record)}"]
        if len(outcomes) == 1:
            table = table[["mean"]].rename(columns={"mean": "value"})
            lines += [ONE_RUN] if is_random(settings) else []
        else:
            lines += mixed_fates(outcomes, self.model)
            curve = self.curves()["I"]
            if f"{curve.max():.3g}" != f"{outcomes['peak_I'].mean():.3g}":
                lines.append(
                    f"{OWN_PEAKS}. The mean curve peaks at {curve.max():.3g}, at step "
                    f"{curve.idxmax()}."
                )
        lines += containment_notes(outcomes, settings["containment"], settings["steps"])
        lines += steady_notes(settings, self.densities, outcomes)
        if error := self.record.get("sample_error"):
            lines.append(
                f"c comes from a sample of {settings['distance_sample']:,} supervisors. On "
                f"{error['vertices']} vertices at step {error['step']} of the first run, it was "
                f"off by {error['mean']:.2%} on average and {error['largest']:.2%} at most."
            )
        if count_in(settings["supervisors"]) == 0:
            table = table.drop(["coverage", "hit_share"])
        if outcomes["containment_step"].isna().all():
            table = table.drop("containment_step")
        return lines, table.reset_index()

    def _more_tables(self) -> dict[str, pd.DataFrame]:
        if "groups" not in self.record["settings"]:
            return {}
        by_group = self.group_outcomes.groupby(["group", "size"], sort=False)
        table = mean_intervals(by_group, ["final_I", "peak_I"], 0.95).dropna(axis=1, how="all")
        return {"As shares of each group:": table.assign(**table.iloc[:, 2:].clip(0, 1))}


def _check_ends(folder: Folder, densities: pd.DataFrame, outcomes: pd.DataFrame) -> None:
    """Refuse stored curves that do not end where the stored outcomes say."""
    states = list(model_in(folder.record["settings"]).states)
    ends = densities.drop_duplicates("replicate", keep="last")[states].to_numpy()
    final = outcomes[[f"final_{state}" for state in states]].to_numpy()
    agree = ends.shape == final.shape and np.allclose(ends, final)
    folder.require(agree, "densities.csv", "its runs do not end as those of outcomes.csv do")
