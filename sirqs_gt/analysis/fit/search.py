"""The search for one cascade's rates, by the method that its observations call for."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit import approximate_bayes, hidden_ends
from sirqs_gt.analysis.fit.likelihood import Likelihood
from sirqs_gt.analysis.fit.problem import (
    CURVE,
    EXACT,
    HIDDEN_ENDS,
    SEARCH,
    Effort,
    Problem,
    seed_for,
)
from sirqs_gt.analysis.fit.profiles import Profiles
from sirqs_gt.analysis.fit.runs import open_counting
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.common.memory import require_memory
from sirqs_gt.errors import SettingError
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import whole_number

_BUDGET, _SMALLEST_BUDGET = 6000, 2000
_BUDGET_OF_A_RIDGE = 30_000  # A chain is slow to cross the ridge along which fading trades off.
_COUNT_BYTES, _SWEEP_BYTES = 32, 300


class Found(NamedTuple):
    """The estimates, what gives the posterior, and what a record says of the search."""

    estimates: pd.DataFrame
    posterior: Profiles | pd.DataFrame
    facts: dict[str, Any]


def read_budget(problem: Problem, budget: object) -> int | None:
    """Return the user's budget, checked, or the default of this kind of fit."""
    if problem.kind == EXACT:
        if budget is not None:
            raise SettingError("budget would be ignored: these data have an exact likelihood.")
        return None
    if budget is None:
        ridge = problem.kind == HIDDEN_ENDS and "fading" in problem.free
        budget = _BUDGET_OF_A_RIDGE if ridge else _BUDGET
    runs, steps = whole_number("budget", budget, least=_SMALLEST_BUDGET), problem.observed.steps
    each = _COUNT_BYTES * (steps + 1) if problem.kind == CURVE else 0
    require_memory(runs * (each + _SWEEP_BYTES), f"A budget of {runs:,} runs of {steps:,} steps")
    return runs


def budget_of_check(budget: int) -> int:
    """Return the part of a curve's budget that goes to fitting the background alone."""
    return budget // 5


def search_rates(problem: Problem, effort: Effort) -> Found:
    """Fit the free rates."""
    if effort.budget is None:
        profiles = Profiles(Likelihood([problem]), problem.free)
        facts: dict[str, Any] = {"log_likelihood": profiles.log_likelihood, "settled": True}
        return Found(estimates_table(problem.free, profiles.estimates()), profiles, facts)
    sample = _sample_by_runs if problem.kind == CURVE else _sample_by_chains
    draws, facts = sample(problem, effort, effort.budget)
    rows = np.quantile(draws, [0.5, 0.025, 0.975], axis=0).T.tolist()
    return Found(estimates_table(problem.free, rows), draws, {"log_likelihood": None, **facts})


def estimates_table(free: tuple[str, ...], rows: Any) -> pd.DataFrame:
    """Return the table of each free rate's estimate and the ends of its interval."""
    index = pd.Index(free, name="rate", dtype=object)
    return pd.DataFrame(rows, index, ["estimate", "low", "high"])


def _sample_by_chains(
    problem: Problem, effort: Effort, budget: int
) -> tuple[pd.DataFrame, dict[str, Any]]:
    with progress_bar(
        effort.progress, "fit", hidden_ends.total_sweeps(budget), "sweeps"
    ) as advance:
        threads = thread_count(effort.threads)
        draws, chains = hidden_ends.sample_rates(problem, budget, effort.seed, threads, advance)
    return draws, {"settled": chains.settled, **chains._asdict()}


def _sample_by_runs(
    problem: Problem, effort: Effort, budget: int
) -> tuple[pd.DataFrame, dict[str, Any]]:
    budget, seed = budget - budget_of_check(budget), effort.seed
    place = effort.threads, effort.scheduler
    with (
        open_counting(problem, seed_for(seed, SEARCH), budget, *place) as runner,
        progress_bar(
            effort.progress, "fit", approximate_bayes.total_runs(budget), "runs"
        ) as advance,
    ):
        draws, settled = approximate_bayes.sample_rates(
            problem.curve, problem.free, runner, budget, seed, advance
        )
    return draws, {"settled": settled}
