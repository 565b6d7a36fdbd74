"""Figure 4, row 1: the share of the vertices on which a supervisor has stood."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import pandas as pd

from sirqs_gt.analysis.statistics import mean_intervals
from sirqs_gt.drawing import plot_band
from sirqs_gt.drawing.style import FAMILY_LOOKS
from sirqs_gt.drawing.text import axis_title
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.paper.evidence import CONFIDENCE, Check, Claim, jackknife, mean_of
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Plan, theta_for

NETWORKS = {"BA": "ba:n=1000,m=3", "WS": "ws:n=1000,k=100,p=0.25", "ER": "er:n=1000,p=0.01"}
RATES = Parameters(
    beta=0.4, theta=theta_for(0.4, 0.15), mu=0.03, gamma1=0.05, gamma2=0.1, xi=1.5, w_p=0.7
)
SUPERVISORS, SPREADERS, STEPS = 25, 100, 30
AXES: dict[str, tuple[float, ...]] = {
    "w_p": (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    "supervisors": (1, 5, 10, 15, 20, 25, 30),
    "xi": (0.1, 0.5, 1, 1.5, 2, 2.5, 3),
}
# The paper's three networks have these mean degrees, so each kind is also run at each of them.
MEAN_DEGREES = (6, 10, 100)

CLAIMED_ORDER = ("WS", "ER", "BA")
HARDLY = 0.1


def of_mean_degree(degree: int) -> dict[str, str]:
    """Return the three kinds of network at one mean degree."""
    return {
        "BA": f"ba:n=1000,m={degree // 2}",
        "WS": f"ws:n=1000,k={degree},p=0.25",
        "ER": f"er:n=1000,p={degree / 999}",
    }


def measure(plan: Plan) -> pd.DataFrame:
    """Return the coverage by network, varied setting, its value and replicate."""

    def run_replicate(task: tuple[str, int]) -> pd.DataFrame:
        kind, replicate = task
        g = plan.network(NETWORKS[kind], replicate)
        points = [
            (axis, value, g, {axis: value})
            for axis, values in AXES.items()
            for value in (values[:: len(values) // 2] if plan.quick else values)
        ]
        points += [
            ("mean_degree", degree, plan.network(of_mean_degree(degree)[kind], replicate), {})
            for degree in MEAN_DEGREES
        ]
        rows = []
        for axis, value, network, changes in points:
            supervisors = changes.pop("supervisors", SUPERVISORS)
            result = plan.simulate(
                network,
                RATES.replace(**changes),
                supervisors=supervisors,
                spreaders=SPREADERS,
                steps=STEPS,
                seed=plan.seed_for("coverage", *task),
            )
            rows.append((kind, axis, value, replicate, result.outcomes["coverage"].item()))
        return pd.DataFrame(rows, columns=["network", "varied", "value", "replicate", "coverage"])

    tasks = [(kind, replicate) for kind in NETWORKS for replicate in range(plan.replicates)]
    return plan.gather("fig4 coverage", run_replicate, tasks)


def table(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the mean coverage at each point, with its interval."""
    points = runs.groupby(["varied", "network", "value"], sort=False)
    return mean_intervals(points, ["coverage"], CONFIDENCE)


def claims(runs: pd.DataFrame) -> list[Claim]:
    """Test the order of the networks, and that two rates hardly matter."""
    varied = dict(iter(runs.groupby("varied")))
    as_published = [
        check for axis in AXES for check in _order(varied[axis], f"mean over the values of {axis}")
    ]
    at_equal_degree = [
        check
        for degree, part in varied["mean_degree"].groupby("value")
        for check in _order(part, f"mean degree {degree:g}")
    ]
    return [
        Claim("Coverage is ordered WS > ER > BA", as_published),
        Claim("That order remains at equal mean degree", at_equal_degree, source="ours"),
        Claim("w_p hardly matters to coverage", _end_to_end("w_p", varied["w_p"])),
        Claim("xi hardly matters to coverage", _end_to_end("xi", varied["xi"])),
    ]


def _order(runs: pd.DataFrame, where: str) -> list[Check]:
    coverage = runs.groupby(["replicate", "network"])["coverage"].mean().unstack()
    return [
        Check(f"{more} less {less}, {where}", mean_of(coverage[more] - coverage[less]), above=0)
        for more, less in pairwise(CLAIMED_ORDER)
    ]


def _end_to_end(axis: str, runs: pd.DataFrame) -> list[Check]:
    return [
        Check(
            f"{kind}: relative change in coverage, {axis} {AXES[axis][0]:g} → {AXES[axis][-1]:g}",
            jackknife(
                part.pivot(index="replicate", columns="value", values="coverage"),
                lambda mean: mean.iloc[-1] / mean.iloc[0] - 1,
            ),
            above=-HARDLY,
            below=HARDLY,
        )
        for kind, part in runs.groupby("network", sort=False)
    ]


def plot_row(axes: Any, points: pd.DataFrame) -> None:
    """Plot the coverage against each varied setting. The runs at equal degree are not plotted."""
    for ax, letter, axis in zip(axes, "abc", AXES, strict=True):
        for kind, line in points[points["varied"] == axis].groupby("network", sort=False):
            plot_band(ax, line, "value", "coverage", FAMILY_LOOKS[kind], markers=True, label=kind)
        ax.set(xlabel=axis_title(axis), ylim=(0, 1.08 * points["coverage_high"].max()))
        name_panel(ax, letter)
    axes[0].set_ylabel("Coverage")
    axes[0].legend(loc="lower center", ncol=len(NETWORKS), columnspacing=0.8)
