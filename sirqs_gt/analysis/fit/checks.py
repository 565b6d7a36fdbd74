"""Does the model fit, and does the network explain more than the background alone?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np
import pandas as pd
from scipy import special

from sirqs_gt.analysis.fit import approximate_bayes
from sirqs_gt.analysis.fit.first_spells import draw_first_spells
from sirqs_gt.analysis.fit.likelihood import Likelihood
from sirqs_gt.analysis.fit.observations import Curve
from sirqs_gt.analysis.fit.peaks import Surface
from sirqs_gt.analysis.fit.problem import (
    BACKGROUND_ALONE,
    CHECK,
    HIDDEN_ENDS,
    Effort,
    Problem,
    generator,
    seed_for,
)
from sirqs_gt.analysis.fit.runs import open_counting, run_at
from sirqs_gt.analysis.fit.scales import FADING
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import require_room_for_runs
from sirqs_gt.common.tables import labels

LEVEL = 0.05
RUNS_IN_BATCH = 20
BAND_COLUMNS = ("curve", "step", "observed", "low", "median", "high")


def band_of_runs(problem: Problem, effort: Effort, advance: Advance) -> tuple[pd.DataFrame, float]:
    """Return the observed curves beside the band of runs at its rates, and the data's p.

    The band is a global envelope: 95% of the runs stay inside it at every observed step of every
    curve. A band made step by step would be left somewhere by most runs.
    """
    observed, steps = problem.observed, problem.observed.steps
    problem = problem if isinstance(observed, Curve) else problem.at({"gamma2": 0})
    mu, people = np.asarray(problem.settings.rates.mu), problem.network.vertices
    replicates, seed = effort.replicates, effort.seed
    require_room_for_runs(replicates, steps)
    if problem.is_one_of_many:
        runs = draw_first_spells(problem, seed_for(seed, CHECK), replicates)
        advance(replicates)
    else:
        each = min(RUNS_IN_BATCH, max(1, 2**21 // people))
        with open_counting(problem, seed_for(seed, CHECK), replicates, effort.threads) as runner:
            runs = run_at(runner, repeat({}), each, range(replicates), advance)

    def by_step(times: Array) -> Array:
        return np.bincount(times, minlength=steps + 2)[: steps + 1]

    if isinstance(observed, Curve):
        curves = {observed.name: (observed.counts, runs[observed.name])}
    else:
        started = by_step(observed.start).cumsum()
        curves = {"started": (started, runs["new_spreaders"].cumsum(axis=1))}
        if observed.end is not None and np.any(mu):
            curves["spreaders"] = (started - by_step(observed.end).cumsum(), runs["spreaders"])
            lengths = (observed.end - observed.start)[observed.end <= steps]
            drawn = _spell_lengths(observed.start, mu, steps, replicates, seed)
            curves["spells"] = (by_step(lengths), np.array(list(map(by_step, drawn))))
    data, simulated = (np.hstack(each) for each in zip(*curves.values(), strict=True))
    band, p = _envelope(data, simulated)
    names = [name for name in curves for _ in range(steps + 1)]
    table = {"curve": labels(names, len(names)), "step": np.arange(len(names)) % (steps + 1)}
    band["high"] = np.minimum(band["high"], people)
    return pd.DataFrame({**table, "observed": data.astype(float), **band}), p


def outside_band(band: pd.DataFrame) -> pd.DataFrame:
    """Return the rows at which the data leave the band."""
    return band[(band["observed"] < band["low"]) | (band["observed"] > band["high"])]


def _spell_lengths(
    start: Array, mu: Array, steps: int, replicates: int, seed: int
) -> Iterator[Array]:
    """Yield, for each run, the lengths of the spells that end in time, given the real starts."""
    random, started = generator(seed, CHECK).random, start <= steps
    with np.errstate(divide="ignore"):
        scale = np.broadcast_to(1 / np.abs(np.log1p(-mu)), len(start))[started]
    for _ in range(replicates):
        lengths = 1 + np.floor(-np.log(random(len(scale))) * scale)
        yield lengths[start[started] + lengths <= steps].astype(int)


def _envelope(data: Array, runs: Array) -> tuple[dict[str, Array], float]:
    """Rank each curve by its largest deviation, in units of the runs' spread on that side."""
    # The data count towards the spread as each run does, or they would seem to deviate more.
    curves = np.vstack([np.where(np.isnan(data), np.median(runs, axis=0), data), runs])
    low, median, high = np.quantile(curves, [LEVEL / 2, 0.5, 1 - LEVEL / 2], axis=0)
    below, above = median - low + 1, high - median + 1  # One person more, as runs may all agree.
    deviations = np.maximum((median - curves) / below, (curves - median) / above)
    largest = deviations[:, np.isfinite(data)].max(axis=1).round(9)
    limit = np.sort(largest[1:])[-int(LEVEL * len(curves))] + 1e-9
    band = {
        "low": np.maximum(np.ceil(median - limit * below), 0),
        "median": median,
        "high": np.floor(median + limit * above),
    }
    return band, float(np.mean(largest >= largest[0]))


def contagion_in_times(problem: Problem) -> float:
    """Return the p of the likelihood ratio of beta and background against the background alone.

    Hidden ends play no part without contagion, so any rule for them gives a valid test. Spells of
    1, 2, 4, ... steps are tried, and Bonferroni's factor pays for the choice.
    """
    spells = problem.spells
    ends = [spells.ends_or_never]
    if problem.kind == HIDDEN_ENDS:
        ends += [spells.start + 2**power for power in range(spells.steps.bit_length() - 1)]
    gains, fading = [], [name for name in FADING if name in problem.free]
    for end in ends:
        both = Surface(Likelihood.with_ends(problem, end), ("beta", "background", *fading), {})
        gains.append(both.highest().value - both.holding("beta", 0.0).highest().value)
    # beta cannot fall below 0, so the test has one side.
    p = special.ndtr(-np.sqrt(2 * max(gains))) if max(gains) > 1e-6 else 1.0
    return float(min(1.0, len(ends) * p))


def contagion_in_curve(problem: Problem, budget: int, effort: Effort, advance: Advance) -> float:
    """Return the curve's p among runs of the background alone, fitted with the other free rates."""
    kept = (name for name in problem.free if name not in ("beta", "xi", "w_p", "background"))
    settings, seed = (
        problem.settings_at({"beta": 0, "xi": 0}),
        seed_for(effort.seed, BACKGROUND_ALONE),
    )
    alone = replace(problem, settings=settings, free=("background", *kept))
    with open_counting(alone, seed, budget, effort.threads) as runner:
        draws, _ = approximate_bayes.sample_rates(
            problem.curve, alone.free, runner, budget, seed, advance
        )
    return band_of_runs(alone.at(draws.median().to_dict()), replace(effort, seed=seed), advance)[1]
