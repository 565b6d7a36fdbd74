from fractions import Fraction

import numpy as np
import pytest

from tests.batches import batch_of, probabilities

STAR = [(0, leaf) for leaf in range(1, 6)]


def test_q_keeps_its_relative_precision_for_a_dying_rumor():
    batch = batch_of(6, STAR, "mmca", [0] * 6, [], beta=0.3, xi=0.5)
    batch.population.people[1][0, 1:] = 1e-200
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
