import numpy as np

import sirqs_gt as sq
from sirqs_gt.analysis.fit.first_spells import draw_first_spells
from tests.fits import fit, times
from tests.graphs import graph_of


def test_it_draws_the_process_of_the_engine():
    random = np.random.default_rng(1)
    edges = np.unique(random.integers(30, size=(90, 2)), axis=0)
    g = graph_of(30, edges, directed=True, w=random.uniform(0.2, 1, len(edges)).tolist())
    own = {name: random.uniform(0, most, 30) for name, most in (("mu", 0.5), ("xi", 1.5))}
    rates = sq.Parameters(background=random.uniform(0, 0.1, 30), gamma2=0, fading=0.7, **own)
    problem = fit(times([0, 0], [2, 3]), rates, g, steps=8, weights="w")._problem.at({"beta": 0.8})
    ours, runs = draw_first_spells(problem, 1, 4000), {"replicates": 4000, "steps": 8, "seed": 1}
    theirs = sq.simulate(
        g, rates.replace(beta=0.8), engine="monte-carlo", spreaders=[0, 1], weights="w", **runs
    ).densities
    for state, counts in (("I", ours["spreaders"]), ("S", 30 - ours["new_spreaders"].cumsum(1))):
        engine = 30 * theirs[state].to_numpy().reshape(4000, 9)
        error = 4 * np.sqrt(2 * engine.var(axis=0) / 4000) + 1e-9
        assert (np.abs(counts.mean(axis=0) - engine.mean(axis=0)) < error).all()
        np.testing.assert_allclose(counts.std(axis=0), engine.std(axis=0), rtol=0.07, atol=1e-9)
