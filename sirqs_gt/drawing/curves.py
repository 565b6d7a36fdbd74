"""Densities against time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.compare.comparison import Comparison
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.storage.record import Record, is_random
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.scales import whole_ticks
from sirqs_gt.drawing.style import ENGINE_LOOKS, Look, state_looks, styled
from sirqs_gt.drawing.text import legend_above, literal
from sirqs_gt.model.setup.checks import one_of
from sirqs_gt.model.spreading.engines import MONTE_CARLO

_MOST_MARKERS = 30


def plot_band(
    ax: Any,
    table: pd.DataFrame,
    x: str,
    y: str,
    look: Look,
    *,
    markers: bool = False,
    among: int = 1,
    **line: Any,
) -> Any:
    """Draw a table's column `y`, with `y`_low to `y`_high as a band, and return the line.

    With `markers`, a few points get error bars instead, as nothing was measured between them.
    A band is the paler, the more curves it lies `among`.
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
            ax.fill_between(
                xs, low, high, color=look.color, alpha=min(0.22, 1 / among), linewidth=0
            )
    shown = {**look._asdict(), "marker": look.marker if marked else "", **line}
    return ax.plot(xs, ys, **shown)[0]


def draw_densities(ax: Any, curves: pd.DataFrame, states: Mapping[str, str]) -> list[Any]:
    """Draw each state's curve on labelled axes, and return the lines."""
    lines = [
        plot_band(ax, curves, "step", state, look, label=f"{state} {states[state]}")
        for state, look in state_looks(states).items()
    ]
    label_steps(ax, curves, "Density")
    ax.set_ylim(-0.01, 1.01)
    return lines


def plot_densities(
    result: Result, *, ax: Any = None, confidence: float = 0.95, legend: bool = True
) -> Drawing:
    """Plot the mean density of each state against the step, with its confidence band.

    Parameters
    ----------
    result : Result
        What `simulate` returned.
    ax : Axes, optional
        Where to draw.
    confidence : float
        The confidence of the bands.
    legend : bool
        Whether to name the states and the events.

    Returns
    -------
    Drawing
        The figure, which has one panel.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> result = sq.simulate(sq.load_network("karate"), engine="monte-carlo", replicates=9, seed=1)
    >>> [line.get_label() for line in sq.plot_densities(result).ax.lines]
    ['S ignorant', 'I spreader', 'R stifler', 'Q vigilant']
    """
    expect("plot_densities", result, Result, "simulate")
    curves = result.curves(confidence=confidence)
    with styled():
        own, ax = ax is None, axes_or_new(ax)
        lines = draw_densities(ax, curves, result.model.states)
        lines += mark_run(ax, result.record["settings"], "density")
        if now := result.record["settings"].get("forecast_from"):
            ax.set_xlabel(f"Steps after step {now} (bands hold {100 * confidence:g}% of runs)")
        if legend:
            legend_above(ax, lines, [line.get_label() for line in lines], own_figure=own)
    return Drawing((ax,))


def mean_title(settings: Record, quantity: str) -> str:
    """Return the title of an axis, which says of how many runs the quantity is."""
    if settings["replicates"] > 1:
        return f"Mean {quantity} of {settings['replicates']:,} runs"
    return quantity.capitalize() + (" in one random run" if is_random(settings) else "")


def mark_run(ax: Any, settings: Record, quantity: str) -> list[Any]:
    """Title the vertical axis, and return the marks of the events."""
    ax.set_ylabel(mean_title(settings, quantity))
    return mark_events(ax, [settings])


def plot_comparison(
    comparison: Comparison, *, state: str = "I", ax: Any = None, legend: bool = True
) -> Drawing:
    """Plot one state's mean density in each of the three engines, with 95% bands.

    Parameters
    ----------
    comparison : Comparison
        What `compare` returned.
    state : str
        The state to plot.
    ax : Axes, optional
        Where to draw.
    legend : bool
        Whether to name the engines.

    Returns
    -------
    Drawing
        The figure, which has one panel.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> comparison = sq.compare(sq.load_network("karate"), steps=10, seed=1)
    >>> len(sq.plot_comparison(comparison).ax.lines)
    3
    """
    expect("plot_comparison", comparison, Comparison, "compare")
    name = comparison.model.states[one_of("state", state, comparison.model.states)]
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
    ax.set(xlabel="Step", xlim=(first, last) if last > first else (first - 1, last + 1))
    literal(ax.yaxis.label, title)
    whole_ticks(ax.xaxis)
