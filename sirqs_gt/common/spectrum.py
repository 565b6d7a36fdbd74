"""The leading eigenvalue and eigenvector of a symmetric matrix with no negative entry."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackNoConvergence, eigsh, splu

from sirqs_gt.errors import NetworkError

_DENSE_UP_TO = 200
_FEW_KINDS_OF_VERTEX = 21  # ARPACK's basis has 20 vectors.
_LANCZOS_RESTARTS = 40
_INVERSE_STEPS = 200
_TOLERANCE = 1e-11


def leading_eigenpair(matrix: Any) -> tuple[float, np.ndarray]:
    """Return the largest eigenvalue, to a relative 1e-10, and a nonnegative unit eigenvector.

    The matrix is sparse, symmetric and nonnegative. The same matrix gives the same answer.

    >>> value, vector = leading_eigenpair(sparse.csr_array([[0, 2], [2, 0]]))
    >>> round(value, 10), vector.round(3).tolist()
    (2.0, [0.707, 0.707])
    """
    matrix = sparse.csr_array(matrix, dtype=np.float64)
    size = matrix.shape[0]
    uniform = np.full(size, 1 / np.sqrt(max(size, 1)))
    if not matrix.data.any():
        return 0.0, uniform
    sums = matrix @ np.ones(size)
    if sums.max() - sums.min() <= _TOLERANCE * sums.max():
        # A regular graph: the start vector is the answer, and ARPACK would restart at random.
        return float(sums.mean()), uniform
    scale = float(sums.max())
    matrix = matrix / scale
    if size <= _DENSE_UP_TO:
        values, vectors = np.linalg.eigh(matrix.toarray())
        # LAPACK mixes tied components as it likes. Take the mix that a uniform start leads to.
        tied = vectors[:, values >= values[-1] * (1 - _TOLERANCE)]
        value, vector = values[-1], tied @ (tied.T @ uniform)
    else:
        value, vector = _by_few_products(matrix, uniform) or _by_arpack(matrix, uniform)
    return float(value) * scale, np.abs(vector) / np.linalg.norm(vector)


def _by_few_products(matrix: Any, start: np.ndarray) -> tuple[float, np.ndarray] | None:
    """Solve it within the span of the start's first products, if that span is closed.

    It is on graphs as symmetric as disjoint stars, where ARPACK would go on from random vectors.
    """
    if len(np.unique((matrix @ (matrix @ start)).astype(np.float32))) > _FEW_KINDS_OF_VERTEX:
        return None
    basis = start[np.newaxis]
    for _ in range(_FEW_KINDS_OF_VERTEX):
        new = matrix @ basis[-1]
        for _ in range(2):  # Twice, as once leaves rounding errors that grow.
            new -= (basis @ new) @ basis
        if np.linalg.norm(new) <= _TOLERANCE:
            values, vectors = np.linalg.eigh(basis @ (matrix @ basis.T))
            return values[-1], vectors[:, -1] @ basis
        basis = np.vstack([basis, new / np.linalg.norm(new)])
    return None


def _by_arpack(matrix: Any, start: np.ndarray) -> tuple[float, np.ndarray]:
    try:
        values, vectors = eigsh(
            matrix, k=1, which="LA", v0=start, tol=_TOLERANCE, maxiter=_LANCZOS_RESTARTS
        )
    except ArpackNoConvergence:
        values, vectors = _long_graph_eigenpair(matrix, start)
    return values[-1], vectors[:, -1]


def _long_graph_eigenpair(matrix: Any, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Finish where the top eigenvalues crowd together, as on paths and lattices."""
    if _is_cheap_to_factor(matrix):
        return _shifted_inverse_iteration(matrix, start)
    try:
        return eigsh(matrix, k=1, which="LA", v0=start, tol=_TOLERANCE, ncv=60)
    except ArpackNoConvergence:
        raise NetworkError("The leading eigenvalue of this network did not converge.") from None


def _is_cheap_to_factor(matrix: Any) -> bool:
    """Tell a long graph, whose LU factors stay sparse, from a small world, whose factors fill."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    rank = np.argsort(reverse_cuthill_mckee(matrix, symmetric_mode=True))
    rows, columns = matrix.nonzero()
    bandwidth = int(np.abs(rank[rows] - rank[columns]).max())
    return bandwidth <= max(1000, 4 * np.sqrt(matrix.shape[0]))


def _shifted_inverse_iteration(matrix: Any, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Iterate on (shift - A)^-1, lowering the shift to the Collatz–Wielandt upper bound."""
    identity = sparse.csc_array(sparse.dia_array((np.ones(len(vector)), 0), shape=matrix.shape))
    shift = 1 + _TOLERANCE  # just above the largest row sum
    for _ in range(_INVERSE_STEPS):
        factors = splu(
            (shift * identity - matrix).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        for _ in range(15):
            before = np.maximum(vector, 1e-200)
            solved = factors.solve(before)
            vector = solved / np.linalg.norm(solved)
            image = matrix @ vector
            value = vector @ image
            if np.linalg.norm(image - value * vector) <= _TOLERANCE * value:
                return np.array([value]), vector[:, None]
        shift -= 0.999 * np.min(before / solved)
    raise NetworkError("The leading eigenvalue of this network did not converge.")
