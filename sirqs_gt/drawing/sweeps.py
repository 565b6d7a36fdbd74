"""A sweep's grid: curves for one axis, a heatmap for two, and a heatmap a panel for more."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.sweep.axes import grid_of
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.drawing.curves import plot_band, whole_ticks
from sirqs_gt.drawing.figures import panel_grid
from sirqs_gt.drawing.heatmap import colour_limits, heatmap_keys, plot_heatmap
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import MUTED, STATE_LOOKS, series_look, styled
from sirqs_gt.drawing.text import (
    axis_title,
    legend_above,
    legend_over_panels,
    name_ticks,
    setting_text,
    size_in_inches,
    title_of_settings,
)
from sirqs_gt.errors import SettingError

MOST_PANELS = 36


def plot_sweep(sweep: Sweep, *, measure: str = "final_I", ax: Any = None) -> Drawing:
    """Plot a measure's mean over a sweep's grid.

    One varied setting gives a curve with 95% intervals. Two give a heatmap, or a curve for each
    value of one that is not a number. With more, each combination of the others has a heatmap, all
    on one colour scale. A run that was never contained has no "containment_step": cells whose mean
    leaves out some runs, or all, are marked.
    """
    expect("plot_sweep", sweep, Sweep, "sweep")
    if sweep.results.empty:
        raise SettingError("The sweep has no finished cell to plot. Run it again to carry on.")
    table = sweep.summary(measure)
    table["partial"] = table["replicates"].between(1, sweep.record["settings"]["replicates"] - 1)
    varied = [name for name, values in sweep.axes.items() if len(values) > 1] or [*sweep.axes][:1]
    varied.sort(key=lambda name: _is_named(sweep, name))
    with styled():
        if len(varied) == 1 or (len(varied) == 2 and _is_named(sweep, varied[1])):
            return _curves(axes_or_new(ax), sweep, table, varied, measure)
        return _heatmaps(ax, sweep, table, varied, measure)


def _gap_names(sweep: Sweep, table: pd.DataFrame, measure: str) -> tuple[str, str]:
    """Return what to call a cell without a value, and one whose mean leaves out some runs."""
    if measure == "containment_step":
        empty = f"none contained in {sweep.record['settings']['steps']} steps"
        partial = "some not contained"
    else:
        empty, partial = "undefined", "undefined in some runs"
    if len(table) < math.prod(map(len, sweep.axes.values())):
        empty = f"{empty}, or not run" if table[measure].isna().any() else "not run yet"
    return empty, partial


def _is_named(sweep: Sweep, axis: str) -> bool:
    return isinstance(sweep.axes[axis][0], str)


def _in_order(sweep: Sweep, axis: str) -> list[Any]:
    return sweep.axes[axis] if _is_named(sweep, axis) else sorted(sweep.axes[axis])


def _curves(ax: Any, sweep: Sweep, table: pd.DataFrame, varied: list[str], measure: str) -> Drawing:
    (empty, partial), axis, keys = _gap_names(sweep, table, measure), varied[0], {}
    xs, named = _in_order(sweep, axis), _is_named(sweep, axis)
    series = sweep.axes[varied[1]] if varied[1:] else [None]
    # Names such as 'matched' speak for themselves, but not 5 or 'none'.
    speaking = all(str(name)[:1].isalpha() and name not in ("none", "True") for name in series)
    marks: dict[str, Any] = {}
    for number, name in enumerate(series):
        rows = table if name is None else table[table[varied[1]] == name]
        rows = rows.set_index(axis).reindex(xs).reset_index()
        look = series_look(number)
        if name is None:
            look = STATE_LOOKS.get(measure[-1], look)._replace(linestyle="-", marker="o")
        if named:  # Nothing lies between names, so no line joins them.
            look = look._replace(linestyle="none")
            rows[axis] = np.arange(len(xs)) + 0.5 * ((number + 0.5) / len(series) - 0.5)
        line = plot_band(ax, rows, axis, measure, look, markers=True)
        keys.update(
            {} if name is None else {name if speaking else setting_text(varied[1], name): line}
        )
        if len(some := rows[rows["partial"].eq(True)]):
            hollow = {"color": look.color, "markerfacecolor": "white", "markersize": 4}
            (marks[partial],) = ax.plot(*some[[axis, measure]].to_numpy(float).T, "o", **hollow)
        if len(gaps := rows.loc[rows[measure].isna(), axis].to_numpy()):
            ax.margins(y=0.12)
            along_top = {
                "transform": ax.get_xaxis_transform(),
                "color": look.color if name else MUTED,
            }
            (marks[empty],) = ax.plot(gaps, np.full(len(gaps), 0.98), "x", **along_top)
            ax.update_datalim([(gap, 0) for gap in gaps], updatey=False)
            ax.autoscale(axis="x")
    ax.set(xlabel=axis_title(axis), ylabel=axis_title(measure))
    if table[measure].isna().all():
        ax.set_yticks([])
    if named:
        ax.set_xlim(-0.5, len(xs) - 0.5)
        name_ticks(ax.xaxis, xs, size_in_inches(ax)[0])
    elif all(isinstance(x, int) for x in xs):
        whole_ticks(ax.xaxis)
    if keys or marks:
        legend_above(ax, [*keys.values(), *marks.values()], [*keys, *marks])
    return Drawing((ax,))


def _heatmaps(
    ax: Any, sweep: Sweep, table: pd.DataFrame, varied: list[str], measure: str
) -> Drawing:
    x, y, *others = varied
    xs, ys = _in_order(sweep, x), _in_order(sweep, y)
    panels = grid_of({name: sweep.axes[name] for name in others})
    axes = _panels(ax, len(panels), len(sweep.axes[varied[-1]])) if others else [axes_or_new(ax)]
    limits, hatched = colour_limits(table[measure].to_numpy(float)), False
    for panel, fixed in zip(axes, panels, strict=True):
        rows = table
        for name, value in fixed.items():
            rows = rows[rows[name] == value]
        cells = rows.set_index([y, x]).reindex(pd.MultiIndex.from_product([ys, xs]))
        values = cells[measure].to_numpy(float).reshape(len(ys), len(xs))
        marked = cells["partial"].eq(True).to_numpy().reshape(values.shape)
        titles = {"xlabel": axis_title(x), "ylabel": axis_title(y)}
        plot_heatmap(xs, ys, values, ax=panel, label=None, limits=limits, marked=marked, **titles)
        hatched |= bool(np.isnan(values).any())
        if fixed:
            title_of_settings(panel, fixed)
    figure = axes[0].figure
    if table[measure].notna().any():
        bar = {"label": axis_title(measure), "pad": 0.03, "aspect": 25}
        figure.colorbar(axes[0].collections[0], ax=axes if others else axes[0], **bar)
    needed = (hatched, table["partial"].any())
    entries = zip(_gap_names(sweep, table, measure), heatmap_keys(), needed, strict=True)
    if keys := {name: key for name, key, shown in entries if shown}:
        add = legend_over_panels if others else legend_above
        add(figure if others else axes[0], list(keys.values()), list(keys))
    return Drawing(tuple(axes))


def _panels(ax: Any, count: int, last_axis: int) -> list[Any]:
    if ax is not None:
        raise SettingError(f"This sweep needs {count} panels, so it cannot go in one ax. Drop ax.")
    if count > MOST_PANELS:
        raise SettingError(
            f"This sweep needs {count} panels, and a figure holds {MOST_PANELS}. Put the settings "
            "with most values first, or draw a part of summary() with plot_heatmap."
        )
    columns = last_axis if last_axis <= 5 and count <= last_axis**2 else min(count, 4 + count // 21)
    return panel_grid(count, columns, aspect=0.9)
