"""Survival against the setting that was searched, with the thresholds marked."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.common.text import counted
from sirqs_gt.drawing.curves import plot_band
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import ENGINE_LOOKS, FAINT, INK, Look, series_look, styled
from sirqs_gt.drawing.text import axis_title, legend_above
from sirqs_gt.errors import SettingError


def plot_survival(threshold: Threshold, *, ax: Any = None) -> Drawing:
    """Plot the share of runs in which the rumor lasts, around the simulated threshold.

    Bars at a share of one half show the threshold at each horizon, with its interval. An arrowhead
    at the side stands for a value that is out of view.

    Parameters
    ----------
    threshold : Threshold
        What `threshold` returned with ``simulate=True``.
    ax : Axes, optional
        Where to draw.

    Returns
    -------
    Drawing
        The figure, which has one panel.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g = sq.load_network("karate")
    >>> found = sq.threshold(g, simulate=True, steps=27, replicates=20, seed=1)
    >>> len(sq.plot_survival(found).axes)
    1
    """
    expect("plot_survival", threshold, Threshold, "threshold")
    survival, steps = threshold.survival, threshold.record["settings"].get("steps")
    if survival is None:
        raise SettingError(
            "There is no survival to plot: the threshold was not simulated. "
            "Ask for that with --simulate (simulate=True)."
        )
    horizons: list[Any] = [
        (steps, threshold.simulated, threshold.simulated_low, threshold.simulated_high)
    ]
    if threshold.horizons is not None:
        horizons = list(threshold.horizons.itertuples(index=False))[::-1]
    near = [each for each in horizons if each[1] >= horizons[0][1] / 2]
    over, marks = threshold.over, [end for _, *ends in near for end in ends]
    left, right = _transition(survival, over, [*marks, threshold.established or marks[0]])
    with styled():
        ax = axes_or_new(ax, aspect=0.9)
        entries: dict[str, Any] = {}
        ax.axhline(0.5, color=FAINT, linewidth=0.6, zorder=0)
        plot_band(ax, survival, over, "survival", Look(INK, "-", "o"), markers=True, linewidth=0.6)
        for number, (horizon, beta, low, high) in enumerate(horizons):
            # The second colour of a series is too like that of the paper's formula.
            look = series_look(number + bool(number))._replace(linestyle="-")
            ax.hlines(
                0.5,
                *np.minimum([low, high], survival[over].max()),
                color=look.color,
                linewidth=1.6,
                zorder=3,
            )
            name = f"{counted(horizon, 'step')}: {_beta_text(beta)}"
            dot = {"markersize": 5, "markeredgecolor": "white", "zorder": 5 - number / 10}
            arrow = _arrow(ax, beta, left, right, look, len(entries))
            entries[name] = arrow or ax.plot([beta], [0.5], **look._asdict(), **dot)[0]
        for name, beta, engine in (
            ("paper", threshold.paper, "mmca"),
            ("node-resolved", threshold.node_resolved, "conditioned"),
            ("established", threshold.established, "monte-carlo"),
        ):
            if beta is None or over != "beta":
                continue
            look, name = ENGINE_LOOKS[engine], f"{name}: {_beta_text(beta)}"
            line = {"color": look.color, "linestyle": look.linestyle, "linewidth": 1}
            arrow = _arrow(ax, beta, left, right, look, len(entries))
            entries[name] = arrow or ax.axvline(beta, **line)
        title = f"Share of runs alive after {counted(steps, 'step')}"
        ax.set(xlabel=axis_title(over), ylabel=title, xlim=(left, right), ylim=(-0.03, 1.03))
        ax.set_yticks([0, 0.25, 0.5, 0.75, 1])
        legend_above(ax, list(entries.values()), list(entries), handle=1.6)
    return Drawing((ax,))


def _arrow(ax: Any, beta: float, left: float, right: float, look: Look, number: int) -> Any:
    """Return an arrowhead that points to a beta out of view, or None if it is in view."""
    if left <= beta <= right:
        return None
    across, marker = (0.02, "<") if beta < left else (0.98, ">")
    place = {"transform": ax.transAxes, "scalex": False, "scaley": False}
    return ax.plot([across], [0.4 - 0.06 * number], marker, color=look.color, ms=4.5, **place)[0]


def _beta_text(beta: float) -> str:
    return f"{beta:{',' if isinstance(beta, int) else '.3g'}}" if math.isfinite(beta) else "never"


def _transition(survival: pd.DataFrame, over: str, marks: list[float]) -> tuple[float, float]:
    """Return the range over which survival changes, with the marks and a margin."""
    rising = survival.loc[survival["survival"].between(0.1, 0.9), over]
    most = survival[over].max()
    betas = [min(beta, most) for beta in (*rising, *marks)]
    margin = 0.25 * (max(betas) - min(betas)) or 0.1 * max(betas) or 0.05
    return max(min(betas) - margin, -margin / 10), min(max(betas) + margin, 1.02 * most)
