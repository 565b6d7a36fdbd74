"""Networks that are already in Python: other libraries' graphs, matrices and tables."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.networks import values
from sirqs_gt.networks.collector import Attributes
from sirqs_gt.networks.edge_table import from_columns, unique_names
from sirqs_gt.networks.formats.gt import from_graph
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.matrices import check_matrix, from_matrix
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork, edge_array, objects
from sirqs_gt.networks.small_table import frame_columns


def read_object(source: Any, options: ReadOptions) -> RawNetwork:
    """Read an object without changing it."""
    is_table = isinstance(source, pd.DataFrame) and not _is_labelled_matrix(source, options)
    if is_table:
        kind, raw = "edge table", _from_table(source, options)
    elif isinstance(source, pd.DataFrame):
        kind, raw = "matrix", _from_labelled_matrix(source, options)
    elif isinstance(source, graph_tool.Graph):
        kind, raw = "graph-tool", from_graph(source)
    elif _is_graph_of("networkx", source):
        kind, raw = "NetworkX", _from_networkx(source)
    elif _is_graph_of("igraph", source):
        kind, raw = "igraph", _from_igraph(source)
    elif isinstance(source, np.ndarray) or sparse.issparse(source):
        matrix = np.ma.filled(source, 0) if isinstance(source, np.ndarray) else source
        kind, raw = "matrix", from_matrix(matrix, np.arange(check_matrix(matrix)), options)
    else:
        raise ReadError(
            "this is no network. Pass a path, a name, a graph-tool, NetworkX or igraph graph, a "
            "matrix, or a pandas DataFrame with a row for each edge."
        )
    options.refuse_parsing_options(f"a {type(source).__name__}", but=("columns",) * is_table)
    raw.facts["format"] = kind
    return raw


def _is_graph_of(library: str, source: Any) -> bool:
    # Whoever holds such a graph has imported its library, so it is never imported here.
    return library in sys.modules and isinstance(source, sys.modules[library].Graph)


def _labels(keys: Iterable[Any]) -> np.ndarray:
    labels = [values.as_text(key) for key in keys]
    for label, uses in Counter(labels).items():
        if not label:
            raise ReadError("a vertex has an empty or missing label. Give it one.")
        if uses > 1:
            raise ReadError(f"{uses} vertices are all {quoted(label)} as text. Rename them.")
    return objects(labels)


def _columns(rows: list[dict[Any, Any]]) -> dict[str, np.ndarray]:
    attributes = Attributes()
    for index, row in enumerate(rows):
        attributes.set(index, {str(name): value for name, value in row.items()})
    return attributes.columns(len(rows))


def _from_networkx(graph: Any) -> RawNetwork:
    index = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    return RawNetwork(
        _labels(graph),
        edge_array([index[end] for edge in edges for end in edge[:2]]),
        directed=graph.is_directed(),
        vertex_columns=_columns([data for _, data in graph.nodes(data=True)]),
        edge_columns=_columns([edge[2] for edge in edges]),
    )


def _from_igraph(graph: Any) -> RawNetwork:
    raw = RawNetwork(
        np.arange(graph.vcount()),
        edge_array(graph.get_edgelist()),
        directed=graph.is_directed(),
        vertex_columns={name: objects(graph.vs[name]) for name in graph.vs.attributes()},
        edge_columns={name: objects(graph.es[name]) for name in graph.es.attributes()},
    )
    label_vertices(raw)
    return raw


def _is_labelled_matrix(frame: pd.DataFrame, options: ReadOptions) -> bool:
    if (
        options.columns
        or not 0 < len(frame) == frame.shape[1]
        or set(frame.index) != set(frame.columns)
    ):
        return False
    if not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return False
    cells = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    unnamed = isinstance(frame.columns, pd.RangeIndex) and len(frame) <= 4
    if unnamed and not np.isin(cells, (0, 1)).all() and cells.diagonal().any():
        raise ReadError(
            "this square of numbers may be an adjacency matrix or a table of edges. Pass a matrix "
            "as frame.to_numpy(), or name the endpoints with columns=."
        )
    return True


def _from_labelled_matrix(frame: pd.DataFrame, options: ReadOptions) -> RawNetwork:
    labels = _labels(frame.index)
    cells = frame.loc[:, list(frame.index)].to_numpy(dtype=np.float64, na_value=np.nan)
    return from_matrix(cells, labels, options)


def _from_table(frame: pd.DataFrame, options: ReadOptions) -> RawNetwork:
    names = unique_names([str(name) for name in frame.columns])
    if not any(isinstance(name, str) for name in frame.columns):
        names = unique_names([""] * len(names))  # so that "1" is the first column, as in a file
    return from_columns(names, frame_columns(frame), options, lambda row: f"row {frame.index[row]}")
