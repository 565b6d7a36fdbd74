"""The type of a NumPy array, and edges as the matrix of a simple graph."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]


def simple_matrix(count: int, sources: Array, targets: Array, weights: Array | None) -> Any:
    """Return the adjacency matrix without loops. Parallel edges are one, of the largest weight."""
    keep: Any = sources != targets
    if weights is not None:
        heaviest_first = np.flatnonzero(keep)[np.argsort(-weights[keep], kind="stable")]
        pairs = sources[heaviest_first].astype(np.int64) * count + targets[heaviest_first]
        keep = heaviest_first[np.unique(pairs, return_index=True)[1]]
    elif keep.all():
        keep = slice(None)  # No copies, on graphs where they would be gigabytes.
    sources, targets = sources[keep], targets[keep]
    values = np.ones(len(sources), bool) if weights is None else weights[keep]
    return sparse.csr_array((values, (sources, targets)), shape=(count, count))


def both_ways(matrix: Any) -> Any:
    """Return the matrix without direction."""
    return matrix + matrix.T if matrix.dtype == bool else matrix.maximum(matrix.T)
