"""Graphs of every shape that a search treats differently, with SciPy's distances on them."""

from functools import cache

import numpy as np
from scipy.sparse.csgraph import shortest_path

from sirqs_gt.model.setup.links import to_matrix
from tests.batches import network_of

COUNT = 1601
_RANDOM = np.random.default_rng(3)
_GRID = np.arange(1600).reshape(40, 40)
_PATH = np.c_[np.arange(COUNT - 1), np.arange(1, COUNT)]

SHAPES = {
    "path": _PATH,
    "lattice": np.r_[
        np.c_[_GRID[:-1].ravel(), _GRID[1:].ravel()],
        np.c_[_GRID.T[:-1].ravel(), _GRID.T[1:].ravel()],
    ],
    "many parts": _RANDOM.integers(COUNT, size=(1000, 2)),
    "small world": _RANDOM.integers(COUNT, size=(15_000, 2)),
    # The search must go from top-down to bottom-up and back, twice.
    "dumbbell": np.r_[
        _PATH, _RANDOM.integers(400, size=(4000, 2)), _RANDOM.integers(1200, COUNT, (4000, 2))
    ],
    # Near for most vertices, but with distances that no byte holds.
    "tadpole": np.r_[_PATH[1300:], _RANDOM.integers(1301, size=(9000, 2))],
    # From the hub, 8 hops reach all. Between the ends of two legs there are 16.
    "spider": np.c_[np.where(np.arange(COUNT - 1) % 8, np.arange(COUNT - 1), 0), _PATH[:, 1]],
    "edgeless": [],
}


def beat_of(shape):
    return network_of(COUNT, SHAPES[shape]).whole.beat


@cache
def hops_of(shape):
    return shortest_path(to_matrix(beat_of(shape)), unweighted=True).astype(np.float32)
