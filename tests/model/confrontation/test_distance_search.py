import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from sirqs_gt.errors import ResourceError
from sirqs_gt.model.confrontation.distance_search import Search
from sirqs_gt.model.confrontation.distance_table import Distances
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import to_matrix
from tests.batches import network_of

RANDOM = np.random.default_rng(3)


GRID = np.arange(4900).reshape(70, 70)


PATH = [(i, i + 1) for i in range(4999)]


SHAPES = {
    "path": PATH,
    "lattice": np.r_[
        np.c_[GRID[:-1].ravel(), GRID[1:].ravel()], np.c_[GRID.T[:-1].ravel(), GRID.T[1:].ravel()]
    ],
    "many parts": RANDOM.integers(5000, size=(3000, 2)),
    "small world": RANDOM.integers(5000, size=(30_000, 2)),
    # The search must go from pushing to pulling and back, twice.
    "dumbbell": np.r_[
        PATH, RANDOM.integers(1000, size=(9000, 2)), RANDOM.integers(4000, 5000, (9000, 2))
    ],
    "edgeless": [],
}


def empty_row(count):
    return Distances(np.full(count, 9, np.uint32), np.full(count, 9, np.uint32))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_search_equals_scipy(shape):
    beat, search = network_of(5000, SHAPES[shape]).whole.beat, Search(5000, KernelThreads(1, 5000))
    for count in (1, 64, 65, 200):
        sources = (
            np.random.default_rng(count).integers(0, 100 * count, count).astype(np.uint32) % 5000
        )
        hops, row = (
            shortest_path(to_matrix(beat), unweighted=True, indices=sources),
            empty_row(5000),
        )
        search.to_all(beat, sources, row)
        assert np.array_equal(row.total, np.where(hops < np.inf, hops, 0).sum(axis=0))
        assert np.array_equal(row.reach, (hops < np.inf).sum(axis=0))
        search.to_nearest(beat, sources, row)
        assert np.array_equal(np.where(row.reach == 1, row.total, np.inf), hops.min(axis=0))


def test_sums_that_would_overflow_are_refused():
    count = 200_000
    beat = network_of(count, np.c_[np.arange(count - 1), np.arange(1, count)]).whole.beat
    with pytest.raises(ResourceError, match="distance-sample"):
        Search(count, KernelThreads(1, count)).to_all(
            beat, np.zeros(22_000, np.uint32), empty_row(count)
        )
