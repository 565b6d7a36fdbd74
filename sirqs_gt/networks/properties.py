"""Arrays as graph-tool property maps and back, through graph-tool's compiled conversions."""

from __future__ import annotations

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.common.tables import is_missing
from sirqs_gt.networks.raw import objects
from sirqs_gt.networks.values import as_text


def label_property(g: graph_tool.Graph, labels: np.ndarray) -> Any:
    """Return the labels as a string map. Integers never pass through Python."""
    if labels.dtype.kind == "i":
        return g.new_vp("int64_t", vals=labels).copy(value_type="string")
    named = g.new_vp("string")
    graph_tool.map_property_values(g.vertex_index, named, labels.tolist().__getitem__)
    return named


def vertex_property(g: graph_tool.Graph, values: Any) -> Any:
    """Return a copy of a map, or an array as the narrowest map: bool, int, double or string."""
    if isinstance(values, graph_tool.PropertyMap):
        # We avoid copy_property, which corrupts memory if it copies a view into a smaller graph.
        kind, cells = values.value_type(), column_values(values)
        return label_property(g, cells) if kind == "string" else g.new_vp(kind, vals=cells)
    if values.dtype.kind in "biuf":
        value_type = {"b": "bool", "f": "double"}.get(values.dtype.kind, "int64_t")
        return g.new_vp(value_type, vals=values)
    present = [value for value in values if not is_missing(value)]
    complete = len(present) == len(values)
    if complete and all(isinstance(value, bool | np.bool_) for value in present):
        return vertex_property(g, values.astype(bool))
    if complete and all(isinstance(v, Integral) and abs(int(v)) < 2**63 for v in present):
        return vertex_property(g, values.astype(np.int64))
    if present and all(map(_fits_a_double, present)):
        return vertex_property(
            g, np.array([math.nan if is_missing(v) else v for v in values], float)
        )
    if present and all(map(_is_vector, present)):
        return g.new_vp(
            "vector<double>", vals=objects([[] if is_missing(v) else list(v) for v in values])
        )
    return label_property(g, objects([as_text(value) for value in values]))


def coded_edge_property(g: graph_tool.Graph, codes: np.ndarray, texts: np.ndarray) -> Any:
    """Return a string map in which edge i, in the order of adding, has texts[codes[i]]."""
    numbered, named = g.new_ep("int64_t"), g.new_ep("string")
    numbered.a[:] = codes
    graph_tool.map_property_values(numbered, named, lambda code: texts[code])
    return named


def column_values(column: Any) -> np.ndarray:
    """Return a column as an array, a map's in the order of `get_vertices` or `get_edges`."""
    if not isinstance(column, graph_tool.PropertyMap):
        return column
    g, of_edges = column.get_graph(), column.key_type() == "e"
    if column.a is not None:
        indices = g.get_edges(eprops=[g.edge_index])[:, 2] if of_edges else g.get_vertices()
        return np.asarray(column.a)[indices]
    values = [column[key] for key in (g.edges() if of_edges else g.vertices())]
    return objects(list(map(list, values)) if column.value_type().startswith("vector") else values)


def _fits_a_double(value: Any) -> bool:
    return abs(int(value)) <= 2**53 if isinstance(value, Integral) else isinstance(value, Real)


def _is_vector(value: Any) -> bool:
    is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    return is_sequence and all(map(_fits_a_double, value))
