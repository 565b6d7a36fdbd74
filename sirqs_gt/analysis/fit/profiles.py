"""The maximum of the exact likelihood, and its profile intervals."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import optimize, special

from sirqs_gt.analysis.fit.likelihood import Likelihood
from sirqs_gt.analysis.fit.problem import SEARCH, Problem, from_arcsine, generator, to_arcsine
from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError

Part = Callable[[Mapping[str, float]], float]
DROP_95 = float(special.ndtri(0.975) ** 2 / 2)  # Half of the 95% point of chi-squared.
_DROP_PLOTTED, _POINTS_PLOTTED = 7.0, 41
_CANDIDATES, _DRAWS = 4000, 1000
_IMPOSSIBLE = -1e30  # Stands for log 0, with which an optimiser cannot do arithmetic.


def maximum(
    part: Part, names: tuple[str, ...], held: Mapping[str, float]
) -> tuple[float, dict[str, float]]:
    """Return the largest value over these rates, and where it is.

    log L is concave in log(1 - background), and has one peak in each rate, so nested searches
    along a line need no starting point.
    """
    if not names:
        return max(part(held), _IMPOSSIBLE), dict(held)

    def best_at(position: float) -> tuple[float, dict[str, float]]:
        return maximum(part, names[1:], {**held, names[0]: float(from_arcsine(position))})

    found = optimize.minimize_scalar(
        lambda x: -best_at(x)[0], bounds=(0, 1), method="bounded", options={"xatol": 1e-9}
    )
    bound = best_at(round(found.x))  # The search itself never tries a bound.
    return bound if bound[0] >= -found.fun - 1e-9 else best_at(found.x)


class Profiles:
    """The exact fit. Starts and ends share no rate, so each part is maximised alone."""

    def __init__(self, problem: Problem) -> None:
        likelihood, self._free = Likelihood(problem), problem.free
        self._parts: list[tuple[Part, tuple[str, ...]]] = [
            (
                likelihood.of_starts,
                tuple(name for name in ("beta", "background") if name in self._free),
            ),
            (likelihood.of_ends, tuple(name for name in self._free if name == "mu")),
        ]
        self._peaks = [maximum(part, names, {}) for part, names in self._parts]
        self.rates = {name: rate for _, rates in self._peaks for name, rate in rates.items()}
        self.log_likelihood = sum(value for value, _ in self._peaks)
        if self.log_likelihood <= _IMPOSSIBLE:
            raise SettingError(
                "The observations are impossible at the rates that are held: one of them is 1, "
                "but what it makes certain did not happen. Lower it, or free it."
            )

    def drop(self, name: str, rate: float) -> float:
        """Return how far log L falls with one rate held here, and the others at their best."""
        part, names = self._parts[name == "mu"]
        others = tuple(each for each in names if each != name)
        return max(0.0, self._peaks[name == "mu"][0] - maximum(part, others, {name: rate})[0])

    def interval(self, name: str, drop: float = DROP_95) -> tuple[float, float]:
        """Return the rates on either side at which the profile has fallen this far, or bounds."""

        def excess(position: float) -> float:  # Nearly straight, which speeds the search.
            return float(min(self.drop(name, from_arcsine(position)), 1e12) ** 0.5 - drop**0.5)

        peak = to_arcsine(self.rates[name])
        low, high = (
            optimize.brentq(excess, peak, bound, xtol=1e-10) if excess(bound) > 0 else bound
            for bound in (0.0, 1.0)
        )
        return float(from_arcsine(low)), float(from_arcsine(high))

    @cached_property
    def _ranges(self) -> dict[str, Array]:
        return {name: np.array(self.interval(name, _DROP_PLOTTED)) for name in self._free}

    def table(self) -> pd.DataFrame:
        """Return each rate's profile likelihood, as a share of the maximum."""
        rows = [
            (name, rate, np.exp(-self.drop(name, rate)))
            for name, (low, high) in self._ranges.items()
            for rate in sorted({*np.linspace(low, high, _POINTS_PLOTTED), self.rates[name]})
        ]
        return pd.DataFrame(rows, columns=["rate", "value", "height"])

    def draws(self, seed: int) -> pd.DataFrame:
        """Return rates from the posterior under Jeffreys' prior, by importance resampling."""
        random = generator(seed, SEARCH).random
        columns: dict[str, Array] = {}
        for part, names in (each for each in self._parts if each[1]):
            low, high = to_arcsine(np.array([self._ranges[name] for name in names]).T)
            tried = from_arcsine(low + (high - low) * random((_CANDIDATES, len(names))))
            values = np.array([part(dict(zip(names, row, strict=True))) for row in tried.tolist()])
            mass = np.cumsum(np.exp(values - values.max()))
            chosen = tried[np.searchsorted(mass, mass[-1] * random(_DRAWS))]
            columns.update(zip(names, chosen.T, strict=True))
        return pd.DataFrame(columns)[list(self._free)]
