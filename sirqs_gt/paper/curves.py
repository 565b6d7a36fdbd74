"""What Figures 2 and 6 share: six panels of densities, and the claims about their trends."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.statistics import mean_intervals
from sirqs_gt.drawing.curves import draw_densities
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.text import legend_over_panels, setting_text
from sirqs_gt.model.setup.parameters import SIRQS, Parameters
from sirqs_gt.paper.evidence import CONFIDENCE, Check, Claim, mean_of
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Plan

STEPS, SPREADERS = 34, 0.02
TOP, BOTTOM = "abc", "def"

LOW_DENSITY = 0.2
CLEAR_PEAK = 0.05  # A run's maximum always exceeds its end, so a peak needs a margin.
SETTLED = 0.02
LAST_STEPS = 5


class Panel(NamedTuple):
    """What differs from the default rates in one panel."""

    beta: float
    theta: float
    supervisors: int


def run_panels(
    plan: Plan, part: str, panels: Sequence[Panel], network: Callable[[int], Graph], placement: str
) -> pd.DataFrame:
    """Return the densities by panel, replicate and step. `network` gives a replicate's graph."""

    def run_replicate(replicate: int) -> pd.DataFrame:
        g, tables = network(replicate), []
        for letter, panel in zip(TOP + BOTTOM, panels, strict=True):
            result = plan.simulate(
                g,
                Parameters(beta=panel.beta, theta=panel.theta),
                supervisors=panel.supervisors,
                supervisor_placement=placement if panel.supervisors else None,
                spreaders=SPREADERS,
                steps=STEPS,
                seed=plan.seed_for(part, replicate),
            )
            labels = {"panel": letter, "replicate": replicate, "vertices": g.num_vertices()}
            tables.append(result.densities.assign(**labels, **panel._asdict()))
        return pd.concat(tables)

    return plan.gather(part, run_replicate, range(plan.replicates))


def mean_curves(runs: pd.DataFrame) -> pd.DataFrame:
    """Return each panel's mean densities by step, with their intervals."""
    table = mean_intervals(
        runs.groupby(["panel", *Panel._fields, "step"]), [*SIRQS.states], CONFIDENCE
    )
    ends = [name for name in table.columns if name.endswith(("_low", "_high"))]
    return table.assign(**{name: table[name].clip(0, 1) for name in ends})


def late(runs: pd.DataFrame, state: str, steps: int = 1, before: int = 0) -> pd.DataFrame:
    """Return, by replicate and panel, a density's mean over steps that end `before` the last."""
    window = runs[runs["step"].between(STEPS - before - steps + 1, STEPS - before)]
    return window.groupby(["replicate", "panel"])[state].mean().unstack()


def trend_claims(runs: pd.DataFrame) -> list[Claim]:
    """Test the shape of the curves, and how they follow beta and the supervisors."""
    settings = runs.groupby("panel")[list(Panel._fields)].first()
    distinct = settings.drop_duplicates().index
    final = {state: late(runs, state) for state in SIRQS.states}
    peak = runs.groupby(["replicate", "panel"])["I"].max().unstack()
    ending = late(runs, "I", LAST_STEPS)
    drift = ending - late(runs, "I", LAST_STEPS, before=LAST_STEPS)

    def in_each_panel(name: str, values: pd.DataFrame, **claimed: float) -> list[Check]:
        return [Check(f"({at}) {name}", mean_of(values[at]), **claimed) for at in distinct]

    def along(setting: str, name: str, values: pd.DataFrame, **claimed: float) -> list[Check]:
        value = settings[setting]
        return [
            Check(
                f"change in {name}, {setting} {value[less]:g} → {value[more]:g}",
                mean_of(values[more] - values[less]),
                **claimed,
            )
            for less, more in pairwise(TOP if setting == "beta" else BOTTOM)
        ]

    last = f"mean I of the last {LAST_STEPS} steps"
    return [
        Claim("S ends low", in_each_panel("final S", final["S"], below=LOW_DENSITY)),
        Claim("I peaks", in_each_panel(f"peak I less {last}", peak - ending, above=CLEAR_PEAK)),
        Claim(
            "I then settles",
            in_each_panel(
                f"{last} less that of the {LAST_STEPS} before", drift, above=-SETTLED, below=SETTLED
            ),
        ),
        Claim("A larger beta raises the peak", along("beta", "peak I", peak, above=0)),
        Claim("A larger beta raises final I", along("beta", "final I", final["I"], above=0)),
        Claim("A larger beta raises final R", along("beta", "final R", final["R"], above=0)),
        Claim("More supervisors lower the peak", along("supervisors", "peak I", peak, below=0)),
        Claim(
            "More supervisors lower final I", along("supervisors", "final I", final["I"], below=0)
        ),
        Claim(
            "More supervisors raise final Q", along("supervisors", "final Q", final["Q"], above=0)
        ),
    ]


def plot_panels(runs: pd.DataFrame) -> Any:
    """Plot the mean curves with their bands: beta varies along the top, supervisors below."""
    figure, axes = new_figure(2, 3, height=3.9, sharex=True, sharey=True)
    for ax, (letter, curves) in zip(axes.flat, mean_curves(runs).groupby("panel"), strict=True):
        lines = draw_densities(ax, curves, SIRQS.states)
        beta, supervisors = curves["beta"].iloc[0], curves["supervisors"].iloc[0]
        name_panel(ax, letter, f"{setting_text('beta', beta)}, {supervisors} supervisors")
        ax.label_outer()
    legend_over_panels(figure, lines, [line.get_label() for line in lines])
    return figure
