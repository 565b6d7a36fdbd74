"""The maximum of the exact likelihood, its profile intervals, and draws from its posterior."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from sirqs_gt.analysis.fit.likelihood import Likelihood
from sirqs_gt.analysis.fit.peaks import IMPOSSIBLE, Peak, Surface
from sirqs_gt.analysis.fit.problem import SEARCH, generator
from sirqs_gt.analysis.fit.scales import FADING, as_positions, as_rates, position_of, rate_at
from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.parameters import Parameters

OF_STARTS = ("beta", "background", *FADING)
DROP_95 = float(special.ndtri(0.975) ** 2 / 2)  # Half of the 95% point of chi-squared.
_DROP_PLOTTED, _POINTS_PLOTTED = 7.0, 41
_CANDIDATES, _DRAWS = 4000, 1000
_WALKERS, _WARM_UP_MOVES, _MOVES_BETWEEN = 100, 100, 10


class Profiles:
    """The exact fit. Starts and ends share no rate, so each part is maximised alone."""

    def __init__(self, likelihood: Likelihood, free: tuple[str, ...]) -> None:
        self.likelihood, self.free = likelihood, free
        starts = Surface(likelihood, tuple(name for name in OF_STARTS if name in free), {})
        self._parts = [(starts, starts.highest())]
        if "mu" in free:
            ends = Surface(likelihood, ("mu",), {})
            self._parts.append((ends, ends.highest()))
        self.rates = {name: rate for _, peak in self._parts for name, rate in peak.rates.items()}
        if self.rates.get("fading") == 0 and "fading_time" in free:  # Any value fits as well.
            self.rates["fading_time"] = Parameters.fading_time
        held = 0.0 if "mu" in free else float(likelihood.of_ends({}))
        self.log_likelihood = sum(peak.value for _, peak in self._parts) + held
        if self.log_likelihood <= IMPOSSIBLE:
            raise SettingError(
                "The observations are impossible at the rates that are held: one of them is 1, "
                "but what it makes certain did not happen. Lower it, or free it."
            )
        self._found: dict[str, list[Peak]] = {name: [] for name in free}

    def drop(self, name: str, rate: float) -> float:
        """Return how far log L falls with one rate held here, and the others at their best."""
        surface, top = self._parts[name == "mu"]
        near, others = None, surface.holding(name, rate)
        if self.likelihood.fades:  # The search goes on from the nearest point of the profile.
            position = position_of(name, rate)
            known = [top, *self._found[name]]
            near = min(known, key=lambda peak: abs(position_of(name, peak.rates[name]) - position))
        peak = others.highest(near)
        if near and top.value - peak.value < 2 * _DROP_PLOTTED:
            self._found[name].append(peak)
        return max(0.0, top.value - peak.value)

    def interval(self, name: str, drop: float = DROP_95) -> tuple[float, float]:
        """Return the rates on either side at which the profile has fallen this far, or bounds."""

        @cache
        def excess(position: float) -> float:  # Nearly straight, which speeds the search.
            return float(min(self.drop(name, rate_at(name, position)), 1e12) ** 0.5 - drop**0.5)

        def end(bound: float) -> float:
            inside, outside = position_of(name, self.rates[name]), bound
            if stride := 3 * self._parts[name == "mu"][1].errors.get(name, 0):
                # Newton's method follows a ridge best in short strides.
                while (outside := inside + np.clip(bound - inside, -stride, stride)) != inside:
                    if excess(outside) > 0:
                        break
                    inside, stride = outside, min(2 * stride, 0.15)
            if excess(outside) <= 0:
                return bound
            return float(optimize.brentq(excess, inside, outside, xtol=1e-5 * stride or 1e-10))

        return float(rate_at(name, end(0.0))), float(rate_at(name, end(1.0)))

    def estimates(self) -> list[tuple[float, float, float]]:
        """Return each free rate's estimate, and the ends of its 95% interval."""
        return [(self.rates[name], *self.interval(name)) for name in self.free]

    def resampled(self, repeats: Array) -> list[float]:
        """Return the free rates' estimates, with each cascade taken so many times."""
        likelihood, rates = self.likelihood.resampled(repeats), {}
        for surface, peak in self._parts:
            if surface.names:
                rates.update(surface._replace(likelihood=likelihood).climb(peak, 1e-2).rates)
        return [rates[name] for name in self.free]

    @cached_property
    def _ranges(self) -> dict[str, Array]:
        return {name: np.array(self.interval(name, _DROP_PLOTTED)) for name in self.free}

    def table(self) -> pd.DataFrame:
        """Return each rate's profile likelihood, as a share of the maximum."""
        rows = []
        for name, (low, high) in self._ranges.items():
            values = np.linspace(low, high, _POINTS_PLOTTED)
            if name in FADING:  # These may span many powers of ten.
                ends = position_of(name, low), position_of(name, high)
                values = rate_at(name, np.linspace(*ends, _POINTS_PLOTTED))
            for rate in sorted({*values, self.rates[name]}):
                rows.append((name, rate, np.exp(-self.drop(name, rate))))
        return pd.DataFrame(rows, columns=["rate", "value", "height"])

    def draws(self, seed: int) -> pd.DataFrame:
        """Return rates from the posterior."""
        random = generator(seed, SEARCH).random
        columns: dict[str, Array] = {}
        for surface, peak in self._parts:
            if peak.errors:
                positions = _walk(surface, peak, random)
            elif surface.names:
                ranges = np.array([self._ranges[name] for name in surface.names]).T
                low, high = as_positions(surface.names, ranges)
                positions = _resample_box(surface, low, high, random)
            else:
                continue
            columns.update(zip(surface.names, as_rates(surface.names, positions).T, strict=True))
        return pd.DataFrame(columns)[list(self.free)]


def _resample_box(surface: Surface, low: Array, high: Array, random: Callable[..., Any]) -> Array:
    """Draw positions by importance resampling, which serves for one or two rates."""
    tried = low + (high - low) * random((_CANDIDATES, len(low)))
    values = surface.at(tried)
    mass = np.cumsum(np.exp(values - values.max()))
    return np.asarray(tried[np.searchsorted(mass, mass[-1] * random(_DRAWS))])


def _walk(surface: Surface, peak: Peak, random: Callable[..., Any]) -> Array:
    """Draw positions by differential evolution (ter Braak, 2006), which follows a ridge.

    Each walker proposes to move by a multiple of the difference between two of the other half.
    """
    names, half = surface.names, _WALKERS // 2
    top = as_positions(names, np.array([peak.rates[name] for name in names]))
    errors = np.array([peak.errors[name] for name in names])
    # Rounded, so that the last digits of a linear algebra library cannot change the draws.
    walkers = top.round(5) + (errors.round(5) + 1e-5) * (4 * random((_WALKERS, len(names))) - 2)
    walkers = 1 - np.abs(1 - np.abs(walkers))
    values, kept = surface.at(walkers), []
    for move in range(_WARM_UP_MOVES + _MOVES_BETWEEN * _DRAWS // _WALKERS):
        for own, other in ((slice(half), walkers[half:]), (slice(half, None), walkers[:half])):
            one, two = other[(half * random((2, half))).astype(int)]
            tried = walkers[own] + (one - two) * random((half, 1))
            reached = np.where(((tried > 0) & (tried < 1)).all(axis=1), surface.at(tried), -np.inf)
            taken = np.log1p(-random(half)) < reached - values[own]
            walkers[own][taken], values[own][taken] = tried[taken], reached[taken]
        if move >= _WARM_UP_MOVES and move % _MOVES_BETWEEN == 0:
            kept.append(walkers.copy())
    return np.concatenate(kept)
