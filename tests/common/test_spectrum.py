import numpy as np
import pytest
from scipy import sparse

from sirqs_gt.common.spectrum import leading_eigenpair


def path(n):
    return sparse.diags([np.ones(n - 1)] * 2, [1, -1])


def of_path(n):
    return 2 * np.cos(np.pi / (n + 1))


def star(leaves):
    return sparse.bmat(
        [
            [None, sparse.csr_matrix(np.ones((1, leaves)))],
            [sparse.csr_matrix(np.ones((leaves, 1))), None],
        ]
    )


KNOWN = {
    "one vertex": (sparse.csr_matrix((1, 1)), 0),
    "no edges": (sparse.csr_matrix((900, 900)), 0),
    "one edge": (path(2), 1),
    "star": (star(900), 30),
    "equal components": (sparse.block_diag([star(400), star(400), sparse.csr_matrix((3, 3))]), 20),
    "long ring": (path(50_000) + sparse.diags([1.0, 1.0], [49_999, -49_999], (50_000,) * 2), 2),
    "long path": (path(20_000), of_path(20_000)),
    "paths of nearly one length": (sparse.block_diag([path(2999), path(3000)]), of_path(3000)),
    "lattice": (sparse.kronsum(path(300), path(40)), of_path(300) + of_path(40)),
    "tiny entries": (star(900) * 1e-200, 30e-200),
}


@pytest.mark.parametrize(("matrix", "expected"), KNOWN.values(), ids=KNOWN)
def test_known_spectra(matrix, expected):
    value, vector = leading_eigenpair(matrix)
    assert value == pytest.approx(expected, rel=1e-10, abs=0)
    assert vector.min() >= 0
    assert np.linalg.norm(vector) == pytest.approx(1)
    assert np.abs(matrix @ vector - value * vector).max() <= 1e-10 * value


def test_weighted_matrix_equals_the_dense_answer_every_time():
    half = sparse.random(400, 400, density=0.02, random_state=1)
    matrix = half + half.T
    value, vector = leading_eigenpair(matrix)
    assert value == pytest.approx(np.linalg.eigvalsh(matrix.toarray())[-1], rel=1e-10)
    assert np.array_equal(leading_eigenpair(matrix)[1], vector)
