"""Axes for the values of a grid, and colour scales for numbers."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.style import FAINT, heat_colormap
from sirqs_gt.drawing.text import size_in_inches
from sirqs_gt.errors import SettingError, suggest

_LEAST_LOG_SPAN = 8  # The largest value over the least, from which an axis can be logarithmic.


def whole_ticks(axis: Any) -> None:
    """Put ticks at whole numbers only."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def are_numbers(values: Sequence[Any]) -> bool:
    """Tell whether these values have places of their own on an axis of numbers."""
    real = all(isinstance(each, Real) and not isinstance(each, bool) for each in values)
    return real and bool(np.isfinite(values).all()) and len(set(values)) == len(values)


def scale_to_grid(axis: Any, values: Sequence[float]) -> None:
    """Give an axis round ticks, and make it logarithmic if the values are spaced so.

    A 0 before such values gets a short linear stretch.
    """
    from matplotlib import ticker

    rising = np.sort(np.array(values, float))
    positive, whole = rising[rising > 0], bool(np.all(rising == np.round(rising)))
    if rising[0] < 0 or not _grow_by_factors(positive):
        axis.set_major_locator(
            ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)
        )
        return
    set_scale = getattr(axis.axes, f"set_{axis.axis_name}scale")
    if rising[0] > 0:
        set_scale("log")
    else:
        stretch = max(np.log10(positive[1] / positive[0]), 0.1 * np.ptp(np.log10(positive)))
        set_scale("symlog", linthresh=positive[0], linscale=stretch)
    powers = 10.0 ** np.arange(np.floor(np.log10(positive[0])), np.log10(positive[-1]) + 1)

    def multiples(factors: Any) -> Array:
        ticks = np.outer(powers, factors).ravel()
        return ticks[(ticks > 0.999 * positive[0]) & (ticks < 1.001 * positive[-1])]

    across, up = size_in_inches(axis.axes)
    ticks, most = (
        multiples([1, 2, 5]),
        max(across / 0.38 if axis.axis_name == "x" else up / 0.25, 3),
    )
    if len(ticks) > most and len(decades := multiples([1])) > 1:
        ticks = decades
    ticks = ticks[:: int(np.ceil(len(ticks) / most))]
    axis.set_major_locator(ticker.FixedLocator([*rising[rising == 0], *ticks]))
    axis.set_minor_locator(ticker.FixedLocator(multiples(range(1, 10)).tolist()))
    axis.set_minor_formatter(ticker.NullFormatter())
    plain = positive[0] >= 1e-3 and positive[-1] <= 1e4
    axis.set_major_formatter(
        "{x:g}" if plain else ticker.LogFormatterSciNotation(10, False, (9, 9))
    )


def _grow_by_factors(rising: Array) -> bool:
    """Tell whether values are clearly more evenly spaced on a logarithmic axis."""
    if len(rising) < 3 or rising[-1] < _LEAST_LOG_SPAN * rising[0]:
        return False
    linear, logarithmic = (np.diff(each) / np.ptp(each) for each in (rising, np.log(rising)))
    return bool(logarithmic.std() < 0.6 * linear.std())


def colour_limits(values: Array, given: Any = None) -> tuple[float, float]:
    """Return the user's limits, checked, or else a range that just holds the finite values."""
    if given is not None:
        ends = list(given) if np.iterable(given) else []
        numbers = len(ends) == 2 and all(isinstance(end, Real) for end in ends)
        if not numbers or not -np.inf < ends[0] < ends[1] < np.inf:
            raise SettingError(f"limits must be a low number and a higher one, not {given!r}.")
        return float(ends[0]), float(ends[1])
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    return (low, high) if high > low else (min(low, 0.0), max(high, 1.0))


def colour_map(cmap: Any) -> Any:
    """Return the matplotlib colour map that the user gave or named, or else the package's."""
    from matplotlib import colormaps
    from matplotlib.colors import Colormap

    if cmap is None:
        return heat_colormap()
    if isinstance(cmap, str) and cmap in colormaps:
        cmap = colormaps[cmap]
    if not isinstance(cmap, Colormap):
        raise SettingError(
            f"cmap must be a matplotlib colour map or its name, such as 'viridis', not {cmap!r}."
            + suggest(str(cmap), colormaps)
        )
    return cmap.with_extremes(bad=FAINT)
