"""Survival against beta, with the thresholds marked."""

from __future__ import annotations

import math
from typing import Any

from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.drawing.curves import plot_band
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import ENGINE_LOOKS, FAINT, INK, MUTED, Look, styled
from sirqs_gt.drawing.text import axis_title, legend_above
from sirqs_gt.errors import SettingError


def plot_survival(threshold: Threshold, *, ax: Any = None) -> Drawing:
    """Plot the share of runs that keep a spreader against beta, and mark the three thresholds.

    The axis is logarithmic, but for a linear stretch from 0 to below the smallest value shown. A
    threshold above 1 is in the legend only.
    """
    expect("plot_survival", threshold, Threshold, "threshold")
    survival = threshold.survival
    if survival is None:
        raise SettingError(
            "There is no survival to plot: the threshold was not simulated. "
            "Ask for that with --simulate (simulate=True)."
        )
    marks = {
        "paper": (threshold.paper, ENGINE_LOOKS["mmca"]),
        "node-resolved": (threshold.node_resolved, ENGINE_LOOKS["conditioned"]),
        "simulated": (threshold.simulated, Look(MUTED, "-", "")),
    }
    with styled():
        ax = axes_or_new(ax, aspect=0.85)
        ax.axhline(0.5, color=FAINT, linewidth=0.6, zorder=0)
        handles, labels = [], []
        for name, (beta, look) in marks.items():
            assert beta is not None
            shown = beta <= 1
            line = {"color": look.color, "linestyle": look.linestyle if shown else "none"}
            handles.append(ax.axvline(min(beta, 1), linewidth=1, clip_on=False, **line))
            labels.append(f"{name}: {_beta_text(beta)}")
        low, high = threshold.simulated_low or 0.0, threshold.simulated_high or 0.0
        if low < 1:
            handles.append(ax.axvspan(low, min(high, 1), color=FAINT, linewidth=0, zorder=0))
            labels.append(f"95%: {low:.3g} to {f'{high:.3g}' if high <= 1 else 'above 1'}")
        points = Look(INK, "-", "o")
        plot_band(
            ax, survival, "beta", "survival", points, markers=True, linewidth=0.6, clip_on=False
        )
        _beta_axis(ax, [*survival["beta"], threshold.paper, threshold.node_resolved])
        ax.set(xlabel=axis_title("beta"), ylabel="Share of runs that survive", ylim=(-0.03, 1.03))
        legend_above(ax, handles, labels, handle=1.3)
    return Drawing((ax,))


def _beta_text(beta: float) -> str:
    return f"{beta:.3g}" if math.isfinite(beta) else "never"


def _beta_axis(ax: Any, betas: list[float]) -> None:
    decade = min(math.floor(math.log10(min(beta for beta in betas if beta > 0))), -1)
    ax.set_xscale("symlog", linthresh=10.0**decade, linscale=0.3)
    ticks = [0, *(10.0**power for power in range(0, decade - 1, -math.ceil(-decade / 5)))]
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    between = [digit * 10.0**power for power in range(decade, 0) for digit in range(2, 10)]
    ax.set_xticks(between, minor=True)
    ax.set_xlim(-0.2 * 10.0**decade, 1.1)
