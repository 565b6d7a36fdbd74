"""From what a source states to a simple graph: loops out, repeats merged, values checked."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.compat import graph_tool
from sirqs_gt.networks import limits, properties, values
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork, find_column

# The edge property that each option fills. A graph property "sirqs_<option>" points to it.
EDGE_PROPERTIES = {"weights": "weight", "layers": "layer", "times": "time"}
_EDGES_AT_A_TIME = 2**18


def build_graph(raw: RawNetwork, options: ReadOptions) -> tuple[graph_tool.Graph, dict[str, Any]]:
    """Return the graph, and the fields of its Reading that tell what was done."""
    if not len(raw.labels):
        raise ReadError("it has no vertices. Check that this is the right source.")
    if options.directed and raw.directed is False:
        raise ReadError("it is undirected, so there is no direction to keep. Drop --directed.")
    limits.check_memory(len(raw.labels), len(raw.edges))
    chosen = {role: _edge_column(raw, role, name) for role, name in options.edge_roles().items()}
    done: dict[str, Any] = {
        **chosen,
        "directed": options.directed,
        "direction_dropped": bool(raw.directed) and not options.directed,
        "columns_not_used": [name for name in raw.edge_columns if name not in chosen.values()],
    }
    g = graph_tool.Graph(directed=options.directed)
    g.add_vertex(n=len(raw.labels))
    if raw.simple:
        g.add_edge_list(raw.edges)
    else:
        done |= _add_simple_edges(g, raw, chosen, options)
    _add_attributes(g, raw)
    for role in chosen:
        g.gp[f"sirqs_{role}"] = g.new_gp("string", val=EDGE_PROPERTIES[role])
    return g, done


def _edge_column(raw: RawNetwork, role: str, wanted: str) -> str:
    names = raw.column_order or list(raw.edge_columns)
    name = names[find_column(wanted, names, role, numbered=raw.column_order is not None)]
    if name not in raw.edge_columns:
        raise ReadError(f"column {name} holds endpoints, so it cannot hold the {role} too.")
    return name


def _add_simple_edges(
    g: graph_tool.Graph, raw: RawNetwork, chosen: dict[str, str], options: ReadOptions
) -> dict[str, Any]:
    """Add one edge for each pair, layer and time, sorted so that the source's order is moot."""
    tails, heads = raw.edges.astype(np.int32, copy=False).T
    rows = np.flatnonzero(tails != heads)
    done: dict[str, Any] = {"loops_dropped": len(raw.edges) - len(rows)}
    tails, heads = tails[rows], heads[rows]
    if not options.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    elif raw.two_way is not None:
        back = raw.two_way[rows]
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
        rows = np.append(rows, rows[back])
    pairs = _pair_keys(tails, heads)
    del tails, heads

    def place(edge: int) -> int | str:
        return raw.place_of(int(rows[edge]))

    cells = {
        role: properties.column_values(raw.edge_columns[c])[rows] for role, c in chosen.items()
    }
    data = {}
    if "layers" in cells:
        data["layers"], layer_names = values.text_codes(cells["layers"], "layer", place)
    if "times" in cells:
        data["times"] = values.seconds(cells["times"], place)
    if "weights" in cells:
        data["weights"], done["weights_divided_by"] = _weights(cells["weights"], options, place)

    pairs, data = _merge(pairs, data)
    done["edges_merged"] = len(rows) - len(pairs)
    for start in range(0, len(pairs), _EDGES_AT_A_TIME):
        some = pairs[start : start + _EDGES_AT_A_TIME]
        g.add_edge_list(np.column_stack([some >> 32, some & 0xFFFFFFFF]))
    for role, column in data.items():
        if role == "layers":
            g.ep["layer"] = properties.coded_edge_property(g, column, layer_names)
        else:
            g.ep[EDGE_PROPERTIES[role]] = g.new_ep("double")
            g.ep[EDGE_PROPERTIES[role]].a[:] = column
    return done


def _pair_keys(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Return each pair as one integer that sorts as the pair does."""
    keys = tails.astype(np.int64)
    keys <<= 32
    keys |= heads
    return keys


def _weights(
    cells: np.ndarray, options: ReadOptions, place: values.Place
) -> tuple[np.ndarray, float | None]:
    """Return probabilities, and the number that they were divided by."""
    weights = values.numbers(cells, "weight", place)
    largest = float(weights.max()) if options.scale_weights and len(weights) else None
    scaled = weights / largest if largest and largest > 0 else weights
    if (scaled <= 0).any():
        edge = int(np.argmax(scaled <= 0))
        raise ReadError(
            f"the weight {weights[edge]:g} is not above 0. Remove such edges, or drop --weights.",
            place(edge),
        )
    if (scaled > 1).any():
        edge = int(np.argmax(scaled > 1))
        raise ReadError(
            f"the weight {weights[edge]:.15g} is not a probability. Divide by the largest with "
            "--scale-weights, or drop --weights.",
            place(edge),
        )
    return scaled, largest


def _merge(pairs: np.ndarray, data: dict[str, np.ndarray]) -> tuple[np.ndarray, dict[str, Any]]:
    """Sort the edges and keep one of each pair, layer and time, with the largest weight."""
    if not len(pairs):
        return pairs, data
    keys = [role for role in ("times", "layers") if role in data]
    if data:
        order = np.lexsort([*(data[role] for role in keys), pairs])
        pairs, data = pairs[order], {role: column[order] for role, column in data.items()}
    else:
        pairs.sort()
    changes = pairs[1:] != pairs[:-1]
    for role in keys:
        changes |= data[role][1:] != data[role][:-1]
    is_first = np.append(True, changes)
    return pairs[is_first], {
        role: np.maximum.reduceat(column, np.flatnonzero(is_first)) for role, column in data.items()
    }


def _add_attributes(g: graph_tool.Graph, raw: RawNetwork) -> None:
    g.vp["name"] = properties.label_property(g, raw.labels)
    for name, column in raw.vertex_columns.items():
        g.vp["original_name" if name == "name" else name] = properties.vertex_property(g, column)
    for name, held in raw.graph_properties.items():
        if not name.startswith("sirqs_"):  # these told of an earlier reading
            g.gp[name] = g.new_gp(held.value_type(), val=held[held.get_graph()])
