import pytest

from sirqs_gt.errors import NetworkError
from tests.networks.support import by_label, edges, labels, zipped


def archive(links, nodes):
    return zipped({"edges.csv": links, "nodes.csv": nodes, "gprops.csv": "# prop_name, value\n"})


def test_names_attributes_and_isolated_vertices(load):
    nodes = '# index, name, age, _pos\n0,2,30,"array([1., 2.])"\n1,007,4,\n2,0,5,\n3,1,6,\n'
    data = archive("# source, target, weight\n2,0,0.5\n0,1,1\n", nodes)
    g = load(data, weights="weight", directed=True)
    assert list(by_label(g, "age").items()) == [("2", 30), ("007", 4), ("0", 5), ("1", 6)]
    assert edges(g, "weight") == [("0", "2", 0.5), ("2", "007", 1)]


def test_vertices_without_names_keep_their_index(load):
    assert labels(load(archive("# source, target\n2,1\n", "# index\n0\n1\n2\n"))) == list("012")


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ("# index, name\n0,a\n1,b\n", r"line 3: .*'2', which nodes\.csv does not list"),
        ("# index, name\n0,a\n0,b\n", r"nodes\.csv, line 3: .*second row"),
    ],
)
def test_refusals(nodes, message, load):
    with pytest.raises(NetworkError, match=message):
        load(archive("# source, target\n0,1\n1,2\n", nodes))
