import pytest

from sirqs_gt.errors import SIRQSWarning
from tests.networks.support import edges, labels, pairs


def test_pajek_relations_are_layers_and_edges_go_both_ways(load):
    text = '*Vertices 3\n*Edges :1 "kin"\n1 2\n*Arcs :2 "advice"\n1 2\n'
    text += "*Partition p\n*Vertices 3\n1\n1\n2\n"
    g = load(text, layers="relation", directed=True)
    assert edges(g, "layer") == [("1", "2", "advice"), ("1", "2", "kin"), ("2", "1", "kin")]
    assert g.num_vertices() == 3


def test_pajek_two_mode_matrix(load):
    g = load("*Vertices 3 1\n*Matrix\n0 1\n")
    assert (edges(g), list(g.vp["mode"])) == (pairs("1-3"), [1, 2, 2])


def test_vertices_that_share_a_label_stay_apart(load):
    with pytest.warns(SIRQSWarning, match="shared label"):
        g = load("*Vertices 4\n1 Li\n2 Li\n3 Wu\n*Edges\n1 2\n")
    assert labels(g) == ["Li (1)", "Li (2)", "Wu", "4"]
