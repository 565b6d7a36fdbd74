"""Arrays as graph-tool property maps and back, through graph-tool's compiled conversions."""

from __future__ import annotations

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from sirqs_gt.compat import graph_tool
from sirqs_gt.networks.raw import objects
from sirqs_gt.networks.values import as_text
from sirqs_gt.tables import is_missing


def label_property(g: graph_tool.Graph, labels: np.ndarray) -> Any:
    """Return the labels as a string map. Integers never pass through Python."""
    if labels.dtype.kind == "i":
        return g.new_vp("int64_t", vals=labels).copy(value_type="string")
    return _filled(g, "string", labels)


def vertex_property(g: graph_tool.Graph, values: Any) -> Any:
    """Return a map of the narrowest type that holds the values: bool, int, double or string."""
    if isinstance(values, graph_tool.PropertyMap):
        return g.copy_property(values, g=values.get_graph(), full=False)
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
        return _filled(g, "vector<double>", [[] if is_missing(v) else list(v) for v in values])
    return _filled(g, "string", [as_text(value) for value in values])


def coded_edge_property(g: graph_tool.Graph, codes: np.ndarray, texts: np.ndarray) -> Any:
    """Return a string map in which edge i, in the order of adding, has texts[codes[i]]."""
    numbered, named = g.new_ep("int64_t"), g.new_ep("string")
    numbered.a[:] = codes
    graph_tool.map_property_values(numbered, named, lambda code: texts[code])
    return named


def edge_values(column: Any) -> np.ndarray:
    """Return an edge column as an array. A map's values come in the order of `get_edges`."""
    if not isinstance(column, graph_tool.PropertyMap):
        return column
    g = column.get_graph()
    if column.a is None:
        return objects([column[edge] for edge in g.edges()])
    return np.asarray(column.a)[g.get_edges(eprops=[g.edge_index])[:, 2]]


def _filled(g: graph_tool.Graph, value_type: str, values: Any) -> Any:
    filled = g.new_vp(value_type)
    for vertex, value in zip(g.vertices(), values, strict=True):
        filled[vertex] = value
    return filled


def _fits_a_double(value: Any) -> bool:
    return abs(int(value)) <= 2**53 if isinstance(value, Integral) else isinstance(value, Real)


def _is_vector(value: Any) -> bool:
    is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    return is_sequence and all(map(_fits_a_double, value))
