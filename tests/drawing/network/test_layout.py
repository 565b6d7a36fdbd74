import graph_tool
import numpy as np
import pytest
from graph_tool import Graph, GraphView
from graph_tool.generation import lattice, random_graph
from scipy.spatial.distance import pdist

import sirqs_gt as sq
from sirqs_gt.drawing import layout
from sirqs_gt.drawing.network.simple_graph import points_of


def graph_of(count, edges=(), directed=False):
    g = Graph(directed=directed)
    g.add_vertex(count)
    g.add_edge_list(edges)
    return g


def test_a_seed_fixes_the_layout_even_if_it_is_0(karate):
    first, again, other = (points_of(layout(karate, seed=seed)) for seed in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_graph_tools_generator_goes_on_as_if_nothing_was_laid_out(karate):
    edges = []
    for interrupted in (False, True):
        graph_tool.seed_rng(5)
        if interrupted:
            layout(karate, seed=1)
        edges.append(random_graph(30, lambda: 3, directed=False).get_edges())
    assert np.array_equal(*edges)


def test_a_view_is_laid_out_like_its_pruned_copy(karate):
    view = GraphView(karate, vfilt=np.arange(34) % 5 > 0)
    copy = graph_of(view.num_vertices(), np.searchsorted(view.get_vertices(), view.get_edges()))
    assert np.array_equal(points_of(layout(view, seed=2)), points_of(layout(copy, seed=2)))


@pytest.mark.parametrize(
    "g",
    [
        graph_of(2),
        graph_of(40),
        graph_of(2, [(0, 1), (1, 0), (1, 1)]),
        graph_of(30, [(0, leaf) for leaf in range(1, 30)]),
        graph_of(30, [(at, at + 1) for at in range(29)]),
        graph_of(8, [(a, b) for a in range(8) for b in range(a)]),
        graph_of(9, [(0, 1), (1, 2), (2, 0), (2, 3), (4, 5)], directed=True),
    ],
    ids=["pair", "no edges", "loops", "star", "path", "clique", "pieces"],
)
def test_no_two_vertices_touch(g):
    assert pdist(points_of(layout(g, seed=0))).min() > 0.3


def test_a_lattice_is_unfolded():
    g = lattice([15, 15])
    distances = pdist(points_of(layout(g, seed=0)))
    assert np.corrcoef(distances, pdist(np.indices((15, 15)).reshape(2, -1).T))[0, 1] > 0.97


def test_small_components_do_not_squeeze_the_large_one():
    g = Graph(sq.load_network("football"))
    g.add_vertex(40)
    points = points_of(layout(g, seed=0))
    assert np.ptp(points[:115], axis=0).prod() > 0.65 * np.ptp(points, axis=0).prod()
    assert points[115:, 1].max() < points[:115, 1].min()


def test_a_forest_grows_outwards():
    g = graph_of(8, [(0, 2), (0, 3), (1, 4), (4, 5), (4, 6), (6, 7)], directed=True)
    radii = np.linalg.norm(points_of(layout(g, seed=0)), axis=1)
    sources, targets = g.get_edges().T
    assert (radii[targets] > radii[sources]).all()
