"""From arrays back to graph-tool, for its spectral routines."""

from __future__ import annotations

import numpy as np
from graph_tool import Graph
from scipy import sparse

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
