import networkx as nx
import pytest

from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import reading_of
from tests.networks.support import edges, pairs


@pytest.mark.parametrize("graph", [nx.cycle_graph(5), nx.gnm_random_graph(40, 20, seed=1)])
def test_it_is_recognised_by_content(graph, load):
    rows = [" ".join(str(other + 1) for other in graph[vertex]) for vertex in graph]
    g = load("\n".join(["% a mesh", f"{len(graph)} {graph.size()}", *rows]))
    assert (reading_of(g).format, g.num_vertices()) == ("metis", len(graph))
    assert edges(g) == sorted(tuple(sorted([str(u + 1), str(v + 1)])) for u, v in graph.edges)


def test_weights(load):
    g = load("3 2 011\n7 2 4\n8 1 4 3 1\n9 2 1\n", weights="weight", scale_weights=True)
    assert edges(g, "weight") == [("1", "2", 1), ("2", "3", 0.25)]
    assert list(g.vp["weight"]) == [7, 8, 9]


def test_an_edge_list_whose_first_row_could_be_the_counts(load):
    assert edges(load("3 2\n1 2\n1 3\n3 4\n")) == pairs("1-2 1-3 2-3 3-4")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\n", "line 1: .*numbers of vertices"),
        ("4 1\n2\n1\n", "line 1: .*4 vertices, but 2 follow"),
        ("2 2\n2\n1\n", "line 1: .*2 edges, but 1 follow"),
        ("2 1\n2\n3\n", "line 3: .*from 1 to 2"),
        ("3 1\n2\n3\n\n", "line 2: the edge 1 – 2"),
    ],
)
def test_refusals(text, message, load):
    with pytest.raises(NetworkError, match=message):
        load(text, format="metis")
