import copy
import os
import pickle
import signal

import numpy as np
import pytest
from graph_tool import GraphView, VertexPropertyMap

import sirqs_gt as sq
from sirqs_gt.model.confrontation import distance_table
from tests.graphs import ENGINES, graph_of, random_edges, state_probabilities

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


@each_engine
def test_supervisors_are_conserved_and_walk_along_edges(engine):
    g = graph_of(40, random_edges(40, 45))
    state = sq.SIRQSState(g, supervisors=90, spreaders=10, engine=engine, seed=2)
    for _ in range(15):
        before = state.positions
        state.iterate_sync()
        assert state.occupancy.a.sum() == 90
        for u, v in zip(before, state.positions, strict=True):
            assert v in (set(g.get_all_neighbors(u)) - {u} or {u})


@each_engine
@pytest.mark.parametrize("directed", [False, True])
def test_a_view_equals_its_pruned_copy(engine, directed):
    random, edges = np.random.default_rng(4), random_edges(60, 250)
    weights, beta = random.uniform(0.1, 1, 250), random.random(60)
    shown, kept = random.random(60) < 0.7, random.random(250) < 0.8
    g = graph_of(60, edges, directed, weight=weights)
    view = GraphView(g, vfilt=g.new_vp("bool", vals=shown), efilt=lambda e: kept[g.edge_index[e]])
    place = np.cumsum(shown) - 1
    stay = [e for e, (u, v) in enumerate(edges) if kept[e] and shown[u] and shown[v]][::-1]
    pruned = graph_of(shown.sum(), place[np.array(edges)[stay]], directed, weight=weights[stay])
    hidden_nonsense = g.new_vp("double", vals=np.where(shown, beta, 7))
    common = {"supervisors": 6, "spreaders": 5, "engine": engine, "seed": 3}
    one = sq.SIRQSState(view, sq.Parameters(beta=hidden_nonsense), weights=g.ep.weight, **common)
    other = sq.SIRQSState(pruned, sq.Parameters(beta=beta[shown]), weights="weight", **common)
    for state in (one, other) * 3:
        state.iterate_sync(3)
        state.probability("I")
    assert np.array_equal(state_probabilities(one), state_probabilities(other))
    assert np.array_equal(one.occupancy.fa, other.occupancy.a)
    assert np.array_equal(one.confrontation.fa, other.confrontation.a)
    assert not one.probability("S").a[~shown].any()


def test_reversed_and_undirected_views_and_removed_edges():
    edges = random_edges(30, 80)
    g = graph_of(30, [(0, 1), *edges], directed=True, weight=np.linspace(0.1, 1, 81))
    g.remove_edge(next(e for e in g.edges() if g.edge_index[e] == 0))
    weights = np.linspace(0.1, 1, 81)[1:]

    def run(graph):
        return sq.simulate(graph, supervisors=3, weights="weight", seed=1).densities

    assert run(GraphView(g, directed=False)).equals(run(graph_of(30, edges, weight=weights)))
    backwards = graph_of(30, [edge[::-1] for edge in edges], directed=True, weight=weights)
    assert run(GraphView(g, reversed=True)).equals(run(backwards))
    assert not run(g).equals(run(backwards))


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


@pytest.mark.parametrize("edges", [random_edges(400, 450), [(i, i + 1) for i in range(399)]])
def test_the_table_and_the_search_give_the_same_c(monkeypatch, edges):
    def run():
        state = sq.SIRQSState(graph_of(400, edges), supervisors=150, spreaders=50, seed=1)
        state.iterate_sync(140)
        return state._batch.confrontation.table, state.confrontation.a.copy()

    table, from_table = run()
    monkeypatch.setattr(distance_table, "LARGEST_TABLE", 0)
    no_table, from_search = run()
    assert table is not None
    assert no_table is None
    assert np.array_equal(from_table, from_search)


def test_a_table_is_made_only_where_it_pays_and_fits(monkeypatch):
    pays = distance_table.DistanceTable.pays
    assert pays(1000, searches=2000)
    assert not pays(1000, searches=34)
    assert not pays(10**5, searches=10**9)
    monkeypatch.setattr(distance_table, "available_bytes", lambda: 10**6)
    assert not pays(1000, searches=2000)


def test_sampled_distances_are_unbiased_and_off_by_default():
    g = sq.load_network("ba:n=300,m=2,seed=1")

    def distance(**options):
        return sq.SIRQSState(g, supervisors=range(200), **options).distance.a.copy()

    samples = np.array([distance(distance_sample=20, seed=seed) for seed in range(200)])
    errors = samples.std(axis=0) / np.sqrt(200)
    assert errors.min() > 0
    assert (np.abs(samples.mean(axis=0) - distance()) / errors).max() < 4.5
    assert np.array_equal(distance(distance_sample=200), distance())


def test_a_sample_misses_no_small_component():
    g = graph_of(204, [*((i, i + 1) for i in range(199)), (200, 201), (201, 202)])
    state = sq.SIRQSState(g, supervisors=range(202), distance_sample=2, seed=1)
    assert state.distance.a[200:].tolist() == [0.5, 0.5, 1.5, np.inf]


def test_ctrl_c_waits_for_the_end_of_the_step(karate):
    def interrupting(view):
        if (view.step, view.supervisor) == (3, 0):
            os.kill(os.getpid(), signal.SIGINT)
        return view.importance

    state = sq.SIRQSState(karate, supervisors=2, patrol=interrupting, seed=1)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            state.iterate_sync(100)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert state.step == 3
    state.iterate_sync()
    assert state.step == 4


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
