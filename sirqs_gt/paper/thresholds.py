"""A figure of our own: the two threshold formulas against the onset in the process."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd
from matplotlib.ticker import LogLocator, NullFormatter

from sirqs_gt.analysis.threshold.thresholds import threshold
from sirqs_gt.drawing import new_figure, plot_band
from sirqs_gt.drawing.style import ENGINE_LOOKS
from sirqs_gt.drawing.text import legend_above
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.paper.evidence import Check, Claim, Estimate
from sirqs_gt.paper.plan import Plan, Tables
from sirqs_gt.paper.staffing import RATES

TITLE = "The thresholds"
FILES = ("thresholds.pdf", "thresholds.png", "thresholds.csv")

NETWORK = "ba:n=1000,m=6"
COUNTS, QUICK_COUNTS = (0, 2, 5, 10, 20, 30), (0, 10)
SPREADERS = 100
STEPS, QUICK_STEPS = 300, 60
RUNS_FOR_A_REPLICATE = 5  # A share of survivors needs more runs than a mean does.
FORMULAS = {"paper": "the paper's formula", "node_resolved": "the node-resolved formula"}

FACTOR = 2


def measure(plan: Plan) -> pd.DataFrame:
    """Return the three thresholds for each number of supervisors, at Table II's rates."""
    g, steps = plan.network(NETWORK), QUICK_STEPS if plan.quick else STEPS

    def find(count: int) -> pd.DataFrame:
        found = threshold(
            g,
            # Without supervisors, any other w_p would be reported as unused.
            RATES if count else RATES.replace(w_p=Parameters.w_p),
            supervisors=count,
            simulate=True,
            spreaders=SPREADERS,
            steps=steps,
            replicates=RUNS_FOR_A_REPLICATE * plan.replicates,
            seed=plan.seed_for("thresholds"),
            threads=1,
            progress=False,
        )
        names = [*FORMULAS, "simulated", "simulated_low", "simulated_high"]
        values = {name: getattr(found, name) for name in names}
        return pd.DataFrame([{"supervisors": count, **values, "steps": steps}])

    return plan.gather("thresholds", find, QUICK_COUNTS if plan.quick else COUNTS)


def tables(runs: pd.DataFrame) -> Tables:
    """Return the thresholds as they were found."""
    return {"thresholds": runs}


def claims(runs: pd.DataFrame) -> list[Claim]:
    """Test the formulas against the simulated onset, without supervisors and with them."""

    def ratios(rows: pd.DataFrame, **claimed: float) -> list[Check]:
        return [
            Check(
                f"{row['supervisors']:g} supervisors: the onset over {name}",
                Estimate(*row[["simulated", "simulated_low", "simulated_high"]] / row[formula]),
                **claimed,
            )
            for formula, name in FORMULAS.items()
            for _, row in rows.iterrows()
        ]

    supervised = runs["supervisors"] > 0
    return [
        Claim(
            f"Without supervisors, both formulas are within a factor of {FACTOR} of the onset",
            ratios(runs[~supervised], above=1 / FACTOR, below=FACTOR),
            "ours",
        ),
        Claim("With supervisors, both are too low", ratios(runs[supervised], above=1), "ours"),
    ]


def plot(runs: pd.DataFrame) -> Any:
    """Return the three thresholds against the number of supervisors."""
    figure, ax = new_figure(aspect=0.9)
    # Beta is a chance, so a bar that would run on to infinity ends at 1.
    shown = runs.assign(simulated_high=runs["simulated_high"].clip(upper=1))
    shown = shown.replace(math.inf, math.nan)
    steps = runs["steps"].iloc[0]
    series = {
        "simulated": (f"simulated: half of the runs last {steps} steps", "monte-carlo"),
        "node_resolved": (FORMULAS["node_resolved"], "conditioned"),
        "paper": (FORMULAS["paper"], "mmca"),
    }
    for name, (label, look) in series.items():
        plot_band(ax, shown, "supervisors", name, ENGINE_LOOKS[look], markers=True, label=label)
    ax.set(xlabel="Supervisors", ylabel=r"Threshold $\beta_c$", yscale="log")
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter(NullFormatter())
    legend_above(ax, *ax.get_legend_handles_labels())
    return figure
