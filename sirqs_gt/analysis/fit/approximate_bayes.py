"""A curve: approximate Bayesian computation (ABC), with summaries that are learnt from the runs.

This is Fearnhead and Prangle's semi-automatic ABC with a local linear adjustment. Pilot rounds
narrow the region in which rates are drawn from the prior, and the last round gives the posterior.
Rates are drawn, and regressed, on the arcsine scale.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, special

from sirqs_gt.analysis.fit.observations import Curve
from sirqs_gt.analysis.fit.problem import SEARCH, generator
from sirqs_gt.analysis.fit.runs import run_at
from sirqs_gt.analysis.fit.scales import as_rates, from_arcsine, to_arcsine
from sirqs_gt.analysis.parallel.cells import Runner
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.common.arrays import Array

_EARLY_PILOTS, _MOST_PILOTS, _PILOTS_IN_BUDGET = 4, 10, 20
# Runs at equal rates share a batch, which makes each several times cheaper.
_RUNS_IN_PILOT, _RUNS_AT_LAST = 2, 10
_BLOCKS, _FOLDS = 12, 10
# The share of a normal posterior that the next round's region leaves out. Early pilots must close
# in on the data, and later ones widen again whatever those cut off.
_LEFT_OUT_AT_FIRST, _LEFT_OUT = 0.05, 1e-4


class _Region(NamedTuple):
    """An ellipsoid: the image of the unit ball under `axes`, moved to `centre`."""

    centre: Array
    axes: Array

    @classmethod
    def around(cls, draws: Array, left_out: float = _LEFT_OUT) -> _Region:
        count = draws.shape[1]
        spread = np.atleast_2d(np.cov(draws.T)) + 1e-12 * np.eye(count)
        axes = linalg.cholesky(spread * special.chdtri(count, left_out), lower=True)
        # Rounded, so that the last digits of a linear algebra library cannot change the runs.
        return cls(draws.mean(axis=0).round(8), axes.round(8))

    def draw(self, count: int, random: Callable[[Any], Array]) -> Array:
        found = np.empty((0, len(self.centre)))
        while len(found) < count:
            ball = 2 * random((4096, len(self.centre))) - 1
            tried = self.centre + ball[(ball**2).sum(axis=1) <= 1] @ self.axes.T
            found = np.concatenate([found, tried[((tried > 0) & (tried < 1)).all(axis=1)]])
        return found[:count]

    def suits(self, draws: Array, slack: float) -> bool:
        """Tell whether it holds these draws, and is at most `slack` times wider than they need."""
        distances = (linalg.solve(self.axes, (draws - self.centre).T) ** 2).sum(axis=0)
        needed = np.diag(self.around(draws).axes)
        return bool((distances <= 1).mean() > 0.98 and (np.diag(self.axes) < slack * needed).all())


def total_runs(budget: int) -> int:
    """Return how many runs `sample_rates` takes."""
    return budget - budget % _RUNS_AT_LAST


def sample_rates(
    curve: Curve, free: tuple[str, ...], runner: Runner, budget: int, seed: int, advance: Advance
) -> tuple[pd.DataFrame, bool]:
    """Return draws from the posterior, and whether the last round's region suited them."""
    random, done = generator(seed, SEARCH).random, 0

    def run(tried: Array, each: int) -> tuple[Array, Array, Array]:
        nonlocal done
        rates = [dict(zip(free, row, strict=True)) for row in as_rates(free, tried).tolist()]
        runs = run_at(runner, rates, each, range(done, done + each * len(rates)), advance)
        done += each * len(rates)
        features = _features(np.vstack([curve.counts, runs[curve.name]]), curve)
        folds = np.arange(len(tried)).repeat(each) % _FOLDS
        return tried.repeat(each, axis=0), features[1:] - features[0], folds

    sets = total_runs(budget // _PILOTS_IN_BUDGET) // _RUNS_IN_PILOT
    pilots = [run(random((sets, len(free))), _RUNS_IN_PILOT)]
    region = _Region.around(_posterior(*pilots[0]), _LEFT_OUT_AT_FIRST)
    while len(pilots) < _MOST_PILOTS:
        pilots.append(run(region.draw(sets, random), _RUNS_IN_PILOT))
        positions, differences, folds = map(np.concatenate, zip(*pilots, strict=True))
        draws = _posterior(positions, differences, folds, 0.75 / len(pilots))
        early = len(pilots) < _EARLY_PILOTS
        before, region = region, _Region.around(draws, _LEFT_OUT_AT_FIRST if early else _LEFT_OUT)
        if len(pilots) > _EARLY_PILOTS and before.suits(draws, slack=1.4):
            break
    draws = _posterior(*run(region.draw((budget - done) // _RUNS_AT_LAST, random), _RUNS_AT_LAST))
    return pd.DataFrame(as_rates(free, draws), columns=list(free)), region.suits(draws, slack=3)


def _features(curves: Array, observed: Curve) -> Array:
    """Return the roots of the counts in blocks of observed steps, and of their running totals."""
    seen = 1 + np.flatnonzero(~np.isnan(observed.counts[1:]))
    blocks = np.array_split(seen, min(_BLOCKS, len(seen)))
    sums = np.column_stack([curves[:, block].sum(axis=1) for block in blocks])
    return np.sqrt(np.hstack([sums, sums.cumsum(axis=1)]))


def _posterior(positions: Array, differences: Array, folds: Array, share: float = 0.5) -> Array:
    """Return draws, from runs at these positions whose features differ so from the data's."""
    near = _nearest(differences, share)
    positions, differences, folds = positions[near], differences[near], folds[near]
    # Each summary is an estimate of a rate, less the data's. It is learnt from the other folds,
    # as a regression would flatter the runs that it has seen.
    summaries = np.empty_like(positions)
    for fold in np.unique(folds):
        own = folds == fold
        summaries[own] = differences[own] @ _slopes(differences[~own], positions[~own], 0.01)
    summaries /= (positions - summaries).std(axis=0) + 1e-12
    near = _nearest(summaries, 0.5)
    positions, summaries = positions[near], summaries[near]
    adjusted = positions - summaries @ _slopes(summaries, positions, 1e-6)
    return np.asarray(to_arcsine(from_arcsine(adjusted)))


def _nearest(differences: Array, share: float) -> Array:
    """Return which rows are the share nearest to 0, with all that tie with them."""
    distances = (differences**2).sum(axis=1).round(8)
    return np.asarray(distances <= np.sort(distances)[int(share * len(distances))])


def _slopes(inputs: Array, outputs: Array, ridge: float) -> Array:
    """Return the slopes of a ridge regression, which gives none to an input that hardly varies."""
    centred = inputs - inputs.mean(axis=0)
    spread = centred.T @ centred + ridge * len(inputs) * np.eye(inputs.shape[1])
    return np.asarray(np.linalg.solve(spread, centred.T @ outputs))
