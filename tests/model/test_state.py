import copy
import pickle

import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import ENGINES, graph_of, random_edges, state_probabilities

each_engine = pytest.mark.parametrize("engine", ENGINES)


@pytest.fixture
def karate():
    return sq.load_network("karate")


@each_engine
def test_the_users_graph_is_unchanged(engine):
    g = graph_of(10, [*random_edges(10, 30), (1, 1), (2, 3), (2, 3)])
    before = pickle.dumps(g)
    sq.SIRQSState(g, supervisors=2, engine=engine).iterate_sync(20)
    sq.simulate(g, supervisors=2, engine=engine).probability("I")
    sq.threshold(g, supervisors=2)
    assert pickle.dumps(g) == before


@each_engine
@pytest.mark.parametrize(
    "twin", [sq.SIRQSState.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_copy_is_independent_with_the_same_future(karate, engine, twin):
    state = sq.SIRQSState(
        karate, supervisors=4, start_step=[0, 5], spreaders=6, engine=engine, seed=1
    )
    state.iterate_sync(3)
    then, other = state_probabilities(state), twin(state)
    state.iterate_sync(6)
    assert np.array_equal(state_probabilities(other), then)
    other.iterate_sync(6)
    assert np.array_equal(state_probabilities(other), state_probabilities(state))


def test_a_copy_with_a_new_seed_branches(karate):
    state = sq.SIRQSState(karate, supervisors=4, spreaders=6, engine="monte-carlo", seed=1)
    branch = state.copy(seed=2)
    assert branch.densities == state.densities
    assert branch.iterate_sync(20) != state.iterate_sync(20)


@each_engine
def test_a_state_is_replicate_0(karate, engine):
    common = {"supervisors": 4, "spreaders": 6, "engine": engine, "seed": 0}
    state = sq.SIRQSState(karate, **common)
    state.iterate_sync(7)
    table = sq.simulate(karate, steps=7, replicates=3, **common).densities
    assert table.loc[7, list("SIRQ")].to_dict() == state.densities
