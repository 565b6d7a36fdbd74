"""A ring of blocks, with bundled edges in the colours of their ends."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import printable
from sirqs_gt.drawing.fonts import in_fonts
from sirqs_gt.drawing.network.blocks import choose_blocks
from sirqs_gt.drawing.network.canvas import MOST_VECTOR_EDGES, Canvas
from sirqs_gt.drawing.network.frames import Frame
from sirqs_gt.drawing.network.labels import NAME, LabelPlacer
from sirqs_gt.drawing.network.picture import Picture
from sirqs_gt.drawing.network.ring import Ring, on_circle
from sirqs_gt.drawing.style import INK, MUTED
from sirqs_gt.drawing.text import literal, shortened, text_width
from sirqs_gt.errors import SettingError, notify

MOST_BLOCKS = 500
MOST_BUNDLED_EDGES = 50_000  # More take minutes, and only repeat the bundles.
_SPACE = 2.0  # Points between the vertices, their labels, the arcs and the blocks' names.
_NAME_ROOM = 0.33  # The share of the radius that names may take.


class RingPicture(Picture):
    """Each block is a sector of a ring, under an arc with its name."""

    def _lay_out(self) -> None:
        given, part = self._given, self.part
        if given["pos"] is not None:
            raise SettingError(
                "pos would be ignored: blocks lays the vertices on a ring. To colour your own "
                "layout by block, give the partition as color."
            )
        part.mind_size(has_positions=False)
        self.blocks, blocks, self.seed = choose_blocks(part, given, MOST_BLOCKS)
        self._blocks = blocks.in_order(blocks.contacts(*part.simple.edges.T))
        self._ring = Ring(self._blocks, self._sizes.relative, prefer_one_row=bool(self._names))
        self._points, self._blocks_left_out = self._ring.points, 0
        edges = sum(len(each.rows) for each in self.edges.sets)
        if edges > MOST_BUNDLED_EDGES:
            notify(f"The ring shows a random {MOST_BUNDLED_EDGES:,} of the {edges:,} edges.")
            self.edges.thin_out(MOST_BUNDLED_EDGES / edges, self.seed or 0)

    @property
    def usual_width(self) -> str:
        """The journal width that the vertices and their labels need."""
        crowd, names = len(self._points) * (4 if self._names else 1), self._blocks.names
        if crowd <= 150 and len(names) <= 40 and max(map(len, names)) <= 9:
            return "column"
        return "wide" if crowd <= (350 if self._names else 2000) and len(names) <= 100 else "page"

    def height_for(self, width: float) -> float:
        """Return how many inches high a panel of this width should be."""
        return width

    def _new_canvas(self, room: tuple[float, float], dpi: int) -> Canvas:
        ring, half = self._ring, 36 * min(room)
        self._font = 7.0 if half > 150 and len(ring.sectors) <= 30 else 6.0 if half > 90 else 5.0
        names = self._names if ring.one_row else []
        widest = max((text_width(name, NAME["fontsize"]) for _, name in names), default=-_SPACE)
        self._to_arcs = min(widest, 0.35 * half) + 2 * _SPACE
        reach = self._fit_titles(half - _SPACE)
        border = np.full(2, self._to_arcs + reach + 2 * _SPACE)
        canvas = Canvas(ring.points, room, border, dpi, ring.outer * np.array([[-1, -1], [1, 1]]))
        typical = self._sizes.points or ring.typical * canvas.scale
        canvas.size_vertices(self._sizes.relative, typical)
        canvas.edge_width = self.edges.points or canvas.edge_width
        canvas.text_radius = ring.outer * canvas.scale
        canvas.bundle_along(*ring.tree(), arrows=ring.one_row, seed=self.seed or 0)
        return canvas

    def _fit_titles(self, half: float) -> float:
        """Choose how the blocks' names lie, and return how many points they need outside the arcs.

        Short names stand upright, as a turned 6 is a 9. Others lie along their arcs if all fit
        there, or if they are long, and else point outwards.
        """
        font, names, angles = self._font, self._blocks.names, -np.diff(self._ring.sectors)[:, 0]
        lengths = np.array([text_width(name, font) for name in names])
        self._upright = max(map(len, names)) <= 2
        if self._upright:
            self._titles, self._title_widths = list(names), np.maximum(lengths, font)
            return 1.5 * font
        radius = half - font
        self._along = lengths + _SPACE <= np.minimum(angles, 1) * radius
        if not self._along.all():
            radius = half - min(lengths.max(), _NAME_ROOM * half)
            self._along = (lengths + _SPACE <= np.minimum(angles, 1) * radius) & (
                lengths > 4 * font
            )
        self._titles = [
            printable(name)
            if along
            else _within(name, _NAME_ROOM * half, font, angle * radius > 2.4 * font)
            for name, along, angle in zip(names, self._along, angles, strict=True)
        ]
        lines = [title.split("\n") for title in self._titles]
        lengths = np.array([max(text_width(line, font) for line in each) for each in lines])
        heights = font * np.array([len(each) for each in lines])
        self._title_widths = np.where(self._along, lengths, heights)
        return float(np.where(self._along, font + lengths**2 / (8 * half), lengths).max())

    @property
    def _edges_follow_vertices(self) -> bool:
        plain = all(self.edges.colours(each, by_layer=True) is None for each in self.edges.sets)
        # Many edges take seconds to draw, so a film draws them once.
        slow = self._given.get("film") and len(self.edges.sets[0].rows) > MOST_VECTOR_EDGES
        return plain and not slow and not self._temporal

    def prepare(self, ax: Any, panel: int = 0) -> None:
        """Draw what all frames share."""
        from matplotlib.collections import LineCollection

        if not self._edges_follow_vertices:
            super().prepare(ax, panel)
        ring, scale = self._ring, self.canvas.scale
        radius = ring.outer + self._to_arcs / scale
        arcs = [
            radius * on_circle(np.linspace(start, end, 2 + int(40 * (start - end))))
            for start, end in ring.sectors
        ]
        ax.add_collection(LineCollection(arcs, colors=MUTED, linewidths=0.8), autolim=False)
        order = np.argsort(-self._blocks.sizes, kind="stable")
        angles, widths = ring.sectors.mean(axis=1), self._title_widths
        shown = _apart(order, angles, (widths + 1) / (radius * scale))
        self._blocks_left_out = len(order) - len(shown)
        for at in shown:
            words, font = self._titles[at], self._font
            if self._upright:
                x, y = on_circle(angles[[at]])[0] * (radius + (_SPACE + 0.65 * font) / scale)
                literal(ax.text(x, y, "", size=font, ha="center", va="center_baseline"), words)
            else:
                place = radius + _SPACE / scale, angles[at]
                _write_around(ax, words, *place, font, along=self._along[at])
        self.canvas.frame(ax)

    def show(self, ax: Any, frame: Frame, *, vector: bool = True) -> list[Any]:
        """Draw one frame on a prepared panel, and return the artists that it took."""
        if not self._edges_follow_vertices:
            return super().show(ax, frame, vector=vector)
        fills = self.palette.of_vertices(frame, len(self._points))
        stress = None if frame.chances is None else frame.chances[:, 1]
        edges = self._edge_layer(self.edges.sets[0], ends=fills, stress=stress)(ax)
        return [edges, *super().show(ax, frame, vector=vector)]

    def _write_names(self, ax: Any, placer: LabelPlacer) -> list[Any]:
        ring, scale, size = self._ring, self.canvas.scale, NAME["fontsize"]
        if not ring.one_row:
            return super()._write_names(ax, placer)
        names, radius = dict(self._names), ring.outer + _SPACE / scale
        shown = _apart(list(names), ring.angles, np.full(len(ring.angles), size / radius / scale))
        self._names_left_out = self._name_count - len(shown)
        return [_write_around(ax, names[at], radius, ring.angles[at], size) for at in shown]

    def notify_of_crowding(self, way_out: str) -> None:
        """Say which text had no room."""
        super().notify_of_crowding(way_out)
        if self._blocks_left_out:
            notify(
                f"The names of {self._blocks_left_out:,} of {len(self._titles):,} blocks had no "
                f"room, and are left out; the largest blocks came first. {way_out}"
            )


def _within(name: str, room: float, size: float, two_lines: bool) -> str:
    """Return a name that is at most this many points long: in two lines, or else shortened."""
    lines = [printable(name)]
    spaces = [at for at, letter in enumerate(lines[0]) if letter == " "]
    if two_lines and spaces and text_width(name, size) > room:
        middle = min(spaces, key=lambda at: abs(2 * at - len(lines[0])))
        lines = [lines[0][:middle], lines[0][middle + 1 :]]
    fitting = (int(len(line) * room / max(text_width(line, size), 1)) for line in lines)
    return "\n".join(
        shortened(line, max(most, 7)) for line, most in zip(lines, fitting, strict=True)
    )


def _apart(order: Sequence[int] | Array, angles: Array, widths: Array) -> list[int]:
    """Return those that, taken in this order, keep clear of the ones before them."""
    kept: list[int] = []
    for at in order:
        between = np.abs((angles[kept] - angles[at] + math.pi) % (2 * math.pi) - math.pi)
        if (between >= (widths[kept] + widths[at]) / 2).all():
            kept.append(at)
    return kept


def _write_around(
    ax: Any, words: str, radius: float, angle: float, size: float, *, along: bool = False
) -> Any:
    """Write outside a circle, along it or away from it, and never upside down."""
    x, y, degrees = radius * math.cos(angle), radius * math.sin(angle), math.degrees(angle)
    if along:
        turn = {"rotation": degrees - math.copysign(90, y), "va": "bottom" if y >= 0 else "top"}
    else:
        turn = {
            "rotation": degrees + 180 * (x < 0),
            "va": "center" if "\n" in words else "center_baseline",
        }
    side = "center" if along else "right" if x < 0 else "left"
    text = ax.text(x, y, "", fontsize=size, color=INK, ha=side, rotation_mode="anchor", **turn)
    lines = words.split("\n")
    literal(text, " ".join(lines))  # For the fonts, and with no line break to be spelt out.
    text.set(text="\n".join(in_fonts(line)[0] for line in lines), linespacing=1)
    return text
