"""A phase diagram: both branches over one axis, or the three regions over two."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.phases.result import Phases
from sirqs_gt.analysis.phases.sentences import (
    DEPENDS,
    DIES,
    PHASES,
    along_and_across,
    in_order,
    is_ordered,
)
from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.curves import plot_band
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.heatmap import heatmap_keys, plot_heatmap
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.scales import scale_to_grid
from sirqs_gt.drawing.style import FAINT, INK, SERIES_COLORS, STATE_COLORS, Look, styled
from sirqs_gt.drawing.text import axis_title, legend_above, name_ticks, size_in_inches
from sirqs_gt.errors import SettingError

# From light to dark, so that the order survives without the hues.
PHASE_COLORS = dict(zip(PHASES, ("#f4f4f4", "#fbd795", "#d765ae"), strict=True))
LARGE_START = Look(STATE_COLORS["I"], "-", "s")
SMALL_START = Look(SERIES_COLORS[0], (0, (3, 1.5)), "o")
FORMULA_LINE: dict[str, Any] = {"color": INK, "linestyle": (0, (4, 1.5, 1, 1.5)), "linewidth": 0.9}
FORMULA_NAME = "the paper's formula"


def plot_phases(phases: Phases, *, ax: Any = None) -> Drawing:
    """Plot a phase diagram.

    One axis gives the steady density of an established rumor, and that of the median run from a
    few spreaders, with 95% intervals. A rumor that dies has a row of its own below 0. The stretch
    that depends on the start is shaded, and the susceptibility has a panel below. Two axes give the
    three regions, with the paper's formula where it holds. Unsure cells are marked in both.

    Parameters
    ----------
    phases : Phases
        What `phases` returned.
    ax : Axes or a pair of Axes, optional
        Where to draw. For one axis, a single Axes gets the densities alone.

    Returns
    -------
    Drawing
        Its `axes` are the panels.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g = sq.load_network("karate")
    >>> found = sq.phases(g, vary={"beta": [0.02, 0.1, 0.3]}, steps=60, seed=1)
    >>> len(sq.plot_phases(found).axes)
    2
    """
    expect("plot_phases", phases, Phases, "phases")
    if phases.table.empty:
        raise SettingError("The diagram has no finished cell to plot. Run it again to carry on.")
    grid = pd.MultiIndex.from_product(phases.axes.values(), names=phases.axes).to_frame(index=False)
    table = grid.merge(phases.table, how="left")
    along, across = along_and_across(table, list(phases.axes))
    with styled():
        if across is not None:
            x, y = phases.axes
            return _regions(axes_or_new(ax, aspect=0.9), table, x, y, phases.record["settings"])
        if ax is None:
            shape: Any = {"sharex": True, "gridspec_kw": {"height_ratios": [2.2, 1]}}
            ax = new_figure(2, 1, height=3.7, **shape)[1]
        panels = [*map(axes_or_new, ax)] if np.shape(ax) == (2,) else [axes_or_new(ax)]
        return _branches(panels, in_order(table, along), along)


def _branches(panels: list[Any], table: pd.DataFrame, axis: str) -> Drawing:
    from matplotlib.patches import Patch

    top, ordered = panels[0], is_ordered(table[axis])
    table = table.assign(x=table[axis] if ordered else np.arange(len(table)))
    for panel in panels:
        if ordered:
            scale_to_grid(panel.xaxis, table["x"])
        elif panel is panels[-1]:
            name_ticks(panel.xaxis, dict(enumerate(table[axis])), size_in_inches(panel)[0])
        else:
            panel.set_xticks(table["x"])
    line: Any = {} if ordered else {"linestyle": "none"}
    height = np.nanmax([*table["steady_I_high"], *table["from_few_I"], 0.01])
    rows = _died_rows(top, height)
    keys = {}
    for name, measure, look, died, row in (
        ("established rumor", "steady_I", LARGE_START, table["phase"] == DIES, rows[0]),
        ("from a few spreaders", "from_few_I", SMALL_START, table["from_few_I"] == 0, rows[1]),
    ):
        size: Any = (
            {"markersize": 4.2} if look is LARGE_START else {"markersize": 2.4, "linewidth": 0.9}
        )
        shown = table.assign(**{measure: table[measure].mask(died)})
        shown.loc[died & (look is LARGE_START), [f"{measure}_low", f"{measure}_high"]] = np.nan
        keys[name] = plot_band(top, shown, "x", measure, look, markers=True, **size, **line)
        _mark_died(top, table.loc[died, "x"], row, look)

    borders = _borders(top.xaxis, table["x"].to_numpy(float))
    depends = np.diff(np.r_[0, table["phase"] == DEPENDS, 0])
    shade: dict[str, Any] = {"facecolor": PHASE_COLORS[DEPENDS], "alpha": 0.6, "linewidth": 0}
    for span in zip(borders[depends > 0], borders[depends < 0], strict=True):
        keys[DEPENDS] = Patch(**shade)
        for panel in panels:
            panel.axvspan(*span, zorder=0, **shade)
    if len(unsure := table.loc[table["unsure"].eq(True), "x"]):
        marks = {"marker": "$?$", "markersize": 4.5, "markeredgewidth": 0, "color": INK}
        place = {"transform": top.get_xaxis_transform(), "linestyle": "none"}
        (keys["unsure"],) = top.plot(unsure, np.full(len(unsure), 0.97), **marks, **place)
    if axis == "beta" and ordered and borders[0] <= table["paper_threshold"].max() <= borders[-1]:
        keys[FORMULA_NAME] = top.axvline(table["paper_threshold"].max(), **FORMULA_LINE)
    top.set(ylabel=axis_title("steady_I"), xlim=borders[[0, -1]])
    for panel in panels[1:]:
        plot_band(panel, table, "x", "susceptibility", LARGE_START, markers=True, **line)
        panel.set(ylabel=axis_title("susceptibility"), ylim=(0, None), xlim=borders[[0, -1]])
    panels[-1].set_xlabel(axis_title(axis))
    legend_above(top, list(keys.values()), list(keys))
    return Drawing(tuple(panels))


def _died_rows(ax: Any, height: float) -> tuple[float, float]:
    """Give an axis of densities a strip below 0 for rumors that died. Return two rows in it."""
    from matplotlib.ticker import MaxNLocator

    ticks = [t for t in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, height) if t <= height]
    digits = len(f"{ticks[1]:g}".partition(".")[2])
    ax.set_yticks([-0.11 * height, *ticks], ["died", *(f"{tick:.{digits}f}" for tick in ticks)])
    ax.set_ylim(-0.18 * height, 1.12 * height)
    ax.axhline(0, color=FAINT, linewidth=0.6, zorder=0.5)
    return -0.08 * height, -0.14 * height


def _mark_died(ax: Any, places: Any, row: float, look: Look) -> None:
    """Put a hollow marker into a row of `_died_rows` at each of these places."""
    hollow = {"color": look.color, "markerfacecolor": "white", "linestyle": "none"}
    ax.plot(places, np.full(len(places), row), marker=look.marker, markersize=3, **hollow)


def _borders(axis: Any, places: Array) -> Array:
    """Return the borders of cells at these places, halfway between them as the axis is scaled."""
    if len(places) == 1:
        return places + np.array([-0.5, 0.5]) * (abs(places[0]) or 1)
    scale = axis.get_transform()
    along = np.pad(scale.transform(places), 1, "reflect", reflect_type="odd")
    return np.asarray(scale.inverted().transform((along[:-1] + along[1:]) / 2))


def _regions(ax: Any, table: pd.DataFrame, x: str, y: str, settings: Any) -> Drawing:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    xs, ys = (list(in_order(table, name)[name].unique()) for name in (x, y))
    cells = table.set_index([y, x], drop=False).reindex(pd.MultiIndex.from_product([ys, xs]))

    def grid(values: pd.Series) -> Array:
        return np.asarray(values.to_numpy(float).reshape(len(ys), len(xs)))

    codes = grid(cells["phase"].map({phase: code for code, phase in enumerate(PHASES)}))
    looks: Any = {"cmap": ListedColormap(list(PHASE_COLORS.values())), "limits": (-0.5, 2.5)}
    titles: Any = {"xlabel": axis_title(x), "ylabel": axis_title(y), "label": None}
    unsure = grid(cells["unsure"].eq(True))
    plot_heatmap(xs, ys, codes, ax=ax, marked=unsure, **looks, **titles)
    _draw_boundaries(ax, np.asarray(ax.collections[-1].get_coordinates()), codes)

    keys = {
        name: Patch(facecolor=c, edgecolor=INK, linewidth=0.4) for name, c in PHASE_COLORS.items()
    }
    not_run, dot = heatmap_keys()
    keys |= {"unsure": dot} if unsure.any() else {}
    keys |= {"not run yet": not_run} if np.isnan(codes).any() else {}
    if is_ordered(table[x]) and is_ordered(table[y]):
        formula, view = (
            grid(cells["paper_threshold"]),
            {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()},
        )
        points = _formula_line({x: xs, y: ys}, formula, settings["beta"])
        if points.size:
            (line,) = ax.plot(*points, **FORMULA_LINE)
            ends = np.array(list(view.values()))
            in_view = ((ends[:, :1] <= points) & (points <= ends[:, 1:])).all(axis=0).any()
            keys[FORMULA_NAME + ("" if in_view else " (out of view)")] = line
        ax.set(**view)
    legend_above(ax, list(keys.values()), list(keys), handle=1.8)
    return Drawing((ax,))


def _draw_boundaries(ax: Any, corners: Array, codes: Array) -> None:
    """Draw the edge between every two neighbouring cells of different phases."""
    from matplotlib.collections import LineCollection

    beside, above = (np.argwhere(np.abs(np.diff(codes, axis=way)) > 0) for way in (1, 0))
    edges = [[corners[row, column + 1], corners[row + 1, column + 1]] for row, column in beside]
    edges += [[corners[row + 1, column], corners[row + 1, column + 1]] for row, column in above]
    lines = LineCollection(edges, colors=INK, linewidths=0.8, capstyle="projecting")
    ax.add_collection(lines, autolim=False)


def _formula_line(axes: dict[str, list[float]], formula: Array, beta: Any) -> Array:
    """Return the x and y of the points at which beta is the paper's threshold."""
    (x, xs), (_, ys) = axes.items()
    if np.isnan(formula).all():
        return np.empty((2, 0))
    if "beta" in axes:
        along = np.fmax.reduce(formula, axis=int(x == "beta"))
        return np.array([along, ys] if x == "beta" else [xs, along], float)
    from contourpy import contour_generator  # It comes with matplotlib.

    pieces: Any = contour_generator(xs, ys, np.ma.masked_invalid(formula)).lines(beta)
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap[:0], *(part for piece in pieces for part in (piece, gap))]).T
