"""The result of `fit`, fresh or from its folder."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.fit import advice, approximate_bayes, checks, sentences
from sirqs_gt.analysis.fit.cascades import row_of, table_of
from sirqs_gt.analysis.fit.forecast_result import Forecast
from sirqs_gt.analysis.fit.forecasting import run_forecast
from sirqs_gt.analysis.fit.observations import Cascade
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, Effort, Problem
from sirqs_gt.analysis.fit.profiles import Profiles
from sirqs_gt.analysis.fit.search import budget_of_check, search_rates
from sirqs_gt.analysis.fit.stored import (
    effort_of,
    read_fit_tables,
    record_of,
    recorded_cascades,
    recorded_problem,
)
from sirqs_gt.analysis.progress import Advance, progress_bar
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.analysis.storage.saving import Stored, stored_or_made
from sirqs_gt.common.memory import require_room_for_runs
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import number, whole_number
from sirqs_gt.model.setup.options import Who
from sirqs_gt.model.setup.parameters import Parameters, rates_of, unused_rates, with_caution
from sirqs_gt.networks.messages import listed, quoted


@dataclass(frozen=True)
class _Caution:
    """Tells whoever builds on a fit if it failed its check."""

    fits: Callable[[], bool]

    def __call__(self) -> None:
        if not self.fits():
            notify(sentences.MISFIT)

    def __reduce__(self) -> tuple[Any, ...]:
        """Let pickled rates carry the verdict, and not the whole fit."""
        return _Caution, (partial(bool, self.fits()),)


class Fit(Stored):
    """The rates of an observed cascade, or of many, as `fit` returns them.

    The check of the fit takes runs of the process, so it is made when it is first needed.

    Attributes
    ----------
    estimates : DataFrame
        For each free `rate`, its `estimate`, with a 95% interval from `low` to `high`.
    rates : Parameters
        The rates at the estimates. An analysis that is given them warns if the check failed.
    log_likelihood : float or None
        Its maximum, or None where there is no exact likelihood.
    record : dict
        The settings at the estimates, the observations in steps, the versions and the network's
        fingerprint, for `repeat`.

    Examples
    --------
    >>> import pandas as pd, sirqs_gt as sq
    >>> seen = pd.DataFrame({"name": ["0", "1", "2", "3"], "start": [0, 1, 1, 3]})
    >>> held = sq.Parameters(xi=1, mu=0, gamma2=0)
    >>> found = sq.fit(sq.load_network("karate"), seen, held, steps=4, seed=1)
    >>> len(found.forecast(3, replicates=10, seed=1).curves())
    4
    """

    FILES = ("estimates.csv", "check.csv", "profiles.csv", "draws.csv", "observed.csv", "fit.json")
    _FORMAT, _OUTDATES = "fit", ("by_cascade.csv",)

    def __init__(
        self,
        record: Record,
        estimates: pd.DataFrame,
        problem: Problem | None,
        posterior: Profiles | pd.DataFrame,
        effort: Effort,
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
        self.rates: Parameters = with_caution(self.model.parameters(**rates), _Caution(self._fits))
        self._given, self._posterior, self._effort = problem, posterior, effort
        self._stored = stored or {}
        self._band: tuple[pd.DataFrame, float] | None = self._stored.get("_band")

    @classmethod
    def _make(
        cls, problem: Problem, cascades: Mapping[str, Cascade], effort: Effort, about: Record
    ) -> Fit:
        """Fit a problem that has passed the refusals."""
        estimates, posterior, facts = search_rates(problem, effort)
        for sentence in sentences.unsettled(facts, effort.budget):
            notify(sentence)
        fitted = problem.at(estimates["estimate"].to_dict())
        record = record_of(fitted, cascades, effort, {**about, **facts})
        # The check comes later, when the user's cluster may be gone.
        return cls(record, estimates, fitted, posterior, replace(effort, scheduler=None))

    @property
    def _problem(self) -> Problem:
        if self._given is None:
            raise SettingError(
                "That needs the network. Open the fit with it, as load_result(folder, g)."
            )
        return self._given

    @cached_property
    def _cascades(self) -> dict[str, Cascade]:
        return recorded_cascades(self.record)

    @stored_or_made
    def draws(self) -> pd.DataFrame:
        """Draws from the posterior, with a column for each free rate. They show its trade-offs.

        For the shared rates of many cascades, they are the estimates from the resampled cascades.
        """
        if isinstance(self._posterior, Profiles):
            return self._posterior.draws(self._effort.seed)
        return self._posterior

    @stored_or_made
    def _profiles(self) -> pd.DataFrame | None:
        return self._posterior.table() if isinstance(self._posterior, Profiles) else None

    @stored_or_made
    def _observed(self) -> pd.DataFrame:
        return self._problem.observed.table(self._problem.vertices)

    def _band_of_runs(self, advance: Advance) -> tuple[pd.DataFrame, float]:
        """Return the band and the data's p, which the check and the forecasts share."""
        if self._band is None:
            self._band = checks.band_of_runs(self._problem, self._effort, advance)
        else:
            advance(self._effort.replicates)
        return self._band

    @stored_or_made
    def _checked(self) -> tuple[pd.DataFrame, Record]:
        problem, effort = self._problem, self._effort
        curve, count = problem.kind == CURVE, effort.replicates
        budget = budget_of_check(effort.budget or 0)
        has_rumor = "background" not in unused_rates(self.model)
        total = count + (count + approximate_bayes.total_runs(budget) if curve and has_rumor else 0)
        with progress_bar(effort.progress, "check", total, "runs") as advance:
            band, p = self._band_of_runs(advance)
            found: Record = {"p_model": p}
            if not curve:
                found["p_background_alone"] = checks.contagion_in_times(problem)
            elif has_rumor:
                found["p_background_alone"] = checks.contagion_in_curve(
                    problem, budget, effort, advance
                )
        failed = p <= checks.LEVEL
        tried = advice.try_fading(problem, self.log_likelihood, effort) if failed else None
        doubtful = problem.kind != EXACT and bool(sentences.vague_rates(self.estimates))
        verdicts = [
            *sentences.of_data(problem),
            *sentences.of_held(problem),
            sentences.of_band(band, p, doubtful=doubtful),
            *(advice.advise(problem, band, tried) if failed else ()),
            *(
                [sentences.of_contagion(problem.kind, found["p_background_alone"], p)]
                if has_rumor
                else []
            ),
            *sentences.unsettled(self.record["fit"], effort.budget),
            *sentences.cautions(problem, self.estimates, self.draws),
        ]
        return band, {**found, **advice.facts_of(tried), "verdicts": verdicts}

    def _fits(self) -> bool:
        """Tell whether the data lie inside the band, without the rest of the check."""
        show = self._effort.progress if self._band is None else False
        with progress_bar(show, "check", self._effort.replicates, "runs") as advance:
            return self._band_of_runs(advance)[1] > checks.LEVEL

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self))  # A copy, as pickling the rates may make the check.

    @property
    def check(self) -> pd.DataFrame:
        """By `curve` and `step`: what was `observed`, and the runs' `low`, `median` and `high`.

        With many cascades it has each `cascade`, in the band of its own rates.
        """
        return self._checked[0]

    @property
    def verdicts(self) -> list[str]:
        """Sentences on the data, the check, the background alone, and whatever calls for care."""
        return list(self._checked[1]["verdicts"])

    @property
    def p_values(self) -> dict[str, float]:
        """The p values of the check. One of 0.05 or less speaks against what it names.

        `p_model` is that of the model, and `p_background_alone` that of no contagion. After a
        failed exact fit, `p_fading` is that of holding the fading. With many cascades,
        `p_equal_rates` is that of their all having the same rates.
        """
        return {name: p for name, p in self._checked[1].items() if name.startswith("p_")}

    @cached_property
    def by_cascade(self) -> pd.DataFrame:
        """A row for each `cascade`, fitted alone.

        It has the `steps`, the `starts`, each free rate with its interval (as `beta`, `beta_low`
        and `beta_high`), the `log_likelihood`, the p values and the `verdict`.
        """
        row = row_of(self.estimates, self.log_likelihood, self._checked[1])
        starts = self._observed.get("start", self._observed.get("new_spreaders"))
        row["steps"] = self.record["settings"]["steps"]
        if starts is not None:
            row["starts"] = len(starts) if starts.name == "start" else int(starts.sum())
        return table_of({next(iter(self._cascades), ""): row}, self.estimates.index)

    def cascade(self, name: str) -> Fit:
        """Return the fit of one cascade alone, to print, plot or forecast.

        Parameters
        ----------
        name
            Its name in the column `cascade`.

        Returns
        -------
        Fit
            The fit that its row of `by_cascade` describes.

        Examples
        --------
        >>> import pandas as pd, sirqs_gt as sq
        >>> seen = pd.DataFrame({"cascade": list("aaabb"), "name": list("01203")})
        >>> seen["start"], held = [0, 1, 2, 0, 1], sq.Parameters(xi=1, mu=0, gamma2=0)
        >>> found = sq.fit(sq.load_network("karate"), seen, held, steps=2, seed=1)
        >>> list(found.cascade("a").estimates.index)
        ['beta']
        """
        self._named(name)
        return self

    def _named(self, name: object) -> Cascade:
        if str(name) not in self._cascades:
            known = listed(self._cascades, most=3) if any(self._cascades) else "no named cascades"
            raise SettingError(
                f"There is no cascade {quoted(name)}.{suggest(str(name), self._cascades)} The fit "
                f"has {known}."
            )
        return self._cascades[str(name)]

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
        """Run on from the last observed step.

        Each replicate draws its own rates, and whatever the observations hide of the last state.

        Parameters
        ----------
        steps : int
            How many steps to go on.
        supervisors : int, float, str or list, optional
            New supervisors, as in `simulate`. By default the fit's own stay where they are.
        replicates, seed, threads, containment, progress
            These are as in `simulate`.
        **options
            `events`, `supervisor_placement`, and the options of supervision such as `patrol` and
            `start_step`. Their steps count from the last observed one. The fit's `observer` goes on
            unless another is given, and its `state.step` counts on.

        Returns
        -------
        Result
            Its step 0 is the last observed step, and the bands of its `curves` and `summary` hold
            that share of the runs. It also has the table `counts`, which `plot_forecast` draws: the
            observed curve, the forecast and any later data.
        """
        steps = whole_number("steps", steps, least=1)
        replicates = whole_number("replicates", replicates, least=1)
        require_room_for_runs(replicates, steps)
        forecast = run_forecast(
            self._problem,
            self.draws,
            self._cascades,
            supervisors,
            options,
            steps=steps,
            replicates=replicates,
            seed=choose_seed(seed),
            containment=number("containment", containment),
            threads=thread_count(threads),
            progress=progress,
        )
        forecast.record["forecast"]["fits"] = self._fits()
        _Caution(self._fits)()
        return forecast

    def _steps_ahead(self) -> int:
        """Return the steps to the end of any later data, or else as many as were observed."""
        steps = int(self.record["settings"]["steps"])
        ends = (
            each.columns.get("start", each.keys).max(initial=0) for each in self._cascades.values()
        )
        return max(0, int(max(ends, default=0)) - steps) or steps

    def _contents(self) -> list[Any]:
        tables = [self.check, self._profiles, self.draws, self._observed]
        return [self.estimates.reset_index(), *tables, self._record_with_check()]

    def _record_with_check(self) -> Record:
        record = {**self.record, "check": self._checked[1]}
        if "observed" in record:  # It is long, and so goes last.
            record["observed"] = record.pop("observed")
        return record

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Fit:
        record, found = folder.record, folder.record.pop("check")
        estimates, band, profiles, draws, observed = read_fit_tables(folder)
        placed = {**record, "folder": folder.path}
        problem = None if g is None else recorded_problem(placed, g, {})[0]
        stored: dict[str, Any] = {"_checked": (band, found), "_band": (band, found["p_model"])}
        stored.update(_profiles=profiles, _observed=observed)
        return cls(record, estimates, problem, draws, effort_of(record), stored)

    def _method(self) -> str:
        return sentences.METHODS[self.record["fit"]["kind"]]

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        method = f"{self.record['fit'].get('reading') or ''} {self._method()}".lstrip()
        if self.log_likelihood is not None:
            method += f" log L is {self.log_likelihood:.2f}."
        return [f"{method} Seed {self.record['settings']['seed']}.", *self.verdicts], (
            self.estimates.reset_index()
        )
