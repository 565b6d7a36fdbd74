"""Densities against time."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.compare.comparison import Comparison
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.storage.record import Record, is_random
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.figures import panel_grid
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import ENGINE_LOOKS, STATE_LOOKS, STATE_NAMES, Look, styled
from sirqs_gt.drawing.text import legend_above, legend_over_panels, literal
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import one_of
from sirqs_gt.model.setup.groups import MOST_PLOTTED_GROUPS
from sirqs_gt.model.spreading.engines import MONTE_CARLO

_MOST_MARKERS = 30


def plot_band(
    ax: Any, table: pd.DataFrame, x: str, y: str, look: Look, *, markers: bool = False, **line: Any
) -> Any:
    """Draw a table's column `y`, with `y`_low to `y`_high as a band, and return the line.

    With `markers`, a few points get error bars instead, as nothing was measured between them.
    """
    xs, ys = table[x].to_numpy(), table[y].to_numpy(float)
    marked = len(table) <= (_MOST_MARKERS if markers else 1)
    if f"{y}_low" in table and table[f"{y}_low"].notna().any():
        low, high = table[f"{y}_low"].to_numpy(float), table[f"{y}_high"].to_numpy(float)
        unbounded = np.isinf(low) | np.isinf(high)  # With no bar, these would look certain.
        for place in xs[unbounded]:
            ax.axvline(place, color=look.color, linewidth=0.7, gid="unbounded")
        low, high = np.where(unbounded, np.nan, [low, high])
        if marked:
            ax.vlines(xs, low, high, color=look.color, linewidth=0.7)
        else:
            ax.fill_between(xs, low, high, color=look.color, alpha=0.22, linewidth=0)
    shown = {**look._asdict(), "marker": look.marker if marked else "", **line}
    return ax.plot(xs, ys, **shown)[0]


def whole_ticks(axis: Any) -> None:
    """Put ticks at whole numbers only."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def draw_densities(ax: Any, curves: pd.DataFrame) -> list[Any]:
    """Draw the four states' curves on labelled axes, and return the lines."""
    lines = [
        plot_band(ax, curves, "step", state, look, label=f"{state} {STATE_NAMES[state]}")
        for state, look in STATE_LOOKS.items()
    ]
    label_steps(ax, curves, "Density")
    ax.set_ylim(-0.01, 1.01)
    return lines


def plot_densities(
    result: Result, *, ax: Any = None, confidence: float = 0.95, legend: bool = True
) -> Drawing:
    """Plot the mean density of each state against the step, with its confidence band.

    >>> import sirqs_gt as sq
    >>> result = sq.simulate(sq.load_network("karate"), engine="monte-carlo", replicates=9, seed=1)
    >>> [line.get_label() for line in plot_densities(result).ax.lines]
    ['S ignorant', 'I spreader', 'R stifler', 'Q vigilant']
    """
    expect("plot_densities", result, Result, "simulate")
    curves = result.curves(confidence=confidence)
    with styled():
        ax = axes_or_new(ax)
        lines = draw_densities(ax, curves)
        lines += _annotate(ax, result.record["settings"], "density")
        if now := result.record["settings"].get("forecast_from"):
            ax.set_xlabel(f"Steps after step {now} (bands hold {100 * confidence:g}% of runs)")
        if legend:
            legend_above(ax, lines, [line.get_label() for line in lines])
    return Drawing((ax,))


def plot_groups(result: Result, *, confidence: float = 0.95, legend: bool = True) -> Drawing:
    """Plot the four densities in a panel for each group, as shares of that group."""
    expect("plot_groups", result, Result, "simulate")
    groups, curves = result._groups, result.curves(confidence=confidence, by_group=True)
    count = check_group_count(groups.names)
    with styled():
        columns = count if count <= 4 else 3 if count <= 9 else 4
        axes = panel_grid(count, columns, aspect=0.85, sharey=True)
        for number, (ax, name, size) in enumerate(
            zip(axes, groups.names, groups.sizes, strict=True)
        ):
            lines = draw_densities(ax, curves[curves["group"] == name])
            lines += _annotate(ax, result.record["settings"], "share")
            ax.yaxis.label.set_visible(number % columns == 0)
            group_title(ax, name, size)
        if legend:
            legend_over_panels(axes[0].figure, lines, [line.get_label() for line in lines])
    return Drawing(tuple(axes))


def check_group_count(names: list[str]) -> int:
    """Return how many groups there are, if a plot can show them."""
    if len(names) > MOST_PLOTTED_GROUPS:
        raise SettingError(
            f"There are {len(names):,} groups, and a plot can show {MOST_PLOTTED_GROUPS}. The "
            "tables hold them all."
        )
    return len(names)


def group_title(ax: Any, name: str, size: int) -> None:
    """Title a group's panel."""
    name = name if len(name) <= 20 else f"{name[:9]}…{name[-10:]}"
    literal(ax.title, f"{'Group ' if name.isdigit() else ''}{name} (n = {size:,})")


def _annotate(ax: Any, settings: Record, quantity: str) -> list[Any]:
    """Say of how many runs the curves are, and return the marks of the events."""
    if settings["replicates"] > 1:
        ax.set_ylabel(f"Mean {quantity} of {settings['replicates']:,} runs")
    else:
        ax.set_ylabel(quantity.capitalize() + (" in one random run" if is_random(settings) else ""))
    return mark_events(ax, [settings])


def plot_comparison(
    comparison: Comparison, *, state: str = "I", ax: Any = None, legend: bool = True
) -> Drawing:
    """Plot one state's mean density in each of the three engines, with 95% bands."""
    expect("plot_comparison", comparison, Comparison, "compare")
    name = STATE_NAMES[one_of("state", state, STATE_NAMES)]
    curves = comparison.curves()
    with styled():
        ax = axes_or_new(ax)
        lines = []
        for engine, part in curves.groupby("engine", sort=False):
            # A good mean field lies on the process, whose solid line would hide its dashes.
            layer = 2 if engine == MONTE_CARLO else 3
            look = ENGINE_LOOKS[engine]
            lines.append(plot_band(ax, part, "step", state, look, label=engine, zorder=layer))
        label_steps(ax, curves, f"Mean {name} density")
        lines += mark_events(ax, [comparison.record["settings"]])
        ax.set_ylim(bottom=0)
        if legend:
            legend_above(ax, lines, [line.get_label() for line in lines])
    return Drawing((ax,))


def label_steps(ax: Any, curves: pd.DataFrame, title: str) -> None:
    """Set up the axes of a plot against the step."""
    first, last = curves["step"].min(), curves["step"].max()
    ax.set(
        xlabel="Step", ylabel=title, xlim=(first, last) if last > first else (first - 1, last + 1)
    )
    whole_ticks(ax.xaxis)
