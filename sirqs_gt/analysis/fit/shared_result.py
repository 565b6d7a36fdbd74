"""The result of `fit` for many cascades."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.fit import cascades as many
from sirqs_gt.analysis.fit import sentences
from sirqs_gt.analysis.fit.checks import BAND_COLUMNS, LEVEL
from sirqs_gt.analysis.fit.forecast_result import Forecast
from sirqs_gt.analysis.fit.observations import Cascade
from sirqs_gt.analysis.fit.problem import Effort, Problem
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.fit.stored import effort_of, read_estimates, record_of, recorded_problem
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.saving import stored_or_made
from sirqs_gt.common.tables import labels
from sirqs_gt.common.text import counted
from sirqs_gt.errors import SettingError
from sirqs_gt.networks.messages import quoted

_FEW_CASCADES = 30


class SharedFit(Fit):
    """A `Fit` whose estimates are the rates that many cascades share."""

    FILES = (
        "estimates.csv",
        "by_cascade.csv",
        "check.csv",
        "draws.csv",
        "observed.csv",
        "fit.json",
    )
    _OUTDATES = ("profiles.csv",)

    @classmethod
    def _make(
        cls, problem: Problem, cascades: Mapping[str, Cascade], effort: Effort, about: Record
    ) -> Fit:
        shared, estimates, resampled = many.fit_shared(many.Cascades(cascades, problem), effort)
        facts = {**about, "log_likelihood": shared.log_likelihood, "settled": True}
        fitted = problem.at(shared.rates)
        record = record_of(fitted, cascades, effort, facts)
        made = cls(record, estimates, fitted, shared, effort, {"draws": resampled})
        if effort.scheduler is not None:  # The user's cluster may be gone by the time it is needed.
            made._each_alone  # noqa: B018
            made._effort = replace(effort, scheduler=None)
        return made

    @property
    def _all(self) -> many.Cascades:
        return many.Cascades(self._cascades, self._problem)

    @stored_or_made
    def _each_alone(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return many.fit_each(self._all, self._effort)

    @property
    def by_cascade(self) -> pd.DataFrame:
        """A row for each `cascade`, fitted alone."""
        return self._each_alone[0]

    @stored_or_made
    def _checked(self) -> tuple[pd.DataFrame, Record]:
        table, band = self._each_alone
        p_values = many.p_values_of(table, self._all, self._posterior)
        verdicts = [
            *_of_data(table, self._problem, len(self._all.observed)),
            *sentences.of_held(self._problem),
            *_of_checks(table, p_values, self._problem),
            *sentences.cautions(self._problem, self.estimates, self.draws),
        ]
        return band, {**p_values, "verdicts": verdicts}

    @stored_or_made
    def _observed(self) -> pd.DataFrame:
        names, parts = np.array(self._problem.vertices.labels, object), []
        for name, each in self._cascades.items():
            rows = np.flatnonzero(each.columns["start"] <= each.steps)
            table = {"cascade": labels([name], len(rows))}
            table["name"] = pd.Series(names[each.keys[rows]], dtype=object)
            for role, steps in each.columns.items():
                table[role] = np.where(steps <= each.steps, steps, np.nan)[rows]
            parts += [pd.DataFrame(table)] if len(rows) else []
        return pd.concat(parts, ignore_index=True)

    def _fits(self) -> bool:
        return self.p_values.get("p_model", 1) > LEVEL

    def cascade(self, name: str) -> Fit:
        """Return the fit of one cascade alone, to print, plot or forecast."""
        own = self._named(name)
        problem = self._problem.of_cascade(own)
        if verdict := many.why_not_fitted(problem):
            raise SettingError(f"The cascade {quoted(name)} has no fit of its own ({verdict}).")
        about = {key: self.record["fit"][key] for key in ("source", "step_length")}
        about["reading"] = f"The cascade {quoted(name)} is fitted alone."
        return Fit._make(problem, {str(name): own}, self._effort, about)

    def forecast(self, *arguments: Any, **options: Any) -> Forecast:
        """Refuse, and name the way to forecast one cascade."""
        first = quoted(next(iter(self._cascades)))
        raise SettingError(
            f"This fit has {len(self._cascades):,} cascades, and a forecast goes on from one. Name "
            f"it, as in --cascade {first} (fit.cascade({first}).forecast(...))."
        )

    def _contents(self) -> list[Any]:
        tables = [self.by_cascade, self.check, self.draws, self._observed]
        return [self.estimates.reset_index(), *tables, self._record_with_check()]

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Fit:
        record, found = folder.record, folder.record.pop("check")
        estimates, free = read_estimates(folder), record["settings"]["free"]
        columns = ["cascade", *free, *many.P_VALUES, "verdict"]
        table = folder.table("by_cascade.csv", columns, len(record["observed"]), ["verdict"])
        band = folder.table("check.csv", ["cascade", *BAND_COLUMNS], text=["curve"])
        draws = folder.table("draws.csv", free, many.RESAMPLES)
        observed = folder.table("observed.csv", ["cascade", "name", "start"], table["starts"].sum())
        stored = {"_each_alone": (table, band), "_checked": (band, found), "_observed": observed}
        problem = None if g is None else recorded_problem(record, g, {})[0]
        return cls(record, estimates, problem, draws, effort_of(record), stored)

    def _method(self) -> str:
        return (
            "The shared rates by maximum likelihood, with 95% intervals from resampling cascades."
        )

    def _more_tables(self) -> dict[str, pd.DataFrame]:
        columns = ["cascade", "starts", *self.estimates.index, "p_model", "verdict"]
        return {"Each cascade alone (by_cascade also has the intervals):": self.by_cascade[columns]}


def _of_data(table: pd.DataFrame, problem: Problem, observed: int) -> Iterator[str]:
    least, most = table["steps"].min(), table["steps"].max()
    yield (
        f"{len(table):,} cascades among {problem.network.vertices:,} people have "
        f"{counted(table['starts'].sum(), 'start')}. Each is observed on its own clock, for "
        f"{'' if least == most else f'{least} to '}{counted(most, 'step')}."
    )
    if observed < _FEW_CASCADES:
        yield f"The intervals may be too short, with only {counted(observed, 'cascade')}."
    if left := int(table["p_model"].isna().sum()):
        yield (
            f"No fit of its own could be made for {counted(left, 'cascade')}, and the table says "
            "why. What was observed there still counts towards the shared rates."
        )


def _of_checks(table: pd.DataFrame, p: Mapping[str, float], problem: Problem) -> Iterator[str]:
    fitted = table.dropna(subset="p_model")
    if not len(fitted):
        yield "The model was not checked, since the check takes each cascade alone."
        return
    passed = int((fitted["p_model"] > LEVEL).sum())
    meaning = "" if p["p_model"] > LEVEL else ": the model does not fit them all"
    yield (
        f"At their own rates, {passed:,} of {len(fitted):,} cascades ({passed / len(fitted):.0%}) "
        f"lie inside the 95% band of runs ({sentences.p_text(p['p_model'])}){meaning}."
    )
    if meaning:
        yield _advice(fitted, problem.free)
    shown = int((fitted["p_background_alone"] <= LEVEL).sum())
    yield f"The network explains more than the background alone in {shown:,} of them."
    if "p_equal_rates" in p:
        test = sentences.p_text(p["p_equal_rates"])
        yield (
            f"The data do not show that the cascades' rates differ ({test})."
            if p["p_equal_rates"] > LEVEL
            else f"The cascades' rates differ ({test}), so the shared ones are an average that "
            "need not describe any one cascade."
        )


def _advice(fitted: pd.DataFrame, free: tuple[str, ...]) -> str:
    ways = "freeing background; " * ("background" not in free)
    each = (
        f"What to try next: {ways}shorter steps (--step-length); fitting only the first wave "
        "(--steps). A failing cascade's own fit says more: fit.cascade(name)."
    )
    held = [name for name in sentences.FADING if name not in free]
    if not held:
        return each
    better, mended = (
        (fitted["p_fading"] <= LEVEL).sum(),
        fitted["verdict"].str.endswith("free").sum(),
    )
    if not better:
        return f"Freeing {' and '.join(held)} would not fit those that fail better. {each}"
    return (
        f"Freeing {' and '.join(held)} would fit {better:,} of those that fail better, and "
        f"{mended:,} would then pass. Try --free {','.join((*free, *held))}."
    )
