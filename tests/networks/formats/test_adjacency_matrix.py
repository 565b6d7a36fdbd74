import numpy as np
import pandas as pd
import pytest

from tests.networks.support import PATH, edges, labels, pairs, saved


@pytest.mark.parametrize("size", [4, 9, 300])
@pytest.mark.parametrize(
    ("top", "side"), [(True, True), (True, False), (False, True), (False, False)]
)
def test_matrix_with_numbers_as_labels(size, top, side, load):
    upper = np.triu(np.random.default_rng(size).random((size, size)).round(2), k=1)
    names = range(1, size + 1)
    g = load(pd.DataFrame(upper + upper.T, names, names).to_csv(header=top, index=side))
    assert labels(g) == [str(name) for name in (names if top or side else range(size))]
    assert g.num_edges() == np.count_nonzero(upper)


def test_matrix_without_labels_counts_from_zero(load):
    assert edges(load(saved(np.savetxt, PATH))) == pairs("0-1 1-2")
