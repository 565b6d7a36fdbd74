"""What to try when a fit fails its check, and whether fading would mend it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
from scipy import special

from sirqs_gt.analysis.fit.checks import LEVEL, band_of_runs, outside_band
from sirqs_gt.analysis.fit.likelihood import Likelihood
from sirqs_gt.analysis.fit.problem import CURVE, Effort, Problem
from sirqs_gt.analysis.fit.profiles import Profiles
from sirqs_gt.analysis.fit.refusals import refuse_untold_rates, why_untold
from sirqs_gt.analysis.fit.scales import FADING
from sirqs_gt.analysis.fit.search import search_rates
from sirqs_gt.analysis.fit.sentences import p_text
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.errors import ResourceError, SettingError

_CLEAR_FADING = 0.1  # A posterior never reaches 0, so this stands for being apart from it.


class SecondFit(NamedTuple):
    """A fit with more rates free. Only an exact likelihood gives a `gain` and its `p_gain`."""

    added: tuple[str, ...]
    is_better: bool
    p_model: float | None = None
    gain: float | None = None
    p_gain: float | None = None

    @property
    def passes(self) -> bool:
        """Whether the data then lie inside the band."""
        return self.p_model is not None and self.p_model > LEVEL


def try_fading(problem: Problem, log_likelihood: float | None, effort: Effort) -> SecondFit | None:
    """Fit again with fading free and, if that is not enough and costs little, fading_time too."""
    held = tuple(name for name in FADING if name not in problem.free)
    best = None
    for added in dict.fromkeys([held[:1]] if log_likelihood is None else [held[:1], held]):
        wider = _freeing(problem, *added)
        try:
            refuse_untold_rates(wider)
            tried = _fit_again(wider, added, log_likelihood, effort) if added else None
        except (SettingError, ResourceError):  # The data cannot tell it, or it is too much work.
            break
        if best is None or (tried and (tried.passes or tried.is_better > best.is_better)):
            best = tried
        if best is None or best.passes:
            break
    return best


def _freeing(problem: Problem, *names: str) -> Problem:
    return replace(problem, free=(*problem.free, *names))


def _fit_again(
    problem: Problem, added: tuple[str, ...], before: float | None, effort: Effort
) -> SecondFit:
    if before is None:
        estimates = search_rates(problem, effort).estimates
        rates = estimates["estimate"].to_dict()
        tried = SecondFit(added, "fading" in added and estimates["low"]["fading"] > _CLEAR_FADING)
    else:
        profiles = Profiles(Likelihood([problem]), problem.free)
        rates, gain = profiles.rates, max(0.0, profiles.log_likelihood - before)
        p = float(special.chdtrc(len(added), 2 * gain))
        tried = SecondFit(added, p <= LEVEL, gain=gain, p_gain=p)
        if not tried.is_better:
            return tried
    with progress_bar(effort.progress, "check", effort.replicates, "runs") as advance:
        tried = tried._replace(p_model=band_of_runs(problem.at(rates), effort, advance)[1])
    return tried._replace(is_better=bool(tried.is_better or tried.passes))


def advise(problem: Problem, band: pd.DataFrame, tried: SecondFit | None) -> list[str]:
    """Say what the second fit showed, and what else to try."""
    said = [] if tried is None else [_of_second_fit(problem.free, tried)]
    if tried is not None and tried.passes:
        return said
    model, ways = problem.settings.model, []
    likely = ["beta", "background", *(["mu"] * problem.can_be("mu")), *model.rates]
    likely += [] if tried else ["fading"]
    held = (name for name in likely if name not in problem.free)
    if names := [name for name in held if not why_untold(_freeing(problem, name), name)]:
        ways.append(f"freeing {' or '.join(names)}")
    if "spells" in outside_band(band)["curve"].to_numpy() and "mu" in problem.free:
        ways.append(
            "a curve of a model with more states, as one mu makes short spells the likeliest"
        )
    if problem.kind == CURVE:
        ways.append("naming the first spreaders (--spreaders-at)")
    elif len(problem.exposures.same_step):
        ways.append("shorter steps (--step-length)")
    ways.append("fitting one wave of the rumor at a time (--steps), as no rate can rise again")
    return [*said, f"What to try next: {'; '.join(ways)}."]


def _of_second_fit(free: tuple[str, ...], tried: SecondFit) -> str:
    freeing, rise = f"Freeing {' and '.join(tried.added)}", ""
    if tried.gain is not None and tried.p_gain is not None:
        rise = f" (log L rises by {tried.gain:.1f}, {p_text(tried.p_gain)})"
    if not tried.is_better or tried.p_model is None:
        return f"{freeing} would not fit better{rise}."
    where = "then lie inside" if tried.passes else "still lie outside"
    return (
        f"{freeing} would fit better{rise}, {'and' if tried.passes else 'but'} the data {where} "
        f"the band ({p_text(tried.p_model)}). Try --free {','.join((*free, *tried.added))}."
    )


def facts_of(tried: SecondFit | None) -> dict[str, Any]:
    """Return what a record keeps of a second fit."""
    facts: dict[str, Any] = {"fits_with": list(tried.added)} if tried and tried.passes else {}
    return facts | ({"p_fading": tried.p_gain} if tried and tried.p_gain is not None else {})
