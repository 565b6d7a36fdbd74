"""The result of a forecast, with the observed curve that it carries on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.fit.clock import Timeline
from sirqs_gt.analysis.fit.observations import Cascade, Curve
from sirqs_gt.analysis.fit.problem import Problem
from sirqs_gt.analysis.fit.sentences import CURVE_TITLES, MISFIT
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.trace import Trace
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import StorageError
from sirqs_gt.model.setup.checks import open_share
from sirqs_gt.model.setup.vertices import Vertices

BAND = 0.9
# benchmarks/fading.py measures these shares.
_COVERAGE = (
    "Real rumors stray further than the model's runs. On 44 Twitter threads, forecast from minute "
    "30 to 120, the 90% band held the end in 70% of them with fading and fading_time free, and in "
    "none with constant rates."
)
_COUNTS = ("step", "observed", "low", "median", "high")


class Forecast(Result):
    """A `Result` whose step 0 is the last observed step, and whose bands hold runs, not means."""

    FILES = ("forecast.csv", *Result.FILES)  # type: ignore[assignment]

    def __init__(
        self,
        record: Record,
        vertices: Vertices,
        runs: Trace | Mapping[str, Any],
        counts: pd.DataFrame | None = None,
    ) -> None:
        super().__init__(record, vertices, runs)
        self._counts = counts

    @property
    def counts(self) -> pd.DataFrame:
        """The observed curve and its forecast, by the `step` and `time` of the observations.

        `observed` includes any later data. 90% of the runs lie from `low` to `high`, around their
        `median`. For times by person, the curve is the number of people who have started.
        """
        if self._counts is None:
            raise StorageError("This folder does not hold the observed curve. Forecast again.")
        return self._counts

    def curves(self, *, confidence: float = 0.95, by_group: bool = False) -> pd.DataFrame:
        """Return each step's mean densities, with the band that holds this share of the runs."""
        table, tail = super().curves(by_group=by_group), _tail(confidence)
        for end, share in (("low", tail), ("high", 1 - tail)):
            ends = self.densities.groupby("step")[list(self.model.states)].quantile(share)
            table[[f"{state}_{end}" for state in self.model.states]] = ends.to_numpy()
        return table

    def summary(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return each outcome's mean, and the range that holds this share of the runs."""
        values, tail = self.outcomes.drop(columns="replicate"), _tail(confidence)
        return super().summary().assign(low=values.quantile(tail), high=values.quantile(1 - tail))

    def _contents(self) -> list[Any]:
        return [self._counts, *super()._contents()]

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Result:
        loaded, settings = super()._load(folder, g), folder.record["settings"]
        if isinstance(loaded, Forecast) and "forecast" in folder.record:
            rows = settings["forecast_from"] + settings["steps"] + 1
            timeline = Timeline(**folder.record["forecast"]["timeline"])
            counts = folder.table("forecast.csv", _COUNTS, rows)
            loaded._counts = counts.assign(time=timeline.on_clock(np.arange(rows)))
        return loaded

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        lines, table = super()._summary_parts()
        told = (
            f"A forecast: its step 0 is step {self.record['settings']['forecast_from']} of the "
            "observations, and from low to high lie 95% of its runs. The measures below, also the "
            "reach, count from that step on."
        )
        return [lines[0], *self._of_counts(), _COVERAGE, told, *lines[1:]], table

    def _of_counts(self) -> Iterator[str]:
        if self._counts is None:
            return
        about, ahead = self.record["forecast"], self._counts.dropna(subset="median")
        end, title = ahead.iloc[-1], CURVE_TITLES[about["curve"]]
        when = f" ({end['time']:%Y-%m-%d %H:%M})" if about["timeline"]["are_dates"] else ""
        yield (
            f"At step {end['step']:.0f} of the observations{when}, the median run has "
            f"{end['median']:,.0f} {title}, and {BAND:.0%} of the runs have {_band_text(end)}."
        )
        if len(later := ahead[1:].dropna(subset="observed")):
            last = later.iloc[-1]
            inside = last["low"] <= last["observed"] <= last["high"]
            yield (
                f"The later data end at step {last['step']:.0f} with {last['observed']:,.0f}, "
                f"{'inside' if inside else 'outside'} that step's band of {_band_text(last)}."
            )
        if not about["fits"]:
            yield MISFIT


def _band_text(row: pd.Series) -> str:
    return f"{row['low']:,.0f} to {row['high']:,.0f}"


def _tail(confidence: float) -> float:
    return (1 - open_share("confidence", confidence)) / 2


def observed_curve(problem: Problem, cascade: Cascade | None, last: int) -> tuple[str, Array]:
    """Return the name of the observed curve, and its counts up to this step, later rows included.

    Nothing says how long people were watched, so their times end with the last start in the table.
    """
    seen = problem.observed
    if isinstance(seen, Curve):
        counts = np.append(seen.counts, np.full(last - seen.steps, np.nan))
        if cascade and isinstance(whole := replace(cascade, steps=last).observed(0), Curve):
            counts[seen.steps + 1 :] = whole.counts[seen.steps + 1 :]
        return seen.name, counts
    starts = cascade.columns["start"] if cascade else seen.start[seen.start <= seen.steps]
    steps = np.arange(last + 1)
    started = np.searchsorted(np.sort(starts), steps, "right")
    return "started", np.where(steps <= starts.max(initial=seen.steps), started, np.nan)


def counts_table(name: str, observed: Array, runs: Array, timeline: Timeline) -> pd.DataFrame:
    """Return `Forecast.counts`, from each run's count by step: for "started", of the new people."""
    steps, now = np.arange(len(observed)), len(observed) - runs.shape[1]
    if name == "started":
        runs = observed[now] + runs.cumsum(axis=1)
    band = np.full((3, len(steps)), np.nan)
    band[:, now:] = np.quantile(runs, [_tail(BAND), 0.5, 1 - _tail(BAND)], axis=0).round(6)
    if name != "started":
        band[:, now] = observed[now]
    low, median, high = np.floor(band[0]), band[1], np.ceil(band[2])
    table = {"step": steps, "time": timeline.on_clock(steps), "observed": observed}
    return pd.DataFrame({**table, "low": low, "median": median, "high": high})
