"""The key of a network: colour bars, and legends of colours, marks and sizes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.drawing.network.palette import Palette
from sirqs_gt.drawing.scales import whole_ticks
from sirqs_gt.drawing.style import FONT_SIZE, INK, MUTED, outline_of
from sirqs_gt.drawing.text import LEGEND_ROW, add_legend, legend_columns, literal, text_width

_BAR, _BAR_WITH_TEXT, _SHORTEST_BAR, _PADDING = 0.07, 0.44, 1.0, 0.05  # Inches.
_SWATCH = 6.0  # Points.

Entry = tuple[str, dict[str, Any]]  # Words, and the keywords of the Line2D before them.


def dot(diameter: float = _SWATCH, **look: Any) -> dict[str, Any]:
    """Return the look of a round mark in a legend. By default it is an empty circle."""
    plain = {"markerfacecolor": "none", "markeredgecolor": MUTED, "markeredgewidth": 0.5}
    return {"marker": "o", "markersize": diameter, "linestyle": "none", **plain, **look}


BADGE = dot(5.5, marker="s", markerfacecolor=INK, markeredgecolor=INK)  # Stands for a count.


def swatches(palette: Palette) -> list[Entry]:
    """Return a dot in each of a palette's colours."""
    return [
        (name, dot(color=fill, markerfacecolor=fill, markeredgecolor=outline_of(fill)[0]))
        for name, fill in palette.swatches.items()
    ]


def round_below(value: float) -> float:
    """Return the largest of 1, 2, 5, 10 and so on, in either direction, that is not above this."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(factor for factor in (1, 2, 5) if factor * power <= value * (1 + 1e-9))


class Section(NamedTuple):
    """One legend of a key."""

    entries: list[Entry]
    title: str = ""

    @property
    def handle(self) -> float:
        """How many font sizes the largest mark takes, across and up."""
        marks = [look.get("markersize") or look["linewidth"] for _, look in self.entries]
        return float(max(1.0, max(marks) / FONT_SIZE))

    def columns(self, width: float) -> int:
        """Return how many columns it has within this many inches."""
        return legend_columns([name for name, _ in self.entries], width, self.handle)

    def height(self, width: float) -> float:
        """Return how many inches it then takes."""
        rows = math.ceil(len(self.entries) / self.columns(width))
        row = LEGEND_ROW + (self.handle - 1) * FONT_SIZE / 72
        return rows * row + bool(self.title) * row + _PADDING


class Key:
    """The colour bars of these palettes, above these legends. Lengths are in inches.

    Attributes:
        zoom: less than 1 for smaller type, and rows that are closer together.
    """

    zoom = 1.0

    def __init__(self, palettes: Sequence[Palette], sections: Sequence[Section]) -> None:
        self._bars = [each for each in palettes if each.scale is not None]
        self._sections = [each for each in sections if each.entries]

    @property
    def least_width(self) -> float:
        """The width that it takes as one column."""
        points = [
            text_width(words, FONT_SIZE) + (each.handle + 1.6) * FONT_SIZE
            for each in self._sections
            for words in (each.title, *(name for name, _ in each.entries))
        ]
        points += [max(text_width(bar.title, 8), 72 * _SHORTEST_BAR) for bar in self._bars]
        return self.zoom * max(points, default=0) / 72

    def height(self, width: float) -> float:
        """Return the height that it takes within this width."""
        legends = sum(each.height(width / self.zoom) for each in self._sections)
        return self.zoom * (len(self._bars) * _BAR_WITH_TEXT + legends + 0.03 * bool(legends))

    def put(self, ax: Any, width: float, top: tuple[float, float] = (0.5, 0)) -> None:
        """Draw it down from a point, which is given in shares of an Axes."""
        from matplotlib.lines import Line2D
        from matplotlib.transforms import Affine2D, ScaledTranslation

        # In inches from there, whatever size a layout gives the Axes later.
        inches = ax.figure.dpi_scale_trans + ScaledTranslation(*top, ax.transAxes)
        inches, width, down = Affine2D().scale(self.zoom) + inches, width / self.zoom, 0.0
        font = FONT_SIZE * self.zoom
        for palette in self._bars:
            length = float(np.clip(0.7 * width, min(0.85 * width, _SHORTEST_BAR), 2.4))
            slot = ax.inset_axes([-length / 2, -down - _BAR - 0.03, length, _BAR], transform=inches)
            bar = ax.figure.colorbar(palette.scale, cax=slot, orientation="horizontal")
            literal(slot.xaxis.label, palette.title).set_fontsize(font + 1)
            slot.tick_params(labelsize=font)
            if palette.whole_numbers:
                whole_ticks(bar.ax.xaxis)
            down += _BAR_WITH_TEXT
        down += sum(each.height(width) for each in self._sections)
        # From the last, since the Axes keep as their own legend the one that is added last.
        for section in reversed(self._sections):
            down -= section.height(width)
            legend = add_legend(
                ax,
                [Line2D([], [], solid_capstyle="butt", **look) for _, look in section.entries],
                [name for name, _ in section.entries],
                loc="upper center",
                bbox_to_anchor=(0, -down),
                bbox_transform=inches,
                borderaxespad=0,
                fontsize=font,
                title_fontsize=font,
                ncol=section.columns(width),
                handlelength=section.handle,
                labelspacing=0.3 + section.handle - 1,
                borderpad=0.3 + (section.handle - 1) / 2 * (not section.title),
                title="title" if section.title else None,
            )
            if section.title:
                literal(legend.get_title(), section.title)
            if section is not self._sections[0]:
                ax.add_artist(legend).set_clip_on(False)
