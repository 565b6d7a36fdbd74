"""Text beside vertices, never on a vertex or on other text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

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
_TURNS = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_AROUND = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])

# Points. Text that is not next to its vertex is tied to it by a line.
BESIDE, NEAR = (0, 3), (0, 4, 8, 13, 19, 26, 34)
FAR = (*NEAR, *range(42, 260, 8))
_LEADER = {"color": INK, "linewidth": 0.35, "zorder": 4, "solid_capstyle": "butt"}


class Label(NamedTuple):
    """Words, their middle, and the two ends of any line to them from their vertex."""

    words: str
    centre: Array
    leader: Array | None = None


class LabelPlacer:
    """The text of one panel. What comes first has the first choice of place."""

    def __init__(self, canvas: Canvas, radii: Array) -> None:
        self._canvas, self._radii = canvas, radii
        self._tree = neighbour_tree(canvas.places)
        self._taken = np.empty((0, 4))  # Each box's centre, and half its width and height.
        self._on_leaders = np.empty((0, 2))

    def take(self, centre: Array, half: Array) -> None:
        """Keep later text out of this box."""
        self._taken = np.vstack([self._taken, [*centre, *half]])

    def place(
        self, texts: Iterable[tuple[int, str]], look: dict[str, Any], gaps: Iterable[float]
    ) -> list[Label]:
        """Return those of the texts that have room at one of these gaps from their vertex."""
        labels = []
        for vertex, words in texts:
            half = half_box(words, look)
            for gap in gaps:
                if (found := self._find(vertex, half, gap)) is not None:
                    self.take(found[0], half)
                    labels.append(Label(words, found[0], found[1][[0, -1]] if gap else None))
                    self._on_leaders = np.vstack([self._on_leaders, found[1][1:]])
                    break
        return labels

    def _find(self, vertex: int, half: Array, gap: float) -> tuple[Array, Array] | None:
        """Return the free side that is furthest from other vertices, and points on the way."""
        places, radius = self._canvas.places, self._radii[vertex]
        start, reach = places[vertex], radius + 0.1 + gap
        if gap > NEAR[2]:
            centres = start + _AROUND * reach + np.clip(2 * _AROUND, -1, 1) * half
        else:
            centres = start + _SIDES * (reach / np.linalg.norm(_SIDES, axis=1)[:, None] + half)
        centres = centres[((centres >= half) & (centres + half <= self._canvas.size)).all(axis=1)]
        corners = np.abs(centres - self._canvas.size / 2) + half
        centres = centres[np.linalg.norm(corners, axis=1) <= self._canvas.text_radius]
        centres = centres[self._tree.query(centres)[0] > half[1]] if len(centres) else centres
        centres = centres[~_inside(centres, self._taken[:, :2], self._taken[:, 2:] + half)]
        centres = centres[~_inside(centres, self._on_leaders, half)]
        best = None
        for centre in centres:
            if best is not None and best[0] == 0:
                break
            within = np.hypot(*half) + self._radii.max() + 2
            near = [at for at in self._tree.query_ball_point(centre, within) if at != vertex]
            outside = np.maximum(np.abs(places[near] - centre) - half, 0)
            clearance = np.linalg.norm(outside, axis=1) - self._radii[near]
            # Close to another vertex, the text could pass for that one's.
            cost = np.sum(np.maximum(2 - clearance, 0) ** 2)
            if (clearance <= 0).any() or (best is not None and cost >= best[0]):
                continue
            end = np.clip(start, centre - half, centre + half)
            rim = start + (end - start) * radius / np.linalg.norm(end - start)
            way = np.linspace(rim, end, 1 + int(gap / 2))
            if not gap or not _inside(way[1:], self._taken[:, :2], self._taken[:, 2:]).any():
                best = cost, centre, np.vstack([way, end]) if gap else way
        return None if best is None else best[1:]


def _inside(points: Array, centres: Array, halves: Array) -> Array:
    """Tell for each point whether it lies in any of these boxes."""
    return (np.abs(points[:, np.newaxis] - centres) < halves).all(axis=2).any(axis=1)


def half_box(words: str, look: dict[str, Any]) -> Array:
    """Return half the width and half the height that some text takes."""
    width = text_width(words, look["fontsize"], look.get("fontweight", "normal"))
    return np.array([width + 1.6, look["fontsize"] + 1]) / 2


def write(ax: Any, canvas: Canvas, labels: Iterable[Label], look: dict[str, Any]) -> list[Any]:
    """Write placed labels, and return the artists."""
    artists = []
    for words, centre, leader in labels:
        if leader is not None:
            artists += ax.plot(*canvas.to_data(leader).T, scalex=False, scaley=False, **_LEADER)
        text = ax.text(*canvas.to_data(centre), "", ha="center", va="center_baseline", **look)
        artists.append(literal(text, words))
    return artists
