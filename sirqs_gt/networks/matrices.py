"""An adjacency matrix as a network: a nonzero entry (i, j) is the edge i → j."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork


def check_matrix(matrix: Any) -> int:
    """Return the number of vertices of a square matrix of real numbers, or refuse it."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ReadError(
            f"an adjacency matrix is square, but this has the shape {matrix.shape}. Pass a list of "
            "edges as a pandas DataFrame."
        )
    if matrix.dtype.kind not in "biuf":
        raise ReadError(f"an adjacency matrix holds real numbers, not {matrix.dtype}. Convert it.")
    limits.check_graph_memory(matrix.shape[0], 0)
    return matrix.shape[0]


def from_matrix(matrix: Any, labels: np.ndarray, options: ReadOptions) -> RawNetwork:
    """Return the edges of a dense or sparse matrix, with its entries as the column 'weight'."""
    entries = sparse.csr_array(matrix, dtype=np.float64, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    if not np.isfinite(entries.data).all():
        listed = entries.tocoo()
        at = int(np.argmin(np.isfinite(listed.data)))
        raise ReadError(
            f"the entry for {quoted(labels[listed.row[at]])} and {quoted(labels[listed.col[at]])} "
            f"is {listed.data[at]}. Write 0 for no edge."
        )
    symmetric = (entries != entries.T).nnz == 0
    listed = (
        sparse.triu(entries, format="coo")
        if symmetric and not options.directed
        else entries.tocoo()
    )
    is_pattern = options.weights is None and bool((listed.data == 1).all())
    return RawNetwork(
        labels,
        np.column_stack([listed.row, listed.col]),
        directed=None if symmetric else True,
        edge_columns={} if is_pattern else {"weight": listed.data},
    )
