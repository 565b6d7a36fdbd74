"""One layout through one or more frames: what panels and frames share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import from_draw, openmp_threads
from sirqs_gt.drawing.network.canvas import Canvas, border_for, height_for
from sirqs_gt.drawing.network.edge_sets import Edges, EdgeSet, one_colour
from sirqs_gt.drawing.network.frames import (
    Frame,
    Subject,
    drawable_vertices,
    frame_of,
    is_measure,
    live_color,
    settings_of,
    states_at,
    states_of,
    title_of,
    values_of,
)
from sirqs_gt.drawing.network.labels import FAR, NAME, NEAR, LabelPlacer, write
from sirqs_gt.drawing.network.layout import arrange, given_points, position_map
from sirqs_gt.drawing.network.legend import Key, Section, swatches
from sirqs_gt.drawing.network.palette import (
    Palette,
    are_block_numbers,
    are_quantities,
    state_palette,
    value_palette,
)
from sirqs_gt.drawing.network.part import Part
from sirqs_gt.drawing.network.sizes import vertex_sizes
from sirqs_gt.drawing.network.supervisors import SupervisorMarks
from sirqs_gt.drawing.output import Drawing
from sirqs_gt.drawing.scales import colour_limits, colour_map
from sirqs_gt.drawing.style import DPI, INK, styled
from sirqs_gt.drawing.text import text_width
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.randomness import choose_seed

_MOST_NAMES = 1_000  # More fit no page, so the rest need not be tried.
_HUBS = 20  # So many labels may lie far from their vertex, rather than be left out.


@contextmanager
def drawing_settings() -> Iterator[None]:
    """Draw in the style, and on one thread, as graph-tool's many small loops lose by more."""
    with styled(), openmp_threads(1):
        yield


class Picture:
    """A part of a network in its colours. Call `fit` once, and then `show` for each frame.

    Attributes:
        blocks: the partition that it is drawn by, if any.
    """

    blocks: Any = None

    def __init__(self, subject: Any, steps: Sequence[int] | None, given: dict[str, Any]) -> None:
        """Take a subject as it is, or a state at these steps, with the keywords of `Appearance`."""
        vertices, color, run = drawable_vertices(subject), given["color"], iter([subject])
        if steps is not None:
            color, run = live_color(subject, color), states_at(subject, steps)
        self._given = given = {**given, "color": color}
        self._layer_panels, self._names_left_out = bool(given.get("layer_panels")), 0
        self.part = Part(vertices, given["k_core"], given["around"], given["hops"])
        # A bad value is refused now, rather than after a slow layout.
        self._categories = self._check_colours(subject)
        self._read_style(subject)
        self._lay_out()
        self.frames = [self._frame(each) for each in run]
        self.palette = self._choose_palette(subject)

    def _check_colours(self, subject: Subject) -> bool:
        """Refuse what would be ignored, and tell whether `color` gives categories."""
        given, part, values = self._given, self.part, np.empty((0, 4))
        if given["color"] is not None:
            values = values_of(subject, part.vertices, given["color"])[part.chosen]
        if given["limits"] is not None and not are_quantities(values):
            raise SettingError("limits would be ignored: color does not give numbers.")
        colour_limits(np.empty(0), given["limits"])
        colour_map(given["cmap"])
        if values.ndim == 2:
            edges = given["edge_color"]
            mapped = edges is not None and one_colour(part.vertices, edges) is None
            for option in ("color_label", *(() if mapped else ("cmap",))):
                if given[option] is not None:
                    raise SettingError(f"{option} would be ignored: color gives no values to show.")
            return False
        if not are_quantities(values):
            return True
        if given["limits"] is not None or is_measure(subject, given["color"]):
            return False
        if guessed := are_block_numbers(values, part):
            notify(
                "color: its whole numbers are taken as the names of blocks, and get a legend. For "
                "a colour bar, give its ends with --limits (limits=...)."
            )
        return guessed

    def _read_style(self, subject: Subject) -> None:
        # Importing it starts matplotlib's backend, whose settings `styled` would undo on leaving.
        from_draw("graph_draw")
        part = self.part
        self.edges = Edges(part, settings_of(subject), self._given)
        self._sizes = vertex_sizes(subject, part, self._given["vertex_size"])
        named = _named(part, self._given["labels"])
        self._name_count = len(named)
        self._names = [
            (int(at), part.vertices.label(part.chosen[at])) for at in named[:_MOST_NAMES]
        ]

    def _lay_out(self) -> None:
        part, pos, seed = self.part, self._given["pos"], self._given["seed"]
        if pos is not None and seed is not None:
            raise SettingError("seed would be ignored: it fixes the layout, and pos is given.")
        part.mind_size(has_positions=pos is not None)
        self.seed: int | None = None
        if pos is None:
            self.seed = choose_seed(seed)
            self._points = arrange(part.simple, self.seed)
        else:
            self._points = given_points(part.vertices, pos, part.chosen)

    def _frame(self, subject: Subject) -> Frame:
        return frame_of(subject, self.part.vertices, self.part.chosen, self._given["color"])

    def _choose_palette(self, subject: Subject) -> Palette:
        given = self._given
        if given["color"] is None:
            return state_palette(states_of(subject), self.frames)
        title = given["color_label"]
        title = title_of(subject, given["color"]) if title is None else title
        values = np.concatenate([each.values for each in self.frames if each.values is not None])
        scale = given["cmap"], given["limits"]
        return value_palette(values, title, *scale, categories=self._categories)

    @property
    def usual_width(self) -> str:
        """The journal width that the vertices and their labels need."""
        letters = sum(len(name) for _, name in self._names)
        crowd = max(len(self._points), 2 * letters)
        return (
            "column" if crowd <= 300 else "wide" if crowd <= (1000 if letters else 5000) else "page"
        )

    @property
    def _margin(self) -> Array:
        widest = max((text_width(name, NAME["fontsize"]) for _, name in self._names), default=0)
        return np.array([widest / 2, NAME["fontsize"] / 2 * bool(widest)])

    def height_for(self, width: float) -> float:
        """Return how many inches high a panel of this width should be."""
        return height_for(self._points, width, self._margin)

    def fit(self, room: tuple[float, float], dpi: int = DPI) -> None:
        """Size the vertices and their marks for panels of this many inches."""
        self.canvas = self._new_canvas(room, dpi)
        counts = [each.supervisors for each in self.frames if each.supervisors is not None]
        self._marks = SupervisorMarks(self.canvas, counts)
        self._edge_layers: dict[int, Any] = {}

    def _new_canvas(self, room: tuple[float, float], dpi: int) -> Canvas:
        border = border_for(len(self._points), self._margin, 72 * np.array(room))
        canvas = Canvas(self._points, room, border, dpi)
        canvas.size_vertices(self._sizes.relative, self._sizes.points)
        canvas.edge_width = self.edges.points or canvas.edge_width
        return canvas

    def key(self) -> Key:
        """Return the key of a fitted picture."""
        lines = self.edges.entries(self.canvas.edge_width, by_layer=not self._layer_panels)
        if self._temporal:
            lines.append(("contact in this step", {"color": INK, "linewidth": 0.7}))
        marks = Section([*swatches(self.palette), *self._marks.entries(), *lines])
        sections = [marks, self._sizes.key(self.canvas.typical)]
        if self._categories:
            colours = Section(swatches(self.palette), self.palette.title)
            sections[:1] = colours, Section([*self._marks.entries(), *lines])
        return Key([self.palette, self.edges.palette], sections)

    @property
    def _temporal(self) -> bool:
        return any(each.contacts is not None for each in self.frames)

    def prepare(self, ax: Any, panel: int = 0) -> None:
        """Draw what all frames share."""
        for number, edges in enumerate(self.edges.sets):
            if number == panel or not self._layer_panels:
                if number not in self._edge_layers:
                    self._edge_layers[number] = self._edge_layer(edges)
                self._edge_layers[number](ax)
        self.canvas.frame(ax)

    def _edge_layer(self, edges: EdgeSet, **more: Any) -> Any:
        colour = self.edges.colours(edges, by_layer=not self._layer_panels)
        return self.canvas.edges(
            edges.simple,
            colour="0.82" if colour is None and self._temporal else colour,
            thickness=self.edges.thickness(edges),
            lanes=None if self._layer_panels else edges.lanes,
            **more,
        )

    def show(self, ax: Any, frame: Frame, *, vector: bool = True) -> list[Any]:
        """Draw one frame on a prepared panel, and return the artists that it took."""
        canvas, count = self.canvas, len(self._points)
        counts = np.zeros(count, int) if frame.supervisors is None else frame.supervisors
        diameters, pies = self._marks.diameters(counts), None
        on_top = 2.0 * (counts > 0)
        if frame.chances is not None:
            on_top += frame.chances[:, 1] / 2  # Spreaders.
            if frame.chances.max(axis=1).min() < 1:
                pies = frame.chances, self.palette.slices
        order, fills = diameters / diameters.max() + on_top, self.palette.of_vertices(frame, count)
        artists = [canvas.vertices(fills, pies, diameters, order, vector)(ax)]
        if frame.contacts is not None and len(frame.contacts.edges):
            artists.append(canvas.edges(frame.contacts, colour="0.1", zorder=1.5)(ax))
        marks, placer = self._marks.draw(ax, counts)
        artists += marks + self._write_names(ax, placer)
        canvas.frame(ax)
        return artists

    def _write_names(self, ax: Any, placer: LabelPlacer) -> list[Any]:
        labels = placer.place(self._names[:_HUBS], NAME, FAR)
        labels += placer.place(self._names[_HUBS:], NAME, NEAR)
        self._names_left_out = max(self._names_left_out, self._name_count - len(labels))
        return write(ax, self.canvas, labels, NAME)

    def notify_of_crowding(self, way_out: str) -> None:
        """Say which text had no room."""
        if self._names_left_out:
            notify(
                f"{self._names_left_out:,} of {self._name_count:,} labels had no room clear of the "
                f"vertices, and are left out; the largest came first. {way_out}"
            )

    def _positions(self) -> Any:
        return position_map(self.part.vertices, self._points, self.part.chosen)

    def finish(self, axes: Sequence[Any]) -> Drawing:
        """Return what was drawn."""
        self.notify_of_crowding("Draw wider (--width), or a part (--k-core, --around).")
        return Drawing(tuple(axes), self._positions(), self.seed, self.blocks)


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
