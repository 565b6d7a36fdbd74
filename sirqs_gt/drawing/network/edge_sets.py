"""The edges of a drawing by layer, with their weights."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.simple_graph import SimpleGraph
from sirqs_gt.drawing.style import SERIES_COLORS
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.setup.edges import UNNAMED_MAP, edge_ends, edge_layers, edge_map, edge_numbers
from sirqs_gt.model.setup.vertices import Vertices

_THINNEST, _THICKEST = 0.5, 4.5  # Times the width of a plain edge.


@dataclass(frozen=True, eq=False)
class EdgeSet:
    """One layer, or all edges. `lanes` set side by side the edges that several layers share."""

    simple: SimpleGraph
    name: str = ""
    colour: str | None = None
    lanes: Array | None = None


def edge_sets(vertices: Vertices, of_run: dict[str, Any], given: dict[str, Any]) -> list[EdgeSet]:
    """Return the layers that are `given`, or else those of the run, or else those loaded."""
    maps = {}
    for option in ("weights", "layers"):
        choice = of_run.get(option) if given[option] is None else given[option]
        if isinstance(choice, str) and choice == UNNAMED_MAP:
            notify(f"The run's {option} have no name in the graph. To draw them, give {option}=.")
            choice = False
        maps[option] = edge_map(vertices, option, choice)[0]
    ends, weights = np.column_stack(edge_ends(vertices)), None
    if maps["weights"] is not None:
        weights = edge_numbers("weights", maps["weights"]).astype(float)
        if not (np.isfinite(weights) & (weights > 0)).all():
            raise SettingError("weights must be finite and above 0, to be shown by width.")
    names, codes = (
        ([""], np.zeros(len(ends))) if maps["layers"] is None else edge_layers(maps["layers"])
    )
    if len(names) > len(SERIES_COLORS):
        notify(f"{len(names):,} layers are too many to tell by colour, and are drawn as one.")
        names, codes = [""], np.zeros(len(ends))
    directed, sets = vertices.graph.is_directed(), []
    for code, name in enumerate(names or [""]):
        own = codes == code
        simple = SimpleGraph.from_edges(
            vertices.count, ends[own], directed, None if weights is None else weights[own]
        )
        sets.append(EdgeSet(simple, name, None if names in ([], [""]) else SERIES_COLORS[code]))
    return sets


def among(sets: list[EdgeSet], chosen: Array) -> list[EdgeSet]:
    """Return what lies among these vertices, with a lane for each layer that joins a pair."""
    parts = [replace(each, simple=each.simple.among(chosen)) for each in sets]
    if len(parts) == 1:
        return parts
    pairs = np.concatenate(
        [np.sort(each.simple.edges, axis=1) @ [len(chosen), 1] for each in parts]
    )
    order, lanes = np.argsort(pairs, kind="stable"), np.empty(len(pairs))
    _, first, sharing = np.unique(pairs[order], return_index=True, return_counts=True)
    lanes[order] = np.arange(len(pairs)) - np.repeat(first + (sharing - 1) / 2, sharing)
    cuts = np.cumsum([len(each.simple.edges) for each in parts])[:-1]
    return [
        replace(each, lanes=own) for each, own in zip(parts, np.split(lanes, cuts), strict=True)
    ]


def weight_range(sets: list[EdgeSet]) -> tuple[float, float] | None:
    """Return the least and the largest weight, unless all are alike."""
    weights = [each.simple.weights for each in sets if each.simple.weights is not None]
    every = np.concatenate([[], *weights])
    return (float(every.min()), float(every.max())) if len(every) and np.ptp(every) else None


def thickness(weights: Any, span: tuple[float, float]) -> Any:
    """Return how many times as wide as a plain edge those of these weights are."""
    return np.interp(weights, span, (_THINNEST, _THICKEST))
