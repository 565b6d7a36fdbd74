"""A user's edges, with the weights, layers and times asked for, checked and copied into arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from graph_tool import PropertyMap, edge_endpoint_property

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import RICH_EDGE_BYTES, require_memory
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.setup.checks import number
from sirqs_gt.model.setup.network import Edges
from sirqs_gt.model.setup.vertices import Vertices

# Stands in a record for a property map that has no name in its graph.
UNNAMED_MAP = "<property map>"


def read_edges(vertices: Vertices, options: Mapping[str, Any]) -> Edges:
    """Copy the graph's edges, as the options say to take them."""
    graph = vertices.graph
    edges = Edges(*edge_ends(vertices), bool(graph.is_directed()))
    maps = {}
    for option in ("weights", "layers", "times"):
        maps[option], edges.options[option] = edge_map(vertices, option, options.get(option))
    if maps["weights"] is not None:
        edges.weights = edge_numbers("weights", maps["weights"]).astype(np.float64)
        _refuse(
            vertices, edges, "weight", edges.weights, (edges.weights > 0) & (edges.weights <= 1)
        )
    _add_layers(edges, maps["layers"], options.get("layer_weights"), options.get("beat_layers"))
    end_times = options.get("end_times")
    loaded_times = graph.gp["sirqs_times"] if "sirqs_times" in graph.gp else None  # noqa: SIM401
    if end_times is None and edges.options["times"] != loaded_times:
        end_times = False  # The ends that were loaded belong to the times that were loaded.
    maps["end_times"], name = edge_map(vertices, "end_times", end_times)
    if maps["times"] is not None:
        edges.options["end_times"] = name
    _add_windows(vertices, edges, maps, options.get("window"), options.get("cycle", False))
    return edges


def edge_ends(vertices: Vertices) -> tuple[Array, Array]:
    """Return the position of each edge's source and of its target, in the order of the indices."""

    def positions(end: str) -> Array:
        indices = edge_endpoint_property(vertices.graph, vertices.graph.vertex_index, end)
        found = np.array(indices.fa, dtype=np.int32)
        if vertices.all_visible:
            return found
        return np.searchsorted(vertices.indices, found).astype(np.int32)

    return positions("source"), positions("target")


def edge_layers(layer_map: PropertyMap) -> tuple[list[str], Array]:
    """Return the layers' names, and the number of each edge's layer, in the same order."""
    graph = layer_map.get_graph()
    by_index = sorted((int(graph.edge_index[edge]), layer_map[edge]) for edge in graph.edges())
    names, codes = np.unique([_layer_name(each) for _, each in by_index], return_inverse=True)
    return names.tolist(), codes


def edge_map(vertices: Vertices, option: str, choice: object) -> tuple[Any, str | bool]:
    """Return the map that an option means, and its name. Unset, it is what load_network read."""
    graph = vertices.graph
    if choice is None and f"sirqs_{option}" in graph.gp:
        choice = graph.gp[f"sirqs_{option}"]
    if choice is None or choice is False:
        return None, False
    if isinstance(choice, str):
        if choice not in graph.ep:
            raise SettingError(
                f"{option}: the graph has no edge property {choice!r}."
                + suggest(choice, graph.ep.keys())
            )
        return graph.own_property(graph.ep[choice]), choice
    if not isinstance(choice, PropertyMap) or choice.key_type() != "e":
        raise SettingError(f"{option} must be an edge property map, the name of one, or False.")
    name = next((name for name, each in graph.ep.items() if each is choice), UNNAMED_MAP)
    return vertices.own(option, choice), name


def edge_numbers(option: str, values: PropertyMap) -> Array:
    if values.a is None:
        raise SettingError(f"{option} must hold numbers, not values of type {values.value_type()}.")
    # Whole numbers stay so, as a double cannot tell stamps a nanosecond apart.
    return np.array(values.fa, dtype=np.int64 if values.a.dtype.kind in "iu" else np.float64)


def _refuse(vertices: Vertices, edges: Edges, what: str, values: Array, fine: Array) -> None:
    if not fine.all():
        edge = int(np.argmin(fine))
        ends = [vertices.label(end[edge]) for end in (edges.sources, edges.targets)]
        cure = {
            "weight": "Weights lie in (0, 1]: divide by the largest, and filter out the zeros.",
            "time": "Times must be finite numbers.",
            "end time": "A contact ends at a finite time, not before it starts.",
        }
        raise SettingError(
            f"The edge from {ends[0]!r} to {ends[1]!r} has the {what} {values[edge]:g}. "
            + cure[what]
        )


def _add_layers(edges: Edges, layer_map: Any, weights: Any, walked: Any) -> None:
    if layer_map is None:
        if weights is not None or walked is not None:
            raise SettingError(
                "layer_weights and beat_layers need a network with layers: name their column "
                "with --layers (layers=...)."
            )
        return
    names, edges.layers = edge_layers(layer_map)

    def code(layer: object) -> int:
        if _layer_name(layer) not in names:
            raise SettingError(f"There is no layer {layer!r}. The layers are {', '.join(names)}.")
        return int(names.index(_layer_name(layer)))

    if weights is not None:
        if not isinstance(weights, Mapping):
            raise SettingError("layer_weights must map layers to weights, as {'work': 0.5}.")
        factors = np.ones(len(names))
        for layer, weight in weights.items():
            factors[code(layer)] = number(f"The weight of layer {layer!r}", weight)
        edges.weights = factors[edges.layers] * (1.0 if edges.weights is None else edges.weights)
        edges.options["layer_weights"] = dict(zip(names, factors.tolist(), strict=True))
    if walked is not None:
        several = isinstance(walked, Iterable) and not isinstance(walked, str)
        codes = sorted({code(layer) for layer in (walked if several else [walked])})
        if not codes:
            raise SettingError("beat_layers is empty. Name at least one layer to walk.")
        edges.walkable = np.isin(edges.layers, codes)
        edges.options["beat_layers"] = [names[each] for each in codes]


def _layer_name(layer: object) -> str:
    return str(int(layer) if isinstance(layer, float) and layer.is_integer() else layer)


def _add_windows(
    vertices: Vertices, edges: Edges, maps: Mapping[str, Any], window: Any, cycle: Any
) -> None:
    if maps["times"] is None:
        if window is not None or cycle or maps["end_times"] is not None:
            raise SettingError(
                "window, cycle and end_times need a network with times: name their column with "
                "--times (times=...)."
            )
        return
    if window is None:
        raise SettingError(
            "The network has times: say how long one step lasts, in their unit, with --window "
            "(window=...). In Python, times=False merges all times."
        )
    length = number("window", window, most=math.inf)
    if length == 0:
        raise SettingError("window must be above 0.")
    starts = ends = edge_numbers("times", maps["times"])
    _refuse(vertices, edges, "time", starts, np.isfinite(starts))
    if maps["end_times"] is not None:
        ends = edge_numbers("end_times", maps["end_times"])
        _refuse(vertices, edges, "end time", ends, np.isfinite(ends) & (ends >= starts))
    origin = starts.min() if len(starts) else 0
    span = float((ends - origin).max(initial=0))
    if span / length >= 2**31:
        raise SettingError(f"A window of {length:g} makes billions of steps. Use a longer one.")
    if 0 < span < length:
        notify(
            f"The times span {span:g} in all, so a window of {length:g} puts every contact into "
            "one step. Is the window in the unit of the times?"
        )
    # Rounding keeps a stamp on a boundary, such as 0.3 with windows of 0.1, in the later window.
    first, last = (
        np.floor(np.round((times - origin) / length, 9)).astype(np.int64)
        for times in (starts, ends)
    )
    edges.windows, edges.cycle = first, bool(cycle)
    edges.options.update(window=length, cycle=edges.cycle)
    if ends is not starts:
        _repeat_until(edges, last)


def _repeat_until(edges: Edges, last: Array) -> None:
    """Give each contact a copy in every window from its first to its last."""
    assert edges.windows is not None
    copies = last - edges.windows + 1
    total = int(copies.sum())
    require_memory(
        RICH_EDGE_BYTES * total, f"Counting the contacts {total:,} times, in each window,"
    )
    for name in ("sources", "targets", "weights", "layers", "walkable", "windows"):
        if getattr(edges, name) is not None:
            setattr(edges, name, np.repeat(getattr(edges, name), copies))
    edges.windows += np.arange(total) - np.repeat(np.cumsum(copies) - copies, copies)
