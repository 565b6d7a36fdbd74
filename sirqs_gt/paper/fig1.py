"""Figure 1: the states and their transitions, c against distance, and one small run."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.drawing import draw, layout, plot_band
from sirqs_gt.drawing.figures import blank_figure
from sirqs_gt.drawing.style import WIDTHS, series_look
from sirqs_gt.drawing.text import setting_text
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.setup.parameters import SIRQS, Parameters
from sirqs_gt.model.state import SIRQSState
from sirqs_gt.networks import load_network
from sirqs_gt.paper.evidence import Claim
from sirqs_gt.paper.fig1_diagram import draw_diagram
from sirqs_gt.paper.panels import name_panel
from sirqs_gt.paper.plan import Plan, Tables

TITLE = "Figure 1: the model"
FILES = ("fig1.pdf", "fig1.png", "fig1-confrontation.csv", "fig1-run.csv")

STRENGTHS = (0.2, 0.6, 1.0, 1.5)
FARTHEST = 5

NETWORK = "karate"
RATES = Parameters(beta=0.5)  # Above the default, as so small a network has few contacts.
SUPERVISORS, SPREADERS = 2, 4
SHOWN_STEPS = (0, 1, 3, 6, 10, 20)
LAYOUT_SEED = 1


def measure(plan: Plan) -> list[SIRQSState]:
    """Return one run's state at each step that is shown."""
    start = {"supervisors": SUPERVISORS, "spreaders": SPREADERS}
    states = []

    def keep(state: SIRQSState) -> None:
        if state.step in SHOWN_STEPS:
            states.append(state.copy())

    g, seed = load_network(NETWORK), plan.seed_for("fig1")
    plan.simulate(g, RATES, **start, steps=SHOWN_STEPS[-1], seed=seed, observer=keep)
    return states


def confrontation_curves() -> pd.DataFrame:
    """Return c against the mean distance to the supervisors, for some values of xi."""
    distance = np.arange(20 * FARTHEST + 1) / 20
    points = pd.concat(pd.DataFrame({"xi": xi, "distance": distance}) for xi in STRENGTHS)
    return points.assign(c=confrontation(points["xi"], logistic(points["distance"])))


def tables(states: list[SIRQSState]) -> Tables:
    """Return the curves, and every vertex at each step that is shown."""
    run = [
        pd.DataFrame(
            {
                "step": state.step,
                "name": list(state.g.vp["name"]),
                **{name: state.probability(name).a.copy() for name in SIRQS.states},
                "supervisors": state.occupancy.a.copy(),
            }
        )
        for state in states
    ]
    return {"fig1-confrontation": confrontation_curves(), "fig1-run": pd.concat(run)}


def claims(states: list[SIRQSState]) -> list[Claim]:
    """A schematic claims nothing."""
    return []


def plot(states: list[SIRQSState]) -> Any:
    """Return the figure. Its panels are placed by hand, as the drawings need their size early."""
    figure = blank_figure(WIDTHS["page"], 5.7)
    diagram = figure.add_axes((0.01, 0.6, 0.56, 0.36))
    draw_diagram(diagram)
    diagram.set_anchor("NW")
    name_panel(diagram, "a", "Transitions in a step")
    _plot_confrontation(figure.add_axes((0.655, 0.67, 0.335, 0.29)))

    run = figure.add_axes((0.01, 0, 0.98, 0.55))
    run.set_axis_off()
    name_panel(run, "c", "One run on the karate club, coloured as in (a); rings mark supervisors")
    pos = layout(states[0].g, seed=LAYOUT_SEED)
    for number, state in enumerate(states):
        row, column = divmod(number, 3)
        ax = figure.add_axes((0.01 + 0.33 * column, 0.28 - 0.275 * row, 0.32, 0.24))
        draw(state, ax=ax, pos=pos, legend=False)
        ax.set_title(f"Step {state.step}", size=7, pad=1)
    return figure


def _plot_confrontation(ax: Any) -> None:
    for number, (xi, curve) in enumerate(confrontation_curves().groupby("xi")):
        plot_band(ax, curve, "distance", "c", series_look(number))
        x, y = curve[["distance", "c"]].iloc[len(curve) // 3]
        where = {"xytext": (2, -3 if y < 1 else 3), "va": "top" if y < 1 else "bottom"}
        ax.annotate(setting_text("xi", xi), (x, y), textcoords="offset points", **where)
    ax.set(xlabel="Mean distance $d$ to the supervisors", ylabel="Confrontation $c$")
    ax.set(xlim=(0, FARTHEST), ylim=(0, 1.15))
    name_panel(ax, "b", r"$c = \min(1,\ \xi\,/\,(1 + e^{-d}))$")
