"""A figure of our own: the two mean fields against the process, on three networks."""

from __future__ import annotations

from typing import Any

import pandas as pd

from sirqs_gt.analysis.compare.comparison import Comparison, compare
from sirqs_gt.drawing import new_figure, plot_comparison
from sirqs_gt.drawing.text import legend_over_panels
from sirqs_gt.model.spreading.engines import CONDITIONED, MMCA
from sirqs_gt.paper.evidence import Check, Claim, Estimate
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Plan, Tables

TITLE = "The three engines"
FILES = ("engines.pdf", "engines.png", "engines.csv")

GENERATED = {"BA": "ba:n=1000,m=6", "WS": "ws:n=1000,k=12,p=0.1"}
SUPERVISORS = {"BA": 30, "WS": 30, "Caltech": 60}
SPREADERS, STEPS = 0.02, 34

CLOSE = 0.02


def measure(plan: Plan) -> dict[str, Comparison]:
    """Compare the engines at the default rates, on Caltech too if it is to be had."""
    networks = {kind: plan.network(generator) for kind, generator in GENERATED.items()}
    if plan.caltech is not None:
        networks["Caltech"] = plan.caltech
    return {
        kind: compare(
            g,
            supervisors=SUPERVISORS[kind],
            spreaders=SPREADERS,
            steps=STEPS,
            replicates=plan.replicates,
            seed=plan.seed_for("engines", kind),
            threads=plan.threads,
            progress=plan.progress,
        )
        for kind, g in networks.items()
    }


def tables(runs: dict[str, Comparison]) -> Tables:
    """Return each engine's mean curves on each network."""
    curves = {(kind, SUPERVISORS[kind]): each.curves() for kind, each in runs.items()}
    labels = ["network", "supervisors"]
    return {"engines": pd.concat(curves, names=[*labels, None]).reset_index(labels)}


def claims(runs: dict[str, Comparison]) -> list[Claim]:
    """Test what this package's documentation says of the mean fields."""

    def errors(engine: str, **claimed: float) -> list[Check]:
        columns = ["final_error", "final_error_low", "final_error_high"]
        return [
            Check(
                f"{kind}: final I in {engine} less that in monte-carlo",
                Estimate(*each.table.set_index("engine").loc[engine, columns]),
                **claimed,
            )
            for kind, each in runs.items()
        ]

    return [
        Claim("The paper's equations understate supervision", errors(MMCA, above=0), "ours"),
        Claim(
            f"The conditioned mean field ends within {CLOSE} of the process",
            errors(CONDITIONED, above=-CLOSE, below=CLOSE),
            "ours",
        ),
    ]


def plot(runs: dict[str, Comparison]) -> Any:
    """Return a panel for each network."""
    figure, axes = new_figure(1, len(runs), height=2.3)
    for ax, letter, (kind, comparison) in zip(axes, "abc", runs.items(), strict=False):
        plot_comparison(comparison, ax=ax, legend=False)
        name_panel(ax, letter, f"{kind}, {SUPERVISORS[kind]} supervisors")
        ax.label_outer()
    top = max(ax.get_ylim()[1] for ax in axes)
    for ax in axes:
        ax.set_ylim(top=top)
    legend_over_panels(figure, *axes[0].get_legend_handles_labels())
    return figure
