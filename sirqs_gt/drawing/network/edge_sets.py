"""The edges of a drawing by layer, with their widths and colours."""

from __future__ import annotations

from collections.abc import Sized
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from graph_tool import PropertyMap

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.frames import plain_values
from sirqs_gt.drawing.network.legend import Entry
from sirqs_gt.drawing.network.palette import Palette, value_palette
from sirqs_gt.drawing.network.part import Part
from sirqs_gt.drawing.network.simple_graph import SimpleGraph
from sirqs_gt.drawing.network.sizes import in_points
from sirqs_gt.drawing.style import MUTED, SERIES_COLORS
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.setup.edges import UNNAMED_MAP, edge_ends, edge_layers, edge_map
from sirqs_gt.model.setup.vertices import Vertices

_THINNEST, _THICKEST = 0.5, 4.5  # Times the width of a plain edge.


@dataclass(frozen=True, eq=False)
class EdgeSet:
    """One layer, or all edges.

    Attributes:
        rows: for each edge, its place among the user's.
        lanes: these set side by side the edges that several layers share.
    """

    simple: SimpleGraph
    rows: Array
    name: str = ""
    colour: str | None = None
    lanes: Array | None = None


class Edges:
    """The edges of a part, with the weights and layers that are given, or else those of the run.

    Attributes:
        points: the width of all edges, if the user fixed it.
        colour: their colour, likewise.
    """

    def __init__(self, part: Part, of_run: dict[str, Any], given: dict[str, Any]) -> None:
        vertices, width, colour = part.vertices, given["edge_width"], given["edge_color"]
        layered = colour is None or given.get("layer_panels")
        if width is not None and given["weights"] not in (None, False):
            raise SettingError("weights would be ignored: edge_width takes their place.")
        if not layered and given["layers"] not in (None, False):
            raise SettingError("layers would be ignored: edge_color takes their place.")
        self.points = in_points("edge_width", width) if isinstance(width, Real) else None
        self.colour = None if colour is None else one_colour(vertices, colour)
        self._widths, self._width_title = None, "weight"
        if width is None:
            self._widths = edge_weights(vertices, of_run, given)
        elif self.points is None:
            self._widths, self._width_title = _edge_values(vertices, "edge_width", width)
            if self._widths.dtype.kind not in "biuf" or not np.isfinite(self._widths).all():
                raise SettingError("edge_width must be a finite number, or one for each edge.")
        layers = _shown_map(vertices, "layers", of_run, given) if layered else None
        self.sets = _with_lanes(_edge_sets(part, layers, self._widths))
        drawn = np.concatenate([each.rows for each in self.sets])
        self._span = None
        if self._widths is not None and len(set(self._widths[drawn].tolist())) > 1:
            self._span = float(self._widths[drawn].min()), float(self._widths[drawn].max())
        self._values, self.palette = None, Palette()
        if colour is not None and self.colour is None:
            self._values, title = _edge_values(vertices, "edge_color", colour)
            cmap = given["cmap"] if given["color"] is None else None
            if cmap is None and self._values.dtype.kind in "iuf":
                cmap = "copper_r"  # Unlike the vertices' colours, and with no end as pale.
            self.palette = value_palette(self._values[drawn], title, cmap)

    def thin_out(self, share: float, seed: int) -> None:
        """Keep only this share of each layer's edges, taken at random."""
        rng = np.random.default_rng(seed)
        for number, each in enumerate(self.sets):
            count, simple = len(each.rows), each.simple
            kept = np.sort(rng.choice(count, round(share * count), replace=False))
            simple = SimpleGraph(simple.count, simple.edges[kept], simple.directed)
            self.sets[number] = replace(each, simple=simple, rows=each.rows[kept], lanes=None)

    def colours(self, edges: EdgeSet, *, by_layer: bool) -> Any:
        """Return one colour or a row for each edge, or None to leave it to the picture."""
        if self._values is not None and len(edges.rows):
            return self.palette.of_values(self._values[edges.rows])
        return self.colour or (edges.colour if by_layer else None)

    def thickness(self, edges: EdgeSet) -> Array | None:
        """Return how many times as wide as a plain edge each is, unless all are alike."""
        if self._widths is None or self._span is None:
            return None
        return np.interp(self._widths[edges.rows].astype(float), self._span, (_THINNEST, _THICKEST))

    def entries(self, plain: float, *, by_layer: bool) -> list[Entry]:
        """Return the legend's entries, where a plain edge is this many points wide."""
        colours = {f"layer {each.name}": each.colour for each in self.sets if by_layer}
        for name, colour in self.palette.swatches.items():
            colours[f"{self.palette.title} {name}"] = colour
        entries = [(name, {"color": to, "linewidth": 1.2}) for name, to in colours.items() if to]
        for value, times in zip(self._span or (), (_THINNEST, _THICKEST), strict=False):
            look = {"color": MUTED, "linewidth": plain * times}
            entries.append((f"{self._width_title} {value:.3g}", look))
        return entries


def edge_weights(vertices: Vertices, of_run: dict[str, Any], given: dict[str, Any]) -> Array | None:
    """Return the weights that are `given`, or else those of the run, or else those loaded."""
    if (found := _shown_map(vertices, "weights", of_run, given)) is None:
        return None
    weights = _edge_values(vertices, "weights", found)[0]
    if weights.dtype.kind not in "biuf" or not (np.isfinite(weights) & (weights > 0)).all():
        raise SettingError("weights must be finite numbers above 0, to be shown by width.")
    return weights.astype(float)


def one_colour(vertices: Vertices, given: Any) -> Any:
    """Return `edge_color` if it is one colour, or None if it should hold a value for each edge."""
    from matplotlib.colors import is_color_like

    if isinstance(given, PropertyMap) or (isinstance(given, str) and given in vertices.graph.ep):
        return None
    if is_color_like(given):
        return given if isinstance(given, str) else tuple(given)
    if isinstance(given, str) or not np.iterable(given):
        raise SettingError(
            f"edge_color: {given!r} is neither a colour, such as 'grey', '0.8' or '#1c3f94', nor "
            f"an edge property. Those are: {', '.join(vertices.graph.ep.keys()) or 'none'}."
        )
    return None


def _shown_map(
    vertices: Vertices, option: str, of_run: dict[str, Any], given: dict[str, Any]
) -> PropertyMap | None:
    choice = of_run.get(option) if given[option] is None else given[option]
    if isinstance(choice, str) and choice == UNNAMED_MAP:
        notify(f"The run's {option} have no name in the graph. To draw them, give {option}=.")
        choice = False
    return edge_map(vertices, option, choice)[0]


def _edge_values(vertices: Vertices, setting: str, given: Any) -> tuple[Array, str]:
    """Return a value for each edge, in the order of their indices, and what to call them."""
    g = vertices.graph
    name: str | bool = UNNAMED_MAP
    if isinstance(given, str | PropertyMap):
        found, name = edge_map(vertices, setting, given)
        found = found.copy()  # The index map has no array of its own.
        in_order = found.a is None and sorted(g.edges(), key=g.edge_index.__getitem__)
        given = np.array(found.fa) if in_order is False else [found[edge] for edge in in_order]
    if not isinstance(given, Sized) or len(given) != g.num_edges():
        raise SettingError(f"{setting} needs a value for each of the {g.num_edges():,} edges.")
    return plain_values(given), "edge value" if name == UNNAMED_MAP else str(name)


def _edge_sets(part: Part, layers: PropertyMap | None, widths: Array | None) -> list[EdgeSet]:
    vertices, ends = part.vertices, np.column_stack(edge_ends(part.vertices))
    names, codes = ([""], np.zeros(len(ends))) if layers is None else edge_layers(layers)
    if len(names) > len(SERIES_COLORS):
        notify(f"{len(names):,} layers are too many to tell by colour, and are drawn as one.")
        names, codes = [""], np.zeros(len(ends))
    directed, sets = vertices.graph.is_directed(), []
    for code, name in enumerate(names or [""]):
        rows = np.flatnonzero(codes == code)
        rows = rows if widths is None else rows[np.argsort(widths[rows], kind="stable")]
        # With its rank as each edge's weight, the widest of parallel edges is the one that stays.
        ranks = np.arange(1, len(rows) + 1)
        simple = SimpleGraph.from_edges(vertices.count, ends[rows], directed, ranks)
        simple = simple.among(part.chosen)
        assert simple.weights is not None
        colour = None if names in ([], [""]) else SERIES_COLORS[code]
        sets.append(EdgeSet(simple, rows[simple.weights - 1], name, colour))
    return [each for each in sets if len(each.rows)] or sets[:1]


def _with_lanes(sets: list[EdgeSet]) -> list[EdgeSet]:
    """Give a lane to each layer that joins a pair."""
    if len(sets) == 1:
        return sets
    count = sets[0].simple.count
    pairs = np.concatenate([np.sort(each.simple.edges, axis=1) @ [count, 1] for each in sets])
    order, lanes = np.argsort(pairs, kind="stable"), np.empty(len(pairs))
    _, first, sharing = np.unique(pairs[order], return_index=True, return_counts=True)
    lanes[order] = np.arange(len(pairs)) - np.repeat(first + (sharing - 1) / 2, sharing)
    cuts = np.cumsum([len(each.rows) for each in sets])[:-1]
    return [replace(each, lanes=own) for each, own in zip(sets, np.split(lanes, cuts), strict=True)]
