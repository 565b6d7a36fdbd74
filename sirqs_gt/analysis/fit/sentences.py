"""What a fit says of itself."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.checks import LEVEL, outside_band
from sirqs_gt.analysis.fit.convergence import FEWEST_EFFECTIVE_DRAWS, LARGEST_R_HAT
from sirqs_gt.analysis.fit.possible import can_spread_twice
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, HIDDEN_ENDS, Problem
from sirqs_gt.analysis.fit.scales import FADING, bounds, position_of
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import counted
from sirqs_gt.model.setup.parameters import SIRQS, unused_rates

METHODS = {
    EXACT: "Maximum likelihood, with 95% profile intervals.",
    HIDDEN_ENDS: "Posterior medians, with 95% credible intervals; the hidden ends were sampled.",
    CURVE: "Posterior medians, with 95% credible intervals, by approximate Bayesian computation.",
}
CURVE_TITLES = {
    "started": "people who have started",
    "spreaders": "spreaders",
    "new_spreaders": "new spreaders",
    "spells": "spells of each length",
}
TWICE = (
    "gamma2 is above 0, but the fit and its check take each spell as a person's only one. Where "
    "people did spread again, beta comes out too high. Give gamma2 as 0, or fit a curve."
)
OWN_ENDS = (
    "Each cascade is taken to end with its last row, which hides the silence after it. If all were "
    "watched for a fixed time, give that as --steps (steps=...)."
)
MISFIT = (
    "The model does not fit the data from which these rates come (see the fit's check), so do not "
    "rely on what follows from them."
)
_AT_BOUND = {
    ("fading", False): ", where fading_time has no effect",
    ("fading", True): (
        ", where the decay is exponential and only fading / fading_time counts. That bound, and "
        "not the data, is what limits fading_time from above"
    ),
}
_HOLD_ONE = " Report them together, and hold fading_time to compare the fading of several rumors."
_TRADE_OFF = 0.7  # A correlation at which one rate accounts for half of the other's variance.
_MOST_OF_RANGE = 0.7  # On the arcsine scale, where the prior's own interval spans 0.95.


def p_text(p: float) -> str:
    """Return a p value, with no more digits than mean something."""
    return f"p = {p:.2g}" if p >= 1e-6 else "p < 1e-6"


def unsettled(facts: Mapping[str, Any], budget: int | None) -> list[str]:
    """Say if a search by sampling fell short, and for chains by how much."""
    if facts["settled"] or budget is None:
        return []
    way_out = "Give a larger budget, or free fewer rates."
    if "r_hat" in facts:
        r_hat, draws = facts["r_hat"], facts["effective_draws"]
        enough = budget * max(2, 2 * FEWEST_EFFECTIVE_DRAWS / draws)
        way_out = (
            f"The chains reached an R-hat of {r_hat:.3f} and {draws // 1:,.0f} effective draws, "
            f"and need under {LARGEST_R_HAT} and at least {FEWEST_EFFECTIVE_DRAWS}. Try a budget "
            f"of {round(enough, -3):.0f}, or free fewer rates."
        )
    return [
        f"The search did not settle within its budget, so the intervals may be wrong. {way_out}"
    ]


def of_held(problem: Problem) -> list[str]:
    """Name the held rates on which the estimates depend, as a default is easily overlooked."""
    acting = ["beta", "xi", "mu", "background"]
    model = problem.settings.model
    if model != SIRQS or (problem.kind == CURVE and can_spread_twice(problem)):
        acting += ["theta", "gamma1", "gamma2", *model.rates]
    acting += FADING if "fading" in problem.free or problem.settings.rates.fading else ()
    held = {name: getattr(problem.settings.rates, name) for name in acting}
    told = [
        f"{name} {rate:.3g}" if isinstance(rate, float) else f"{name} by vertex"
        for name, rate in held.items()
        if name not in problem.free and name not in unused_rates(model)
    ]
    return [f"Held as given: {', '.join(told)}."] if told else []


def of_data(problem: Problem) -> list[str]:
    """Say what was observed, and for times how many fall too close to be told apart."""
    people, steps = counted(problem.network.vertices, "person", "people"), problem.observed.steps
    if problem.kind == CURVE:
        seen, title = int(np.isfinite(problem.curve.counts).sum()), CURVE_TITLES[problem.curve.name]
        return [f"A curve of {title} among {people}, observed at {seen} of steps 0 to {steps}."]
    first, later = problem.settings.spreaders.count, problem.later_starts
    shared = len(problem.exposures.same_step)
    return [
        f"Of {people}, {first:,} spread at step 0 and {later:,} more start by step {steps}.",
        f"{shared:,} of those {later:,} share their step with someone who could have told them."
        + (
            " Some will by chance; but if news travels within a step, beta is biased."
            if shared
            else ""
        ),
    ]


def of_band(check: pd.DataFrame, p: float, *, doubtful: bool) -> str:
    """Say whether the data lie inside the band, and if not, where.

    Where a posterior is `doubtful`, its medians together need not be rates that fit.
    """
    band = "the 95% band of runs at the fitted rates"
    if p > LEVEL:
        return f"The data lie inside {band} (p = {p:.2g})."
    places = [
        f"{CURVE_TITLES[name]}, at {_span(rows['step'], 'length' if name == 'spells' else 'step')}"
        for name, rows in outside_band(check).groupby("curve", sort=False)
    ]
    meaning = (
        "these estimates do not fit them, though with so little known of the rates others may"
        if doubtful
        else "the model does not fit them, so do not rely on its intervals and forecasts"
    )
    return f"The data lie outside {band} ({'; '.join(places)}; p = {p:.2g}): {meaning}."


def _span(steps: pd.Series, unit: str) -> str:
    first, last = steps.min(), steps.max()
    return f"{unit} {first}" if first == last else f"{len(steps)} {unit}s from {first} to {last}"


def of_contagion(kind: str, p: float, p_model: float) -> str:
    """Say whether the network explains more than the background alone."""
    test = f"({p_text(p)})"
    if p > LEVEL:
        return (
            f"The data do not show that the network explains more than the background alone {test}."
        )
    if kind == CURVE and p_model <= LEVEL:
        return (
            f"The background alone does not give this curve either {test}, so the check cannot "
            "say whether the network explains more."
        )
    why = ", whose best fit does not give this curve" if kind == CURVE else ""
    return f"The network explains more than the background alone{why} {test}."


def vague_rates(estimates: pd.DataFrame) -> list[str]:
    """Return the rates whose intervals span most of their range."""
    return [name for name in estimates.index if np.ptp(_ends(estimates, name)) > _MOST_OF_RANGE]


def _ends(estimates: pd.DataFrame, name: str) -> Array:
    return np.asarray(position_of(name, estimates.loc[name, ["low", "high"]].to_numpy()))


def cautions(problem: Problem, estimates: pd.DataFrame, draws: pd.DataFrame) -> list[str]:
    """Say where an estimate is less than it seems."""
    said = [TWICE] if problem.kind != CURVE and can_spread_twice(problem) else []
    for name, estimate in estimates["estimate"].items():
        ends = _ends(estimates, name)
        # A posterior's interval never holds a bound, but stops this near one that it leans on.
        slack = 0 if problem.kind == EXACT else 0.06 * (ends[1] - ends[0])
        if vague := name in vague_rates(estimates):
            said.append(f"The data say little of {name}: its interval spans most of its range.")
        for bound, gap in zip(bounds(name), (ends[0], 1 - ends[1]), strict=True):
            meaning = (
                _AT_BOUND.get((name, bool(bound)), "") if "fading_time" in problem.free else ""
            )
            if estimate == bound:
                said.append(f"The estimate of {name} lies on its bound, {bound:g}{meaning}.")
            elif gap <= slack and not vague:
                said.append(f"The data do not set {name} apart from its bound, {bound:g}{meaning}.")
    ranks = draws.rank().corr()
    for one, other in combinations(problem.free, 2):
        if abs(correlation := ranks.loc[one, other]) > _TRADE_OFF:
            said.append(
                f"{one} and {other} trade off (correlation {correlation:+.2f}): a larger {one} "
                f"with a {'larger' if correlation > 0 else 'smaller'} {other} fits about as well."
                + (_HOLD_ONE if {one, other} == set(FADING) else "")
            )
    return said
