"""Whether Markov chains have settled, by the diagnostics of Vehtari et al. (2021)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from sirqs_gt.common.arrays import Array

LARGEST_R_HAT, FEWEST_EFFECTIVE_DRAWS = 1.01, 400


class Convergence(NamedTuple):
    """The worst over all rates, and over the bulk and the tails of each."""

    r_hat: float
    effective_draws: float

    @property
    def settled(self) -> bool:
        """Whether the chains agree, and have enough draws for an interval."""
        return self.r_hat < LARGEST_R_HAT and self.effective_draws >= FEWEST_EFFECTIVE_DRAWS


def convergence(draws: Array) -> Convergence:
    """Judge draws by chain, sweep and rate."""
    half = draws.shape[1] // 2
    r_hats: list[float] = []
    sizes: list[float] = []
    for each in np.moveaxis(np.concatenate([draws[:, :half], draws[:, -half:]]), 2, 0):
        bulk, folded = _normal_scores(each), _normal_scores(np.abs(each - np.median(each)))
        r_hats += [_r_hat(bulk), _r_hat(folded)]
        tails = (1.0 * (each <= end) for end in np.quantile(each, [0.05, 0.95]))
        sizes += map(_effective_draws, (bulk, *tails))
    return Convergence(round(max(r_hats), 4), round(min(sizes), 1))


def _normal_scores(chains: Array) -> Array:
    ranks = pd.Series(chains.ravel()).rank().to_numpy().reshape(chains.shape)
    return np.asarray(special.ndtri((ranks - 3 / 8) / (chains.size + 1 / 4)))


def _variances(chains: Array) -> tuple[float, float]:
    """Return the variance within chains, and that of the posterior as all chains estimate it."""
    within = chains.var(axis=1, ddof=1).mean()
    pooled = chains.var(axis=1).mean() + chains.mean(axis=1).var(ddof=1)
    return max(float(within), 1e-12), max(float(pooled), 1e-12)


def _r_hat(chains: Array) -> float:
    within, pooled = _variances(chains)
    return float(np.sqrt(pooled / within))


def _effective_draws(chains: Array) -> float:
    length, (within, pooled) = chains.shape[1], _variances(chains)
    power = np.abs(np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariances = np.fft.irfft(power.mean(axis=0))[: length - length % 2] / length
    correlations = np.append(1, 1 - (within - covariances[1:]) / pooled)
    # Geyer's rule: sums of neighbouring lags fall and stay positive, until noise takes over.
    pairs = np.minimum.accumulate(correlations.reshape(-1, 2).sum(axis=1)).clip(0)
    return float(chains.size / max(2 * pairs.sum() - 1, 1 / np.log10(chains.size)))
