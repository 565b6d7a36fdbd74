"""A sweep's grid: curves for one axis, a heatmap for two, and a heatmap a panel for more."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.sweep.axes import grid_of
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.drawing.curves import plot_band
from sirqs_gt.drawing.figures import panel_grid
from sirqs_gt.drawing.heatmap import heatmap_keys, plot_heatmap
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.scales import colour_limits, scale_to_grid
from sirqs_gt.drawing.style import MUTED, Look, heat_colormap, series_look, state_looks, styled
from sirqs_gt.drawing.text import (
    axis_title,
    distinct_texts,
    legend_above,
    legend_over_panels,
    name_ticks,
    size_in_inches,
    title_of_settings,
)
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import one_of

MOST_PANELS = 36
_MOST_IN_LEGEND = 10  # More curves for the values of a number get a colour bar.


def plot_sweep(
    sweep: Sweep, *, measure: str = "final_I", curves: str | bool = False, ax: Any = None
) -> Drawing:
    """Plot a measure's mean over a sweep's grid.

    One varied setting gives a curve with 95% intervals. Two give a heatmap, or a curve for each
    value of one that is not a number. With more, each combination of the others has a panel, all on
    one scale. A run that was never contained has no "containment_step", so cells whose mean leaves
    out some or all runs are marked.

    Parameters
    ----------
    sweep : Sweep
        What `sweep` returned.
    measure : str
        A column of its `results`.
    curves : str or bool
        A varied setting, to draw a curve for each of its values in place of a heatmap. True takes
        the second setting.
    ax : Axes, optional
        Where to draw, if one panel is enough.

    Returns
    -------
    Drawing
        The figure and its panels.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> vary = {"beta": [0.1, 0.3, 0.5], "mu": [0.1, 0.2]}
    >>> grid = sq.sweep(sq.load_network("karate"), vary=vary, replicates=3, seed=1)
    >>> len(sq.plot_sweep(grid, curves="mu").ax.lines)
    2
    """
    expect("plot_sweep", sweep, Sweep, "sweep")
    if sweep.results.empty:
        raise SettingError("The sweep has no finished cell to plot. Run it again to carry on.")
    table = sweep.summary(measure)
    table["partial"] = table["replicates"].between(1, sweep.record["settings"]["replicates"] - 1)
    varied = [name for name, values in sweep.axes.items() if len(values) > 1] or [*sweep.axes][:1]
    varied.sort(key=lambda name: _is_named(sweep, name))
    if curves is not False:
        varied = with_curves_second(varied, curves)
    with styled():
        if curves or len(varied) == 1 or (len(varied) == 2 and _is_named(sweep, varied[1])):
            return _curves(ax, sweep, table, varied, measure)
        return _heatmaps(ax, sweep, table, varied, measure)


def with_curves_second(varied: list[str], curves: str | bool) -> list[str]:
    """Return the varied settings, with the one that gets a curve for each value as the second."""
    if len(varied) < 2:
        raise SettingError(
            "curves needs a sweep in which two settings or more have several values."
        )
    chosen = varied[1] if curves is True else one_of("curves", curves, varied)
    first, *others = (name for name in varied if name != chosen)
    return [first, chosen, *others]


def _gap_names(sweep: Sweep, measure: str) -> tuple[str, str]:
    """Return what to call a cell without a value, and one whose mean leaves out some runs."""
    if measure == "containment_step":
        empty = f"none contained in {sweep.record['settings']['steps']} steps"
        partial = "some not contained"
    else:
        empty, partial = "undefined", "undefined in some runs"
    table = sweep.summary(measure)
    if len(table) < math.prod(map(len, sweep.axes.values())):
        empty = f"{empty}, or not run" if table[measure].isna().any() else "not run yet"
    return empty, partial


def _is_named(sweep: Sweep, axis: str) -> bool:
    return isinstance(sweep.axes[axis][0], str)


def _in_order(sweep: Sweep, axis: str) -> list[Any]:
    return sweep.axes[axis] if _is_named(sweep, axis) else sorted(sweep.axes[axis])


def _curves(ax: Any, sweep: Sweep, table: pd.DataFrame, varied: list[str], measure: str) -> Drawing:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import BoundaryNorm, ListedColormap

    series = _in_order(sweep, varied[1]) if varied[1:] else [None]
    looks = [series_look(number) for number in range(len(series))]
    ordered = len(varied) > 1 and not _is_named(sweep, varied[1])
    if ordered:
        colours = heat_colormap()(np.linspace(0.2, 1, len(series)))
        looks = [look._replace(color=to) for look, to in zip(looks, colours, strict=True)]
    elif not varied[1:]:
        state = state_looks(sweep.model.states).get(measure.partition("_")[2], looks[0])
        looks = [looks[0]._replace(color=state.color)]
    as_bar = ordered and len(series) > _MOST_IN_LEGEND
    if as_bar:
        looks = [look._replace(linestyle="-", marker="") for look in looks]
    panels, marks = _panels(ax, sweep, table, varied[2:]), {}
    for panel, rows in panels:
        keys, found = _draw_curves(
            panel, sweep, rows, varied, measure, zip(series, looks, strict=True)
        )
        marks.update(found)
    axes = [panel for panel, _ in panels]
    for panel in axes[1:]:
        panel.sharey(axes[0])
        axes[0].autoscale(axis="y")
    if as_bar:
        steps = BoundaryNorm(np.arange(len(series) + 1) - 0.5, len(series))
        scale, keys = ScalarMappable(steps, ListedColormap(colours)), {}
        bar = axes[0].figure.colorbar(
            scale, ax=axes, label=axis_title(varied[1], sweep.model), pad=0.03
        )
        name_ticks(bar.ax.yaxis, dict([*enumerate(distinct_texts(series))][:: len(series) // 6]))
        bar.minorticks_off()
    title = axis_title(varied[1], sweep.model) if ordered and keys else None
    _add_keys(axes, keys | marks, own_figure=ax is None, title=title)
    return Drawing(tuple(axes))


def _draw_curves(
    ax: Any,
    sweep: Sweep,
    table: pd.DataFrame,
    varied: list[str],
    measure: str,
    looks: Iterable[tuple[Any, Look]],
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Draw one panel, and return the legend's entries for its curves and for its marks."""
    (empty, partial), axis, series = _gap_names(sweep, measure), varied[0], dict(looks)
    xs, named = _in_order(sweep, axis), _is_named(sweep, axis)
    # Names such as 'matched' speak for themselves, but not 5 or 'none'.
    speaking = all(str(name)[:1].isalpha() and name not in ("none", "True") for name in series)
    keys: dict[str, Any] = {}
    marks: dict[str, Any] = {}
    texts = distinct_texts(list(series))
    if not named:
        scale_to_grid(ax.xaxis, xs)
    for number, (name, look) in enumerate(series.items()):
        rows = table if name is None else table[table[varied[1]] == name]
        rows = rows.set_index(axis).reindex(xs).reset_index()
        if named:  # Nothing lies between names, so no line joins them.
            look = look._replace(linestyle="none", marker=look.marker or "o")
            rows[axis] = np.arange(len(xs)) + 0.5 * ((number + 0.5) / len(series) - 0.5)
        line = plot_band(ax, rows, axis, measure, look, markers=True)
        if name is not None:
            plain = speaking or not isinstance(name, str)
            keys[texts[number] if plain else f"{varied[1]} = {name}"] = line
        if len(some := rows[rows["partial"].eq(True)]):
            hollow = {"color": look.color, "markerfacecolor": "white", "markersize": 4}
            (marks[partial],) = ax.plot(*some[[axis, measure]].to_numpy(float).T, "o", **hollow)
        if len(gaps := rows.loc[rows[measure].isna(), axis].to_numpy()):
            ax.margins(y=0.12)
            along_top = {
                "transform": ax.get_xaxis_transform(),
                "color": MUTED if name is None else look.color,
            }
            (marks[empty],) = ax.plot(gaps, np.full(len(gaps), 0.98), "x", **along_top)
            ax.update_datalim([(gap, 0) for gap in gaps], updatey=False)
            ax.autoscale(axis="x")
    ax.set(xlabel=axis_title(axis, sweep.model), ylabel=axis_title(measure, sweep.model))
    if table[measure].isna().all():
        ax.set_yticks([])
    if named:
        ax.set_xlim(-0.5, len(xs) - 0.5)
        name_ticks(ax.xaxis, dict(enumerate(xs)), size_in_inches(ax)[0])
    return keys, marks


def _heatmaps(
    ax: Any, sweep: Sweep, table: pd.DataFrame, varied: list[str], measure: str
) -> Drawing:
    x, y, *others = varied
    xs, ys, panels = _in_order(sweep, x), _in_order(sweep, y), _panels(ax, sweep, table, others)
    limits, hatched = colour_limits(table[measure].to_numpy(float)), False
    for panel, rows in panels:
        cells = rows.set_index([y, x]).reindex(pd.MultiIndex.from_product([ys, xs]))
        values = cells[measure].to_numpy(float).reshape(len(ys), len(xs))
        marked = cells["partial"].eq(True).to_numpy().reshape(values.shape)
        titles = {"xlabel": axis_title(x, sweep.model), "ylabel": axis_title(y, sweep.model)}
        plot_heatmap(xs, ys, values, ax=panel, label=None, limits=limits, marked=marked, **titles)
        hatched |= bool(np.isnan(values).any())
    axes = [panel for panel, _ in panels]
    if table[measure].notna().any():
        bar = {"label": axis_title(measure, sweep.model), "pad": 0.03, "aspect": 25}
        axes[0].figure.colorbar(axes[0].collections[0], ax=axes if others else axes[0], **bar)
    needed = (hatched, table["partial"].any())
    entries = zip(_gap_names(sweep, measure), heatmap_keys(), needed, strict=True)
    _add_keys(axes, {name: key for name, key, shown in entries if shown}, own_figure=ax is None)
    return Drawing(tuple(axes))


def _add_keys(
    axes: list[Any], keys: dict[str, Any], *, own_figure: bool, title: str | None = None
) -> None:
    if keys and len(axes) > 1:
        legend_over_panels(axes[0].figure, list(keys.values()), list(keys), title=title)
    elif keys:
        legend_above(axes[0], list(keys.values()), list(keys), title=title, own_figure=own_figure)


def _panels(
    ax: Any, sweep: Sweep, table: pd.DataFrame, others: list[str]
) -> list[tuple[Any, pd.DataFrame]]:
    """Return a titled panel for each combination of the other settings, with its rows."""
    if not others:
        return [(axes_or_new(ax), table)]
    grid, last = grid_of({name: sweep.axes[name] for name in others}), len(sweep.axes[others[-1]])
    count = len(grid)
    if ax is not None:
        raise SettingError(f"This sweep needs {count} panels, so it cannot go in one ax. Drop ax.")
    if count > MOST_PANELS:
        raise SettingError(
            f"This sweep needs {count} panels, and a figure holds {MOST_PANELS}. Put the settings "
            "with most values first, or draw a part of summary() with plot_heatmap."
        )
    columns = last if last <= 5 and count <= last**2 else min(count, 4 + count // 21)
    panels = []
    for panel, fixed in zip(panel_grid(count, columns, aspect=0.9), grid, strict=True):
        title_of_settings(panel, fixed)
        own = np.all([table[name] == value for name, value in fixed.items()], axis=0)
        panels.append((panel, table[own]))
    return panels
