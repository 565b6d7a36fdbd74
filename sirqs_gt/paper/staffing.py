"""The experiment behind Figure 5 and Table II: more and more supervisors, in six scenarios."""

from __future__ import annotations

from typing import Any, NamedTuple

import pandas as pd

from sirqs_gt.analysis.allocate.allocation import allocate
from sirqs_gt.analysis.sweep.sweeping import sweep
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.paper.plan import Plan

SIZES, BETAS = (400, 1000), (0.2, 0.4, 0.6)
COUNTS = (0, 10, 20, 30, 45, 60, 80)
RATES = Parameters(theta=0.3, mu=0.08, gamma1=0.03, gamma2=0.06, xi=0.5, w_p=0.75)
START = {"spreaders": 0.05, "spreader_placement": "degree", "vigilant": 100}
STEPS = 29
FULL_CONTROL = 0.95  # Our cut: the paper prints a C_E of 1.0000.

Scenario = tuple[int, float]  # n and beta.


class Staffing(NamedTuple):
    """The same runs, summarised and one by one."""

    table: pd.DataFrame  # That of `allocate`, for each n and beta.
    finals: pd.DataFrame  # Final I: a row for each replicate; n, beta and supervisors as columns.


def measure(plan: Plan) -> Staffing:
    """Run every scenario, on one network of each size."""
    tables, finals = {}, {}
    for n in SIZES:
        g = plan.network(f"ba:n={n},m=6")
        for beta in BETAS:
            rates = RATES.replace(beta=beta)
            settings: dict[str, Any] = {
                "engine": plan.engine,
                "steps": STEPS,
                "replicates": plan.replicates,
                "seed": plan.seed_for("staffing", n),
                "threads": plan.threads,
                "progress": plan.progress,
                **START,
            }
            tables[n, beta] = allocate(g, rates, supervisors=COUNTS, **settings).table
            # With the same seed these are allocate's own runs, which it does not hand out.
            runs = sweep(g, rates, vary={"supervisors": COUNTS}, **settings).results
            finals[n, beta] = runs.pivot(index="replicate", columns="supervisors", values="final_I")
    table = pd.concat(tables, names=["n", "beta", None]).reset_index(["n", "beta"])
    return Staffing(
        table.drop(columns="patrol").reset_index(drop=True),
        pd.concat(finals, axis=1, names=["n", "beta"]),
    )


def control_efficiency(final: pd.Series) -> pd.Series:
    """Return C_E from one scenario's mean final I by number of supervisors."""
    return 1 - final / final.loc[0]


def describe(scenario: Scenario) -> str:
    """Name a scenario."""
    return f"n {scenario[0]}, beta {scenario[1]}"
