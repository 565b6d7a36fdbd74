"""A fit: the observations in the band of its runs, and what they say of each rate."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.checks import LEVEL
from sirqs_gt.analysis.fit.profiles import DROP_95
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.fit.sentences import CURVE_TITLES
from sirqs_gt.analysis.fit.shared_result import SharedFit
from sirqs_gt.drawing.curves import label_steps, whole_ticks
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import INK, MUTED, SERIES_COLORS, STATE_COLORS, styled
from sirqs_gt.drawing.text import (
    axis_title,
    legend_above,
    legend_over_panels,
    name_ticks,
    shortened,
)
from sirqs_gt.errors import SettingError

_RUNS, _OUTSIDE = SERIES_COLORS[0], STATE_COLORS["I"]
_MOST_NAMED = 60


def plot_fit(fit: Fit, *, ax: Any = None, legend: bool = True) -> Drawing:
    """Plot the observed curves in the band of runs at the fitted rates, above each free rate.

    95% of the runs stay inside the band throughout, so one point outside it speaks against the
    model. A rate's panel has its profile likelihood or its posterior, with the interval shaded.
    For many cascades there is a panel for each rate, with each cascade's own beside the shared one.

    Parameters
    ----------
    fit
        What `fit` returns.
    ax
        One matplotlib Axes or several. They get the first panels: the curves, and then the rates.
    legend
        Whether to add a legend.

    Returns
    -------
    Drawing
        The panels, in that order.

    Examples
    --------
    >>> import pandas as pd, sirqs_gt as sq
    >>> seen = pd.DataFrame({"name": ["0", "1", "2", "3", "7"], "start": [0, 1, 1, 3, 4]})
    >>> found = sq.fit(sq.load_network("karate"), seen, sq.Parameters(xi=1, mu=0, gamma2=0), seed=1)
    >>> [ax.get_xlabel() for ax in plot_fit(found, ax=sq.new_figure(1, 2)[1]).axes][0]
    'Step'
    """
    expect("plot_fit", fit, Fit, "fit")
    rates = list(fit.estimates.index)
    with styled():
        if isinstance(fit, SharedFit):
            return _plot_cascades(fit, _given_axes(ax, len(rates)), legend)
        curves = list(fit.check.groupby("curve", sort=False))
        given = _given_axes(ax, len(curves) + len(rates))
        axes = given or _new_axes(len(curves), len(rates))
        above, below = axes[: len(curves)], axes[len(curves) :]
        shown: dict[str, Any] = {}
        for panel, (name, table) in zip(above, curves, strict=False):
            shown.update(_draw_check(panel, name, table))
            marks = mark_events(panel, [fit.record["settings"]])
            shown.update({line.get_label(): line for line in marks})
        for number, (panel, name) in enumerate(zip(below, rates, strict=False)):
            _draw_rate(panel, fit, name)
            if given or number == 0 or panel.get_subplotspec().is_first_col():
                panel.set_ylabel("Posterior" if fit._profiles is None else "Profile likelihood")
        if given:
            if legend:
                legend_above(above[0], list(shown.values()), list(shown))
            return Drawing(tuple(axes))
        above[0].figure.suptitle(
            "At the fitted rates the model does not fit: the data leave the band"
            if "Outside the band" in shown
            else "The data stay inside the band of runs at the fitted rates"
        )
        if legend:
            above[len(above) // 2].legend(
                list(shown.values()),
                list(shown),
                ncol=4,
                loc="lower center",
                bbox_to_anchor=(0.5, 1),
            ).set_in_layout(len(above) == 1)
            above[0].set_title(" ")
    return Drawing(tuple(axes))


def _given_axes(ax: Any, panels: int) -> list[Any]:
    axes = [] if ax is None else [axes_or_new(each) for each in np.ravel(np.array(ax, object))]
    if ax is not None and not 0 < len(axes) <= panels:
        raise SettingError(f"ax has {len(axes)} Axes, and this fit has panels for 1 to {panels}.")
    return axes


def _new_axes(curves: int, rates: int) -> list[Any]:
    columns = rates if rates <= 4 else 3
    rows, width = -(-rates // columns), "page" if max(curves, rates) > 2 else "wide"
    figure, spare = new_figure(width=width, height=2.6 + 1.6 * rows)
    spare.remove()
    parts = figure.subfigures(2, 1, height_ratios=[2.6, 1.6 * rows])
    below = (parts[1].add_subplot(rows, columns, 1 + at) for at in range(rates))
    return [*parts[0].subplots(1, curves, squeeze=False)[0], *below]


def _plot_cascades(fit: SharedFit, given: list[Any], legend: bool) -> Drawing:
    table, rates = fit.by_cascade, list(fit.estimates.index)
    width, height = "page" if len(rates) > 2 else "wide", 1.4 + 0.11 * min(len(table), _MOST_NAMED)
    axes = given or list(np.ravel(new_figure(1, len(rates), width=width, height=height)[1]))
    p, shown = table["p_model"].to_numpy(), {}
    looks = {"Fits alone": (p > LEVEL, _RUNS, "o"), "Does not fit": (p <= LEVEL, _OUTSIDE, "X")}
    for ax, name in zip(axes, rates, strict=False):
        own, low, high = table[[name, f"{name}_low", f"{name}_high"]].to_numpy(float).T
        shared, *ends = fit.estimates.loc[name]
        shown["Shared, 95%"] = ax.axvspan(*ends, color=MUTED, alpha=0.25, linewidth=0)
        ax.axvline(shared, color=INK, linewidth=0.7)
        for label, (chosen, color, marker) in looks.items():
            if len(rows := np.flatnonzero(chosen)):
                ax.hlines(rows, low[rows], high[rows], color=color, linewidth=0.6)
                shown[label] = ax.plot(own[rows], rows, marker, color=color, ms=3, clip_on=False)[0]
        values = np.array([*own, *low, *high, *ends])
        _label_rate(ax, fit, name, np.min(values[values > 0], initial=1), np.nanmax(values))
        if (
            ax.get_xscale() == "log"
        ):  # A rate of 0 has no place on this scale, and goes to its edge.
            edge = ax.get_xlim()[0]
            for line in ax.lines:
                line.set_xdata(np.maximum(line.get_xdata(), edge))
            ax.set_xlim(left=edge)
        ax.set(ylim=(len(table) - 0.3, -0.7), yticks=[])
    if len(table) <= _MOST_NAMED:
        name_ticks(axes[0].yaxis, dict(enumerate(map(shortened, table["cascade"]))))
    axes[0].set_ylabel("Cascade, with its 95% interval")
    if legend and given:
        legend_above(axes[0], list(shown.values()), list(shown))
    elif legend:
        legend_over_panels(axes[0].figure, list(shown.values()), list(shown))
    return Drawing(tuple(axes))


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
        edges = (np.geomspace if _spans_decades(*span) else np.linspace)(span[0], span[1], 25)
        counts = np.histogram(fit.draws[name], edges)[0]
        ax.stairs(counts / counts.max(), edges, color=_RUNS, linewidth=1.3)
    else:
        profile = fit._profiles[fit._profiles["rate"] == name]
        span = profile["value"].to_numpy()[[0, -1]]
        ax.plot(profile["value"].to_numpy(), profile["height"].to_numpy(), color=_RUNS)
        ax.axhline(np.exp(-DROP_95), color=MUTED, linewidth=0.6, linestyle=":")
    ax.axvspan(low, high, color=MUTED, alpha=0.15, linewidth=0)
    ax.axvline(estimate, color=INK, linewidth=0.7)
    ax.set(ylim=(0, 1.05), yticks=[0, 1])
    ax.margins(x=0)
    _label_rate(ax, fit, name, *span)


def _spans_decades(least: float, most: float) -> bool:
    return bool(least > 0 and most > 50 * least)


def _label_rate(ax: Any, fit: Fit, name: str, least: float, most: float) -> None:
    """Name a rate's panel, give its estimate, and scale it for values in this range."""
    estimate, low, high = (f"{float(f'{each:.3g}'):g}" for each in fit.estimates.loc[name])
    ax.set_xlabel(axis_title(name))
    ax.set_title(f"{estimate}\n(95%: {low} to {high})", fontsize="medium")
    if _spans_decades(least, most):
        ax.set_xscale("log")
    else:
        ax.locator_params(axis="x", nbins=3 if most < 0.01 else 4)
