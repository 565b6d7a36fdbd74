import warnings

import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView

import sirqs_gt as sq
from sirqs_gt.model.setup.vertices import Vertices
from tests.graphs import ENGINES, graph_of, random_edges, state_probabilities

each_engine = pytest.mark.parametrize("engine", ENGINES)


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


def named(labels):
    g = graph_of(len(labels))
    g.vp["name"] = g.new_vp("string", labels)
    return Vertices(g)


@pytest.mark.parametrize(
    ("labels", "given"),
    [
        ("abc", pd.Series([3, 1, 2], ["c", "a", "b"])),
        ("abc", {"c": 3, "a": 1, "b": 2}),
        ("abc", pd.Series([1, 2, 3])),
        ("012", pd.Series([1, 2, 3])),
        (["(0, 0)", "(0, 1)", "x"], {(0, 1): 2, "x": 3, (0, 0): 1}),
        (["(0, 0)", "(0, 1)", "(1, 1)"], {(0, 1): 2, (1, 1): 3, (0, 0): 1}),
        ("abc", pd.Series([1, 2, 3]).sort_values(ascending=False)),
        ("312", pd.Series([2, 3, 1], [1, 2, 3])),
        ("201", pd.Series([3, 2, 1], pd.Index([2, 1, 0], name="vertex"))),
    ],
)
def test_a_series_or_a_dict_goes_by_its_labels_and_a_default_index_by_position(labels, given):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert named(list(labels)).numbers("beta", given).tolist() == [1, 2, 3]


def test_numbers_that_could_be_labels_or_indices_are_pointed_out():
    with pytest.warns(sq.SIRQSWarning, match="taken as labels"):
        assert named(list("201")).numbers("beta", {0: 2, 1: 3, 2: 1}).tolist() == [1, 2, 3]
    with pytest.warns(sq.SIRQSWarning, match="default index goes by position"):
        assert named(list("201")).numbers("beta", pd.Series([1, 2, 3])).tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "marks", [{"c": True, "a": False}, pd.Series({"a": 0, "b": 0, "c": 1}), np.array([0, 0, 1])]
)
def test_a_yes_or_no_for_each_vertex_is_not_taken_for_a_list(marks):
    with pytest.raises(sq.SettingError, match="spreaders has a yes or no"):
        sq.simulate(named(list("abc")).graph, spreaders=marks)


def test_a_dict_of_scores_is_a_list_of_its_keys():
    g = named(list("abc")).graph
    assert sq.simulate(g, spreaders={"a": 0.0, "c": 0.5}).densities["I"].iloc[0] == 2 / 3


def test_rates_by_label_must_fit_the_network():
    g, rates = named(list("abc")).graph, {"c": 0.3, "a": 0.1, "b": 0.2}

    def recorded(beta):
        return sq.simulate(g, sq.Parameters(beta=beta)).record["settings"]["beta"]["per_vertex"]

    assert recorded(pd.Series(rates, dtype=object)) == [0.1, 0.2, 0.3]
    with pytest.warns(sq.SIRQSWarning, match="1 of 4 values are not used"):
        assert recorded({**rates, "d": 1}) == [0.1, 0.2, 0.3]
    for beta, message in [
        (pd.Series(rates)[:2], "has no value at vertex 'b'"),
        ({"x": 0.1}, "no vertex has the label 'x'"),
        (pd.Series([0.1, 0.2], ["a", "a"]), "several values for 'a'"),
    ]:
        with pytest.raises(sq.SettingError, match=message):
            recorded(beta)
