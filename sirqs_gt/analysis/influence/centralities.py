"""The centralities against which influence is usually judged."""

from __future__ import annotations

import numpy as np
from graph_tool import Graph, spectral, topology
from scipy import sparse

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.spectrum import leading_eigenpair
from sirqs_gt.model.setup.links import to_matrix
from sirqs_gt.model.setup.network import Network

CENTRALITIES = ("degree", "k_core", "eigenvector")
_DECIMALS = (
    10  # Below these, an eigenvector holds only rounding errors, which would pass for ranks.
)


def centralities_of(network: Network) -> dict[str, Array]:
    """Return each vertex's listeners, and its k-core and eigenvector centrality.

    The last two ignore direction, weights, layers and times.
    """
    contacts = to_matrix(network.whole.tells)
    simple = Graph(directed=False)
    simple.add_vertex(network.vertices)
    simple.add_edge_list(np.transpose(sparse.triu(contacts + contacts.T, 1).nonzero()))
    cores = np.array(topology.kcore_decomposition(simple).a, np.int64)
    # graph-tool's own `eigenvector` never returns on a bipartite graph, such as a tree.
    vector = leading_eigenpair(spectral.adjacency(simple))[1].round(_DECIMALS)
    return dict(zip(CENTRALITIES, (network.degrees, cores, vector), strict=True))
