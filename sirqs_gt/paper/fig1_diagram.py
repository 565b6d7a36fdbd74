"""Figure 1, panel a: the four states, and the chance of each transition in a step."""

from __future__ import annotations

from typing import Any, NamedTuple

from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from sirqs_gt.drawing.style import INK, state_fills
from sirqs_gt.model.setup.parameters import SIRQS

_PLACES = {"S": (0, 1.5), "I": (2.6, 1.5), "R": (2.6, 0), "Q": (0, 0)}
_RADIUS = 0.26
_DASHED = (0, (3, 1.8))
_BEND = 0.25  # Parts two arrows that join the same states.


class Transition(NamedTuple):
    """An arrow, and where its chance is written."""

    source: str
    target: str
    chance: str
    label_at: tuple[float, float]
    align: str = "center"
    bend: float = 0.0
    supervised: bool = False


TRANSITIONS = (
    Transition("S", "I", r"$q^S (1 - \rho^S)$", (1.3, 1.65)),
    Transition("S", "Q", r"$\rho^S$", (0.26, 0.85), "left", -_BEND, supervised=True),
    Transition("I", "R", r"$\mu (1 - \rho^I)$", (2.87, 0.75), "left", -_BEND),
    Transition("I", "R", r"$\rho^I$", (2.35, 0.7), "right", _BEND, supervised=True),
    Transition("R", "Q", r"$\gamma_2$", (1.3, -0.15)),
    Transition("Q", "S", r"$\gamma_1 (1 - q^Q)$", (-0.27, 0.75), "right", -_BEND),
    Transition("Q", "I", r"$q^Q$", (1.2, 0.93)),
)


def draw_diagram(ax: Any) -> None:
    """Draw the states and their transitions, with those that supervisors cause dashed."""
    discs, fills = {}, state_fills(SIRQS.states)
    for state, (x, y) in _PLACES.items():
        discs[state] = ax.add_patch(Circle((x, y), _RADIUS, color=fills[state]))
        letter = {"color": "white" if state == "I" else INK, "size": 10, "weight": "bold"}
        ax.text(x, y, state, ha="center", va="center_baseline", **letter)
        ax.text(x, y + (0.4 if y else -0.4), SIRQS.states[state], ha="center", va="center")
    for each in TRANSITIONS:
        route = {
            "posA": _PLACES[each.source],
            "posB": _PLACES[each.target],
            "patchA": discs[each.source],
            "patchB": discs[each.target],
            "connectionstyle": f"arc3,rad={each.bend}",
            "mutation_scale": 9,
            "color": INK,
        }
        # The head is drawn apart, as a dashed outline would fray it.
        dashes = _DASHED if each.supervised else "-"
        shaft = FancyArrowPatch(arrowstyle="-", shrinkB=5, linestyle=dashes, linewidth=0.9, **route)
        ax.add_patch(shaft)
        ax.add_patch(FancyArrowPatch(arrowstyle="-|>", linewidth=0, **route))
        ax.text(*each.label_at, each.chance, ha=each.align, va="center", size=8)
    key = Line2D([], [], color=INK, linestyle=_DASHED, linewidth=0.9)
    ax.legend([key], ["by supervision"], loc="lower center", borderpad=0, borderaxespad=0)
    ax.set(xlim=(-1.35, 3.85), ylim=(-0.75, 2.05), aspect="equal")
    ax.set_axis_off()
