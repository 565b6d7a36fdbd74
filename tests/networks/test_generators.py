import networkx as nx
import numpy as np
import pytest
from scipy import stats

from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import load_network, reading_of
from sirqs_gt.networks.generators import _pairs_numbered, generate


def edges_of(text):
    return generate(text)[0].edges


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("ba:n=500,m=6", 6 * 494),
        ("ba:n=2,m=1", 1),
        ("ba:n=30,m=28", 56),
        ("ws:n=500,k=6,p=0.3", 1500),
        ("ws:n=8,k=6,p=1", 24),
        ("ws:n=7,k=6,p=1", 21),
        ("er:n=40,p=1", 780),
        ("er:n=40,p=0", 0),
        ("er:n=1e3,p=1e-300", 0),
        ("er:n=1,p=0.5", 0),
    ],
)
def test_graphs_are_simple(text, count):
    found = load_network(f"{text},seed=0").get_edges().tolist()
    assert len(found) == len({frozenset(edge) for edge in found if edge[0] != edge[1]}) == count


@pytest.mark.parametrize("text", ["ba:m=2, n=99", "WS:n=99,k=4,p=.5", "er:n=99,p=0.1"])
def test_a_drawn_seed_is_recorded(text):
    g = load_network(text)
    assert np.array_equal(load_network(reading_of(g).source).get_edges(), g.get_edges())
    assert not np.array_equal(edges_of(f"{text},seed=0"), edges_of(f"{text},seed=1"))


@pytest.mark.parametrize(
    ("text", "peer"),
    [
        ("ba:n=12,m=3", lambda seed: nx.barabasi_albert_graph(12, 3, seed=seed)),
        ("ws:n=12,k=4,p=0.4", lambda seed: nx.watts_strogatz_graph(12, 4, 0.4, seed=seed)),
        ("er:n=12,p=0.3", lambda seed: nx.gnp_random_graph(12, 0.3, seed=seed)),
    ],
)
def test_each_pair_is_joined_as_often_as_in_networkx(text, peer):
    runs = 2000
    ours, theirs = np.zeros((2, 12, 12))
    for seed in range(runs):
        np.add.at(ours, tuple(np.sort(edges_of(f"{text},seed={seed}")).T), 1)
        np.add.at(theirs, tuple(np.sort(np.array(peer(seed).edges).reshape(-1, 2)).T), 1)
    share = (ours + theirs) / (2 * runs)
    assert (np.abs(ours - theirs) <= 4 * np.sqrt(2 * runs * share * (1 - share))).all()


def test_degrees_follow_the_power_law():
    degrees = np.bincount(edges_of("ba:n=200000,m=3,seed=1").ravel())
    k = np.arange(3, 12)
    assert np.bincount(degrees)[k] / 200000 == pytest.approx(24 / (k * (k + 1) * (k + 2)), rel=0.05)


def test_number_of_random_edges_is_binomial():
    count = len(edges_of("er:n=100000,p=0.0001,seed=1"))
    assert stats.binomtest(count, 100000 * 99999 // 2, 0.0001).pvalue > 0.001


def test_pairs_are_numbered_exactly_at_the_largest_size():
    v = 2**31 - 2
    first = v * (v - 1) // 2
    assert _pairs_numbered(np.array([first - 1, first])).tolist() == [[v - 2, v - 1], [0, v]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ba", "lacks n and m"),
        ("ba:n=10,k=2", "no parameter 'k'"),
        ("ba:n=10,m=2,m=3", "twice"),
        ("ba:n=10,m=10", "below n"),
        ("ba:n=10.5,m=2", "whole number"),
        ("ba:n=10,m=2,seed=-1", "whole number"),
        ("ws:n=10,k=3,p=0.1", "even"),
        ("er:n=10,p=nan", "probability"),
        ("er:n=0,p=1", "n must be from 1"),
        ("er:n=1e9,p=0.5", "GB"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(NetworkError, match=message):
        load_network(text)
