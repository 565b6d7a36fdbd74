import json

import networkx as nx
import pytest

from sirqs_gt.errors import NetworkError
from tests.networks.support import by_label, edges, labels, pairs

NAMED = [{"name": "a"}, {"name": "b"}, {"name": "c"}]
WITH_IDS = [{"id": "a"}, {"id": "b"}, {"id": "c"}]


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": WITH_IDS, "edges": [{"source": "c", "target": "a"}]},
        {"nodes": WITH_IDS, "links": [{"source": 2, "target": 0}]},
        {"nodes": NAMED, "links": [{"source": 2, "target": 0}]},
        {"nodes": NAMED, "links": [{"source": "c", "target": "a"}]},
        {"nodes": WITH_IDS, "links": [{"source": {"id": "c", "x": 1}, "target": {"id": "a"}}]},
        {"nodes": NAMED, "links": [{"source": {"index": 2}, "target": {"index": 0}}]},
        {"nodes": list("abc"), "edges": [["c", "a"]]},
        {
            "nodes": [{"id": 2, "label": "a"}, {"id": 1, "label": "b"}, {"id": 0, "label": "c"}],
            "edges": [{"from": 0, "to": 2}],
        },
    ],
)
def test_ways_to_name_the_ends(document, load):
    g = load(json.dumps(document, indent=1), directed=True)
    assert (labels(g), edges(g)) == (["a", "b", "c"], pairs("c-a"))


def test_attributes_and_tuples_as_networkx_writes_them(load):
    graph = nx.Graph([((0, 1), "x", {"weight": 0.5})])
    nx.set_node_attributes(graph, 3, "age")
    text = json.dumps(nx.node_link_data(graph))
    g = load(text, weights="weight")
    assert edges(g, "weight") == [("(0, 1)", "x", 0.5)]
    assert by_label(g, "age") == {"(0, 1)": 3, "x": 3}
    with pytest.raises(NetworkError, match="undirected"):
        load(text, directed=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"nodes": [],\n"links": [', "line 2: .*cut short"),
        ('{"nodes": [], "links": []}', "no vertices"),
        ('{"nodes": [{"name": 1}, {"name": 0}], "links": [[0, 1]]}', "positions or their 'name'"),
        ('{"elements": {}}', "only the node-link form"),
        ('{"nodes": [1, 2], "links": [[1, 2], [1, 0]]}', "link 2: .*'0', which is not declared"),
        ('{"nodes": ["a"], "links": [{"source": "a"}]}', "link 1: .*lacks"),
        ('{"nodes": ["a", "a"], "links": []}', "node 2: .*declared twice"),
        ('{"nodes": [{"id": "a"}, {}], "links": []}', "node 2: .*no id"),
        ('{"nodes": ["\\ud800"], "links": []}', "half a character"),
    ],
)
def test_refusals(text, message, load):
    with pytest.raises(NetworkError, match=message):
        load(text)


@pytest.mark.parametrize("key", ["name", "Id", "node_id"])
@pytest.mark.parametrize("last", [0, 4])
def test_numbers_under_another_key_are_no_positions(key, last, load):
    graph = nx.Graph([(3, 1), (1, 2), (2, last)])
    text = json.dumps(nx.node_link_data(graph)).replace('"id"', f'"{key}"')
    assert edges(load(text)) == sorted(tuple(sorted(map(str, edge))) for edge in graph.edges)


@pytest.mark.parametrize("key", ["node", "Id", "Key"])
@pytest.mark.parametrize("link", [["ida", "omar"], [0, 1]])
def test_a_key_that_no_link_names_is_an_attribute(key, link, load):
    nodes = [{"name": "ida", key: 17}, {"name": "omar", key: 4}]
    assert edges(load(json.dumps({"nodes": nodes, "links": [link]}))) == [("ida", "omar")]
