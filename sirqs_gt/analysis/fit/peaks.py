"""Two searches for the maximum of a log likelihood.

Constant rates have one peak, which nested searches along a line find from no starting point. With
fading there are up to four rates and a curved ridge, which take Newton's method.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from sirqs_gt.analysis.fit.likelihood import Likelihood
from sirqs_gt.analysis.fit.scales import from_arcsine, position_of, rate_at, to_arcsine
from sirqs_gt.common.arrays import Array

Part = Callable[[Mapping[str, Any]], Any]
IMPOSSIBLE = -1e30  # Stands for log 0, with which an optimiser cannot do arithmetic.
_TERMS_AT_ONCE = 2**16
_FIRST_CHANCES = 10.0 ** np.arange(-6.5, 0)
_FIRST_FADING_TIMES = (0.3, 10.0, 300.0)
_DAMPINGS = np.append(0, 10.0 ** np.arange(-4, 2))[:, np.newaxis]
_MOST_MOVES = 200
# Differences are taken over this share of a standard error.
_DIFFERENCE = 0.01


class Peak(NamedTuple):
    """A maximum, with each rate's position there and its standard error if the others are held."""

    value: float
    rates: dict[str, float]
    errors: dict[str, float]


class Surface(NamedTuple):
    """One of the two sums of a likelihood, as a function of some rates while others are held."""

    likelihood: Likelihood
    names: tuple[str, ...]
    held: Mapping[str, float]

    @property
    def part(self) -> Part:
        """The sum that depends on these rates."""
        is_ends = "mu" in self.names or "mu" in self.held
        return self.likelihood.of_ends if is_ends else self.likelihood.of_starts

    def holding(self, name: str, rate: float) -> Surface:
        """Return the surface with one more rate held."""
        others = tuple(each for each in self.names if each != name)
        return Surface(self.likelihood, others, {**self.held, name: rate})

    def at(self, positions: Array) -> Array:
        """Return log L at each row of positions."""
        values, rows = [], max(1, _TERMS_AT_ONCE // (self.likelihood.terms + 1))
        for first in range(0, len(positions), rows):
            columns = zip(self.names, positions[first : first + rows].T, strict=True)
            rates = {name: rate_at(name, column[:, np.newaxis]) for name, column in columns}
            values.append(self.part({**self.held, **rates}))
        return np.maximum(np.concatenate(values), IMPOSSIBLE)

    def highest(self, near: Peak | None = None) -> Peak:
        """Return the maximum. A peak that is `near` spares the search for a starting point."""
        if not self.names or not self.likelihood.fades or self.names == ("mu",):
            return Peak(*_nested(self.part, self.names, self.held), {})
        if near is not None:
            return self.climb(near)
        times = _FIRST_FADING_TIMES if "fading_time" in self.names else _FIRST_FADING_TIMES[:1]
        best = max((self.climb(self._start(time)) for time in times), key=lambda peak: peak.value)
        for name in self.names:  # Newton's method only nears a bound.
            bound = float(rate_at(name, round(position_of(name, best.rates[name]))))
            if (value := self.part({**best.rates, name: bound})) >= best.value - 1e-7:
                best = Peak(float(value), {**best.rates, name: bound}, best.errors)
        return best._replace(value=max(float(self.part(best.rates)), IMPOSSIBLE))

    def _start(self, fading_time: float) -> Peak:
        """Return the best point of a coarse grid."""
        tried = {"fading": [1.0], "fading_time": [fading_time]}
        axes = [position_of(name, np.array(tried.get(name, _FIRST_CHANCES))) for name in self.names]
        grid = np.array(list(product(*axes)))
        return self._peak(0.0, grid[self.at(grid).argmax()], np.full(len(axes), 1e-3))

    def _peak(self, value: float, position: Array, errors: Array) -> Peak:
        rates = {
            name: float(rate_at(name, x)) for name, x in zip(self.names, position, strict=True)
        }
        return Peak(
            float(value), {**self.held, **rates}, dict(zip(self.names, errors, strict=True))
        )

    def climb(self, start: Peak, tolerance: float = 1e-8) -> Peak:
        """Go uphill by Newton's method, until a move would gain less than the tolerance.

        The scale of positions reflects at its ends, so a maximum on a bound is one like any other.
        """
        position = np.array([position_of(name, start.rates[name]) for name in self.names])
        errors = np.array([start.errors.get(name, 1e-3) for name in self.names])
        stencil, to_slopes, to_curvatures = _differences(len(position))
        values = self.at(position + stencil * errors)
        for _ in range(_MOST_MOVES):
            if values.min() <= IMPOSSIBLE:
                break
            rises, unit = values - values[0], errors
            curvatures = to_curvatures @ rises
            errors = np.minimum(unit / np.sqrt(np.abs(curvatures.diagonal()) + 1e-9), 0.1)
            bends, axes = np.linalg.eigh(-curvatures)
            slopes = (to_slopes @ rises) @ axes
            # A valley, as on a bound that is no maximum, is left even from its level floor.
            least = np.where(bends < -1e-4, 0.1 * np.sqrt(np.abs(bends)), 0)
            slopes = np.copysign(np.maximum(np.abs(slopes), least), slopes)
            moves = slopes / (np.abs(bends) + _DAMPINGS + 1e-6)
            gain, moves = moves[0] @ slopes / 2, moves @ axes.T * unit
            moves /= np.maximum(1, np.abs(moves).max(axis=1, keepdims=True) / 0.2)
            if gain < tolerance:
                position = position + moves[0] * (np.abs(moves[0]) < unit).all()
                break
            reached = self.at(position + moves[0] + stencil * errors)
            if reached[0] > values[0]:
                position, values = position + moves[0], reached
                continue
            moves = np.vstack([moves[1:], moves[0] / 4, moves[-1] / 10])
            tried = self.at(position + moves)
            if tried.max() <= values[0] + tolerance / 100:
                break
            position = position + moves[tried.argmax()]
            values = self.at(position + stencil * errors)
        return self._peak(values[0], to_arcsine(from_arcsine(position)), errors)


@cache
def _differences(count: int) -> tuple[Array, Array, Array]:
    """Return points around 0, and what turns the values there into first and second derivatives."""
    axes = np.eye(count)
    pairs = [axes[one] + axes[other] for one, other in combinations(range(count), 2)]
    half = np.vstack([axes, *pairs])
    points = np.vstack([np.zeros(count), half, -half])
    slopes, curvatures = np.zeros((count, len(points))), np.zeros((count, count, len(points)))
    for at, (one, other) in enumerate([*enumerate(range(count)), *combinations(range(count), 2)]):
        both = [1 + at, 1 + at + len(half)]
        if one == other:
            slopes[one, both], curvatures[one, one, both] = (0.5, -0.5), 1
        else:
            curvatures[one, other, both] = 0.5
            curvatures[one, other] -= (curvatures[one, one] + curvatures[other, other]) / 2
            curvatures[other, one] = curvatures[one, other]
    return points * _DIFFERENCE, slopes / _DIFFERENCE, curvatures / _DIFFERENCE**2


def _nested(
    part: Part, names: tuple[str, ...], held: Mapping[str, float]
) -> tuple[float, dict[str, float]]:
    """log L is concave in log(1 - background), and has one peak in each rate."""
    if not names:
        return max(float(part(held)), IMPOSSIBLE), dict(held)

    def best_at(position: float) -> tuple[float, dict[str, float]]:
        return _nested(part, names[1:], {**held, names[0]: float(from_arcsine(position))})

    found = optimize.minimize_scalar(
        lambda x: -best_at(x)[0], bounds=(0, 1), method="bounded", options={"xatol": 1e-9}
    )
    bound = best_at(round(found.x))  # The search itself never tries a bound.
    return bound if bound[0] >= -found.fun - 1e-9 else best_at(found.x)
