"""One layout through one or more frames: what panels and frames share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import from_draw, openmp_threads
from sirqs_gt.drawing.network.canvas import Canvas, height_for
from sirqs_gt.drawing.network.edge_sets import among, edge_sets, thickness, weight_range
from sirqs_gt.drawing.network.frames import (
    Frame,
    drawable_vertices,
    frame_of,
    live_color,
    settings_of,
    states_at,
    values_of,
)
from sirqs_gt.drawing.network.labels import COUNT, NAME, LabelPlacer
from sirqs_gt.drawing.network.layout import position_map
from sirqs_gt.drawing.network.legend import Legend
from sirqs_gt.drawing.network.palette import choose_palette
from sirqs_gt.drawing.network.part import Part, choose_part
from sirqs_gt.drawing.output import Drawing
from sirqs_gt.drawing.style import DPI, INK, MUTED, styled
from sirqs_gt.drawing.text import text_width
from sirqs_gt.errors import SettingError, notify

_MOST_NAMES = 1_000  # More fit no page, so the rest need not be tried.
_SMALLEST_SUPERVISED = 2.2  # Points, so that a state shows inside its ring.


@contextmanager
def drawing_settings() -> Iterator[None]:
    """Draw in the style, and on one thread, as graph-tool's many small loops lose by more."""
    # Importing it starts matplotlib's backend, whose settings `styled` would undo on leaving.
    from_draw("graph_draw")
    with styled(), openmp_threads(1):
        yield


class Picture:
    """A part of a network in its colours. Call `fit` once, and then `show` for each frame."""

    def __init__(self, subject: Any, steps: Sequence[int] | None, given: dict[str, Any]) -> None:
        """Take a subject as it is, or a state at these steps, with the keywords of `Appearance`."""
        vertices, color, run = drawable_vertices(subject), given["color"], iter([subject])
        if steps is not None:
            color, run = live_color(subject, color), states_at(subject, steps)
        if color is not None:  # Refused now, rather than after the layout.
            values_of(subject, vertices, color)
        sets = edge_sets(vertices, settings_of(subject), given)
        choices = {name: given[name] for name in ("pos", "seed", "k_core", "around", "hops")}
        self.part = part = choose_part(vertices, **choices)
        self.layers = among(sets, part.chosen)
        self.frames = [frame_of(each, vertices, part.chosen, color) for each in run]
        self._palette = choose_palette(self.frames, color, given["limits"], given["color_label"])
        self._temporal = any(each.contacts is not None for each in self.frames)
        self._named = _named(part, given["labels"])
        self._names = [
            (int(at), part.vertices.label(part.chosen[at])) for at in self._named[:_MOST_NAMES]
        ]
        self._names_left_out = self._counts_left_out = 0
        self._layer_panels, self._edge_width = False, 0.5  # Until `fit` knows better.
        widest = max((text_width(name, NAME["fontsize"]) for _, name in self._names), default=0)
        self._margin = np.array([widest / 2, NAME["fontsize"] / 2 * bool(widest)])

    @property
    def usual_width(self) -> str:
        """The journal width that the vertices and their labels need."""
        letters = sum(len(name) for _, name in self._names)
        crowd = max(len(self.part.chosen), 2 * letters)
        return (
            "column" if crowd <= 300 else "wide" if crowd <= (1000 if letters else 5000) else "page"
        )

    def height_for(self, width: float) -> float:
        """Return how many inches high a panel of this width should be."""
        return height_for(self.part.points, width, self._margin)

    def legend(self, width: float) -> Legend:
        """Return the legend and the colour bar, for this many inches."""
        counts = [each.supervisors.max() for each in self.frames if each.supervisors is not None]
        lines = {
            f"layer {each.name}": {"color": each.colour, "linewidth": 1.2}
            for each in self.layers
            if each.colour and not self._layer_panels
        }
        if span := weight_range(self.layers):
            for weight in span:
                thick = self._edge_width * thickness(weight, span)
                lines[f"weight {weight:.3g}"] = {"color": MUTED, "linewidth": thick}
        if self._temporal:
            lines["contact in this step"] = {"color": INK, "linewidth": 0.7}
        return Legend(self._palette, max(counts, default=0), lines, width)

    def fit(self, room: tuple[float, float], dpi: int = DPI, *, layer_panels: bool = False) -> None:
        """Size the vertices and draw the edges for panels of this many inches."""
        from matplotlib.colors import to_rgb

        self._canvas = Canvas(self.part.simple, self.part.points, room, self._margin, dpi)
        self._layer_panels, self._edges, span = layer_panels, [], weight_range(self.layers)
        self._edge_width = self._canvas.edge_width
        for each in self.layers:
            colour = to_rgb(each.colour) if each.colour and not layer_panels else None
            self._edges.append(
                self._canvas.edges(
                    each.simple,
                    colour=colour or ((0.82,) * 3 if self._temporal else None),
                    thickness=span and thickness(each.simple.weights, span),
                    lanes=None if layer_panels else each.lanes,
                )
            )

    def prepare(self, ax: Any, panel: int = 0) -> None:
        """Draw what all frames share."""
        for edges in [self._edges[panel]] if self._layer_panels else self._edges:
            edges(ax)
        self._canvas.frame(ax)

    def show(self, ax: Any, frame: Frame, *, vector: bool = True) -> list[Any]:
        """Draw one frame on a prepared panel, and return the artists that it took."""
        canvas = self._canvas
        counts = (
            np.zeros(len(canvas.places), int) if frame.supervisors is None else frame.supervisors
        )
        held = np.flatnonzero(counts)
        diameters = canvas.diameters.copy()
        diameters[held] = np.maximum(diameters[held], _SMALLEST_SUPERVISED)
        order = diameters + diameters.max() * (counts > 0)
        artists = [canvas.vertices(self._palette.paint(frame), diameters, order, vector)(ax)]
        if frame.contacts is not None and len(frame.contacts.edges):
            artists.append(canvas.edges(frame.contacts, colour=(0.1,) * 3, zorder=1.5)(ax))
        pen = float(np.clip(canvas.typical / 4, 0.6, 1.1))
        diameters[held] += 2.4 * pen
        artists += _rings(ax, canvas, held, diameters[held], pen)

        placer = LabelPlacer(canvas, diameters / 2)
        shared = [
            (at, str(counts[at])) for at in np.argsort(-counts, kind="stable")[: np.sum(counts > 1)]
        ]
        numbers, names = placer.write(ax, shared, COUNT), placer.write(ax, self._names, NAME)
        self._counts_left_out = max(self._counts_left_out, len(shared) - len(numbers))
        self._names_left_out = max(self._names_left_out, len(self._named) - len(names))
        canvas.frame(ax)
        return artists + numbers + names + placer.leaders

    def notify_of_crowding(self, way_out: str) -> None:
        """Say which text had no room."""
        if self._names_left_out:
            notify(
                f"{self._names_left_out:,} of {len(self._named):,} labels had no room clear of the "
                f"vertices, and are left out; hubs came first. {way_out}"
            )
        if self._counts_left_out:
            notify(
                f"The number of supervisors had no room at {self._counts_left_out:,} of the "
                f"vertices that have several; larger numbers came first. {way_out}"
            )

    def finish(self, axes: Sequence[Any]) -> Drawing:
        """Return what was drawn."""
        self.notify_of_crowding("Draw wider (--width), or a part (--k-core, --around).")
        part = self.part
        return Drawing(
            tuple(axes), position_map(part.vertices, part.points, part.chosen), part.seed
        )


def _named(part: Part, labels: Any) -> Array:
    """Return the drawn vertices that get their label, hubs first."""
    wanted = np.ones(len(part.chosen), bool)
    if isinstance(labels, list | tuple | np.ndarray):
        positions = [part.vertices.position_of("labels", vertex) for vertex in labels]
        if len(hidden := np.setdiff1d(positions, part.chosen)):
            label = part.vertices.label(hidden[0])
            raise SettingError(f"labels: {label!r} is not in the part that is drawn.")
        wanted = np.isin(part.chosen, positions)
    elif isinstance(labels, bool | np.bool_):
        wanted &= labels
    else:
        raise SettingError(f"labels must be True, False or a list of vertices, not {labels!r}.")
    order = np.argsort(-part.simple.degrees, kind="stable")
    return order[wanted[order]]


def _rings(ax: Any, canvas: Canvas, held: Array, diameters: Array, pen: float) -> list[Any]:
    """Ring the supervised vertices in black, on white that sets it off from dark neighbours."""
    from matplotlib.collections import EllipseCollection

    across = diameters / canvas.scale
    where = {"offsets": canvas.to_data(canvas.places[held]), "offset_transform": ax.transData}
    return [
        ax.add_collection(
            EllipseCollection(
                across, across, 0, units="xy", facecolors="none", zorder=3, **look, **where
            ),
            autolim=False,
        )
        for look in (
            {"edgecolors": "white", "linewidths": 2.6 * pen},
            {"edgecolors": INK, "linewidths": pen, "gid": "supervisors"},
        )
        if len(held)
    ]
