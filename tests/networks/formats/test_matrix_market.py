import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from tests.networks.support import BANNER, PATH, edges, pairs, saved


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("storage", [np.array, sparse.coo_matrix])
def test_matrix_market_as_scipy_writes_it(storage, symmetry, load):
    g = load(saved(mmwrite, storage(PATH), symmetry=symmetry), weights="weight")
    assert (g.num_vertices(), edges(g, "weight")) == (4, [("1", "2", 0.5), ("2", "3", 1.0)])


def test_a_stored_zero_is_no_edge(load):
    assert edges(load(BANNER + "3 3 2\n1 2 0\n2 3 -1\n")) == pairs("2-3")
