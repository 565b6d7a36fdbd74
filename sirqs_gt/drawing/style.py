"""One look for every figure: sizes in print, fonts, colours, lines and markers.

matplotlib is slow to import, so this folder's modules import it where they use it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any, NamedTuple

from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import one_of

WIDTHS = {"column": 3.4, "wide": 5.2, "page": 7.0}  # Inches: 86, 132 and 178 mm.
FONT = "DejaVu Sans"  # It ships with matplotlib, so a figure is the same on every machine.
INK, MUTED, FAINT = "#1a1a1a", "#6b6b6b", "#d4d4d4"
FONT_SIZE = 7  # Points.
HANDLE_LENGTH = 2.4  # Of a line in a legend, in font sizes.
DPI = 300


class Look(NamedTuple):
    """How one series is drawn. Each of the three alone tells it from the others in its set."""

    color: str
    linestyle: Any
    marker: str


_DASHED, _DOTTED, _DASH_DOT = (0, (4.5, 1.5)), (0, (1.5, 0.8)), (0, (5, 1.3, 1, 1.3))

# The paper's hues, each at its own lightness.
STATE_LOOKS = {
    "S": Look("#4ba3e3", _DASHED, "o"),
    "I": Look("#cc2291", "-", "s"),
    "R": Look("#7a1210", _DASH_DOT, "^"),
    "Q": Look("#ffb52e", _DOTTED, "D"),
}
FAMILY_LOOKS = {
    "BA": Look("#f590bb", "-", "o"),
    "WS": Look("#1c3f94", _DASHED, "s"),
    "ER": Look("#2f8f3a", _DASH_DOT, "^"),
}
ENGINE_LOOKS = {
    "mmca": Look("#e69f00", _DASH_DOT, "^"),
    "conditioned": Look("#1f7fd0", _DASHED, "s"),
    "monte-carlo": Look(INK, "-", "o"),
}
STATE_COLORS = {state: look.color for state, look in STATE_LOOKS.items()}
FAMILY_COLORS = {family: look.color for family, look in FAMILY_LOOKS.items()}

# For the states of other models. All differ from each other and from the four above.
_MORE_STATE_COLORS = (
    "#1b9e77", "#1c3f94", "#8a5a19", "#a58ad8", "#9ccc3c", "#e4572e", "#5fded4", "#707070",
    "#1d5c2e", "#f590bb", "#5b1a6e", "#00707f", "#7b3fe4", "#a39a5a",
)  # fmt: skip

# For series and categories with no colour of their own. Black is kept for baselines and marks.
SERIES_COLORS = (
    "#1c3f94", "#e69f00", "#2a9d8f", "#b5306b", "#8ecdf5", "#8a5a19", "#a58ad8", "#7cb82f",
    "#f4a6a0", "#1d6b35", "#c8501e", "#e8dc4a",
)  # fmt: skip
_SERIES_LINES = ("-", _DASHED, _DASH_DOT, _DOTTED)
_SERIES_MARKERS = "os^DvPX"

# Enough for the blocks of an ordinary fit. The last 24 are each as far as can be from the others.
CATEGORY_COLORS = (
    *SERIES_COLORS, "#6a2c91", "#707070", "#5fded4", "#ff5fb0", "#2f7fe0", "#5c1a1a", "#b9e6a0",
    "#14505c", "#c2a878", "#ecc4f2", "#7d8020", "#b040e0", "#b07070", "#505010", "#1090b0",
    "#705050", "#10d090", "#f01050", "#90b0b0", "#907090", "#109010", "#f09050", "#5050f0",
    "#10f030", "#903010", "#505070", "#703050", "#709070", "#b0b0d0", "#b01030", "#707050",
    "#f090f0", "#7070b0", "#1010d0", "#d0d0b0", "#107070",
)  # fmt: skip
# A filled disc weighs more than a line. In their own dark red, stiflers would outshine spreaders.
_PALE_STIFLER = "#e6d3cd"

# Blue to red through ever darker tones, so that the order survives without the hues.
_HEAT = ("#dceefb", "#93c4ee", "#7f8bd6", "#a1509c", "#a21d49", "#600a10")

_SETTINGS: dict[Any, Any] = {
    "font.family": FONT,
    "font.size": FONT_SIZE,
    "mathtext.fontset": "dejavusans",
    "text.usetex": False,
    "text.parse_math": True,
    "text.color": INK,
    "axes.facecolor": "white",
    "axes.edgecolor": INK,
    "axes.labelcolor": INK,
    "axes.grid": False,
    "axes.labelsize": 8,
    "axes.labelpad": 3,
    "axes.titlesize": 8,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    **{
        f"{axis}tick.{name}": value
        for axis in "xy"
        for name, value in {
            "labelsize": 7,
            "color": INK,
            "major.size": 2.5,
            "major.width": 0.6,
            "major.pad": 2,
            "minor.size": 1.5,
            "minor.width": 0.4,
        }.items()
    },
    "lines.linewidth": 1.3,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.6,
    "patch.linewidth": 0.6,
    "hatch.linewidth": 0.4,
    "legend.fontsize": FONT_SIZE,
    "legend.title_fontsize": 7,
    "legend.frameon": False,
    "legend.handlelength": HANDLE_LENGTH,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.1,
    "legend.labelspacing": 0.3,
    "legend.borderaxespad": 0.3,
    "figure.facecolor": "white",
    "figure.titlesize": 8,
    "savefig.dpi": DPI,
    "savefig.bbox": "standard",  # Cropping would change the width, and with it the font size.
    "savefig.facecolor": "auto",
    "savefig.transparent": False,
    "image.composite_image": False,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "pdf.use14corefonts": False,
    "ps.fonttype": 42,
    "svg.fonttype": "path",
    "svg.image_inline": True,
    "svg.hashsalt": "sirqs",  # Without it, the ids in an SVG are random.
}


@contextmanager
def styled() -> Iterator[None]:
    """Apply our style inside a ``with`` block, and put your matplotlib settings back after it.

    Returns
    -------
    context manager
        What you draw inside it has the fonts, sizes and colours of our plots.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> with sq.styled():
    ...     figure, ax = sq.new_figure()
    ...     lines = ax.plot([0, 1], [0, 1])
    """
    import matplotlib
    from matplotlib.rcsetup import cycler

    colours: dict[Any, Any] = {"axes.prop_cycle": cycler(color=SERIES_COLORS)}
    with matplotlib.rc_context(_SETTINGS | colours):
        yield


def series_look(number: int) -> Look:
    """Return the look of the series with this number, from 0. No two share colour and line."""
    # Five lines go through every pair with the colours. Then five more follow, with more dots.
    line = number % 5 + 5 * (number // (5 * len(SERIES_COLORS)))
    dotted = (0, (3, 1.2, *(1, 1.2) * (line - 2)))
    return Look(
        SERIES_COLORS[number % len(SERIES_COLORS)],
        _SERIES_LINES[line] if line < len(_SERIES_LINES) else dotted,
        _SERIES_MARKERS[number % len(_SERIES_MARKERS)],
    )


def state_looks(states: Iterable[str]) -> dict[str, Look]:
    """Return the look of each of a model's states. S, I, R and Q have theirs in every model."""
    others = (
        series_look(4 + number)._replace(color=colour)
        for number, colour in enumerate(_MORE_STATE_COLORS)
    )
    return {state: STATE_LOOKS.get(state) or next(others) for state in states}


def state_fills(states: Iterable[str]) -> dict[str, str]:
    """Return the colour of a vertex in each of a model's states."""
    colours = {state: look.color for state, look in state_looks(states).items()}
    return colours | ({"R": _PALE_STIFLER} if "R" in colours else {})


def outline_of(fills: Any) -> Any:
    """Return a row of red, green, blue and opacity for the rim of a disc of each colour."""
    from matplotlib.colors import to_rgba_array

    return to_rgba_array(fills) * [0.62, 0.55, 0.55, 1]


def heat_colormap() -> Any:
    """Return the colour map from pale blue (little, quick) to dark red (much, slow)."""
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("sirqs_heat", _HEAT).with_extremes(bad=FAINT)


def inches(name: str, length: object) -> float:
    """Return a length given in inches or as one of WIDTHS."""
    if isinstance(length, str):
        return WIDTHS[one_of(name, length, WIDTHS)]
    if isinstance(length, Real) and 1 <= float(length) < math.inf:
        return float(length)
    raise SettingError(f"{name} must be {', '.join(WIDTHS)} or 1 inch or more, not {length!r}.")
