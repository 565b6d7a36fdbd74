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


@pytest.mark.parametrize("engine", ["mmca", "monte-carlo"])
def test_supervisors_that_are_put_somewhere_go_on_as_if_they_had_started_there(engine):
    g, start = sq.load_network("football"), {"engine": engine, "spreaders": 9, "seed": 1}
    moved, there = (sq.SIRQSState(g, supervisors=at, **start) for at in ([1, 2], [50, 50]))
    occupancy = moved.occupancy
    moved.positions = [50, g.vertex(50)]
    assert occupancy[50] == 2
    for state in (moved, there):
        state.iterate_sync(5)
    assert moved.densities == there.densities
    with pytest.raises(sq.SettingError, match="each of the 2 supervisors on duty, but it has 1"):
        moved.positions = [3]
    with pytest.raises(ValueError, match="read-only"):
        moved.positions[0] = 3


@pytest.mark.parametrize("name", ["confrontation", "occupancy", "distance"])
@pytest.mark.parametrize("step", [0, 3])
def test_a_write_to_a_map_that_follows_from_others_is_refused(name, step):
    def write(state):
        if state.step == step:
            getattr(state, name).a[:] = 0

    with pytest.raises(sq.SettingError, match=f"state.{name} was written to"):
        sq.simulate(sq.load_network("karate"), supervisors=2, steps=3, observer=write)
