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
from sirqs_gt.drawing.style import outline_of

Layer = Callable[[Any], Any]  # Puts itself on an Axes, and returns its artist.

MOST_VECTOR_VERTICES, MOST_VECTOR_EDGES = 2_000, 3_000
_SMALLEST, _LARGEST = 0.9, 11.0  # A typical vertex's diameter, in points.
_VECTOR_ZOOM = 8.0  # Cairo rounds to 1/256 of a unit.
_OPACITIES = 10
_BUNDLING = 0.85  # From 0 for straight edges to 1 for those that keep to the tree.


def border_for(count: int, margin: Array, size: Array | float) -> Array:
    """Return how many points to keep free around so many vertices, with this margin for text."""
    for_vertices = min(4 + 60 / math.sqrt(count), 14, 0.06 * np.max(size))
    return np.minimum(margin + for_vertices, 0.3 * size)


def height_for(points: Array, width: float, margin: Array) -> float:
    """Return how many inches high a panel of this width should be, to hold a layout."""
    across, up = np.ptp(points, axis=0)
    sides, ends = border_for(len(points), margin, 72 * width) / 72
    height = (width - 2 * sides) * up / across + 2 * ends if across else width * bool(up)
    return float(np.clip(height, 0.3 * width, (1.25 if len(points) > 20 else 0.75) * width))


class Canvas:
    """Lengths are in points, from the lower left corner.

    Args:
        points: the vertices' positions, which stay the data coordinates of the Axes.
        room: the panel's width and height in inches.
        border: to keep free around the vertices, across and up.
        dpi: the resolution of what is too much for vectors.
        corners: of what must be in view, if that is more than the points.
    """

    def __init__(
        self,
        points: Array,
        room: tuple[float, float],
        border: Array,
        dpi: int,
        corners: Array | None = None,
    ) -> None:
        self._zoom, shown = dpi / 72, points if corners is None else corners
        self.size = np.ceil(np.array(room) * dpi) / self._zoom
        span, middle = np.ptp(shown, axis=0), (shown.min(axis=0) + shown.max(axis=0)) / 2
        self.scale = 1 / (np.max(span / (self.size - 2 * border)) or 1)  # Points in a data unit.
        self.origin = middle - self.size / 2 / self.scale
        self.places = (points - self.origin) * self.scale
        self.text_radius = math.inf  # How far from the middle a label may reach.
        self._tree: SimpleGraph | None = None

    def size_vertices(self, relative: Array, typical: float | None) -> None:
        """Set the diameters, by default so that few vertices touch, and the edges' width."""
        self.typical = typical or self._typical_diameter(relative)
        self.diameters = self.typical * relative
        self.edge_width = float(np.clip(self.typical / 14, 0.2, 0.65))

    def _typical_diameter(self, relative: Array) -> float:
        largest = min(_LARGEST, self.size.max() / 19, 2.2 * _LARGEST / relative.max())
        if len(relative) == 1:
            return float(largest)
        gaps, nearest = (each[:, 1] for each in neighbour_tree(self.places).query(self.places, k=2))
        touching = np.quantile(2 * gaps / (relative + relative[nearest]), 0.2)
        even = math.sqrt(self.size.prod() / len(relative))
        fitting = np.clip(0.8 * touching, 0.2 * even, 0.4 * even)
        return float(np.clip(fitting, _SMALLEST, largest))

    def bundle_along(self, points: Array, branches: Array, *, arrows: bool, seed: int) -> None:
        """Make all edges follow a tree, whose first nodes stand for the vertices."""
        self._tree = SimpleGraph(len(points), branches, directed=True)
        self._tree_places = (points - self.origin) * self.scale
        self._arrows, self._seed = arrows, seed

    def to_data(self, places: Array) -> Array:
        """Return places on the canvas in the Axes' coordinates."""
        return self.origin + places / self.scale

    def frame(self, ax: Any, right: float = 0, below: float = 0) -> None:
        """Make an Axes show the canvas, and so many points to the right of it and below it."""
        corners = np.array([[0, -below], self.size + np.array([right, 0])])
        (left, bottom), (right, top) = self.to_data(corners)
        ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        ax.set_axis_off()

    def edges(
        self,
        simple: SimpleGraph,
        *,
        colour: Any = None,
        thickness: Array | None = None,
        lanes: Array | None = None,
        ends: Array | None = None,
        stress: Array | None = None,
        zorder: float = 1,
    ) -> Layer:
        """Return the edges, the fainter the more of the canvas they would cover.

        Args:
            simple: the edges.
            colour: one for all, or a row for each. A colour with an opacity keeps it.
            thickness: how many times as wide as a plain edge each is.
            lanes: by how many widths each is moved sideways.
            ends: in place of `colour`, one for each vertex, between which its edges shade.
            stress: for each vertex, from 0 to 1, how far its edges stand out.
            zorder: matplotlib's.
        """
        from matplotlib.colors import to_rgba_array

        count, pairs, width = len(simple.edges), simple.edges, self.edge_width
        places = self.places if self._tree is None else self._tree_places[: simple.count]
        cover = _lengths(places, pairs).sum() * width / self.size.prod()
        # Faintness would pass for a small weight, or for another colour.
        opacity = self._opacity(simple, cover, even=not (colour is thickness is lanes is None))
        if colour is None and ends is None and self._tree is not None:
            opacity *= 0.5 if cover > 1 else 1  # Bundles of one grey would merge into a blot.
        if colour is None:  # Where edges pile up, vertices must stand out on this ground.
            colour = [float(np.interp(cover, [0.3, 2, 8], [0.5, 0.64, 0.78]))] * 3
        given = to_rgba_array(colour) if ends is None else ends[pairs].mean(axis=1)
        shades, order = np.array(np.broadcast_to(given, (count, 4))), None
        if self._tree is not None:
            order = np.random.default_rng(self._seed).random(count)
        if order is not None and stress is not None:
            order += 0.25 * stress[pairs].mean(axis=1)
        shades[:, 3] = np.where(shades[:, 3] < 1, shades[:, 3], opacity)
        widths = width * (np.ones(count) if thickness is None else thickness)
        # Arrows stop short of a vertex, where a supervisor's ring would hide their tips.
        diameters = self.diameters + self.typical / 3
        if self._tree is not None:
            simple = SimpleGraph(simple.count, pairs, simple.directed and self._arrows)
            diameters = diameters * simple.directed
        elif lanes is not None and lanes.any():  # Each edge gets ends of its own, moved sideways.
            along = np.diff(places[pairs], axis=1)[:, 0] * np.sign(np.diff(pairs))
            across = along[:, ::-1] * [1, -1] / np.maximum(np.hypot(*along.T), 1e-9)[:, np.newaxis]
            shifts = across * (lanes * 1.3 * np.maximum(widths, width))[:, np.newaxis]
            places = np.concatenate(places[pairs] + shifts[:, np.newaxis])
            diameters = diameters[pairs].ravel()
            simple = SimpleGraph(2 * count, np.arange(2 * count).reshape(-1, 2), simple.directed)
        vector = count <= MOST_VECTOR_EDGES
        zoom, g = _VECTOR_ZOOM if vector else self._zoom, simple.graph
        lines = {
            "color": simple.edge_vectors(shades),
            "pen_width": g.new_edge_property("double", vals=widths * zoom),
            "marker_size": float(np.clip(0.5 * self.typical, 1.8, 5)) * zoom,
            "control_points": [] if self._tree is None or not count else self._bends(g, zoom),
            # Without these two, it cuts the ends of edges with masks, which are not paths.
            "seamless": False,
            "sloppy": True,
        }
        if ends is not None and not vector:  # A path has one colour, so vectors keep the blend.
            stops = [np.full((count, 1), 0.15), ends[pairs[:, 0], :3], shades[:, 3:]]
            stops += [np.full((count, 1), 0.85), ends[pairs[:, 1], :3], shades[:, 3:]]
            lines["gradient"] = simple.edge_vectors(np.hstack(stops))
        unseen = {"size": diameters, "color": [0.0] * 4, "fill_color": [0.0] * 4}
        orders = {} if order is None else {"eorder": g.new_edge_property("double", vals=order)}
        tint = given[0, :3] if len(given) == 1 else None
        return self._layer(simple, places, unseen, lines, orders, vector, zorder, tint)

    def _opacity(self, simple: SimpleGraph, cover: float, *, even: bool) -> Array:
        crowding = max(cover, 1e-9) ** 0.8
        # Edges between hubs are many, and can be fainter than one that is a vertex's only link.
        fellows = simple.degrees[simple.edges].min(axis=1)
        rarity = (fellows.sum() / max(len(fellows), 1) / fellows) ** (0 if even else 0.7)
        if self._tree is not None:
            return np.clip(0.27 * rarity**0.7 / crowding**0.75, 0.03, 0.7)
        if even:
            return np.clip(0.3 * rarity / crowding, 0.1, 0.8)
        return np.clip(0.18 * rarity / crowding, 0.025, 0.8 if cover < 0.5 else 0.45)

    def _bends(self, g: Any, zoom: float) -> Any:
        assert self._tree is not None
        tpos = self._tree.vectors(self._on_page(self._tree_places, zoom))
        return from_draw("get_hierarchy_control_points")(g, self._tree.graph, tpos, beta=_BUNDLING)

    def vertices(
        self, fills: Array, pies: Any, diameters: Array, order: Array, vector: bool
    ) -> Layer:
        """Return the vertices, those last in order on top. `pies` has shares and their colours."""
        bare = SimpleGraph(len(self.places), np.empty((0, 2), np.int64))
        paint: dict[str, Any] = {"fill_color": fills, "color": outline_of(fills)}
        if pies is not None:
            paint = {"shape": "pie", "pie_fractions": pies[0], "pie_colors": list(pies[1])}
            paint["color"] = [0.4, 0.4, 0.4, 1.0]
        if self.typical <= 1.5:
            paint["color"] = [0.0] * 4
        orders = {"vorder": bare.graph.new_vertex_property("double", vals=order)}
        vector = vector and bare.count <= MOST_VECTOR_VERTICES
        return self._layer(bare, self.places, {**paint, "size": diameters}, {}, orders, vector, 2)

    def _on_page(self, places: Array, zoom: float) -> Array:
        """Return places in Cairo's units, which count from the top."""
        return places * zoom * [1, -1] + [0, np.round(self.size[1] * zoom)]

    def _layer(
        self,
        simple: SimpleGraph,
        places: Array,
        vprops: dict[str, Any],
        eprops: dict[str, Any],
        orders: dict[str, Any],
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
                pos=simple.vectors(self._on_page(places, zoom)),
                vprops=maps,
                eprops=eprops,
                output=output,
                fmt=kind,
                output_size=tuple(pixels.tolist()),
                fit_view=False,
                inline=False,
                **orders,
            )
            return output.getvalue()

        if vector:
            svg, unit = render("svg"), 1 / (zoom * self.scale)
            to_data = Affine2D().translate(0, -pixels[1]).scale(unit, -unit).translate(*self.origin)
            if (paths := trace(svg, to_data, 1 / zoom)) is not None:
                return lambda ax: _add_paths(ax, paths, zorder)
        image = imread(io.BytesIO(render("png")))
        image = _packable(image, tint, smooth=bool(eprops) and (tint is None or bool(self._tree)))
        (left, bottom), (right, top) = self.origin, self.to_data(self.size)
        return lambda ax: _add_pixels(ax, image, (left, right, bottom, top), zorder)


def _lengths(places: Array, pairs: Array) -> Array:
    return np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)


def _packable(image: Array, tint: Any, *, smooth: bool) -> Array:
    """Return a picture as bytes, without the invisible noise that makes a file large."""
    opacities, tones = (3 * _OPACITIES, 31) if smooth else (_OPACITIES, 7)
    image[..., 3] = (np.round(np.sqrt(image[..., 3]) * opacities) / opacities) ** 2
    if tint is None:
        rims = (image[..., 3] > 0) & (image[..., 3] < 1)
        image[rims, :3] = np.round(image[rims, :3] * tones) / tones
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
