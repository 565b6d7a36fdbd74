import numpy as np
import pytest
from graph_tool import GraphView, VertexPropertyMap

import sirqs_gt as sq
from tests.graphs import ENGINES, graph_of

each_engine = pytest.mark.parametrize("engine", ENGINES)


@pytest.fixture
def karate():
    return sq.load_network("karate")


@each_engine
def test_maps_are_live_and_can_filter(karate, engine):
    state = sq.SIRQSState(karate, supervisors=5, spreaders=4, engine=engine, seed=1)
    maps = [
        state.probability("I"),
        state.occupancy,
        state.confrontation,
        state.get_state(),
        state.distance,
    ]
    before = [each.a.copy() for each in maps]
    state.iterate_sync(niter=4)
    assert all(isinstance(each, VertexPropertyMap) for each in maps)
    assert not any(np.array_equal(each.a, old) for each, old in zip(maps, before, strict=True))
    assert maps[0].a.mean() == pytest.approx(state.densities["I"])
    assert np.allclose(state.confrontation.a, 0.6 / (1 + np.exp(-state.distance.a)))
    watched = GraphView(karate, vfilt=state.occupancy.a > 0)
    assert set(watched.get_vertices()) == set(state.positions)


@pytest.mark.parametrize("hide", [False, True])
def test_writing_to_the_maps_sets_the_state(hide):
    g = GraphView(graph_of(4, [(1, 2), (2, 3)]), vfilt=lambda v: int(v) > 0 or not hide)
    rates = sq.Parameters(beta=1, xi=1, mu=0)
    process = sq.SIRQSState(g, rates, spreaders=0, engine="monte-carlo")
    process.get_state()[1] = 1
    assert process.probability("I")[1] == 1
    assert process.iterate_sync() == 1
    assert process.get_state().a.tolist() == [0, 1, 1, 0]
    process.get_state()[1] = 9
    with pytest.raises(sq.SettingError, match="vertex '1': a state is 0, 1, 2 or 3"):
        process.iterate_sync()

    field = sq.SIRQSState(g, rates, spreaders=0)
    field.probability("I")[1] = 0.25
    with pytest.raises(sq.SettingError, match="add up to 1"):
        field.iterate_sync()
    field.probability("S")[1] = 0.75
    field.iterate_sync()
    assert field.probability("I").a.tolist() == [0, 0.25, 0.25, 0]


def test_a_graph_that_grows_is_refused_rather_than_read_past_its_end(karate):
    state = sq.SIRQSState(karate)
    karate.add_vertex(1000)
    with pytest.raises(sq.NetworkError, match="added to the graph"):
        state.iterate_sync()


def test_a_refused_edit_can_be_taken_back_on_a_view(karate):
    state = sq.SIRQSState(
        GraphView(karate, vfilt=lambda v: int(v) > 0), spreaders=0, engine="monte-carlo"
    )
    codes = state.get_state()
    codes[5] = 30000
    for _ in range(2):
        with pytest.raises(sq.SettingError, match="a state is"):
            state.iterate_sync()
    codes[5] = 0
    assert (state.iterate_sync(3), codes[5]) == (0, 0)


def test_writing_to_a_derived_map_is_refused(karate):
    state = sq.SIRQSState(karate, spreaders=0)
    state.get_state().a[3] = 1
    with pytest.raises(sq.SettingError, match="only derives"):
        state.iterate_sync()
    assert state.get_state()[3] == 0
