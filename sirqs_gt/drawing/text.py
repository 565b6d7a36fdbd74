"""What axes are called, and how the user's own text stays text."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from sirqs_gt.common.text import printable
from sirqs_gt.drawing.fonts import in_fonts
from sirqs_gt.drawing.style import FONT_SIZE, HANDLE_LENGTH
from sirqs_gt.errors import notify
from sirqs_gt.model.setup.parameters import RATES, SIRQS, Model

LEGEND_ROW, _USUAL_ROWS = 0.135, 3  # A row's height is in inches.
_SYMBOLS = {name: rate.symbol for name, rate in RATES.items()}
_GREEK = (
    "alpha", "gamma", "delta", "epsilon", "zeta", "eta", "kappa", "lambda", "nu", "pi", "rho",
    "sigma", "tau", "phi", "chi", "psi", "omega",
)  # fmt: skip
_TITLES = {
    **_SYMBOLS,
    "peak_I": "Mean of each run's peak density",
    "steady_I": "Steady spreader density",
    "peak_step": "Step of the peak",
    "containment_step": "Steps to containment",
    "coverage": "Share of vertices visited",
    "hit_share": "Share of moves onto a spreader",
    "control_efficiency": "Control efficiency $C_E$",
    "cost_effectiveness": "Cost-effectiveness $C_e$",
    "marginal_benefit": "Marginal benefit $M$",
}


def axis_title(name: str, model: Model = SIRQS) -> str:
    """Return the title of an axis that shows this setting or measure.

    >>> axis_title("final_I"), axis_title("supervisors")
    ('Final spreader density', 'Supervisors')
    """
    when, _, state = name.partition("_")
    if when in ("final", "steady") and state in model.states:
        return f"{when.capitalize()} {printable(model.states[state])} density".replace("$", r"\$")
    if name in model.rates:
        return rf"$\{name}$" if name in _GREEK else name
    return _TITLES.get(name, name.replace("_", " ").replace(".", "'s ").capitalize())


def setting_text(name: str, value: Any) -> str:
    """Return a setting with its value, for a panel's title."""
    return f"{_SYMBOLS.get(name, name)} = {value_text(value)}"


def title_of_settings(ax: Any, settings: Mapping[str, Any]) -> None:
    """Title a panel with some settings. A value that is the user's text stays text."""
    if any(isinstance(value, str) for value in settings.values()):
        literal(ax.title, ", ".join(f"{name} = {value_text(v)}" for name, v in settings.items()))
    else:
        ax.set_title("\n".join(setting_text(*each) for each in settings.items()))


def value_text(value: Any) -> str:
    """Return a number in few digits, or anything else as it prints."""
    return f"{value:.4g}" if isinstance(value, float) else printable(str(value))


def distinct_texts(values: Sequence[Any]) -> list[str]:
    """Return values in few digits, unless they would then read alike."""
    texts = [value_text(value) for value in values]
    return texts if len(set(texts)) == len(texts) else [str(value) for value in values]


def shortened(name: str, most: int = 20) -> str:
    """Return a name in at most this many characters, with both of its ends."""
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-most // 2 :]}"


def literal(text: Any, words: str) -> Any:
    """Make a matplotlib Text show exactly these words, never mathtext or TeX."""
    shown, families = in_fonts(words)
    if shown != printable(words):
        notify(
            "Characters that no installed font has are shown as their codes. Install a font for "
            "that script, such as one of Noto's, and delete matplotlib's cached list of fonts."
        )
    text.set(text=shown, fontfamily=families, parse_math=False, usetex=False)
    return text


def add_legend(ax: Any, handles: Sequence[Any], labels: Sequence[str], **place: Any) -> Any:
    """Add a legend whose labels stay text."""
    # matplotlib would drop a label that starts with an underscore, so the words go in afterwards.
    legend = ax.legend(handles, ["label"] * len(labels), **place)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        literal(text, label)
    return legend


def legend_above(
    ax: Any,
    handles: Sequence[Any],
    labels: Sequence[str],
    handle: float = HANDLE_LENGTH,
    *,
    title: str | None = None,
    own_figure: bool = False,
) -> Any:
    """Add a legend over a panel, where it hides no data, in as few rows as fit.

    A figure that is not the user's grows to hold a long one.
    """
    columns = legend_columns(labels, 1.08 * size_in_inches(ax)[0], handle)
    rows = math.ceil(len(labels) / columns)
    if own_figure:
        _make_room(ax.figure, rows)
    _lift_title(ax, LEGEND_ROW * (rows + (title is not None) + 0.5))
    # One column may be wider than the panel, and must not reach over its letter.
    place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1)}
    if columns == 1 < len(labels):
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderpad": 0}
    return add_legend(ax, handles, labels, ncol=columns, handlelength=handle, title=title, **place)


def _lift_title(ax: Any, inches: float) -> None:
    """Keep a later title off the legend. matplotlib lifts titles over insets, but not legends."""
    from matplotlib.transforms import ScaledTranslation

    from_corner = ax.figure.dpi_scale_trans + ScaledTranslation(0, 1, ax.transAxes)
    inset = ax.inset_axes((0, 0, inches, inches), transform=from_corner, in_layout=False)
    inset.set_axis_off()


def _make_room(figure: Any, rows: int) -> None:
    """Make a figure taller by what a long legend would take from its panels."""
    figure.set_figheight(figure.get_figheight() + LEGEND_ROW * max(rows - _USUAL_ROWS, 0))


def legend_columns(labels: Sequence[str], width: float, handle: float = HANDLE_LENGTH) -> int:
    """Return how many columns of these labels fit this many inches, in as few rows as can be.

    The `handle` before each label is this many font sizes long.
    """
    widths = [text_width(label, FONT_SIZE) + (handle + 1.6) * FONT_SIZE for label in labels]
    for rows in range(1, len(labels)):
        columns = np.array_split(widths, math.ceil(len(labels) / rows))  # As matplotlib fills them.
        if sum(column.max() for column in columns) <= 72 * width:
            return len(columns)
    return 1


@lru_cache(maxsize=4096)
def text_width(words: str, size: float, weight: str = "normal") -> float:
    """Return the width of some text, in points."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    shown, families = in_fonts(words)
    font = FontProperties(family=families, size=size, weight=weight)
    return float(text_to_path.get_text_width_height_descent(shown, font, False)[0])


def size_in_inches(ax: Any) -> tuple[float, float]:
    """Return the width and height that a panel has before the figure is laid out."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return box.width / ax.figure.dpi, box.height / ax.figure.dpi


def say_in_panel(ax: Any, words: str) -> None:
    """Write in the middle of a panel why it is empty."""
    ax.text(0.5, 0.5, words, transform=ax.transAxes, ha="center", va="center")


def legend_over_panels(
    figure: Any, handles: Sequence[Any], labels: Sequence[str], **options: Any
) -> Any:
    """Add one legend along the top of a figure from `new_figure`, and keep the panels below it."""
    columns = legend_columns(labels, figure.get_figwidth())
    legend = add_legend(figure, handles, labels, loc="upper center", ncol=columns, **options)
    rows = math.ceil(len(labels) / columns) + bool(options.get("title"))
    _make_room(figure, rows)
    taken = (0.06 + LEGEND_ROW * rows) / figure.get_figheight()
    figure.get_layout_engine().set(rect=(0, 0, 1, 1 - taken))
    return legend


def name_ticks(axis: Any, names: Mapping[int, str], length: float = math.inf) -> None:
    """Put every name at its place, slanted if they would touch along this many inches."""
    axis.set_ticks(list(names), [in_fonts(name)[0] for name in names.values()])
    widest = max(text_width(name, FONT_SIZE) for name in names.values())
    for text, name in zip(axis.get_ticklabels(), names.values(), strict=True):
        literal(text, name)
        if axis.axis_name == "x" and widest + 4 > 0.85 * 72 * length / len(names):
            text.set(rotation=30, ha="right", rotation_mode="anchor")
