"""A measure over a grid of two settings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.output import Drawing, axes_or_new
from sirqs_gt.drawing.scales import are_numbers, colour_limits, colour_map, scale_to_grid
from sirqs_gt.drawing.style import INK, MUTED, styled
from sirqs_gt.drawing.text import name_ticks, size_in_inches, value_text
from sirqs_gt.errors import SettingError

_MOST_OWN_TICKS = 6  # So few round values are the best ticks themselves.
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
    cmap: Any = None,
) -> Drawing:
    """Draw one cell for each pair of `x` and `y`, unsmoothed. A cell of NaN is hatched.

    An axis of numbers keeps their coordinates, so a curve laid over the cells lands where it
    should. It is logarithmic if they grow by factors. Names lie at 0, 1, 2 and so on.

    Parameters
    ----------
    x, y : list or array
        The value of each column, and of each row.
    values : array
        A row for each of `y`, and a column for each of `x`.
    ax : Axes, optional
        Where to draw.
    xlabel, ylabel : str
        The titles of the two axes.
    label : str or None
        The title of the colour bar, or None for no bar.
    limits : pair of float, optional
        The values at the two ends of the colour map. The default is the extremes.
    marked : array, optional
        It has the shape of `values`, and is true where a cell gets a dot.
    cmap : optional
        A matplotlib colour map, or its name.

    Returns
    -------
    Drawing
        The figure. Its cells are ``ax.collections[0]``.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> sq.plot_heatmap([0.1, 0.2], [1, 2, 5], [[1, 2], [3, 4], [5, 6]], label="Steps")
    <Drawing, 3.4 × 2.55 inches>
    """
    from matplotlib.patches import Rectangle

    cells = _grid("values", values, x, y)
    marks = _grid("marked", np.zeros_like(cells) if marked is None else marked, x, y)
    (low, high), colours = colour_limits(cells, limits), colour_map(cmap)
    with styled():
        ax = axes_or_new(ax)
        (columns, xs, across), (rows, ys, up) = map(
            _lay_axis, (ax.xaxis, ax.yaxis), (list(x), list(y)), size_in_inches(ax)
        )
        cells, dots = cells[np.ix_(rows, columns)], np.nonzero(marks[np.ix_(rows, columns)])
        shading = {"cmap": colours.with_extremes(bad="none"), "vmin": low, "vmax": high}
        # Edges in the cells' own colour close the hairline gaps that PDF viewers leave.
        mesh = ax.pcolormesh(across, up, cells, edgecolors="face", linewidth=0.15, **shading)
        if not np.isfinite(cells).all():
            ax.add_artist(Rectangle((0, 0), 1, 1, transform=ax.transAxes, zorder=0, **_HATCH))
        if len(dots[0]):
            ax.plot(xs[dots[1]], ys[dots[0]], **_DOT)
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


def _grid(name: str, values: Any, x: Any, y: Any) -> Array:
    cells = np.asarray(values, dtype=float)
    if cells.shape != (len(y), len(x)) or not cells.size:
        raise SettingError(
            f"{name} needs a row for each y and a column for each x, so {len(y)} by {len(x)} "
            f"and not empty, but has the shape {cells.shape}."
        )
    return cells


def _lay_axis(axis: Any, values: list[Any], length: float) -> tuple[Array, Array, Array]:
    """Set up an axis of this many inches. Return its cells' order, their places and borders."""
    if not are_numbers(values):
        named = len(values) if any(isinstance(each, str) for each in values) else 8 * length
        every = math.ceil(len(values) / named)
        name_ticks(axis, dict([*enumerate(map(value_text, values))][::every]), length)
        places = np.arange(len(values))
        return places, places, np.arange(len(values) + 1) - 0.5
    falling = len(values) > 1 and bool(np.all(np.diff(values) < 0))
    order = np.arange(len(values)) if falling else np.argsort(values)
    places = np.array(values, float)[order]
    scale_to_grid(axis, values)
    if len(values) == 1:
        axis.set_ticks(places, [value_text(values[0])])
        return order, places, places + np.array([-0.5, 0.5]) * (abs(places[0]) or 1)
    scale = axis.get_transform()
    along = np.pad(scale.transform(places), 1, "reflect", reflect_type="odd")
    borders = (along[:-1] + along[1:]) / 2
    names = [f"{place:g}" for place in places]
    room = 0.07 * max(map(len, names)) + 0.04 if axis.axis_name == "x" else 0.12
    apart = np.abs(np.diff(along)).min() / np.ptp(borders) * 0.85 * length >= room
    if len(values) <= _MOST_OWN_TICKS and apart and all(float(f"{p:.2g}") == p for p in places):
        axis.set_ticks(places, names)
        axis.set_ticks([], minor=True)
    return order, places, scale.inverted().transform(borders)
