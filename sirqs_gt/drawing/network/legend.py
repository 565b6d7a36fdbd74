"""The legend and the colour bar under a network."""

from __future__ import annotations

import math
from typing import Any

from sirqs_gt.drawing.network.palette import Palette
from sirqs_gt.drawing.scales import whole_ticks
from sirqs_gt.drawing.style import INK
from sirqs_gt.drawing.text import add_legend, legend_columns, literal

_ROW, _BAR, _BAR_WITH_TEXT, _PADDING = 0.135, 0.07, 0.44, 0.07  # Inches.
_SHORT_HANDLE = 1.0


class Legend:
    """What explains the colours, the supervisors and these `lines`, within `width` inches."""

    def __init__(
        self,
        palette: Palette,
        most_supervisors: int,
        lines: dict[str, dict[str, Any]],
        width: float,
    ) -> None:
        self._palette, self._width = palette, width
        dot = {"marker": "o", "markersize": 6, "linestyle": "none"}
        self._entries: list[tuple[str, dict[str, Any]]] = [
            (name, {**dot, "color": colour, "markeredgewidth": 0})
            for name, colour in palette.swatches.items()
        ]
        if most_supervisors:
            name = "supervisor" if most_supervisors == 1 else "supervisors (number, if several)"
            ring = {"color": INK, "markerfacecolor": "none", "markeredgewidth": 0.9}
            self._entries.append((name, {**dot, **ring}))
        self._entries += lines.items()
        self._columns = legend_columns([name for name, _ in self._entries], width, _SHORT_HANDLE)
        self._titled = palette.scale is None and bool(palette.title)
        self._bar_height = 0.0 if palette.scale is None else _BAR_WITH_TEXT

    @property
    def height(self) -> float:
        """How many inches they take."""
        rows = math.ceil(len(self._entries) / self._columns) + self._titled
        return self._bar_height + (rows * _ROW + _PADDING if rows else 0)

    def put_under(self, ax: Any) -> None:
        """Draw them under an Axes."""
        from matplotlib.lines import Line2D
        from matplotlib.transforms import ScaledTranslation, blended_transform_factory

        # Across in shares of the Axes, and down in inches, whatever size a layout gives it later.
        from_foot = ax.figure.dpi_scale_trans + ScaledTranslation(0, 0, ax.transAxes)
        below = blended_transform_factory(ax.transAxes, from_foot)
        if self._palette.scale is not None:
            share = min(0.7, 2.4 / self._width)
            slot = ax.inset_axes([(1 - share) / 2, -_BAR - 0.03, share, _BAR], transform=below)
            bar = ax.figure.colorbar(self._palette.scale, cax=slot, orientation="horizontal")
            literal(slot.xaxis.label, self._palette.title)
            if self._palette.whole_numbers:
                whole_ticks(bar.ax.xaxis)
        if self._entries:
            legend = add_legend(
                ax,
                [Line2D([], [], **look) for _, look in self._entries],
                [name for name, _ in self._entries],
                loc="upper center",
                bbox_to_anchor=(0.5, -self._bar_height),
                bbox_transform=below,
                borderaxespad=0,
                ncol=self._columns,
                handlelength=_SHORT_HANDLE,
                title="title" if self._titled else None,
            )
            if self._titled:
                literal(legend.get_title(), self._palette.title)
