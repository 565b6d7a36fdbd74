import numpy as np
from scipy import stats

from sirqs_gt.model.runtime.randomness import replicate_keys
from tests import reference


def test_streams_are_uniform_and_unrelated():
    keys = replicate_keys(0, range(2000))
    first, next_vertex, next_step = (
        np.array([reference.random_number(key, step, 4, index) for key in keys])
        for step, index in ((0, 0), (0, 1), (1, 0))
    )
    assert stats.kstest(first, "uniform").pvalue > 0.001
    for other in (next_vertex, next_step, np.roll(first, 1)):
        assert stats.pearsonr(first, other)[1] > 0.001


def test_a_replicate_has_its_key_in_any_batch():
    assert np.array_equal(replicate_keys(5, range(10))[7:], replicate_keys(5, range(7, 10)))
