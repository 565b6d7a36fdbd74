"""A measure over a grid of two settings."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.output import Drawing, axes_or_new
from sirqs_gt.drawing.style import INK, MUTED, heat_colormap, styled
from sirqs_gt.drawing.text import literal, name_ticks, size_in_inches, value_text
from sirqs_gt.errors import SettingError

_DOT: dict[str, Any] = {"marker": "o", "markersize": 2.2, "markeredgewidth": 0.4}
_DOT |= {"linestyle": "none", "color": INK, "markerfacecolor": "white"}
_HATCH: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": MUTED,
    "hatch": "//////",
    "linewidth": 0,
}


def plot_heatmap(
    x: Sequence[Any] | Array,
    y: Sequence[Any] | Array,
    values: Any,
    *,
    ax: Any = None,
    xlabel: str = "",
    ylabel: str = "",
    label: str | None = "",
    limits: tuple[float, float] | None = None,
    marked: Any = None,
) -> Drawing:
    """Draw one cell for each pair of `x` and `y`, unsmoothed. A cell of NaN is hatched.

    Cells are of equal size. Where the values are unevenly spaced, ticks name the cells' own values.

    Args:
        x: the value of each column.
        y: the value of each row, from the bottom.
        values: a row for each of `y`, and a column for each of `x`.
        ax: where to draw.
        xlabel: the title of the horizontal axis.
        ylabel: that of the vertical one.
        label: that of the colour bar; None for no bar. The cells are `ax.collections[0]`.
        limits: the values at the two ends of the colour map; by default, the extremes.
        marked: like `values`, and true where a cell gets a dot.

    >>> plot_heatmap([0.1, 0.2], [1, 2, 5], [[1, 2], [3, 4], [5, 6]], label="Steps")
    <Drawing, 3.4 × 2.55 inches>
    """
    from matplotlib.patches import Rectangle

    cells = _grid("values", values, x, y)
    dots = np.nonzero(_grid("marked", np.zeros_like(cells) if marked is None else marked, x, y))
    low, high = colour_limits(cells, limits)
    with styled():
        ax = axes_or_new(ax)
        across, up = map(_lay_axis, (ax.xaxis, ax.yaxis), (x, y), size_in_inches(ax))
        shading = {"cmap": heat_colormap().with_extremes(bad="none"), "vmin": low, "vmax": high}
        # Edges in the cells' own colour close the hairline gaps that PDF viewers leave.
        mesh = ax.pcolormesh(across, up, cells, edgecolors="face", linewidth=0.15, **shading)
        if not np.isfinite(cells).all():
            ax.add_artist(Rectangle((0, 0), 1, 1, transform=ax.transAxes, zorder=0, **_HATCH))
        if len(dots[0]):
            ax.plot(_middles(across)[dots[1]], _middles(up)[dots[0]], **_DOT)
        ax.set(xlabel=xlabel, ylabel=ylabel, xlim=across[[0, -1]], ylim=up[[0, -1]])
        ax.spines[:].set_visible(True)
        if label is not None:
            ax.figure.colorbar(mesh, ax=ax, label=label, pad=0.03)
    return Drawing((ax,))


def heatmap_keys() -> tuple[Any, Any]:
    """Return a legend's handles for a hatched cell and for a marked one."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    return Patch(**_HATCH), Line2D([], [], **_DOT)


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


def _grid(name: str, values: Any, x: Any, y: Any) -> Array:
    cells = np.asarray(values, dtype=float)
    if cells.shape != (len(y), len(x)) or not cells.size:
        raise SettingError(
            f"{name} needs a row for each y and a column for each x, so {len(y)} by {len(x)} "
            f"and not empty, but has the shape {cells.shape}."
        )
    return cells


def _lay_axis(axis: Any, values: Any, length: float) -> Array:
    """Return the cells' borders along an axis of this many inches, and set ticks to suit."""
    from matplotlib.ticker import MaxNLocator

    values = list(values)
    names = [value_text(value) for value in values]
    if any(isinstance(value, str) for value in values):
        name_ticks(axis, names, length)
        return np.arange(len(values) + 1) - 0.5
    room = 0.07 * max(map(len, names)) + 0.08 if axis.axis_name == "x" else 0.14
    every = int(np.ceil(len(values) * room / (0.8 * length)))
    if len(values) > 6 and all(isinstance(value, Real) for value in values):
        gaps = np.diff(values)
        if gaps[0] > 0 and np.allclose(gaps, gaps[0], rtol=1e-3, atol=0):
            whole = all(value == int(value) for value in values)
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
            return np.linspace(values[0] - gaps[0] / 2, values[-1] + gaps[0] / 2, len(values) + 1)
    axis.set_ticks(range(0, len(values), every), names[::every])
    for text in axis.get_ticklabels():
        literal(text, text.get_text())
    return np.arange(len(values) + 1) - 0.5


def _middles(borders: Array) -> Array:
    return (borders[:-1] + borders[1:]) / 2
