"""A graph as the arrays that kernels read: each vertex's neighbours, in order."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import ResourceError
from sirqs_gt.model.runtime.compiling import inline, scattered_zeros
from sirqs_gt.model.runtime.intrinsics import opaque, prefetch

# Loops over all links ask for a neighbour's value this many links before they need it.
LOOKAHEAD = 64


class Links(NamedTuple):
    """Vertex i's links lead to `targets[offsets[i]:offsets[i + 1]]`."""

    offsets: Array
    targets: Array  # Padded by LOOKAHEAD.
    weights: Any  # 1.0, or an array beside `targets`.


@inline
def links_of(links: Links, vertex: Any) -> range:
    """Return the range of a vertex's links."""
    return range(links.offsets[vertex], links.offsets[vertex + np.uint32(1)])


@inline
def target_of(links: Links, link: Any) -> Any:
    """Return where a link leads. Most loops over links are too short to gain by being unrolled."""
    return opaque(links.targets[link])


@inline
def degree_of(links: Links, vertex: Any) -> int:
    """Return how many links a vertex has."""
    return int(np.int64(links.offsets[vertex + np.uint32(1)]) - np.int64(links.offsets[vertex]))


@inline
def fetch_ahead(links: Links, link: Any, values: Array) -> None:
    """Start loading the value of a neighbour that the loop will soon come to."""
    prefetch(values, links.targets[link + np.uint32(LOOKAHEAD)])


@inline
def fetch_queued(links: Links, queue: Array, place: Any, end: Any) -> None:
    """Start loading the links of vertices that a loop over a queue will soon come to."""
    if np.uint64(place) + np.uint64(16) < np.uint64(end):
        prefetch(links.offsets, queue[np.uint64(place) + np.uint64(16)])
        prefetch(links.targets, links.offsets[queue[np.uint64(place) + np.uint64(8)]])


def from_matrices(layers: Sequence[Any]) -> Links:
    """Return the links in the rows of these matrices. A pair in two layers has two links."""
    count = layers[0].shape[0]
    matrix = layers[0].tocsr() if len(layers) == 1 else sparse.hstack(layers, format="csr")
    matrix.sort_indices()
    if matrix.nnz + LOOKAHEAD >= 2**32:
        raise ResourceError("The network has more than 2 billion edges, which is the limit.")
    targets = scattered_zeros(matrix.nnz + LOOKAHEAD, np.uint32)
    targets[: matrix.nnz] = matrix.indices
    if len(layers) > 1:
        targets %= np.uint32(count)
    plain = matrix.dtype == bool or bool(np.all(matrix.data == 1))
    weights = 1.0 if plain else matrix.data.astype(np.float64)
    return Links(matrix.indptr.astype(np.uint32), targets, weights)


def to_matrix(links: Links) -> Any:
    """Return the links as a sparse matrix of their weights."""
    count, size = len(links.offsets) - 1, int(links.offsets[-1])
    values = np.ones(size) * links.weights
    return sparse.csr_array((values, links.targets[:size], links.offsets), shape=(count, count))
