"""The marks of supervisors: a ring, and for several their number or else a second ring."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.canvas import Canvas
from sirqs_gt.drawing.network.labels import BESIDE, COUNT, Label, LabelPlacer, write
from sirqs_gt.drawing.network.legend import BADGE, Entry, dot
from sirqs_gt.drawing.style import INK

_SMALLEST_SUPERVISED = 2.2  # Points, so that a state shows inside its ring.


class SupervisorMarks:
    """The marks on one canvas, for each frame's `counts` by vertex.

    Numbers are written only if all of them have room in every frame.
    """

    def __init__(self, canvas: Canvas, counts: Sequence[Array]) -> None:
        self._canvas, self._pen = canvas, float(np.clip(canvas.typical / 5, 0.55, 1.1))
        self._one = any((each == 1).any() for each in counts)
        self._several = any((each > 1).any() for each in counts)
        self._numbered = True
        self._numbered = all(len(self._numbers(each)[1]) == np.sum(each > 1) for each in counts)

    def entries(self) -> list[Entry]:
        """Return the legend's entries."""
        ring = dot(markeredgecolor=INK, markeredgewidth=0.9)
        if self._several and self._numbered:
            return [("supervisors", ring), ("their number", BADGE)]
        double = {**ring, "marker": _double_ring(), "markersize": 7, "markeredgewidth": 0.7}
        return [("supervisor", ring)] * self._one + [
            ("two or more" if self._one else "supervisors", double)
        ] * self._several

    def diameters(self, counts: Array) -> Array:
        """Return those of the vertices."""
        return np.maximum(self._canvas.diameters, _SMALLEST_SUPERVISED * (counts > 0))

    def draw(self, ax: Any, counts: Array) -> tuple[list[Any], LabelPlacer]:
        """Draw one frame's marks. Return their artists, and a placer for text that avoids them."""
        placer, numbers = self._numbers(counts)
        held, doubled = np.flatnonzero(counts), np.flatnonzero(self._ring_count(counts) > 1)
        around = self.diameters(counts) + 2.2 * self._pen
        diameters = np.concatenate([around[held], around[doubled] + 3.6 * self._pen])
        rings = self._rings(ax, np.concatenate([held, doubled]), diameters) if len(held) else []
        return rings + write(ax, self._canvas, numbers, COUNT), placer

    def _ring_count(self, counts: Array) -> Array:
        return np.minimum(counts, 1 if self._numbered else 2)

    def _numbers(self, counts: Array) -> tuple[LabelPlacer, list[Label]]:
        rings = np.array([0, 2.4, 6])[self._ring_count(counts)] * self._pen
        placer = LabelPlacer(self._canvas, (self.diameters(counts) + rings) / 2)
        shared = np.argsort(-counts, kind="stable")[: np.sum(counts > 1) * self._numbered]
        return placer, placer.place([(at, str(counts[at])) for at in shared], COUNT, BESIDE)

    def _rings(self, ax: Any, held: Array, diameters: Array) -> list[Any]:
        """Ring vertices in black, on white that sets it off from dark neighbours."""
        from matplotlib.collections import EllipseCollection

        canvas, across = self._canvas, diameters / self._canvas.scale
        where = {"offsets": canvas.to_data(canvas.places[held]), "offset_transform": ax.transData}
        return [
            ax.add_collection(
                EllipseCollection(
                    across, across, 0, units="xy", facecolors="none", zorder=3, **look, **where
                ),
                autolim=False,
            )
            for look in (
                {"edgecolors": "white", "linewidths": 2.2 * self._pen},
                {"edgecolors": INK, "linewidths": self._pen, "gid": "supervisors"},
            )
        ]


def _double_ring() -> Any:
    from matplotlib.path import Path

    return Path.make_compound_path(Path.circle(radius=1), Path.circle(radius=0.55))
