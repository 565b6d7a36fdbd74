import math

import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of

RATES = sq.Parameters()


TABLE_II = sq.Parameters(theta=0.3, gamma2=0.06, xi=0.5, w_p=0.75)


def test_the_simulated_threshold_of_a_pair_is_exact():
    # After one step with mu 1, the only spreader is the neighbour, with chance beta.
    options = {"simulate": True, "spreaders": 1, "steps": 1, "replicates": 400}
    found = [
        sq.threshold(graph_of(2, [(0, 1)]), RATES.replace(mu=1, xi=0.8), seed=seed, **options)
        for seed in range(10)
    ]
    assert all(each.simulated_low < 0.625 < each.simulated_high for each in found)
    # 400 runs tell a beta from the threshold at 3 standard errors, about 0.1 away on either side.
    assert np.mean([each.simulated_high - each.simulated_low for each in found]) < 0.25
    assert np.mean([each.simulated for each in found]) == pytest.approx(0.625, abs=0.02)


def test_the_chase_raises_the_threshold_tenfold():
    g = sq.load_network("ba:n=1000,m=6,seed=1")
    found = sq.threshold(g, TABLE_II, supervisors=10, simulate=True, spreaders=100, seed=1)
    assert (round(found.paper, 3), round(found.node_resolved, 3), round(found.simulated, 1)) == (
        0.010,
        0.016,
        0.1,
    )
    assert "far too low" in repr(found)


def test_a_rumor_that_never_or_always_survives():
    options = {"simulate": True, "steps": 20, "seed": 1}
    assert sq.threshold(graph_of(3), RATES.replace(mu=0.9), **options).simulated == math.inf
    assert sq.threshold(graph_of(3), RATES.replace(mu=0), **options).simulated == 0
