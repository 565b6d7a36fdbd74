"""Figure 4, row 2: the share of a step's moves that land on a spreader."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.drawing.style import MUTED, series_look
from sirqs_gt.drawing.text import axis_title, setting_text
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.paper.evidence import Check, Claim, mean_of
from sirqs_gt.paper.histogram import histograms
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Plan, theta_for

NETWORKS = {"BA": "ba:n=1000,m=10", "WS": "ws:n=1000,k=100,p=0.05", "ER": "er:n=1000,p=0.02"}
RATES = Parameters(beta=0.5, theta=theta_for(0.5, 0.2), mu=0.08, gamma1=0.15, gamma2=0.22, xi=1.2)
PREFERENCES = (0.1, 0.3, 0.7)
SUPERVISORS, SPREADERS, STEPS = 100, 0.5, 100

CLAIMED_ORDER = ("WS", "ER", "BA")
MOST_OFF_THE_AXIS = 0.015


def measure(plan: Plan) -> pd.DataFrame:
    """Return the hit share by network, w_p, replicate and step."""

    def run_replicate(task: tuple[str, int]) -> pd.DataFrame:
        kind, replicate = task
        g, tables = plan.network(NETWORKS[kind], replicate), []
        for w_p in PREFERENCES:
            result = plan.simulate(
                g,
                RATES.replace(w_p=w_p),
                supervisors=SUPERVISORS,
                spreaders=SPREADERS,
                steps=STEPS,
                seed=plan.seed_for("hits", *task),
            )
            moves = result.supervision.loc[result.supervision["step"] > 0, ["step", "hit_share"]]
            tables.append(moves.assign(network=kind, w_p=w_p, replicate=replicate))
        return pd.concat(tables)

    tasks = [(kind, replicate) for kind in NETWORKS for replicate in range(plan.replicates)]
    return plan.gather("fig4 hits", run_replicate, tasks)


def table(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the distribution over all steps and replicates, with a bin for each count of hits."""
    edges = (np.arange(SUPERVISORS + 2) - 0.5) / SUPERVISORS
    return histograms(runs, "w_p", "hit_share", lambda _: edges)


def claims(runs: pd.DataFrame) -> list[Claim]:
    """Test how w_p moves each run's mean hit share, and its standard deviation over the steps."""
    shares = runs.groupby(["replicate", "w_p", "network"])["hit_share"]
    mean, spread = (values.unstack(["w_p", "network"]) for values in (shares.mean(), shares.std()))
    first, last = PREFERENCES[0], PREFERENCES[-1]
    span = f"w_p {first} → {last}"
    gain, narrowing = mean[last] - mean[first], spread[first] - spread[last]
    rises = [
        Check(
            f"{kind}: rise in the mean share, w_p {less} → {more}",
            mean_of(mean[more, kind] - mean[less, kind]),
            above=0,
        )
        for kind in NETWORKS
        for less, more in pairwise(PREFERENCES)
    ]
    falls = [
        Check(f"{kind}: fall in the standard deviation, {span}", mean_of(narrowing[kind]), above=0)
        for kind in NETWORKS
    ]
    return [
        Claim("A larger w_p raises the share of moves that land on a spreader", rises),
        Claim("It raises it most on WS and least on BA", _order(gain, f"rise, {span}")),
        Claim("A larger w_p narrows the spread of that share", falls),
        Claim("It narrows it most on WS and least on BA", _order(narrowing, f"fall, {span}")),
    ]


def _order(effect: pd.DataFrame, name: str) -> list[Check]:
    return [
        Check(f"{name}: {more} less {less}", mean_of(effect[more] - effect[less]), above=0)
        for more, less in pairwise(CLAIMED_ORDER)
    ]


def plot_row(axes: Any, bins: pd.DataFrame) -> None:
    """Plot each network's three distributions as histograms, with no fitted curve."""
    left, right = _left_end(bins), bins.loc[bins["steps"] > 0, "hit_share_to"].max()
    for ax, letter, kind in zip(axes, "def", NETWORKS, strict=True):
        on_network = bins[bins["network"] == kind]
        for number, (w_p, part) in enumerate(on_network.groupby("w_p")):
            look = series_look(number)
            steps = (part["share_of_steps"], [*part["hit_share_from"], part["hit_share_to"].max()])
            ax.stairs(*steps, fill=True, color=look.color, alpha=0.2, linewidth=0)
            label = setting_text("w_p", w_p)
            ax.stairs(*steps, color=look.color, linestyle=look.linestyle, linewidth=1, label=label)
        ax.set(xlabel=axis_title("hit_share"), xlim=(left, right + 0.01))
        name_panel(ax, letter, kind)
        if hidden := on_network.loc[on_network["hit_share_to"] <= left, "steps"].sum():
            words = f"{hidden / on_network['steps'].sum():.1%} lie farther left"
            ax.set_title(words, loc="right", size=6, color=MUTED)
    axes[0].set_ylabel("Share of steps")
    # Older matplotlib does not see stairs when it looks for a free corner.
    tallest = bins.loc[bins["share_of_steps"].idxmax(), "hit_share_from"]
    axes[0].legend(loc="upper left" if tallest > (left + right) / 2 else "upper right")


def _left_end(bins: pd.DataFrame) -> float:
    """Return where the axis starts. The first step lies far out, and would squeeze the rest."""
    so_far = bins.groupby(["network", "w_p"])["share_of_steps"].cumsum()
    return float(bins.loc[so_far > MOST_OFF_THE_AXIS, "hit_share_from"].min())
