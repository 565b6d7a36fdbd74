"""A figure of our own: supervisors catch a small rumor where a large one lasts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator

from sirqs_gt.analysis.phases.diagram import phases
from sirqs_gt.analysis.phases.result import Phases
from sirqs_gt.analysis.simulate.simulation import simulate
from sirqs_gt.analysis.statistics import median_interval
from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.analysis.threshold.thresholds import threshold
from sirqs_gt.drawing import new_figure, plot_band, plot_phases
from sirqs_gt.drawing.phases import FORMULA_LINE, FORMULA_NAME, LARGE_START, SMALL_START
from sirqs_gt.drawing.style import INK, MUTED, Look
from sirqs_gt.drawing.text import axis_title, legend_above
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.spreading.engines import MONTE_CARLO
from sirqs_gt.paper.evidence import CONFIDENCE, Check, Claim, Estimate, ratio
from sirqs_gt.paper.plan import Plan, Tables

TITLE = "Bistability"
FILES = ("bistability.pdf", "bistability.png", "bistability.csv")

MEAN_DEGREE, SUPERVISED = 10, 0.02
BACKGROUND = 1e-4  # It lets a rumor come back while beta is raised.
LOOP_BETA, TIPPING_BETA = 0.13, 0.12
CALTECH_SUPERVISORS, FEW = 30, 5
LOW_BRANCH = 0.01  # A density below it is only what the background brings in.
CLEAR_GAP = 1.2  # Between the thresholds of a small and of an established rumor.


@dataclass(frozen=True)
class Sizes:
    """How large the experiments are."""

    loop_vertices: int
    loop_betas: tuple[float, ...]
    dwell: int  # The steps for which the loop stays at each beta.
    tipping_vertices: tuple[int, ...]
    tipping_steps: int
    caltech_betas: tuple[float, ...]
    caltech_counts: tuple[int, ...]
    onset_betas: tuple[float, ...]
    caltech_steps: int


def _betas(first: float, last: float, count: int) -> tuple[float, ...]:
    return tuple(np.linspace(first, last, count).round(6).tolist())


FULL = Sizes(
    loop_vertices=4000,
    loop_betas=_betas(0.01, 0.22, 22),
    dwell=100,
    tipping_vertices=(1000, 2000, 4000, 8000),
    tipping_steps=120,
    caltech_betas=_betas(0.005, 0.1, 20),
    caltech_counts=tuple(range(0, 61, 10)),
    onset_betas=_betas(0.04, 0.07, 13),
    caltech_steps=300,
)
QUICK = Sizes(500, _betas(0.07, 0.25, 4), 30, (250, 500), 20, (0.02, 0.1), (0, 30), (0.03, 0.1), 30)


@dataclass(frozen=True)
class Runs:
    """What was measured. The last three are missing without the Caltech network."""

    loop: pd.DataFrame
    tipping: pd.DataFrame
    diagram: Phases | None = None
    onset: Phases | None = None
    thresholds: Threshold | None = None


def measure(plan: Plan) -> Runs:
    """Run the loop and the searches on Erdős–Rényi networks, and the diagrams of Caltech."""
    sizes = QUICK if plan.quick else FULL
    on_random = (_loop(plan, sizes), _tipping_points(plan, sizes))
    if plan.caltech is None:
        return Runs(*on_random)
    run = {**_running(plan, "Caltech"), "spreaders": FEW, "steps": sizes.caltech_steps}
    grid = {"beta": sizes.caltech_betas, "supervisors": sizes.caltech_counts}
    diagram = phases(plan.caltech, vary=grid, replicates=plan.replicates, **run)
    run.update(supervisors=CALTECH_SUPERVISORS, replicates=5 * plan.replicates)
    onset = phases(plan.caltech, vary={"beta": sizes.onset_betas}, **run)
    return Runs(*on_random, diagram, onset, threshold(plan.caltech, simulate=True, **run))


def _running(plan: Plan, purpose: str) -> dict[str, Any]:
    seed = plan.seed_for("bistability", purpose)
    return {"seed": seed, "threads": plan.threads, "progress": plan.progress}


def _random_network(plan: Plan, vertices: int) -> Any:
    return plan.network(f"er:n={vertices},p={MEAN_DEGREE / vertices:g}")


def _loop(plan: Plan, sizes: Sizes) -> pd.DataFrame:
    """Raise beta step by step and lower it again, and return the median density at each stay."""
    g, betas = _random_network(plan, sizes.loop_vertices), sizes.loop_betas
    stays = [
        (way, beta) for way, each in (("raised", betas), ("lowered", betas[::-1])) for beta in each
    ]
    densities = simulate(
        g,
        Parameters(background=BACKGROUND),
        supervisors=SUPERVISED,
        spreaders=0,
        events=[SetRates(place * sizes.dwell, beta=beta) for place, (_, beta) in enumerate(stays)],
        engine=MONTE_CARLO,
        steps=len(stays) * sizes.dwell,
        replicates=plan.replicates,
        **_running(plan, "loop"),
    ).densities.query("step > 0")["I"]
    by_stay = densities.to_numpy().reshape(plan.replicates, len(stays), sizes.dwell)
    settled = by_stay[:, :, sizes.dwell // 2 :].mean(axis=2).T
    medians = [median_interval(runs, CONFIDENCE, (0, 1)) for runs in settled]
    table = pd.DataFrame(medians, columns=["steady_I", "steady_I_low", "steady_I_high"])
    formula = threshold(g, supervisors=SUPERVISED).paper
    return pd.DataFrame(stays, columns=["way", "beta"]).join(table).assign(paper_threshold=formula)


def _tipping_points(plan: Plan, sizes: Sizes) -> pd.DataFrame:
    rows = []
    for vertices in sizes.tipping_vertices:
        g = _random_network(plan, vertices)
        for supervisors in (round(SUPERVISED * vertices), 0):
            found = threshold(
                g,
                Parameters(beta=TIPPING_BETA),
                supervisors=supervisors,
                simulate=True,
                over="spreaders",
                steps=sizes.tipping_steps,
                replicates=5 * plan.replicates,
                **_running(plan, "tipping"),
            )
            ends = (found.simulated, found.simulated_low, found.simulated_high)
            rows.append((vertices, supervisors, *ends))
    columns = ["vertices", "supervisors", "tipping", "tipping_low", "tipping_high"]
    return pd.DataFrame(rows, columns=columns)


def tables(runs: Runs) -> Tables:
    """Return the data of all panels in one table."""
    panels = {"a": runs.loop, "b": runs.tipping}
    if runs.diagram is not None and runs.onset is not None:
        onset = runs.onset.table.assign(supervisors=CALTECH_SUPERVISORS)
        panels.update(c=runs.diagram.table, d=onset)
    stacked = pd.concat(panels, names=["panel", None]).reset_index(0)
    return {"bistability": stacked.reset_index(drop=True)}


def claims(runs: Runs) -> list[Claim]:
    """Test the loop, the growth of the tipping point, and the gap between Caltech's thresholds."""
    ends = ["steady_I", "steady_I_low", "steady_I_high"]
    at_beta = runs.loop[np.isclose(runs.loop["beta"], LOOP_BETA)].set_index("way")[ends]
    raised, lowered = (Estimate(*at_beta.loc[way]) for way in ("raised", "lowered"))
    supervised = runs.tipping[runs.tipping["supervisors"] > 0].set_index("vertices").iloc[:, 1:]
    least, most = supervised.index[[0, -1]]
    growth = _over(Estimate(*supervised.loc[most]), Estimate(*supervised.loc[least]))
    loop = [
        Check(f"the density at beta {LOOP_BETA} on the way up", raised, below=LOW_BRANCH),
        Check("the same on the way down", lowered, above=0.1),
    ]
    grows = [Check(f"the tipping point at n {most:,} over that at n {least:,}", growth, above=2)]
    found = [
        Claim("On a supervised random network, the density depends on its history", loop, "ours"),
        Claim("The tipping point grows with the network", grows, "ours"),
    ]
    if (on_caltech := runs.thresholds) is not None:
        numbers = on_caltech._numbers
        few, large = (
            Estimate(*(numbers[name + end] for end in ("", "_low", "_high")))
            for name in ("simulated", "established")
        )
        statistic = f"the threshold from {FEW} spreaders over that of an established rumor"
        gap = [Check(statistic, _over(few, large), above=CLEAR_GAP)]
        found.append(
            Claim(f"Caltech with {CALTECH_SUPERVISORS} supervisors is bistable", gap, "ours")
        )
    return found


def _over(one: Estimate, other: Estimate) -> Estimate:
    """Return a ratio, with the widest interval that the two intervals allow."""
    return Estimate(*map(ratio, one, (other.value, other.high, other.low)))


def plot(runs: Runs) -> Any:
    """Return the loop and the tipping points, above the diagrams of Caltech."""
    figure, grid = new_figure(1 + (runs.diagram is not None), 2, aspect=0.84, letters=True)
    loop, tipping, *caltech = grid.flat
    _plot_loop(loop, runs.loop)
    _plot_tipping(tipping, runs.tipping)
    if runs.diagram is not None and runs.onset is not None:
        plot_phases(runs.diagram, ax=caltech[0])
        plot_phases(runs.onset, ax=caltech[1])
        caltech[0].set_ylabel("Supervisors on Caltech")
        caltech[1].set_xlabel(rf"$\beta$, on Caltech with {CALTECH_SUPERVISORS} supervisors")
    return figure


def _plot_loop(ax: Any, loop: pd.DataFrame) -> None:
    keys = {}
    for way, look, size in (
        ("lowered", LARGE_START._replace(marker="<"), 4.6),
        ("raised", SMALL_START._replace(marker=">"), 2.8),
    ):
        rows = loop[loop["way"] == way]
        line = plot_band(ax, rows, "beta", "steady_I", look, markers=True, markersize=size)
        keys[f"β {way}"] = line
    floor = loop.loc[loop["steady_I"] < LOW_BRANCH, "steady_I"].median()
    words = f"about {floor:.4f}, from\nthe background"
    ax.text(0.026, 0.012, words if np.isfinite(floor) else "", color=MUTED, size=6, va="bottom")
    keys[FORMULA_NAME] = ax.axvline(loop["paper_threshold"].iloc[0], **FORMULA_LINE)
    ax.set(
        xlabel=rf"$\beta$, on a random network with {SUPERVISED:.0%} supervisors", xlim=(0, None)
    )
    ax.set_ylabel(axis_title("steady_I"))
    legend_above(ax, list(keys.values()), list(keys))


def _plot_tipping(ax: Any, tipping: pd.DataFrame) -> None:
    keys = {}
    for name, rows, look in (
        (f"{SUPERVISED:.0%} supervisors", tipping[tipping["supervisors"] > 0], Look(INK, "-", "o")),
        ("none", tipping[tipping["supervisors"] == 0], Look(MUTED, (0, (3, 1.5)), "s")),
    ):
        keys[name] = plot_band(ax, rows, "vertices", "tipping", look, markers=True)
    sizes = tipping["vertices"].unique()
    ax.set(xscale="log", yscale="log", ylabel="Tipping point, in spreaders")
    ax.set_xlabel(rf"Vertices of the random network, at $\beta$ = {TIPPING_BETA}")
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.set_xticks([], minor=True)
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter("")
    legend_above(ax, list(keys.values()), list(keys))
