"""The result of `fit`, fresh or from its folder."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.fit import approximate_bayes, checks, sentences
from sirqs_gt.analysis.fit.clock import Clock
from sirqs_gt.analysis.fit.forecasting import Forecast, run_forecast
from sirqs_gt.analysis.fit.observations import read_observations
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, Problem
from sirqs_gt.analysis.fit.profiles import Profiles
from sirqs_gt.analysis.fit.stored import read_fit_tables
from sirqs_gt.analysis.progress import Advance, progress_bar
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record, to_arguments
from sirqs_gt.analysis.storage.saving import Stored, stored_or_made
from sirqs_gt.errors import NetworkError, SettingError, notify
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import number, whole_number
from sirqs_gt.model.setup.options import OPTIONS, Who
from sirqs_gt.model.setup.parameters import Parameters, rates_of
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.vertices import Vertices


def budget_of_check(budget: int) -> int:
    """Return the part of a curve's budget that goes to fitting the background alone."""
    return budget // 5


class Fit(Stored):
    """Rates fitted to an observed cascade.

    The check of the fit takes runs of the process, so it is made when it is first shown or saved.

    Attributes:
        estimates: by free `rate`, its `estimate`, with a 95% interval from `low` to `high`.
        rates: the `Parameters` at the estimates.
        log_likelihood: its maximum; None where there is no exact likelihood.
        record: the settings at the estimates, the versions and the network's fingerprint.
    """

    FILES = ("estimates.csv", "check.csv", "profiles.csv", "draws.csv", "observed.csv", "fit.json")
    _FORMAT = "fit"

    def __init__(
        self,
        record: Record,
        estimates: pd.DataFrame,
        problem: Problem | None,
        search: Profiles | pd.DataFrame,
        threads: int | None = None,
        progress: bool | None = None,
        stored: Mapping[str, Any] | None = None,
    ) -> None:
        self.record: Record = record
        self.estimates: pd.DataFrame = estimates
        self.log_likelihood: float | None = record["fit"]["log_likelihood"]
        rates: dict[str, Any] = {
            name: np.array(rate["per_vertex"]) if isinstance(rate, dict) else rate
            for name, rate in record["settings"].items()
            if name in rates_of(self.model)
        }
        self.rates: Parameters = self.model.parameters(**rates)
        self._given, self._search = problem, search
        self._threads, self._progress = threads, progress
        self._stored = stored or {}
        self._band: tuple[pd.DataFrame, float] | None = self._stored.get("_band")

    @property
    def _problem(self) -> Problem:
        if self._given is None:
            raise SettingError("A forecast needs the network: load_result(folder, g) takes it.")
        return self._given

    @cached_property
    def draws(self) -> pd.DataFrame:
        """Draws from the posterior, with a column for each free rate. They show its trade-offs."""
        if isinstance(self._search, Profiles):
            return self._search.draws(self.record["settings"]["seed"])
        return self._search

    @stored_or_made
    def _profiles(self) -> pd.DataFrame | None:
        return self._search.table() if isinstance(self._search, Profiles) else None

    @stored_or_made
    def _observed(self) -> pd.DataFrame:
        return self._problem.observed.table(self._problem.vertices)

    def _band_of_runs(self, advance: Advance) -> tuple[pd.DataFrame, float]:
        """Return the band and the data's p, which the check and the forecasts share."""
        count, seed = (self.record["settings"][name] for name in ("replicates", "seed"))
        if self._band is None:
            self._band = checks.band_of_runs(self._problem, count, seed, self._threads, advance)
        else:
            advance(count)
        return self._band

    @stored_or_made
    def _checked(self) -> tuple[pd.DataFrame, Record]:
        problem, settings = self._problem, self.record["settings"]
        count, seed, curve = settings["replicates"], settings["seed"], problem.kind == CURVE
        budget = budget_of_check(settings["budget"]) if curve else 0
        total = count + (count + approximate_bayes.total_runs(budget) if curve else 0)
        with progress_bar(self._progress, "check", total, "runs") as advance:
            band, p = self._band_of_runs(advance)
            alone = (
                checks.contagion_in_curve(problem, budget, count, seed, self._threads, advance)
                if curve
                else checks.contagion_in_times(problem)
            )
        doubtful = problem.kind != EXACT and bool(sentences.vague_rates(self.estimates))
        verdicts = [
            *sentences.of_data(problem),
            *sentences.of_held(problem),
            sentences.of_band(band, p, doubtful=doubtful),
            sentences.of_contagion(problem.kind, alone, p),
            *sentences.cautions(problem, self.estimates, self.draws, self.record["fit"]["settled"]),
        ]
        return band, {"p_model": p, "p_background_alone": alone, "verdicts": verdicts}

    def _fits(self) -> bool:
        """Tell whether the data lie inside the band, without the rest of the check."""
        show = self._progress if self._band is None else False
        with progress_bar(show, "check", self.record["settings"]["replicates"], "runs") as advance:
            return self._band_of_runs(advance)[1] > checks.LEVEL

    @property
    def check(self) -> pd.DataFrame:
        """By `curve` and `step`: what was `observed`, and the runs' `low`, `median` and `high`."""
        return self._checked[0]

    @property
    def verdicts(self) -> list[str]:
        """Sentences on the data, the check, the background alone, and whatever calls for care."""
        return list(self._checked[1]["verdicts"])

    def forecast(
        self,
        steps: int,
        *,
        supervisors: Who | None = None,
        replicates: int = 200,
        seed: int | None = None,
        threads: int | None = None,
        containment: float = 0.02,
        progress: bool | None = None,
        **options: Any,
    ) -> Forecast:
        """Run on from the last observed step, which is step 0 of the `Result`.

        Each replicate draws its own rates, and whatever the observations hide of the last state.
        The bands of its `curves` and `summary` hold that share of the runs.

        Args:
            steps: how many steps to go on.
            supervisors: new ones, as for `simulate`. By default the fit's own stay where they are.
            **options: `events`, `supervisor_placement`, and the options of supervision such as
                `patrol` and `start_step`. Their steps count from the last observed one.

        The other arguments are those of `simulate`.
        """
        forecast = run_forecast(
            self._problem,
            self.draws,
            supervisors,
            options,
            steps=whole_number("steps", steps, least=1),
            replicates=whole_number("replicates", replicates, least=1),
            seed=choose_seed(seed),
            containment=number("containment", containment),
            threads=thread_count(threads),
            progress=progress,
        )
        if not self._fits():
            notify(sentences.MISFIT)
        return forecast

    def _contents(self) -> list[Any]:
        band, found = self._checked
        tables = [self.estimates.reset_index(), band, self._profiles, self.draws, self._observed]
        return [*tables, {**self.record, "check": found}]

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Fit:
        record, found = folder.record, folder.record.pop("check")
        estimates, band, profiles, draws, observed = read_fit_tables(folder)
        problem = None if g is None else _problem_again(record, g, observed)
        stored: dict[str, Any] = {"_checked": (band, found), "_band": (band, found["p_model"])}
        stored.update(_profiles=profiles, _observed=observed)
        return cls(record, estimates, problem, draws, stored=stored)

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        method = sentences.METHODS[self.record["fit"]["kind"]]
        method = f"{self.record['fit'].get('reading', '')} {method}".lstrip()
        if self.log_likelihood is not None:
            method += f" log L is {self.log_likelihood:.2f}."
        return [f"{method} Seed {self.record['settings']['seed']}.", *self.verdicts], (
            self.estimates.reset_index()
        )


def _problem_again(record: Record, g: Graph, observed: pd.DataFrame) -> Problem:
    differs = NetworkError("This is not the network of the stored fit: its fingerprint differs.")
    if Vertices(g).count != record["network"]["vertices"]:
        raise differs
    given = to_arguments(record["settings"], Vertices(g))
    options = {name: value for name, value in given.items() if name in OPTIONS}
    vertices, network, settings = prepare(
        g, given["rates"], given["engine"], given["supervisors"], options
    )
    if network.fingerprint != record["network"]["fingerprint"]:
        raise differs
    clock = Clock(given["steps"], time_format="number")
    steps = read_observations(observed, vertices, clock).only().observed(vertices.count)
    return Problem(vertices, network, settings, steps, tuple(given["free"]))
