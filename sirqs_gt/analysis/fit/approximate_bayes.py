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
from sirqs_gt.analysis.fit.problem import SEARCH, as_rates, from_arcsine, generator, to_arcsine
from sirqs_gt.analysis.fit.runs import run_at
from sirqs_gt.analysis.parallel.cells import Runner
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.arrays import Array

_PILOTS, _PILOT_SHARE = 6, 0.05
# Runs at equal rates share a batch, which makes each several times cheaper.
_RUNS_IN_PILOT, _RUNS_AT_LAST = 2, 10
_BLOCKS, _FOLDS = 12, 10
_LEFT_OUT = 1e-4  # Of a normal posterior, by the next round's region.


class _Region(NamedTuple):
    """An ellipsoid: the image of the unit ball under `axes`, moved to `centre`."""

    centre: Array
    axes: Array

    @classmethod
    def around(cls, draws: Array) -> _Region:
        count = draws.shape[1]
        spread = np.atleast_2d(np.cov(draws.T)) + 1e-12 * np.eye(count)
        axes = linalg.cholesky(spread * special.chdtri(count, _LEFT_OUT), lower=True)
        # Rounded, so that the last digits of a linear algebra library cannot change the runs.
        return cls(draws.mean(axis=0).round(8), axes.round(8))

    def draw(self, count: int, random: Callable[[Any], Array]) -> Array:
        found = np.empty((0, len(self.centre)))
        while len(found) < count:
            ball = 2 * random((4096, len(self.centre))) - 1
            tried = self.centre + ball[(ball**2).sum(axis=1) <= 1] @ self.axes.T
            found = np.concatenate([found, tried[((tried > 0) & (tried < 1)).all(axis=1)]])
        return found[:count]

    def holds(self, draws: Array) -> Array:
        return np.asarray((linalg.solve(self.axes, (draws - self.centre).T) ** 2).sum(axis=0) <= 1)


def rounds_within(budget: int) -> list[tuple[int, int]]:
    """Return how many sets of rates each round tries, and with how many runs each."""
    pilot = int(budget * _PILOT_SHARE) // _RUNS_IN_PILOT
    last = (budget - _PILOTS * pilot * _RUNS_IN_PILOT) // _RUNS_AT_LAST
    return [(pilot, _RUNS_IN_PILOT)] * _PILOTS + [(last, _RUNS_AT_LAST)]


def total_runs(budget: int) -> int:
    """Return how many runs `sample_rates` takes."""
    return sum(sets * each for sets, each in rounds_within(budget))


def sample_rates(
    curve: Curve, free: tuple[str, ...], runner: Runner, budget: int, seed: int, advance: Advance
) -> tuple[pd.DataFrame, bool]:
    """Return draws from the posterior, and whether the last round's region suited them."""
    random, done = generator(seed, SEARCH).random, 0
    draws: Array | None = None
    for sets, each in rounds_within(budget):
        if draws is None:
            tried = random((sets, len(free)))
        else:
            region = _Region.around(draws)
            tried = region.draw(sets, random)
        rates = [dict(zip(free, row, strict=True)) for row in as_rates(free, tried).tolist()]
        runs = run_at(runner, rates, each, done, advance)[curve.name]
        done += len(runs)
        features = _features(np.vstack([curve.counts, runs]), curve)
        folds = np.arange(sets).repeat(each) % _FOLDS
        draws = _posterior(tried.repeat(each, axis=0), features[1:] - features[0], folds)
    assert draws is not None
    still_narrowing = (tried.std(axis=0) > 6 * draws.std(axis=0)).any()
    settled = region.holds(draws).mean() > 0.98 and not still_narrowing
    return pd.DataFrame(as_rates(free, draws), columns=list(free)), bool(settled)


def _features(curves: Array, observed: Curve) -> Array:
    """Return the roots of the counts in blocks of observed steps, and of their running totals."""
    seen = 1 + np.flatnonzero(~np.isnan(observed.counts[1:]))
    blocks = np.array_split(seen, min(_BLOCKS, len(seen)))
    sums = np.column_stack([curves[:, block].sum(axis=1) for block in blocks])
    return np.sqrt(np.hstack([sums, sums.cumsum(axis=1)]))


def _posterior(positions: Array, differences: Array, folds: Array) -> Array:
    """Return draws, from runs at these positions whose features differ so from the data's."""
    near = _nearest(differences, 0.5)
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
