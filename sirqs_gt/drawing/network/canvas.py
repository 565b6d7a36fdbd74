"""A layout at its size in print, and what graph_draw draws on it, as a matplotlib artist."""

from __future__ import annotations

import io
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import from_draw
from sirqs_gt.drawing.network.simple_graph import SimpleGraph, neighbour_tree
from sirqs_gt.drawing.network.svg_paths import trace

Layer = Callable[[Any], Any]  # Puts itself on an Axes, and returns its artist.

MOST_VECTOR_VERTICES, MOST_VECTOR_EDGES = 2_000, 3_000
_SMALLEST, _LARGEST = 0.9, 11.0  # A typical vertex's diameter, in points.
_VECTOR_ZOOM = 8.0  # Cairo rounds to 1/256 of a unit.
_OPACITIES = 10


def _border(count: int, margin: Array, size: Array | float) -> Array:
    for_vertices = min(4 + 60 / math.sqrt(count), 14, 0.075 * np.max(size))
    return np.minimum(margin + for_vertices, 0.3 * size)


def height_for(points: Array, width: float, margin: Array) -> float:
    """Return how many inches high a panel of this width should be, to hold a layout."""
    across, up = np.ptp(points, axis=0)
    sides, ends = _border(len(points), margin, 72 * width) / 72
    height = (width - 2 * sides) * up / across + 2 * ends if across else width * bool(up)
    return float(np.clip(height, 0.3 * width, (1.25 if len(points) > 20 else 0.75) * width))


class Canvas:
    """Lengths are in points, from the lower left corner.

    Args:
        simple: what to draw.
        points: its vertices' positions, which stay the data coordinates of the Axes.
        room: the panel's width and height in inches.
        margin: to keep free around the vertices, across and up.
        dpi: the resolution of what is too much for vectors.
    """

    def __init__(
        self, simple: SimpleGraph, points: Array, room: tuple[float, float], margin: Array, dpi: int
    ) -> None:
        self.simple, self._zoom = simple, dpi / 72
        self.size = np.ceil(np.array(room) * dpi) / self._zoom
        span, middle = np.ptp(points, axis=0), (points.min(axis=0) + points.max(axis=0)) / 2
        border = _border(simple.count, margin, self.size)
        self.scale = 1 / (np.max(span / (self.size - 2 * border)) or 1)  # Points in a data unit.
        self.origin = middle - self.size / 2 / self.scale
        self.places = (points - middle) * self.scale + self.size / 2
        self.typical = self._typical_diameter()
        self.diameters = self.typical * simple.relative_sizes

    def _typical_diameter(self) -> float:
        """Return a size at which few vertices touch their nearest."""
        count, relative_sizes = self.simple.count, self.simple.relative_sizes
        largest = min(_LARGEST, self.size.max() / 19)
        if count == 1:
            return float(largest)
        gaps, nearest = (each[:, 1] for each in neighbour_tree(self.places).query(self.places, k=2))
        touching = np.quantile(2 * gaps / (relative_sizes + relative_sizes[nearest]), 0.2)
        even = math.sqrt(self.size.prod() / count)
        fitting = np.clip(0.8 * touching, 0.2 * even, 0.4 * even)
        return float(np.clip(fitting, _SMALLEST, largest))

    def to_data(self, places: Array) -> Array:
        """Return places on the canvas in the Axes' coordinates."""
        return self.origin + places / self.scale

    def frame(self, ax: Any) -> None:
        """Make an Axes show just the canvas."""
        (left, bottom), (right, top) = self.origin, self.to_data(self.size)
        ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        ax.set_axis_off()

    @property
    def edge_width(self) -> float:
        """The width of a plain edge."""
        return float(np.clip(self.typical / 14, 0.2, 0.65))

    def edges(
        self,
        simple: SimpleGraph,
        *,
        colour: Any = None,
        thickness: Array | None = None,
        lanes: Array | None = None,
        zorder: float = 1,
    ) -> Layer:
        """Return the edges, the fainter the more of the canvas they would cover."""
        width, ends = self.edge_width, self.places[simple.edges]
        cover = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum() * width / self.size.prod()
        if colour is None:  # Where edges pile up, vertices must stand out on this ground.
            colour = [float(np.interp(cover, [0.3, 2, 8], [0.5, 0.64, 0.78]))] * 3
        # Edges between hubs are many, and can be fainter than one that is a vertex's only link.
        fellows = simple.degrees[simple.edges].min(axis=1)
        rarity = (fellows.sum() / max(len(fellows), 1) / fellows) ** 0.7
        opacity = np.clip(
            0.18 * rarity / max(cover, 1e-9) ** 0.8, 0.025, 0.8 if cover < 0.5 else 0.45
        )
        places, diameters = self.places, self.diameters
        widths = width * (np.ones(len(ends)) if thickness is None else thickness)
        if thickness is not None or lanes is not None:  # Faintness would pass for a small weight.
            opacity = np.full(len(ends), np.clip(0.3 / max(cover, 1e-9) ** 0.8, 0.1, 0.8))
        if lanes is not None and lanes.any():  # Each edge gets ends of its own, moved sideways.
            along = (ends[:, 1] - ends[:, 0]) * np.sign(np.diff(simple.edges))
            across = along[:, ::-1] * [1, -1] / np.maximum(np.hypot(*along.T), 1e-9)[:, np.newaxis]
            shifts = across * (lanes * 1.3 * np.maximum(widths, width))[:, np.newaxis]
            places = np.concatenate(ends + shifts[:, np.newaxis])
            diameters = diameters[simple.edges].ravel()
            simple = SimpleGraph(
                len(places), np.arange(len(places)).reshape(-1, 2), simple.directed
            )
        colours = simple.graph.new_edge_property("vector<double>")
        if len(opacity):
            shades = np.array([[*colour, 0.0]]).T + np.outer([0, 0, 0, 1], opacity)
            colours.set_2d_array(shades)
        vector = len(simple.edges) <= MOST_VECTOR_EDGES
        zoom = _VECTOR_ZOOM if vector else self._zoom
        # Arrows stop short of a vertex, where a supervisor's ring would hide their tips.
        unseen = {
            "size": diameters + self.typical / 3,
            "color": [0.0] * 4,
            "fill_color": [0.0] * 4,
        }
        lines = {
            "color": colours,
            "pen_width": simple.graph.new_edge_property("double", vals=widths * zoom),
            "marker_size": float(np.clip(0.5 * self.typical, 1.8, 5)) * zoom,
            "control_points": [],
            # Without these two, it cuts the ends of edges with masks, which are not paths.
            "seamless": False,
            "sloppy": True,
        }
        return self._layer(simple, places, unseen, lines, None, vector, zorder, tint=colour)

    def vertices(
        self, paint: dict[str, Any], diameters: Array, order: Array, vector: bool
    ) -> Layer:
        """Return the vertices with these of graph_draw's properties, those last in order on top."""
        vector = vector and self.simple.count <= MOST_VECTOR_VERTICES
        outline = {"color": [0.1, 0.1, 0.1, 0.55 if self.typical > 1.5 else 0.0]}
        bare = SimpleGraph(self.simple.count, np.empty((0, 2), np.int64))
        return self._layer(
            bare, self.places, {**paint, **outline, "size": diameters}, {}, order, vector, 2
        )

    def _layer(
        self,
        simple: SimpleGraph,
        places: Array,
        vprops: dict[str, Any],
        eprops: dict[str, Any],
        order: Array | None,
        vector: bool,
        zorder: float,
        tint: Any = None,
    ) -> Layer:
        from matplotlib.image import imread
        from matplotlib.transforms import Affine2D

        g, zoom = simple.graph, _VECTOR_ZOOM if vector else self._zoom
        pixels = np.round(self.size * zoom).astype(int)
        maps = {
            name: simple.vectors(value) if np.ndim(value) == 2 else value
            for name, value in vprops.items()
        }
        maps["size"] = g.new_vertex_property("double", vals=vprops["size"] * zoom)
        maps["pen_width"] = min(self.typical / 16, 0.4) * zoom

        def render(kind: str) -> bytes:
            output = io.BytesIO()
            from_draw("graph_draw")(
                g,
                pos=simple.vectors(places * zoom * [1, -1] + [0, pixels[1]]),
                vprops=maps,
                eprops=eprops,
                vorder=None if order is None else g.new_vertex_property("double", vals=order),
                output=output,
                fmt=kind,
                output_size=tuple(pixels.tolist()),
                fit_view=False,
                inline=False,
            )
            return output.getvalue()

        if vector:
            svg, unit = render("svg"), 1 / (zoom * self.scale)
            to_data = Affine2D().translate(0, -pixels[1]).scale(unit, -unit).translate(*self.origin)
            if (paths := trace(svg, to_data, 1 / zoom)) is not None:
                return lambda ax: _add_paths(ax, paths, zorder)
        image = _packable(imread(io.BytesIO(render("png"))), tint)
        (left, bottom), (right, top) = self.origin, self.to_data(self.size)
        return lambda ax: _add_pixels(ax, image, (left, right, bottom, top), zorder)


def _packable(image: Array, tint: Any) -> Array:
    """Return a picture as bytes, without the invisible noise that makes a file large."""
    image[..., 3] = (np.round(np.sqrt(image[..., 3]) * _OPACITIES) / _OPACITIES) ** 2
    if tint is None:
        rims = (image[..., 3] > 0) & (image[..., 3] < 1)
        image[rims, :3] = np.round(image[rims, :3] * 7) / 7
        image[image[..., 3] == 0, :3] = 1  # Black would bleed in where a viewer smooths.
    else:
        image[..., :3] = tint
    return np.round(255 * image).astype(np.uint8)


def _add_pixels(
    ax: Any, image: Array, extent: tuple[float, float, float, float], zorder: float
) -> Any:
    from sirqs_gt.drawing.artists import Pixels

    pixels = Pixels(ax, origin="upper", extent=extent, zorder=zorder)
    pixels.set_data(image)
    return ax.add_image(pixels)


def _add_paths(ax: Any, paths: dict[str, Any], zorder: float) -> Any:
    from matplotlib.collections import PathCollection

    return ax.add_collection(PathCollection(**paths, snap=False, zorder=zorder), autolim=False)
