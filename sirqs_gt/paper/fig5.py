"""Figure 5: what each further supervisor achieves."""

from __future__ import annotations

import math
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.drawing import new_figure, plot_band
from sirqs_gt.drawing.style import FAMILY_COLORS, INK, MUTED, STATE_COLORS, Look, series_look
from sirqs_gt.drawing.text import axis_title, legend_over_panels
from sirqs_gt.paper import staffing
from sirqs_gt.paper.evidence import Check, Claim, jackknife, mean_of
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Tables
from sirqs_gt.paper.staffing import (
    BETAS,
    COUNTS,
    FULL_CONTROL,
    SIZES,
    Scenario,
    Staffing,
    control_efficiency,
    describe,
)

TITLE = "Figure 5: how many supervisors"
FILES = ("fig5.pdf", "fig5.png", "fig5.csv", "fig5-means.csv")

# Wide enough that each stretch has something left to gain, even where the rumor is soon gone.
STRETCHES = ((0, 10), (10, 30), (30, 80))

measure = staffing.measure


def tables(runs: Staffing) -> Tables:
    """Return the six scenarios' curves, and the mean C_E by n and by beta."""
    groups: dict[tuple[str, float], list[Scenario]] = {
        **{("n", n): [(n, beta) for beta in BETAS] for n in SIZES},
        **{("beta", beta): [(n, beta) for n in SIZES] for beta in BETAS},
    }
    rows = [
        (*group, *jackknife(runs.finals, partial(_mean_efficiency, scenarios)))
        for group, scenarios in groups.items()
    ]
    columns = ["by", "value", *(f"control_efficiency{end}" for end in ("", "_low", "_high"))]
    return {"fig5": runs.table, "fig5-means": pd.DataFrame(rows, columns=columns)}


def _mean_efficiency(scenarios: list[Scenario], final: pd.Series) -> float:
    return float(np.mean([control_efficiency(final.loc[each]).drop(0) for each in scenarios]))


def supervisors_needed(final: pd.Series) -> float:
    """Return where C_E, drawn as straight lines, first reaches full control, or else NaN."""
    for (fewer, before), (more, after) in pairwise(control_efficiency(final).items()):
        if after >= FULL_CONTROL:
            return float(np.interp(FULL_CONTROL, [before, after], [fewer, more]))
    return math.nan


def claims(runs: Staffing) -> list[Claim]:
    """Test the diminishing returns, and which scenarios need fewer supervisors."""

    def needs_fewer(easy: Scenario, hard: Scenario) -> Check:
        gap = jackknife(
            runs.finals,
            lambda final: supervisors_needed(final.loc[hard]) - supervisors_needed(final.loc[easy]),
        )
        name = f"supervisors for C_E {FULL_CONTROL}: ({describe(hard)}) less ({describe(easy)})"
        return Check(name, gap, above=0)

    by_size = [needs_fewer((SIZES[0], beta), (SIZES[1], beta)) for beta in BETAS]
    by_beta = [needs_fewer((n, less), (n, more)) for n in SIZES for less, more in pairwise(BETAS)]
    returns = [
        check
        for scenario in product(SIZES, BETAS)
        for check in _diminishing(scenario, runs.finals[scenario])
    ]
    return [
        Claim("Further supervisors bring diminishing returns", returns),
        Claim("Smaller networks need fewer supervisors", by_size),
        Claim("A smaller beta needs fewer supervisors", by_beta),
    ]


def _diminishing(scenario: Scenario, final: pd.DataFrame) -> list[Check]:
    gain = {f"{a}–{b}": (final[a] - final[b]) / (b - a) for a, b in STRETCHES}
    return [
        Check(
            f"{describe(scenario)}: fall in final I for each supervisor, {early} less {later}",
            mean_of(gain[early] - gain[later]),
            above=0,
        )
        for early, later in pairwise(gain)
    ]


def plot(runs: Staffing) -> Any:
    """Return the figure. Colour and marker tell beta; line and fill tell n."""
    figure, axes = new_figure(2, 3, height=4.3)
    density, control, cost, *marginal, means = axes.flat
    lines = {}
    for (n, beta), rows in runs.table.groupby(["n", "beta"]):
        colour, _, marker = series_look(BETAS.index(beta))
        look = Look(colour, series_look(SIZES.index(n)).linestyle, marker)
        fill = colour if n == SIZES[0] else "white"
        draw = partial(plot_band, look=look, markers=True, linewidth=1, markerfacecolor=fill)
        lines[f"n = {n}, β = {beta}"] = draw(density, rows, "supervisors", "final_I")
        draw(control, rows, "supervisors", "control_efficiency")
        # C_e is 1 with no supervisors by convention alone, which would flatten the rest.
        draw(cost, rows.iloc[1:], "supervisors", "cost_effectiveness")
        between = rows.assign(middle=rows["supervisors"].rolling(2).mean()).iloc[1:]
        draw(marginal[SIZES.index(n)], between, "middle", "marginal_benefit")
    control.axhline(FULL_CONTROL, color=MUTED, linewidth=0.5, linestyle=":", zorder=0)
    control.text(COUNTS[-1] + 3, 0.03, f"dotted: {FULL_CONTROL}", color=MUTED, ha="right")
    cost.set_ylim(bottom=0)
    marginal[1].sharey(marginal[0])
    shown = ["final_I", "control_efficiency", "cost_effectiveness", *["marginal_benefit"] * 2]
    for ax, name in zip(axes.flat, shown, strict=False):
        ax.set(xlabel="Supervisors", ylabel=axis_title(name), xlim=(-3, COUNTS[-1] + 3))
    _plot_means(means, tables(runs)["fig5-means"])
    titles = ["", "", "", *(f"n = {n}" for n in SIZES), ""]
    for ax, letter, title in zip(axes.flat, "abcdef", titles, strict=True):
        name_panel(ax, letter, title)
    by_beta = sorted(lines, key=lambda label: label.partition("β")[2])
    legend_over_panels(figure, [lines[label] for label in by_beta], by_beta)
    return figure


def _plot_means(ax: Any, means: pd.DataFrame) -> None:
    by_size = (means["by"] == "n").to_numpy()
    places = np.arange(len(means)) + 0.4 * ~by_size
    colours = np.where(by_size, STATE_COLORS["S"], FAMILY_COLORS["BA"])
    ax.bar(places, means["control_efficiency"], 0.75, color=colours)
    ends = means["control_efficiency_low"], means["control_efficiency_high"]
    ax.vlines(places, *ends, color=INK, linewidth=0.7)
    ax.set_xticks(places, [f"{value:g}" for value in means["value"]])
    for name, group in {"n": by_size, "beta": ~by_size}.items():
        where = {"xycoords": ax.get_xaxis_transform(), "textcoords": "offset points"}
        symbol = axis_title(name) if name == "beta" else name
        ax.annotate(symbol, (places[group].mean(), 0), (0, -22), ha="center", size=8, **where)
    ax.set(ylabel="Mean $C_E$ with supervisors", ylim=(0, 1))
