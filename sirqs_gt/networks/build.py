"""From what a source states to a simple graph: loops out, repeats merged, values checked."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.networks import limits, properties, values
from sirqs_gt.networks.labels import warn_of_look_alikes
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import EDGE_PROPERTIES, ReadOptions
from sirqs_gt.networks.raw import RawNetwork, find_column
from sirqs_gt.networks.times import end_column, may_tell_ends, parse_times

_EDGES_AT_A_TIME = 2**18


def build_graph(raw: RawNetwork, options: ReadOptions) -> tuple[graph_tool.Graph, dict[str, Any]]:
    """Return the graph, and the fields of its Reading that tell what was done."""
    if not len(raw.labels):
        raise ReadError("it has no vertices. Check that this is the right source.")
    if options.directed and raw.directed is False:
        raise ReadError("it is undirected, so there is no direction to keep. Drop --directed.")
    limits.check_graph_memory(len(raw.labels), len(raw.edges))
    chosen = _chosen_columns(raw, options)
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


def _chosen_columns(raw: RawNetwork, options: ReadOptions) -> dict[str, str]:
    """Return the column for each role: those asked for, and the end times that go with times."""
    chosen = {role: _edge_column(raw, role, name) for role, name in options.edge_roles().items()}
    if "times" in chosen and options.end_times is None:
        free = [name for name in raw.edge_columns if name not in chosen.values()]
        if ends := end_column(chosen["times"], free):
            chosen["end_times"] = ends
        elif lengths := [name for name in free if may_tell_ends(chosen["times"], name)]:
            raw.warn(
                f"the column {quoted(lengths[0])} is not used, so each contact counts only at its "
                "start (to count it throughout, name a column of ends with --end-times)"
            )
    return chosen


def _edge_column(raw: RawNetwork, role: str, wanted: str) -> str:
    names = raw.column_order or list(raw.edge_columns)
    name = names[find_column(wanted, names, role, numbered=raw.column_order is not None)]
    if name not in raw.edge_columns:
        raise ReadError(f"column {name} holds endpoints, so it cannot hold the {role} too.")
    return name


def _add_simple_edges(
    g: graph_tool.Graph, raw: RawNetwork, chosen: dict[str, str], options: ReadOptions
) -> dict[str, Any]:
    """Add one edge for each pair, layer and time, sorted so that row order does not matter."""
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
        warn_of_look_alikes(raw, layer_names, "layers")
    if "times" in cells:
        data |= _times(raw, cells, options, place)
    if "weights" in cells:
        data["weights"], done["weights_divided_by"] = _weights(
            raw, cells["weights"], options, place
        )

    pairs, data = _merge(pairs, data)
    done["edges_merged"] = len(rows) - len(pairs)
    for start in range(0, len(pairs), _EDGES_AT_A_TIME):
        some = pairs[start : start + _EDGES_AT_A_TIME]
        g.add_edge_list(np.column_stack([some >> 32, some & 0xFFFFFFFF]))
    for role, column in data.items():
        if role == "layers":
            g.ep["layer"] = properties.coded_edge_property(g, column, layer_names)
        else:
            g.ep[EDGE_PROPERTIES[role]] = g.new_ep(
                "int64_t" if column.dtype.kind == "i" else "double"
            )
            g.ep[EDGE_PROPERTIES[role]].a[:] = column
    return done


def _pair_keys(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Return each pair as one integer that sorts as the pair does."""
    keys = tails.astype(np.int64)
    keys <<= 32
    keys |= heads
    return keys


def _times(
    raw: RawNetwork, cells: dict[str, np.ndarray], options: ReadOptions, place: values.Place
) -> dict[str, np.ndarray]:
    """Return the times, and the end times if there are any."""
    roles = [role for role in ("times", "end_times") if role in cells]
    columns = [cells[role] for role in roles]
    try:
        times = parse_times(
            columns, place, time_format=options.time_format, delimiter=raw.facts.get("delimiter")
        )
        for edge in np.flatnonzero(times.values[-1] < times.values[0])[:1].tolist():
            start, end = (quoted(values.as_text(column[edge])) for column in columns)
            raise ReadError(
                f"the contact ends at {end}, before its start at {start}. Correct it.", place(edge)
            )
    except ReadError as error:
        if len(roles) == 1 or options.end_times:
            raise
        hint = "To leave out the column of ends, use --end-times no (end_times=False)."
        raise ReadError(f"{error} {hint}", error.place) from None
    for notice in times.notices:
        raw.warn(notice)
    return dict(zip(roles, times.values, strict=True))


def _weights(
    raw: RawNetwork, cells: np.ndarray, options: ReadOptions, place: values.Place
) -> tuple[np.ndarray, float | None]:
    """Return probabilities, and the number that they were divided by."""
    # Unscaled weights are at most 1, so that a point in them never marks thousands.
    delimiter = raw.facts.get("delimiter") if options.scale_weights else None
    weights = values.numbers(cells, "weight", place, delimiter)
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
    keys = [role for role in ("end_times", "times", "layers") if role in data]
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
        try:
            g.vp["original_name" if name == "name" else name] = properties.vertex_property(
                g, column
            )
        except UnicodeDecodeError:  # graph-tool's strings may hold any bytes
            raw.warn(f"the vertex attribute {quoted(name)} is not UTF-8 text, and was left out")
    for name, held in raw.graph_properties.items():
        if not name.startswith("sirqs_"):  # these told of an earlier reading
            g.gp[name] = g.new_gp(held.value_type(), val=held[held.get_graph()])
