from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from sirqs_gt.model.runtime.randomness import replicate_keys
from tests import reference
from tests.kernels.bare import batch_of, probabilities

STAR = [(0, leaf) for leaf in range(1, 6)]


def test_q_keeps_its_relative_precision_for_a_dying_rumor():
    batch = batch_of(6, STAR, "mmca", [0] * 6, [], beta=0.3, xi=0.5)
    batch.population.people.spreader[0, 1:] = 1e-200
    batch.step()
    exact = 1 - (1 - Fraction(0.3) * Fraction(0.5) * Fraction(1e-200)) ** 5
    assert probabilities(batch)[1, 0, 0] == pytest.approx(float(exact), rel=1e-14, abs=0)


@pytest.mark.parametrize("engine", ["mmca", "conditioned"])
@pytest.mark.parametrize("w_p", [0.0, 0.85, 1.0])
def test_a_rumor_dies_with_no_nan_and_no_subnormal(engine, w_p):
    batch = batch_of(6, STAR, engine, [1, 0, 0, 0, 0, 0], [0, 3], beta=0.01, mu=0.6, w_p=w_p)
    smallest = 1.0
    for _ in range(1200):
        batch.step()
        p = probabilities(batch)
        assert np.abs(p.sum(axis=0) - 1).max() < 1e-12
        smallest = min(smallest, p[p > 0].min())
    assert np.finfo(float).tiny < smallest < 1e-250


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


@pytest.mark.parametrize("engine", ["mmca", "conditioned", "monte-carlo"])
def test_threads_within_a_run_change_nothing(engine):
    random, count = np.random.default_rng(1), 40_000
    edges, states = random.integers(count, size=(4 * count, 2)), random.choice([0, 0, 0, 1], count)
    batches = [batch_of(count, edges, engine, states, range(100), threads=n) for n in (1, 3)]
    for batch in batches * 5:
        batch.step()
    assert np.array_equal(*map(probabilities, batches))
    assert np.array_equal(*(batch.population.totals() for batch in batches))
    assert np.array_equal(*(batch.supervisors.position for batch in batches))
