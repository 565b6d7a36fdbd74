"""Text beside vertices, never on a vertex or on other text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.canvas import Canvas
from sirqs_gt.drawing.network.simple_graph import neighbour_tree
from sirqs_gt.drawing.style import INK
from sirqs_gt.drawing.text import literal, text_width

NAME: dict[str, Any] = {"fontsize": 6, "color": INK, "zorder": 5}
NAME["bbox"] = {"boxstyle": "round,pad=0.08", "color": "white", "alpha": 0.75, "linewidth": 0}
COUNT: dict[str, Any] = {"fontsize": 5.5, "fontweight": "bold", "color": "white", "zorder": 6}
COUNT["bbox"] = {"boxstyle": "round,pad=0.12,rounding_size=0.4", "color": INK, "linewidth": 0}

_SIDES = np.array([(1, 1), (1, 0), (-1, 1), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, -1)])

_GAPS = (0, 4, 8, 13, 19, 26, 34)  # Points. Text further from its vertex is tied to it by a line.
_LEADER = {"color": INK, "linewidth": 0.5, "linestyle": (0, (1, 1)), "zorder": 1.8}


class LabelPlacer:
    """The text of one panel. What comes first has the first choice of place."""

    def __init__(self, canvas: Canvas, radii: Array) -> None:
        self._canvas, self._radii = canvas, radii
        self.leaders: list[Any] = []
        self._tree = neighbour_tree(canvas.places)
        self._taken = np.empty((0, 4))  # Each box's centre, and half its width and height.

    def write(self, ax: Any, texts: Iterable[tuple[int, str]], look: dict[str, Any]) -> list[Any]:
        """Write each text beside its vertex where there is room, and return those written."""
        written = []
        for vertex, words in texts:
            width = text_width(words, look["fontsize"], look.get("fontweight", "normal"))
            half = np.array([width + 1.6, look["fontsize"] + 1]) / 2
            for gap in _GAPS:
                if (centre := self._place(vertex, half, gap)) is None:
                    continue
                if gap:
                    start = self._canvas.places[vertex]
                    ends = np.array([start, np.clip(start, centre - half, centre + half)])
                    self.leaders += ax.plot(
                        *self._canvas.to_data(ends).T, scalex=False, scaley=False, **_LEADER
                    )
                self._taken = np.vstack([self._taken, [*centre, *half]])
                x, y = self._canvas.to_data(centre)
                text = ax.text(x, y, "", ha="center", va="center_baseline", **look)
                written.append(literal(text, words))
                break
        return written

    def _place(self, vertex: int, half: Array, gap: float) -> Array | None:
        """Return the free side of a vertex that is furthest from the other vertices."""
        places = self._canvas.places
        reach = (self._radii[vertex] + 0.1 + gap) / np.linalg.norm(_SIDES, axis=1, keepdims=True)
        centres = places[vertex] + _SIDES * (reach + half)
        apart = np.abs(centres[:, np.newaxis] - self._taken[:, :2]) - self._taken[:, 2:] - half
        free = (apart.max(axis=2) >= 0).all(axis=1)
        free &= ((centres >= half) & (centres + half <= self._canvas.size)).all(axis=1)
        within = 2 * (np.hypot(*half) + self._radii.max()) + 3 + gap
        near = np.setdiff1d(self._tree.query_ball_point(places[vertex], within), vertex).astype(int)
        outside = np.maximum(np.abs(places[near] - centres[:, np.newaxis]) - half, 0)
        clearance = np.linalg.norm(outside, axis=2) - self._radii[near]
        free &= (clearance > 0).all(axis=1)
        # Close to another vertex, the text could pass for that one's.
        cost = (np.maximum(2 - clearance, 0) ** 2).sum(axis=1)
        return centres[np.argmin(np.where(free, cost, np.inf))] if free.any() else None
