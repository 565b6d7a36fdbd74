"""Where the vertices go: a forest in rings, and anything else a component at a time."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, PropertyMap, VertexPropertyMap

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import from_draw, label_components, repeatable_layout
from sirqs_gt.drawing.network.forces import settle, spread_out
from sirqs_gt.drawing.network.simple_graph import SimpleGraph, points_of
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.setup.vertices import Vertices

_GAP = 0.9  # Around a component, where each vertex has a unit of area.
_SHAPE = 1.5  # The width over the height that several components aim for.


def layout(g: Graph, *, seed: int | None = None) -> VertexPropertyMap:
    """Return the positions at which `draw` puts the vertices.

    Components get room in proportion to their size, the small ones in rows below the largest. A
    directed forest, such as `Result.transmission_forest`, gets a ring for each generation.

    Parameters
    ----------
    g : Graph or GraphView
        The network.
    seed : int, optional
        Fixes the layout. Without a seed, one is drawn.

    Returns
    -------
    VertexPropertyMap
        The x and y of each vertex, for any function's `pos`.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g = sq.load_network("karate")
    >>> list(sq.layout(g, seed=0)[5]) == list(sq.layout(g, seed=0)[5])
    True
    """
    vertices = Vertices(g)
    return position_map(vertices, arrange(SimpleGraph.of(vertices), choose_seed(seed)))


def arrange(simple: SimpleGraph, seed: int) -> Array:
    """Return a row of x and y for each vertex."""
    rng, plain = np.random.default_rng(seed), simple.undirected
    component = np.array(label_components(plain.graph)[0].a)
    sizes = np.bincount(component)
    roots = np.setdiff1d(np.arange(simple.count), simple.edges[:, 1])
    is_forest = len(roots) == len(sizes) == simple.count - len(simple.edges)
    if simple.directed and is_forest and len(simple.edges):
        # A little noise lets a crowded ring grow thicker.
        noise = rng.normal(scale=0.01, size=(simple.count, 2))
        return settle(_in_rings(simple, roots) + noise, simple.relative_sizes)

    # In this order, each component's vertices are consecutive, and so are its edges.
    order = np.lexsort((component, -sizes[component]))
    edges = plain.among(order).edges
    edges = edges[np.argsort(edges[:, 0], kind="stable")]
    starts = np.concatenate([[0], np.cumsum(np.sort(sizes)[::-1])])
    cuts = np.searchsorted(edges[:, 0], starts)
    relative_sizes, shapes = simple.relative_sizes[order], []
    with repeatable_layout(seed):
        for first, last, some in zip(starts, starts[1:], np.split(edges, cuts[1:-1]), strict=False):
            piece = SimpleGraph(int(last - first), some - first)
            shapes.append(spread_out(piece, relative_sizes[first:last], rng))
    points = np.empty((simple.count, 2))
    points[order] = np.concatenate(_in_rows(shapes))
    return points


def _in_rings(forest: SimpleGraph, roots: Array) -> Array:
    centre, count = int(roots[0]), forest.count
    if len(roots) > 1:  # They hang from a vertex that is not drawn.
        stems = np.column_stack([np.full(len(roots), count), roots])
        centre, forest = count, SimpleGraph(count + 1, np.concatenate([forest.edges, stems]))
    return points_of(from_draw("radial_tree_layout")(forest.graph, centre))[:count]


def _in_rows(shapes: list[Array]) -> list[Array]:
    """Shift the components, the largest first, into centred rows."""
    boxes = np.array([np.ptp(shape, axis=0) + _GAP for shape in shapes])
    width = max(boxes[:, 0].max(), math.sqrt(_SHAPE * boxes.prod(axis=1).sum()))
    if len(shapes[0]) > max(sum(map(len, shapes)) / 2, 30):
        boxes[0, 1] += _GAP
        width = boxes[:, 0].max()
        boxes[0, 0] = width  # A giant component has its row to itself.
    placed, first, top = [], 0, 0.0
    rights = np.concatenate([[0], np.cumsum(boxes[:, 0])])
    while first < len(shapes):
        last = int(np.searchsorted(rights, rights[first] + width * (1 + 1e-9), side="right")) - 1
        height, middle = boxes[first:last, 1].max(), (rights[first] + rights[last]) / 2
        for at in range(first, last):
            centre = (rights[at] + boxes[at, 0] / 2 - middle, top - height / 2)
            shape = shapes[at]
            placed.append(shape - (shape.min(axis=0) + shape.max(axis=0)) / 2 + centre)
        first, top = last, top - height
    return placed


def position_map(vertices: Vertices, points: Array, chosen: Any = slice(None)) -> VertexPropertyMap:
    """Return positions as a map of the user's graph, with NaN for the vertices not chosen."""
    everywhere = np.full((2, vertices.count), np.nan)
    everywhere[:, chosen] = points.T
    pos = vertices.graph.new_vertex_property("vector<double>")
    pos.set_2d_array(everywhere)
    return pos


def given_points(vertices: Vertices, pos: Any, chosen: Array) -> Array:
    """Return the user's positions of the chosen vertices, checked."""
    g = vertices.graph
    if isinstance(pos, str):
        if pos not in g.vp:
            raise SettingError(f"pos: no vertex property is named {pos!r}.{suggest(pos, g.vp)}")
        pos = g.vp[pos]
    if isinstance(pos, PropertyMap):
        kind = pos.value_type()
        if pos.key_type() != "v" or not kind.startswith("vector") or "string" in kind:
            raise SettingError(
                f"pos must hold x and y for each vertex, as layout(g) does, not {kind}."
            )
        own = vertices.own("pos", pos)
        rows = (own[index] for index in vertices.indices[chosen].tolist())
        points = np.array(
            [(row[0], row[1]) if len(row) > 1 else (np.nan,) * 2 for row in rows], float
        )
    elif isinstance(pos, Mapping | pd.Series | pd.DataFrame):
        rows = (each if np.ndim(each) else (np.nan,) * 2 for each in vertices.values("pos", pos))
        return given_points(vertices, list(rows), chosen)
    elif isinstance(pos, np.ndarray | list) and _is_table(pos, vertices.count):
        points = np.array(pos, dtype=float)[chosen]
    else:
        raise SettingError(
            "pos must be a vertex property map, its name, or an array of x and y with "
            f"{vertices.count:,} rows. layout(g) makes one."
        )
    lost = chosen[~np.isfinite(points).all(axis=1)]
    if len(lost):
        raise SettingError(
            f"pos has no position for vertex {vertices.label(lost[0])!r}. "
            "layout(g) gives one for every vertex."
        )
    return points


def _is_table(rows: Any, count: int) -> bool:
    try:
        return np.array(rows, dtype=float).shape == (count, 2)
    except (TypeError, ValueError):
        return False
