import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.model.confrontation.update import Confrontation, ignores_distance
from sirqs_gt.model.runtime.threads import KernelThreads
from tests.batches import network_of
from tests.model.confrontation.shapes import COUNT, SHAPES, hops_of


def test_c_ignores_the_distance_only_at_xi_0_and_from_2():
    assert [ignores_distance(xi) for xi in (0.0, 0.6, 1.999, 2.0)] == [True, False, False, True]
    assert not ignores_distance(np.array([2.0, 1.0]))


@pytest.mark.parametrize("sample", [None, 3])
def test_distances_wait_until_they_matter_and_are_then_the_same(sample):
    def state(xi):
        options = {"supervisors": 9, "patrol": "uniform", "distance_sample": sample, "seed": 1}
        made = sq.SIRQSState(sq.load_network("football"), sq.Parameters(xi=xi), **options)
        made.iterate_sync(5)
        return made

    usual, waiting = state(0.6), state(2)
    assert "search_graph" not in vars(waiting._batch.snapshot) or sample
    assert np.all(waiting.confrontation.a == 1)
    assert np.array_equal(waiting.copy().distance.a, usual.distance.a)
    waiting.set_rates(xi=0.6)
    assert np.array_equal(waiting.confrontation.a, usual.confrontation.a)


def test_c_is_the_equations_whatever_share_of_the_supervisors_is_in_reach():
    network, count = network_of(COUNT, SHAPES["many parts"]), 300
    sources = np.random.default_rng(1).integers(COUNT, size=(12, count)).astype(np.uint32)
    batch = Confrontation(np.zeros((12, COUNT)), 0.9, "mean", None, KernelThreads(1, COUNT))
    batch.update(network.whole, sources, count)
    hops = np.ma.masked_invalid(hops_of("many parts")[sources].astype(float))
    expected = 0.9 / (1 + np.exp(-hops.mean(axis=1).filled(np.inf)))
    np.testing.assert_allclose(batch.c, expected, rtol=1e-15)
