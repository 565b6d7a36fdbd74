"""How far a c from `distance_sample` is from the exact one."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.distance_search import Search
from sirqs_gt.model.confrontation.equations import confrontation, logistic, mean_distance
from sirqs_gt.model.confrontation.search_graph import SearchGraph
from sirqs_gt.model.runtime.compiling import at

CHECKED_VERTICES = 8


def sample_errors(search: Search, graph: SearchGraph, positions: Array, xi: Any, c: Array) -> Array:
    """Return |c / exact c - 1| on a few vertices, evenly spaced among those in reach.

    A search from a vertex finds its distance to every supervisor, however many they are.
    """
    reach = np.bincount(graph.components[positions], minlength=graph.component_count)
    in_reach = np.flatnonzero(reach[graph.components])
    hops, errors = np.empty(len(c), np.uint32), []
    for part in np.array_split(in_reach, min(CHECKED_VERTICES, len(in_reach))):
        i = part[len(part) // 2]
        search.to_all(graph, np.array([i], np.uint32), hops)
        distance = mean_distance(int(hops[positions].sum()), int(reach[graph.components[i]]))
        exact = confrontation(at(xi, i), logistic(distance))
        errors.append(abs(c[i] / exact - 1) if exact else 0.0)
    return np.array(errors)
