"""The densities of groups: a panel for each of a few, and a row for each of many."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.curves import draw_densities, mark_run, mean_title
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.figures import panel_grid
from sirqs_gt.drawing.output import Drawing, expect
from sirqs_gt.drawing.scales import whole_ticks
from sirqs_gt.drawing.style import heat_colormap, styled
from sirqs_gt.drawing.text import legend_over_panels, literal, name_ticks, shortened
from sirqs_gt.errors import notify

MOST_GROUP_PANELS = 24
_ROW, _AROUND_ROWS, _TALLEST = 0.1, 1.1, 9.0  # Inches.


def plot_groups(result: Result, *, confidence: float = 0.95, legend: bool = True) -> Drawing:
    """Plot the density of each state in each group, as a share of that group.

    Up to 24 groups get a panel each, with curves and their confidence bands. More get a row each,
    in a heatmap of the means for each state.

    Parameters
    ----------
    result : Result
        What `simulate` returned, when it was given `groups`.
    confidence : float
        The confidence of the bands.
    legend : bool
        Whether to name the states and the events.

    Returns
    -------
    Drawing
        The figure and its panels.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> result = sq.simulate(sq.load_network("football"), groups="value", seed=1)
    >>> len(sq.plot_groups(result).axes)
    12
    """
    expect("plot_groups", result, Result, "simulate")
    groups, curves = result._groups, result.curves(confidence=confidence, by_group=True)
    count, settings, states = len(groups.names), result.record["settings"], result.model.states
    with styled():
        if count > MOST_GROUP_PANELS:
            if confidence != 0.95:
                notify(f"confidence is not used: {count:,} groups get a row each, with no bands.")
            means = curves.pivot(index="group", columns="step").loc[groups.names]
            tables = {f"{state} {word}": means[state].to_numpy() for state, word in states.items()}
            axes = row_panels(len(tables), count)
            title = mean_title(settings, "share")
            draw_rows(axes, tables, groups.names, groups.sizes, title, heat_colormap(), (0, 1))
            lines = [mark_events(ax, [settings]) for ax in axes][-1]
        else:
            columns = count if count <= 4 else 3 if count <= 9 else 4
            axes = panel_grid(count, columns, aspect=0.85, sharey=True)
            for number, (ax, name) in enumerate(zip(axes, groups.names, strict=True)):
                lines = draw_densities(ax, curves[curves["group"] == name], states)
                lines += mark_run(ax, settings, "share")
                ax.yaxis.label.set_visible(number % columns == 0)
                literal(ax.title, group_title(name, groups.sizes[number]))
        if legend and lines:
            legend_over_panels(axes[0].figure, lines, [line.get_label() for line in lines])
    return Drawing(tuple(axes))


def group_title(name: str, size: int) -> str:
    """Return what to call a group."""
    return f"{'Group ' if name.isdigit() else ''}{shortened(name)} (n = {size:,})"


def row_panels(panels: int, rows: int) -> list[Any]:
    """Return the panels of a new figure that has room for this many rows in each, up to a page."""
    bands = math.ceil(panels / 4)
    height = min(bands * (rows * _ROW + _AROUND_ROWS), max(_TALLEST, 2 * bands))
    return panel_grid(panels, math.ceil(panels / bands), width="page", height=height)


def draw_rows(
    axes: Sequence[Any],
    tables: Mapping[str, Array],
    names: Sequence[str],
    sizes: Sequence[int] | Array,
    label: str,
    cmap: Any,
    limits: tuple[float, float],
) -> None:
    """Draw each table of groups by steps in a panel. Where rows are thin, only some are named."""
    figure, bands = axes[0].figure, axes[0].get_gridspec().nrows
    room = figure.get_figheight() / bands - _AROUND_ROWS
    named = range(0, len(names), math.ceil(len(names) * _ROW / room - 1e-6))
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        sides = (-0.5, table.shape[1] - 0.5, len(names) - 0.5, -0.5)
        look = {"cmap": cmap, "vmin": limits[0], "vmax": limits[1], "interpolation": "nearest"}
        image = ax.imshow(table, extent=sides, aspect="auto", origin="upper", **look)
        literal(ax.title, title)
        ax.set(xlabel="Step", yticks=[])
        whole_ticks(ax.xaxis)
        if ax.get_subplotspec().is_first_col():
            name_ticks(ax.yaxis, {at: f"{shortened(names[at])} ({sizes[at]:,})" for at in named})
            ax.tick_params(axis="y", labelsize=6, length=1.5)
            ax.set_ylabel("Group (people)")
    bar = figure.colorbar(image, ax=list(axes), pad=0.015, aspect=40, fraction=0.03)
    literal(bar.ax.yaxis.label, label)
