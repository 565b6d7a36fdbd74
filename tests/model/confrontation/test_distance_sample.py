import numpy as np

import sirqs_gt as sq
from tests.graphs import graph_of


def test_sampled_distances_are_unbiased_and_off_by_default():
    g = sq.load_network("ba:n=300,m=2,seed=1")

    def distance(**options):
        return sq.SIRQSState(g, supervisors=range(200), **options).distance.a.copy()

    samples = np.array([distance(distance_sample=20, seed=seed) for seed in range(200)])
    errors = samples.std(axis=0) / np.sqrt(200)
    assert errors.min() > 0
    assert (np.abs(samples.mean(axis=0) - distance()) / errors).max() < 4.5
    assert np.array_equal(distance(distance_sample=200), distance())


def test_a_sample_misses_no_small_component():
    g = graph_of(204, [*((i, i + 1) for i in range(199)), (200, 201), (201, 202)])
    state = sq.SIRQSState(g, supervisors=range(202), distance_sample=2, seed=1)
    assert state.distance.a[200:].tolist() == [0.5, 0.5, 1.5, np.inf]
