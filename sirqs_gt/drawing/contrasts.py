"""Scenarios side by side: their curves, and how each differs from the first."""

from __future__ import annotations

from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.drawing.curves import check_group_count, group_title, label_steps, plot_band
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.output import Drawing, expect
from sirqs_gt.drawing.style import INK, STATE_NAMES, Look, series_look, styled
from sirqs_gt.drawing.text import legend_over_panels, literal
from sirqs_gt.model.setup.checks import one_of

_BASELINE = Look(INK, "-", "o")


def plot_contrast(
    contrast: Contrast, *, state: str = "I", groups: bool = True, legend: bool = True
) -> Drawing:
    """Plot each scenario's mean density of a state, above its paired difference from the first.

    The bands are 95% intervals at each step. With `groups`, each group has a column of its own.
    """
    expect("plot_contrast", contrast, Contrast, "contrast")
    name, settings = STATE_NAMES[one_of("state", state, STATE_NAMES)], contrast.record["settings"]
    names = contrast._groups if groups else []
    count = 1 + check_group_count(names)
    columns = min(count, 4)
    runs = [{**settings, **changes} for _, changes in contrast.record["scenarios"]]
    with styled():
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
                lines[scenario] = plot_band(above, rows, "step", "mean", look)
                if number:
                    plot_band(below, rows, "step", "difference", look)
            below.axhline(0, color=INK, linewidth=0.6, zorder=1)
            label_steps(above, curves, f"Mean {name} density")
            label_steps(below, curves, "")
            literal(below.yaxis.label, f"Change from '{next(iter(lines))[:14]}'")
            above.set_xlabel("")
            for ax, first in zip((above, below), pairs[0], strict=True):
                marks = mark_events(ax, runs, [name for name, _ in contrast.record["scenarios"]])
                ax.yaxis.label.set_visible(part % columns == 0)
                if part:
                    ax.sharey(first)
            if names:
                group_title(above, ["Everyone", *names][part], contrast._sizes[part])
        for ax in pairs[0]:
            ax.autoscale(axis="y")
        pairs[0][0].set_ylim(bottom=0)
        if legend:
            names = [*lines, *(mark.get_label() for mark in marks)]
            legend_over_panels(figure, [*lines.values(), *marks], names)
    return Drawing(tuple(ax for ax in grid.flat if ax in figure.axes))
