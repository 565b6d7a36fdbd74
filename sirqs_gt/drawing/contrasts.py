"""Scenarios side by side: their curves, and how each differs from the first."""

from __future__ import annotations

from collections import ChainMap
from typing import Any

import numpy as np

from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.analysis.storage.record import model_in
from sirqs_gt.drawing.curves import label_steps, plot_band
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.groups import MOST_GROUP_PANELS, draw_rows, group_title, row_panels
from sirqs_gt.drawing.output import Drawing, expect
from sirqs_gt.drawing.style import INK, Look, series_look, styled
from sirqs_gt.drawing.text import legend_over_panels, literal, shortened
from sirqs_gt.model.setup.checks import one_of

_BASELINE = Look(INK, "-", "o")


def plot_contrast(
    contrast: Contrast, *, state: str = "I", groups: bool = True, legend: bool = True
) -> Drawing:
    """Plot each scenario's mean density of a state, above its paired difference from the first.

    The bands are 95% intervals at each step.

    Parameters
    ----------
    contrast : Contrast
        What `contrast` returned.
    state : str
        The state to plot.
    groups : bool
        Whether to show its groups. Up to 24 get a column each. More get a row each, in a heatmap of
        the mean difference for each scenario.
    legend : bool
        Whether to name the scenarios.

    Returns
    -------
    Drawing
        The figure, with the densities in its upper row and the differences in its lower one.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> plans = {"slow": {"beta": 0.1}, "fast": {"beta": 0.5}}
    >>> study = sq.contrast(sq.load_network("karate"), scenarios=plans, spreaders=5, seed=1)
    >>> len(sq.plot_contrast(study).axes)
    2
    """
    expect("plot_contrast", contrast, Contrast, "contrast")
    settings, names = contrast.record["settings"], contrast._groups if groups else []
    runs = {name: {**settings, **changes} for name, changes in contrast.record["scenarios"]}
    words = ChainMap(*(dict(model_in(run).states) for run in runs.values()))
    word = words[one_of("state", state, words)]
    lines: dict[str, Any] = {}
    with styled():
        if len(names) > MOST_GROUP_PANELS:
            axes = _rows(contrast, state, word)
        else:
            axes, lines = _columns(contrast, state, word, names)
        marks = [mark_events(ax, list(runs.values()), list(runs)) for ax in axes][-1]
        if legend and (lines or marks):
            labels = [*lines, *(mark.get_label() for mark in marks)]
            legend_over_panels(axes[0].figure, [*lines.values(), *marks], labels)
    return Drawing(tuple(axes))


def _columns(
    contrast: Contrast, state: str, word: str, names: list[str]
) -> tuple[list[Any], dict[str, Any]]:
    """Draw everyone and each of these groups, and return the panels and each scenario's line."""
    count, among = 1 + len(names), len(contrast.record["scenarios"])
    columns = min(count, 4)
    figure, grid = new_figure(
        2 * -(-count // columns), columns, aspect=0.55 + 0.09 * columns, squeeze=False
    )
    pairs = list(zip(grid[::2].flat, grid[1::2].flat, strict=True))
    for part, (above, below) in enumerate(pairs):
        if part >= count:
            above.remove()
            below.remove()
            continue
        curves, lines = contrast.curves(state, group=[None, *names][part]), {}
        for number, (scenario, rows) in enumerate(curves.groupby("scenario", sort=False)):
            look = series_look(number) if number else _BASELINE
            lines[scenario] = plot_band(above, rows, "step", "mean", look, among=among)
            if number:
                plot_band(below, rows, "step", "difference", look, among=among)
        below.axhline(0, color=INK, linewidth=0.6, zorder=1)
        label_steps(above, curves, f"Mean {word} density")
        label_steps(below, curves, f"Change from '{shortened(next(iter(lines)), 14)}'")
        above.set_xlabel("")
        for ax, first in zip((above, below), pairs[0], strict=True):
            ax.yaxis.label.set_visible(part % columns == 0)
            if part:
                ax.sharey(first)
        if names:
            literal(above.title, group_title(["Everyone", *names][part], contrast._sizes[part]))
    for ax in pairs[0]:
        ax.autoscale(axis="y")
    pairs[0][0].set_ylim(bottom=0)
    return [ax for ax in grid.flat if ax in figure.axes], lines


def _rows(contrast: Contrast, state: str, word: str) -> list[Any]:
    """Draw each later scenario's difference, with a row for everyone and one for each group."""
    curves = [contrast.curves(state, group=group) for group in (None, *contrast._groups)]
    scenarios = list(curves[0]["scenario"].unique())
    changes = np.stack([each["difference"].to_numpy() for each in curves])
    tables = dict(zip(scenarios, np.split(changes, len(scenarios), axis=1), strict=True))
    shown = {name: tables[name] for name in scenarios[1:] or scenarios}
    most, axes = float(np.abs(changes).max()) or 1.0, row_panels(len(shown), len(curves))
    label = f"Change in mean {word} density from '{shortened(scenarios[0])}'"
    names = ["Everyone", *contrast._groups]
    draw_rows(axes, shown, names, contrast._sizes, label, "RdBu_r", (-most, most))
    return axes
