"""A network in a few figures."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.common.arrays import both_ways, simple_matrix
from sirqs_gt.common.compat import graph_tool
from sirqs_gt.networks.options import EDGE_PROPERTIES
from sirqs_gt.networks.properties import column_values
from sirqs_gt.networks.reading import reading_of
from sirqs_gt.networks.values import text_codes


def describe_network(g: graph_tool.Graph) -> dict[str, Any]:
    """Return the size, components and largest eigenvalue of a network, and how it was read.

    Parameters
    ----------
    g : Graph or GraphView
        The network.

    Returns
    -------
    dict
        The figures of ``sirqs info``, in types that JSON can hold. "edges" counts the graph's own
        edges. The degrees, the components and "lambda_max" are those of the simple, undirected,
        unweighted graph beneath, which has "pairs" edges.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> figures = sq.describe_network(sq.load_network("karate"))
    >>> figures["vertices"], figures["edges"], round(figures["lambda_max"], 4)
    (34, 78, 6.7257)
    """
    from scipy.sparse.csgraph import connected_components

    from sirqs_gt.common.spectrum import leading_eigenpair

    adjacency = _simple_adjacency(g)
    size = adjacency.shape[0]
    degrees = np.diff(adjacency.indptr)
    components, membership = connected_components(adjacency, directed=False)
    figures = {
        "vertices": size,
        "edges": int(g.num_edges()),
        "directed": bool(g.is_directed()),
        "pairs": adjacency.nnz // 2,
        "components": int(components),
        "largest_component": int(np.bincount(membership).max(initial=0)),
        "isolated_vertices": int((degrees == 0).sum()),
        "mean_degree": adjacency.nnz / max(size, 1),
        "max_degree": int(degrees.max(initial=0)),
        "lambda_max": leading_eigenpair(adjacency)[0],
        "vertex_attributes": sorted(set(g.vp.keys()) - {"name"}),
        **_edge_figures(g),
    }
    reading = reading_of(g)
    told = reading.as_dict() if reading else {}
    return figures | {name: value for name, value in told.items() if name not in figures}


def _simple_adjacency(g: graph_tool.Graph) -> Any:
    visible = g.get_vertices()
    position = np.zeros(int(visible.max(initial=0)) + 1, dtype=np.int32)
    position[visible] = np.arange(len(visible))
    tails, heads = position[g.get_edges().reshape(-1, 2).astype(np.int64, copy=False)].T
    return both_ways(simple_matrix(len(visible), tails, heads, None))


def _edge_figures(g: graph_tool.Graph) -> dict[str, Any]:
    """Return the span of the weights, layers and times that `load_network` was asked for."""
    asked = {
        role: column_values(g.own_property(g.ep[g.gp[f"sirqs_{role}"]]))
        for role in EDGE_PROPERTIES
        if f"sirqs_{role}" in g.gp and g.gp[f"sirqs_{role}"] in g.ep and g.num_edges()
    }
    figures: dict[str, Any] = {}
    if "weights" in asked:
        figures["weight_range"] = [float(asked["weights"].min()), float(asked["weights"].max())]
    if "times" in asked:
        first, last = asked["times"].min(), asked.get("end_times", asked["times"]).max()
        figures["time_range"] = [first.item(), last.item()]
        figures["time_stamps"] = len(np.unique(asked["times"]))
    if "layers" in asked:
        codes, names = text_codes(asked["layers"], "layer", lambda edge: f"edge {edge}")
        figures["layer_edges"] = dict(sorted(zip(names, np.bincount(codes).tolist(), strict=True)))
    return figures
