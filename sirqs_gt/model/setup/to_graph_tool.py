"""From arrays back to graph-tool, for its distance and spectral routines."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from graph_tool import Graph
from scipy import sparse

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import openmp_threads, shortest_distance
from sirqs_gt.model.setup.links import Links, to_matrix

# One call saves 0.3 ms a vertex, but holds four bytes a pair.
_ALL_PAIRS_AT_ONCE = 2048


def to_graph(links: Links) -> Graph:
    """Return links that go both ways as an undirected graph, with their weights as `weight`."""
    upper = sparse.triu(to_matrix(links))
    graph = Graph(directed=False)
    graph.add_vertex(upper.shape[0])
    if upper.nnz:
        graph.add_edge_list(np.column_stack([upper.row, upper.col]).astype(np.int64))
    graph.ep["weight"] = graph.new_edge_property("double")
    graph.ep["weight"].a[:] = upper.data
    return graph


def distances_from_each(beat: Links) -> Iterator[Array]:
    """Yield each vertex's hops to all vertices, with 0 where there is no path."""
    graph = to_graph(beat)
    with openmp_threads(1):
        rows = shortest_distance(graph) if graph.num_vertices() <= _ALL_PAIRS_AT_ONCE else None
    for source in graph.vertices():
        hops = (shortest_distance(graph, source=source) if rows is None else rows[source]).a
        yield np.where(hops < len(hops), hops, 0)
