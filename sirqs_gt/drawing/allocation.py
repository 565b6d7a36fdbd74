"""What each number of supervisors achieves."""

from __future__ import annotations

from typing import Any

import pandas as pd

from sirqs_gt.analysis.allocate.result import Allocation, measures_of
from sirqs_gt.drawing.curves import plot_band
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.scales import whole_ticks
from sirqs_gt.drawing.style import INK, MUTED, series_look, styled
from sirqs_gt.drawing.text import axis_title, legend_above, legend_over_panels, say_in_panel
from sirqs_gt.model.setup.checks import one_of


def plot_allocation(
    allocation: Allocation, *, measure: str | None = None, ax: Any = None, legend: bool = True
) -> Drawing:
    """Plot the final density, C_E, C_e and M against the number of supervisors, with intervals.

    Each patrol has a line. A target is marked, with the fewest supervisors that reach it. Where the
    rumor dies unsupervised, only the final density is defined, and only it is drawn.

    Parameters
    ----------
    allocation : Allocation
        What `allocate` returned.
    measure : str, optional
        One measure to draw alone: "final_I" or "reach", "control_efficiency", "cost_effectiveness"
        or "marginal_benefit".
    ax : Axes, optional
        Where to draw one measure. By default that is the target's, or else the final density.
    legend : bool
        Whether to name the patrols and the marks.

    Returns
    -------
    Drawing
        The figure, with a panel for each measure.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> plan = sq.allocate(sq.load_network("football"), supervisors=[5, 10], spreaders=10, seed=1)
    >>> len(sq.plot_allocation(plan).axes)
    4
    """
    expect("plot_allocation", allocation, Allocation, "allocate")
    measures = list(measures_of(allocation.record))
    if measure is not None:
        one_of("measure", measure, measures)
    elif allocation.dies_unsupervised:
        measure = measures[0]
    elif ax is not None:
        measure = _target(allocation)[0] or measures[0]
    with styled():
        if measure is None:
            axes = tuple(new_figure(2, 2, width="wide")[1].flat)
        else:
            axes = (axes_or_new(ax),)
        entries: dict[str, Any] = {}
        for panel, shown in zip(axes, measures if measure is None else [measure], strict=True):
            entries.update(_draw_measure(panel, allocation, shown))
        if legend and entries and measure is None:
            legend_over_panels(axes[0].figure, list(entries.values()), list(entries))
        elif legend and entries:
            legend_above(axes[0], list(entries.values()), list(entries))
    return Drawing(axes)


def _target(allocation: Allocation) -> tuple[str | None, float]:
    """Return the measure that has a target, if any has, and the target."""
    target = allocation._target
    if target is None:
        return None, 0.0
    if target.efficiency is None:
        return target.measure, target.density or 0.0
    return "control_efficiency", target.efficiency


def _draw_measure(ax: Any, allocation: Allocation, measure: str) -> dict[str, Any]:
    """Draw one panel, and return its legend's entries."""
    ax.set(xlabel=axis_title("supervisors"), ylabel=axis_title(measure, allocation.model))
    whole_ticks(ax.xaxis)
    if allocation.table[measure].isna().all():
        cause = "the rumor dies unsupervised" if allocation.dies_unsupervised else "no supervisors"
        say_in_panel(ax, f"Undefined:\n{cause}")
        ax.set(xticks=[], yticks=[])
        return {}
    entries, (targeted, target) = {}, _target(allocation)
    for number, (patrol, rows) in enumerate(allocation.table.groupby("patrol", sort=False)):
        look, fewest = series_look(number), allocation.by_patrol.loc[patrol, "fewest_supervisors"]
        name = f"{patrol} patrol" + ("" if pd.isna(fewest) else f": enough with {fewest}")
        # Its value of 1 with no supervisors is only a convention.
        if measure == "cost_effectiveness":
            rows = rows[rows["supervisors"] > 0]
        entries[name] = plot_band(
            ax, rows, "supervisors", measure, look, markers=True, linewidth=1, label=name
        )
        if measure == targeted and not pd.isna(fewest):
            reached = rows.loc[rows["supervisors"] == fewest, measure].to_numpy()
            ring = {"markersize": 9, "markerfacecolor": "none", "markeredgewidth": 0.8}
            (entries["the fewest that are enough"],) = ax.plot(
                [int(fewest)], reached, "o", color=INK, clip_on=False, gid="enough", **ring
            )
    if measure == targeted:
        entries[f"target {target:g}"] = ax.axhline(target, color=INK, linestyle=":", linewidth=0.8)
    most = max(allocation.table["supervisors"].max(), 1)
    ax.set_xlim(-0.03 * most, 1.03 * most)
    ax.update_datalim([(0, 0)])
    ax.autoscale(axis="y")
    if allocation.table[f"{measure}_low"].min() < 0:
        ax.axhline(0, color=MUTED, linewidth=0.4, zorder=0)
    if allocation.dies_unsupervised:
        words = "The rumor dies unsupervised"
        ax.text(0.98, 0.98, words, transform=ax.transAxes, ha="right", va="top")
        ax.set_ylim(-0.002, max(0.05, 1.15 * ax.get_ylim()[1]))
    return entries
