"""Figure 4, row 3: how far the spreaders are from the supervisors."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.drawing.style import INK, heat_colormap
from sirqs_gt.drawing.text import setting_text
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.state import SIRQSState
from sirqs_gt.paper.evidence import Check, Claim, mean_of
from sirqs_gt.paper.histogram import histograms
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Plan, theta_for

NETWORKS = {"BA": "ba:n=1000,m=10", "WS": "ws:n=1000,k=20,p=0.15", "ER": "er:n=1000,p=0.02"}
RATES = Parameters(beta=0.7, theta=theta_for(0.7, 0.3), mu=0.1, gamma1=0.08, gamma2=0.15, w_p=0.6)
STRENGTHS = (0, 0.2, 0.5, 0.8, 1.5)
SUPERVISORS, SPREADERS, STEPS = 30, 0.5, 35
BINS = 6


def spreaders_distance(state: SIRQSState) -> float | None:
    """Return the mean of d over the spreaders that a supervisor can reach, if there are any."""
    distance = state.distance.a
    reached = np.isfinite(distance)
    weights = state.probability("I").a[reached]
    return float(np.average(distance[reached], weights=weights)) if weights.any() else None


def measure(plan: Plan) -> pd.DataFrame:
    """Return that distance by network, xi, replicate, and step from 1 that has a spreader."""

    def follow(g: Graph, xi: float, seed: int) -> pd.DataFrame:
        rows = []

        def note(state: SIRQSState) -> None:
            if state.step > 0 and (distance := spreaders_distance(state)) is not None:
                rows.append((xi, state.step, distance))

        start = {"supervisors": SUPERVISORS, "spreaders": SPREADERS}
        plan.simulate(g, RATES.replace(xi=xi), **start, steps=STEPS, seed=seed, observer=note)
        return pd.DataFrame(rows, columns=["xi", "step", "distance"])

    def run_replicate(task: tuple[str, int]) -> pd.DataFrame:
        kind, replicate = task
        g, seed = plan.network(NETWORKS[kind], replicate), plan.seed_for("distance", *task)
        runs = pd.concat([follow(g, xi, seed) for xi in STRENGTHS])
        return runs.assign(network=kind, replicate=replicate)

    tasks = [(kind, replicate) for kind in NETWORKS for replicate in range(plan.replicates)]
    return plan.gather("fig4 distance", run_replicate, tasks)


def table(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the distribution over all steps and replicates, in equal bins for each network."""
    return histograms(runs, "xi", "distance", lambda values: np.histogram_bin_edges(values, BINS))


def claims(runs: pd.DataFrame) -> list[Claim]:
    """Test the least-squares slope of a run's mean distance against xi."""
    slope = _slopes(runs)
    # At xi 0 nobody is convinced, so those runs show a dying rumor rather than a fearless one.
    while_spreading = _slopes(runs[runs["xi"] > 0])
    most_on_ba = [
        Check(f"slope on BA less that on {kind}", mean_of(slope["BA"] - slope[kind]), above=0)
        for kind in ("WS", "ER")
    ]
    return [
        Claim("A larger xi moves spreaders farther from the supervisors", _rising(slope)),
        Claim("It moves them most on BA", most_on_ba),
        Claim("It moves them farther if xi 0 is left out", _rising(while_spreading), source="ours"),
    ]


def _slopes(runs: pd.DataFrame) -> pd.DataFrame:
    means = runs.groupby(["replicate", "network", "xi"])["distance"].mean().unstack()
    slopes = np.polyfit(means.columns.to_numpy(float), means.to_numpy().T, 1)[0]
    return pd.Series(slopes, index=means.index).unstack()


def _rising(slope: pd.DataFrame) -> list[Check]:
    return [
        Check(f"{kind}: slope, in hops for a unit of xi", mean_of(slope[kind]), above=0)
        for kind in NETWORKS
    ]


def plot_row(axes: Any, bins: pd.DataFrame) -> None:
    """Plot each network's bins, with a bar for each xi from light to dark."""
    colours = heat_colormap()(np.linspace(0, 0.9, len(STRENGTHS)))
    width = 0.8 / len(STRENGTHS)
    for ax, letter, kind in zip(axes, "ghi", NETWORKS, strict=True):
        for number, (xi, part) in enumerate(bins[bins["network"] == kind].groupby("xi")):
            places = np.arange(BINS) + 0.1 + (number + 0.5) * width
            look = {"color": colours[number], "edgecolor": INK, "linewidth": 0.25}
            ax.bar(places, part["share_of_steps"], width, label=setting_text("xi", xi), **look)
        edges = [*part["distance_from"], part["distance_to"].max()]
        ax.set_xticks(range(BINS + 1), [f"{edge:.2f}" for edge in edges], fontsize=6)
        ax.set(xlabel="Spreaders' mean distance (hops)", xlim=(0, BINS), ylim=(0, 1))
        name_panel(ax, letter, kind)
    axes[0].set_ylabel("Share of steps")
    axes[0].legend(loc="best", handlelength=1)
