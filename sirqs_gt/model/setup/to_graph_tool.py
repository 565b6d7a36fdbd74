"""From arrays back to graph-tool, for its distance and spectral routines."""

from __future__ import annotations

import numpy as np
from graph_tool import Graph
from scipy import sparse

from sirqs_gt.arrays import Array
from sirqs_gt.compat import label_components, openmp_threads, shortest_distance
from sirqs_gt.model.setup.links import Links, to_matrix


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


def all_distances(beat: Links) -> tuple[Array, Array]:
    """Return the hops between all pairs, 0 where there is no path, and each vertex's component."""
    graph = to_graph(beat)
    count = graph.num_vertices()
    with openmp_threads(1):
        rows = shortest_distance(graph)
        components = np.array(label_components(graph)[0].a, dtype=np.uint32)
    hops = np.empty((count, count), np.uint16)
    for vertex in range(count):
        row = rows[vertex].a
        hops[vertex] = np.where(row < count, row, 0)
    return hops, components
