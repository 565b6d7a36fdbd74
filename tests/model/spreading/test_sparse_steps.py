"""While few vertices can change, a step looks only at those. The runs must be the same."""

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.step import Batch
from tests.batches import batch_of
from tests.model.test_step import assert_equal_to_the_twin, random_model

pytestmark = pytest.mark.filterwarnings("ignore::sirqs_gt.errors.SIRQSWarning")
# Over two blocks of vertices, in several components.
G = sq.load_network("er:n=5000,p=0.0007,seed=1")


def small_outbreak(seed):
    random, count = np.random.default_rng(seed), 200
    states = np.zeros(count, int)
    states[random.choice(count, 2)] = 1
    return count, random.integers(count, size=(250, 2)), states, random


@pytest.mark.parametrize("seed", range(12))
def test_sparse_steps_equal_the_twin(seed):
    count, edges, states, random = small_outbreak(seed)
    options = {"beta": 0.9, "xi": 1, "mu": 0.5, "events": ((3, {"gamma2": 0.9}),)}
    if seed % 2:
        rows = random_model(random)
        heard = [row for row in rows.transitions if row.by not in (None, "S") or row.source != "S"]
        table = [sq.Transition("S", "I", "beta", "I"), *(row for row in heard if row.by != "S")]
        options["model"] = sq.Model(rows.states, table, rows.rates)
    positions = np.flatnonzero(states).tolist()
    batch = batch_of(count, edges, "monte-carlo", states, positions, seed=seed, **options)
    batch.step()
    assert batch.population.awake() is not None
    assert_equal_to_the_twin(count, edges, "monte-carlo", states, positions, seed, options)


@pytest.mark.parametrize("options", [{}, {"distance_sample": 2}])
def test_c_is_looked_up_only_where_it_is_needed(options):
    g, rates = sq.load_network("er:n=2500,p=0.0012,seed=1"), sq.Parameters(beta=0.9, xi=1)
    start = {"spreaders": 2, "supervisor_placement": "spreaders", "success": 0.3, **options}
    _, network, settings = prepare(g, rates, "monte-carlo", 4, start)
    table, keys = DistanceTable.build(network.whole.search_graph), replicate_keys(1, range(6))
    lazy, eager = Batch(network, settings, keys, table=table), Batch(network, settings, keys)
    complete = []
    for _ in range(25):
        for batch in (lazy, eager):
            batch.step()
        complete.append(np.array_equal(lazy.confrontation.partial_c, eager.confrontation.c))
        assert np.array_equal(lazy.population.people.state, eager.population.people.state)
        assert np.array_equal(lazy.supervisors.position, eager.supervisors.position)
    assert (complete[0], complete[-1]) == (False, True)


@pytest.mark.parametrize(
    "options",
    [
        {"rates": sq.Parameters(beta=0.3, mu=1, gamma2=0, xi=1)},
        {"rates": sq.Parameters(beta=0.9, mu=0.4, xi=1), "vigilant": 2},
        {"rates": sq.Parameters(beta=0.5, mu=0.5), "supervisors": 3, "end_step": 9},
        {"events": [sq.SetRates(2, mu=1, xi=2), sq.SetState(15, "I", 2)]},
    ],
)
def test_replicates_that_share_their_arrays_equal_those_that_do_not(options):
    """A run with an observer has arrays of its own, and takes every step."""
    run = {"engine": "monte-carlo", "spreaders": 1, "steps": 20, "replicates": 40, "seed": 1}
    shared = sq.simulate(G, **run, **options, threads=2)
    alone = sq.simulate(G, **run, **options, observer=lambda state: None)
    for table in ("densities", "outcomes", "vertices", "supervision"):
        pd.testing.assert_frame_equal(
            getattr(shared, table), getattr(alone, table), check_exact=True
        )
