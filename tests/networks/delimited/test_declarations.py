import pytest

from sirqs_gt.errors import SIRQSWarning
from tests.networks.support import edges, labels


def test_konect_keeps_declared_vertices(load):
    assert labels(load("% sym unweighted\n% 1 4 4\n1 3\n")) == ["1", "2", "3", "4"]


@pytest.mark.parametrize("sizes", ["% 2 2 2\n", ""])
def test_konect_keeps_the_two_sides_apart(sizes, load):
    g = load(f"% bip unweighted\n{sizes}1 1\n2 1\n1 2\n")
    assert edges(g) == [("left 1", "right 1"), ("left 1", "right 2"), ("left 2", "right 1")]


def test_vertices_that_are_counted_but_not_named_are_not_invented(load):
    with pytest.warns(SIRQSWarning, match="2 vertices more"):
        assert labels(load("# Nodes: 4 Edges: 1\n7 9\n")) == ["7", "9"]
