import math

import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of

RATES = sq.Parameters()


TABLE_II = sq.Parameters(theta=0.3, gamma2=0.06, xi=0.5, w_p=0.75)


def test_the_simulated_threshold_of_a_star_is_exact():
    # With mu 1, a hub's rumor lives one step if any of 200 leaves is convinced.
    g, rates = graph_of(201, [(0, leaf) for leaf in range(1, 201)]), RATES.replace(mu=1, xi=0.8)
    exact = (1 - 0.5 ** (1 / 200)) / 0.8
    found = sq.threshold(g, rates, simulate=True, spreaders=[0], steps=1, replicates=6000, seed=1)
    assert found.simulated_low < exact < found.simulated_high
    # 6,000 runs tell a share of one half to 0.0065, and so beta to 1.9%. Three times that decides.
    assert found.simulated == pytest.approx(exact, rel=0.057)
    assert found.simulated_high - found.simulated_low < 4 * 0.057 * exact


def test_the_simulated_threshold_of_a_path_rises_with_the_horizon_as_it_must():
    # From one end, with mu 1 and gamma2 0, the rumor lasts t steps with the chance (c beta) ** t.
    g, rates = graph_of(10, [(i, i + 1) for i in range(9)]), RATES.replace(mu=1, gamma2=0, xi=1)
    found = sq.threshold(g, rates, simulate=True, spreaders=[0], steps=9, replicates=10_000, seed=1)
    steps, beta, low, high = found.horizons.to_numpy().T
    assert steps.tolist() == [1, 3, 9]
    exact = 0.5 ** (1 / steps)
    assert np.all((low < exact) & (exact < high))
    # 10,000 runs tell a share of one half to 1% of itself, and so beta to 1% / t.
    assert np.all(np.abs(beta / exact - 1) < 3 * 0.01 / steps)
    assert found.simulated == beta[-1]


def test_the_chase_raises_the_threshold_tenfold():
    g = sq.load_network("ba:n=1000,m=6,seed=1")
    found = sq.threshold(g, TABLE_II, supervisors=10, simulate=True, spreaders=100, seed=1)
    assert (round(found.paper, 3), round(found.node_resolved, 3)) == (0.010, 0.016)
    # Other runs than the search's own must survive less and more than half of the time beside it.
    options = {"supervisors": 10, "spreaders": 100, "steps": 300, "replicates": 200, "seed": 2}
    betas = [0.92 * found.simulated, 1.08 * found.simulated]
    finals = sq.sweep(g, TABLE_II, vary={"beta": betas}, **options).results.final_I.to_numpy()
    assert np.mean(finals[:200] > 0) < 0.5 < np.mean(finals[200:] > 0)
    assert round(found.simulated, 1) == 0.1
    assert "far too low" in repr(found)


def test_a_rumor_that_never_or_always_survives():
    options = {"simulate": True, "steps": 20, "seed": 1}
    assert sq.threshold(graph_of(3), RATES.replace(mu=0.9), **options).simulated == math.inf
    assert sq.threshold(graph_of(3), RATES.replace(mu=0), **options).simulated == 0


def test_the_tipping_point_of_lone_spreaders_is_exact(tmp_path):
    # Each lasts a step with the chance 0.1, and 1 - 0.9 ** k passes one half between 6 and 7.
    run = {"simulate": True, "over": "spreaders", "steps": 1, "replicates": 20_000, "seed": 1}
    found = sq.threshold(graph_of(40), RATES.replace(mu=0.9), **run)
    assert (found.simulated, found.simulated_low, found.simulated_high) == (7, 7, 7)
    assert "The tipping point against 0 supervisors is 7 spreaders" in repr(found)
    found.save(tmp_path)
    assert repr(sq.load_result(tmp_path)) == repr(found)
    assert sq.plot_survival(found).ax.get_xlabel() == "Spreaders"
    assert sq.threshold(graph_of(40), RATES.replace(mu=0.1), **run).simulated == 1


def test_the_supervisors_who_stop_a_lone_spreader_are_exact():
    # Each stays on a vertex of its own, so k of them miss it with 1 - k / 9.
    run = {"simulate": True, "over": "supervisors", "steps": 1, "replicates": 5000, "seed": 1}
    with pytest.warns(sq.SIRQSWarning, match="stranded"):
        found = sq.threshold(graph_of(9), RATES.replace(mu=0), spreaders=1, **run)
    assert (found.simulated, found.simulated_low, found.simulated_high) == (5, 5, 5)
    assert "It takes 5 supervisors" in repr(found)


def test_with_supervisors_an_established_rumor_has_a_lower_threshold():
    g, run = sq.load_network("er:n=1000,p=0.01,seed=1"), {"steps": 60, "replicates": 30, "seed": 1}
    found = sq.threshold(g, supervisors=20, spreaders=1, simulate=True, **run)
    assert found.established_high < found.simulated_low
    assert "The threshold depends on the start" in repr(found)
    large = sq.threshold(g, supervisors=20, spreaders=0.5, simulate=True, **run)
    assert large.simulated == large.established == found.established
    assert "depends on the start" not in repr(large)
