"""A user's edges, with the weights, layers and times asked for, checked and copied into arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from graph_tool import PropertyMap, edge_endpoint_property

from sirqs_gt.arrays import Array
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.checks import number
from sirqs_gt.model.setup.network import Edges
from sirqs_gt.model.setup.vertices import Vertices

# Stands in a record for a property map that has no name in its graph.
UNNAMED_MAP = "<property map>"


def read_edges(vertices: Vertices, options: Mapping[str, Any]) -> Edges:
    """Copy the graph's edges, as the options say to take them."""
    graph = vertices.graph
    ends = []
    for end in ("source", "target"):
        indices = edge_endpoint_property(graph, graph.vertex_index, end)
        positions = np.array(indices.fa, dtype=np.int32)
        if not vertices.all_visible:
            positions = np.searchsorted(vertices.indices, positions).astype(np.int32)
        ends.append(positions)
    edges = Edges(ends[0], ends[1], bool(graph.is_directed()))
    maps = {}
    for option in ("weights", "layers", "times"):
        maps[option], edges.options[option] = _edge_map(vertices, option, options.get(option))
    if maps["weights"] is not None:
        edges.weights = _numbers("weights", maps["weights"])
        _refuse(
            vertices, edges, "weight", edges.weights, (edges.weights > 0) & (edges.weights <= 1)
        )
    _add_layers(edges, maps["layers"], options.get("layer_weights"), options.get("beat_layers"))
    _add_windows(vertices, edges, maps["times"], options.get("window"), options.get("cycle", False))
    return edges


def _edge_map(vertices: Vertices, option: str, choice: object) -> tuple[Any, str | bool]:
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
        return graph.ep[choice], choice
    if not isinstance(choice, PropertyMap) or choice.key_type() != "e":
        raise SettingError(f"{option} must be an edge property map, the name of one, or False.")
    name = next((name for name, each in graph.ep.items() if each is choice), UNNAMED_MAP)
    return vertices.own(option, choice), name


def _numbers(option: str, values: PropertyMap) -> Array:
    if values.a is None:
        raise SettingError(f"{option} must hold numbers, not values of type {values.value_type()}.")
    return np.array(values.fa, dtype=np.float64)


def _refuse(vertices: Vertices, edges: Edges, what: str, values: Array, fine: Array) -> None:
    if not fine.all():
        edge = int(np.argmin(fine))
        ends = [vertices.label(end[edge]) for end in (edges.sources, edges.targets)]
        cure = {
            "weight": "Weights lie in (0, 1]: divide by the largest, and filter out the zeros.",
            "time": "Times must be finite numbers.",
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
    graph = layer_map.get_graph()
    by_index = sorted((int(graph.edge_index[edge]), layer_map[edge]) for edge in graph.edges())
    found, edges.layers = np.unique(
        [_layer_name(each) for _, each in by_index], return_inverse=True
    )
    names = found.tolist()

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


def _add_windows(vertices: Vertices, edges: Edges, time_map: Any, window: Any, cycle: Any) -> None:
    if time_map is None:
        if window is not None or cycle:
            raise SettingError(
                "window and cycle need a network with times: name their column with --times "
                "(times=...)."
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
    times = _numbers("times", time_map)
    _refuse(vertices, edges, "time", times, np.isfinite(times))
    elapsed = (times - times.min(initial=math.inf)) / length
    if elapsed.max(initial=0) >= 2**31:
        raise SettingError(f"A window of {length:g} makes billions of steps. Use a longer one.")
    # Rounding keeps a stamp on a boundary, such as 0.3 with windows of 0.1, in the later window.
    edges.windows = np.floor(np.round(elapsed, 9)).astype(np.int64)
    edges.cycle = bool(cycle)
    edges.options.update(window=length, cycle=edges.cycle)
