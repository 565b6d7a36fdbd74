"""A fit: the observations in the band of its runs, and what they say of each rate."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.profiles import DROP_95
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.fit.sentences import CURVE_TITLES
from sirqs_gt.drawing.curves import label_steps, whole_ticks
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.output import Drawing, expect
from sirqs_gt.drawing.style import INK, MUTED, SERIES_COLORS, STATE_COLORS, styled
from sirqs_gt.drawing.text import axis_title

_RUNS, _OUTSIDE = SERIES_COLORS[0], STATE_COLORS["I"]


def plot_fit(fit: Fit, *, legend: bool = True) -> Drawing:
    """Plot the observed curves in the band of runs at the fitted rates, above each free rate.

    95% of the runs stay inside the band throughout, so one point outside it speaks against the
    model. A rate's panel has its profile likelihood or its posterior, with the interval shaded.
    """
    expect("plot_fit", fit, Fit, "fit")
    curves, rates = list(fit.check.groupby("curve", sort=False)), list(fit.estimates.index)
    columns, settings = min(len(rates), 4), fit.record["settings"]
    rows = -(-len(rates) // columns)
    with styled():
        width = "page" if max(len(curves), len(rates)) > 2 else "wide"
        figure, spare = new_figure(width=width, height=2.6 + 1.6 * rows)
        spare.remove()
        parts = figure.subfigures(2, 1, height_ratios=[2.6, 1.6 * rows])
        above = parts[0].subplots(1, len(curves), squeeze=False)[0]
        shown: dict[str, Any] = {}
        for ax, (name, table) in zip(above, curves, strict=True):
            shown.update(_draw_check(ax, name, table))
            shown.update({line.get_label(): line for line in mark_events(ax, [settings])})
        missed = "Outside the band" in shown
        parts[0].suptitle(
            "At the fitted rates the model does not fit: the data leave the band"
            if missed
            else "The data stay inside the band of runs at the fitted rates"
        )
        if legend:
            handles = list(shown.values())
            above[len(above) // 2].legend(
                handles, list(shown), ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1)
            ).set_in_layout(len(above) == 1)
            above[0].set_title(" ")
        below = [parts[1].add_subplot(rows, columns, 1 + at) for at in range(len(rates))]
        for ax, name in zip(below, rates, strict=True):
            _draw_rate(ax, fit, name)
        for ax in below[::columns]:
            ax.set_ylabel("Posterior" if fit._profiles is None else "Profile likelihood")
    return Drawing((*above, *below))


def _draw_check(ax: Any, name: str, table: pd.DataFrame) -> dict[str, Any]:
    if name == "spells":
        longest = table["step"][(table["observed"] > 0) | (table["median"] > 0)].to_numpy()
        table = table[(table["step"] > 0) & (table["step"] <= longest.max(initial=0) + 2)]
    step, seen, low, median, high = (
        table[column].to_numpy(float) for column in ("step", "observed", "low", "median", "high")
    )
    outside, dots = (seen < low) | (seen > high), {"linestyle": "", "clip_on": False}
    size = 2.8 if len(step) <= 60 else 1.8
    shown = {
        "95% of runs": ax.fill_between(step, low, high, color=_RUNS, alpha=0.2, linewidth=0),
        "Their median": ax.plot(step, median, color=_RUNS, linewidth=1)[0],
        "Observed": ax.plot(step[~outside], seen[~outside], "o", color=INK, ms=size, **dots)[0],
    }
    if outside.any():
        crosses = ax.plot(step[outside], seen[outside], "X", color=_OUTSIDE, ms=size + 1, **dots)
        shown["Outside the band"] = crosses[0]
    label_steps(ax, table, CURVE_TITLES[name].capitalize())
    ax.set_ylim(bottom=0)
    whole_ticks(ax.yaxis)
    if name == "spells":
        ax.set(xlabel="Length, in steps", ylabel="Spells that ended")
    return shown


def _draw_rate(ax: Any, fit: Fit, name: str) -> None:
    estimate, low, high = fit.estimates.loc[name]
    if fit._profiles is None:
        span = np.quantile(fit.draws[name], [0.001, 0.999])
        counts, edges = np.histogram(fit.draws[name], 24, tuple(span))
        ax.stairs(counts / counts.max(), edges, color=_RUNS, linewidth=1.3)
    else:
        profile = fit._profiles[fit._profiles["rate"] == name]
        ax.plot(profile["value"].to_numpy(), profile["height"].to_numpy(), color=_RUNS)
        ax.axhline(np.exp(-DROP_95), color=MUTED, linewidth=0.6, linestyle=":")
    ax.axvspan(low, high, color=MUTED, alpha=0.15, linewidth=0)
    ax.axvline(estimate, color=INK, linewidth=0.7)
    ax.set(xlabel=axis_title(name), ylim=(0, 1.05), yticks=[0, 1])
    ax.set_title(f"{estimate:.3g} (95%: {low:.2g} to {high:.2g})", fontsize="medium")
    ax.locator_params(axis="x", nbins=4)
    ax.margins(x=0)
