"""Figure 3: how many steps it takes to contain the rumor, over beta and six other rates."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sirqs_gt.analysis.statistics import mean_intervals
from sirqs_gt.drawing import new_figure, plot_heatmap
from sirqs_gt.drawing.scales import whole_ticks
from sirqs_gt.drawing.text import axis_title
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.paper.evidence import CONFIDENCE, Check, Claim, jackknife, mean_of, ratio
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Plan, Tables, theta_for

TITLE = "Figure 3: steps until containment"
FILES = ("fig3.pdf", "fig3.png", "fig3.csv")

NETWORK = "ba:n=500,m=6"
SUPERVISORS, SPREADERS = 25, 0.12
CONTAINED, CAP = 0.02, 200
GRID, QUICK_GRID = (12, 15), (4, 3)  # Values of beta, and of the other rate.
BASE = Parameters(mu=0.2, gamma1=0.05, gamma2=0.03, xi=1.5, w_p=0.7)

SHARP_RISE = CAP / 2  # Half of the colour scale,
SHARP_WIDTH = 1 / 7  # within this much of the axis: two cells of the full grid.
NEAR_BOUNDARY = (0.015, 0.025)
A_LITTLE = 0.25


class Panel(NamedTuple):
    """One heatmap: the rate along its columns, the two ranges, and what stays fixed."""

    rate: str
    values: tuple[float, float]
    betas: tuple[float, float]
    rates: Parameters = BASE
    vigilant_beta: float = 0.1

    def rates_at(self, beta: float, value: float) -> Parameters:
        """Return a cell's rates. Where theta is on the axis, it overrides theta·beta."""
        fixed = self.rates.replace(beta=beta, theta=theta_for(beta, self.vigilant_beta))
        return fixed.replace(**{self.rate: value})


PANELS = {
    "a": Panel("mu", (0.2, 0.6), (0.1, 0.8)),
    "b": Panel(
        "gamma1", (0, 0.5), (0.1, 0.8), BASE.replace(mu=0.35, gamma2=0.1, xi=0.2, w_p=0.8), 0.02
    ),
    "c": Panel("gamma2", (0.01, 0.06), (0.1, 0.8)),
    "d": Panel("xi", (0.1, 1), (0, 0.3)),
    "e": Panel("w_p", (0.1, 0.9), (0, 0.3), BASE.replace(mu=0.3, gamma1=0.06, gamma2=0.05, xi=0.3)),
    "f": Panel("theta", (0, 0.5), (0, 0.3)),
}


def measure(plan: Plan) -> pd.DataFrame:
    """Return the steps until containment by cell and replicate, all on one network."""
    g = plan.network(NETWORK)
    rows, columns = QUICK_GRID if plan.quick else GRID
    cells = [
        (letter, beta, value)
        for letter, panel in PANELS.items()
        for beta in np.linspace(*panel.betas, rows).round(10).tolist()
        for value in np.linspace(*panel.values, columns).round(10).tolist()
    ]

    def run_cell(cell: tuple[str, float, float]) -> pd.DataFrame:
        letter, beta, value = cell
        result = plan.simulate(
            g,
            PANELS[letter].rates_at(beta, value),
            supervisors=SUPERVISORS,
            spreaders=SPREADERS,
            steps=CAP,
            replicates=plan.replicates,
            seed=plan.seed_for("fig3", *cell),
        )
        labels = {"panel": letter, "rate": PANELS[letter].rate, "value": value, "beta": beta}
        return first_containment(result.densities).assign(**labels)

    return plan.gather("fig3", run_cell, cells)


def first_containment(densities: pd.DataFrame) -> pd.DataFrame:
    """Return each replicate's first step with I below the mark, or else the cap.

    `Result.outcomes` counts from the peak on, which is later if a rumor dips and then flares up.
    """
    steps = densities["step"].where(densities["I"] < CONTAINED)
    first = steps.groupby(densities["replicate"]).min()
    return pd.DataFrame({"steps": first.fillna(CAP), "contained": first.notna()}).reset_index()


def tables(runs: pd.DataFrame) -> Tables:
    """Return each cell's mean number of steps, and the share of its runs that were contained."""
    cells = runs.groupby(["panel", "rate", "value", "beta"])
    table = mean_intervals(cells, ["steps"], CONFIDENCE)
    ends = {name: table[name].clip(0, CAP) for name in ("steps_low", "steps_high")}
    return {"fig3": table.assign(**ends, contained_share=cells["contained"].mean().to_numpy())}


def claims(runs: pd.DataFrame) -> list[Claim]:
    """Test the paper's reading of the heatmaps. "High beta" is the upper half of a panel's rows."""
    by_rate = dict(iter(runs.groupby("rate")))
    return [
        Claim("There is a sharp boundary in gamma1", [_sharpness(by_rate["gamma1"])]),
        Claim("There is a sharp boundary in gamma2", [_sharpness(by_rate["gamma2"])]),
        Claim("The boundary in gamma2 is near 0.02", _boundary_place(by_rate["gamma2"])),
        *_delay_claims("xi", by_rate["xi"]),
        *_delay_claims("theta", by_rate["theta"]),
        Claim("w_p above 0.5 helps a little", _preference_checks(by_rate["w_p"])),
    ]


def _high_beta(runs: pd.DataFrame) -> pd.Series:
    return runs["beta"] > runs["beta"].median()


def _by_value(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.groupby(["replicate", "value"])["steps"].mean().unstack()


def _sharpness(runs: pd.DataFrame) -> Check:
    cells = runs[_high_beta(runs)].pivot(
        index="replicate", columns=["beta", "value"], values="steps"
    )

    def steepest_rise(means: pd.Series) -> float:
        grid = means.unstack()
        values = grid.columns.to_numpy()
        ahead = values + SHARP_WIDTH * (values[-1] - values[0])
        return np.mean([(np.interp(ahead, values, row) - row).max() for row in grid.to_numpy()])

    name = "largest rise in steps over a seventh of the axis, mean of the rows at high beta"
    return Check(name, jackknife(cells, steepest_rise), above=SHARP_RISE)


def _boundary_place(runs: pd.DataFrame) -> list[Check]:
    steps = _by_value(runs[_high_beta(runs)])
    before, after = (
        mean_of(steps.apply(lambda row, at=at: np.interp(at, steps.columns, row), axis=1))
        for at in NEAR_BOUNDARY
    )
    return [
        Check(f"steps at gamma2 {NEAR_BOUNDARY[0]} and high beta", before, below=CAP / 2),
        Check(f"steps at gamma2 {NEAR_BOUNDARY[1]} and high beta", after, above=CAP / 2),
    ]


def _delay(runs: pd.DataFrame) -> pd.Series:
    steps = _by_value(runs)
    third = steps.shape[1] // 3
    return steps.iloc[:, -third:].mean(axis=1) - steps.iloc[:, :third].mean(axis=1)


def _delay_claims(rate: str, runs: pd.DataFrame) -> list[Claim]:
    high = _high_beta(runs)
    delay = f"steps in the top third of {rate} less those in the bottom third"
    excess = mean_of(_delay(runs[high]) - _delay(runs[~high]))
    return [
        Claim(f"{rate} delays containment", [Check(delay, mean_of(_delay(runs)), above=0)]),
        Claim(
            f"{rate} delays it most at high beta",
            [Check("that delay at high beta less that at low beta", excess, above=0)],
        ),
    ]


def _preference_checks(runs: pd.DataFrame) -> list[Check]:
    steps = _by_value(runs)
    halves = pd.DataFrame(
        {
            "below": steps.loc[:, steps.columns < 0.5].mean(axis=1),
            "above": steps.loc[:, steps.columns > 0.5].mean(axis=1),
        }
    )
    saving = jackknife(halves, lambda mean: 1 - ratio(mean["above"], mean["below"]))
    name = "share of the steps saved by w_p above 0.5, against w_p below it"
    return [Check(name, saving, above=0, below=A_LITTLE)]


def plot(runs: pd.DataFrame) -> Any:
    """Return the six heatmaps, unsmoothed. One colour scale up to the cap would blank most."""
    figure, axes = new_figure(2, 3, height=4.0, sharey="row")
    cells = tables(runs)["fig3"]
    for ax, (letter, panel) in zip(axes.flat, PANELS.items(), strict=True):
        grid = cells[cells["panel"] == letter].pivot(index="beta", columns="value", values="steps")
        plot_heatmap(grid.columns, grid.index, grid, ax=ax, xlabel=axis_title(panel.rate))
        whole_ticks(ax.collections[0].colorbar.ax.yaxis)
        name_panel(ax, letter)
    for ax in axes[:, 0]:
        ax.set_ylabel(axis_title("beta"))
    figure.suptitle(f"Mean steps until I < {CONTAINED}, capped at {CAP}; each on its own scale")
    return figure
