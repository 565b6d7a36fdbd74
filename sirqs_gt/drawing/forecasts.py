"""A forecast: the observations, the band that goes on from them, and any later data."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.forecast_result import BAND, Forecast
from sirqs_gt.analysis.fit.sentences import CURVE_TITLES
from sirqs_gt.drawing.curves import whole_ticks
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import INK, MUTED, SERIES_COLORS, styled
from sirqs_gt.drawing.text import legend_above, literal, shortened

_RUNS, _LATER = SERIES_COLORS[:2]


def plot_forecast(forecast: Forecast, *, ax: Any = None, legend: bool = True) -> Drawing:
    """Plot the observed curve, the 90% band of its forecast, and any later data.

    Time is shown as the observations had it: as steps, in their own unit, or on a clock.

    Parameters
    ----------
    forecast
        What `Fit.forecast` returns.
    ax
        The matplotlib Axes to draw on; by default those of a new figure.
    legend
        Whether to add a legend.

    Returns
    -------
    Drawing
        The one panel.

    Examples
    --------
    >>> import pandas as pd, sirqs_gt as sq
    >>> seen = pd.DataFrame({"name": ["0", "1", "2", "3", "7"], "start": [0, 1, 1, 3, 4]})
    >>> found = sq.fit(sq.load_network("karate"), seen, sq.Parameters(xi=1, mu=0, gamma2=0), seed=1)
    >>> plot_forecast(found.forecast(4, replicates=20, seed=1)).ax.get_ylabel()
    'People who have started'
    """
    expect("plot_forecast", forecast, Forecast, "Fit.forecast")
    table, about = forecast.counts, forecast.record["forecast"]
    now, time = forecast.record["settings"]["forecast_from"], table["time"].to_numpy()
    seen, low, median, high = table[["observed", "low", "median", "high"]].to_numpy(float).T
    past, later = slice(now + 1), slice(now + 1, None)
    dots = {"linestyle": "", "marker": "o", "ms": 2.8 if len(time) <= 60 else 1.6, "clip_on": False}
    with styled():
        ax = axes_or_new(ax, width="wide", aspect=0.55)
        band = ax.fill_between(time, low, high, color=_RUNS, alpha=0.2, linewidth=0)
        shown = {
            "Observed": ax.plot(time[past], seen[past], color=INK, **dots)[0],
            "Median run": ax.plot(time, median, color=_RUNS, linewidth=1, zorder=3)[0],
            f"{BAND:.0%} of runs": band,
        }
        if np.isfinite(seen[later]).any():
            shown["Later data"] = ax.plot(time[later], seen[later], color=_LATER, **dots)[0]
        ax.axvline(time[now], color=MUTED, linewidth=0.7, linestyle=":", zorder=1)
        ax.set(xlim=(time[0], time[-1]), ylabel=CURVE_TITLES[about["curve"]].capitalize())
        ax.set_ylim(bottom=0)
        whole_ticks(ax.yaxis)
        _label_time(ax, about["timeline"])
        said = [f"Cascade {shortened(about['cascade'], 40)}"] if about["cascade"] else []
        title = ". ".join(said + ([] if about["fits"] else ["The fit failed its check"]))
        if legend:
            keys = legend_above(ax, list(shown.values()), list(shown), title=title and "title")
        if title:
            literal(keys.get_title() if legend else ax.title, title)
    return Drawing((ax,))


def _label_time(ax: Any, timeline: dict[str, Any]) -> None:
    from matplotlib import dates

    if timeline["are_dates"]:
        ticks = dates.AutoDateLocator(minticks=3, maxticks=8)
        ax.xaxis.set_major_locator(ticks)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(ticks))
        hours = timeline["zone"] / 3600
        ax.set_xlabel(f"Time (UTC{hours:+g})" if hours else "Time")
    elif (timeline["origin"], timeline["length"]) == (0, 1):
        ax.set_xlabel("Step")
        whole_ticks(ax.xaxis)
    else:
        ax.set_xlabel("Time")
        ax.ticklabel_format(axis="x", useOffset=False)
