import json
import pickle

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.networks import load_network, reading_of
from tests.networks.support import EXAMPLES, by_label, edges


def test_the_reading_loads_the_same_graph_from_anywhere(monkeypatch, tmp_path):
    monkeypatch.chdir(EXAMPLES)
    g = load_network(
        "village-edges.csv", columns=(1, 2), weights=3, vertex_table="village-people.csv"
    )
    monkeypatch.chdir(tmp_path)
    record = json.loads(json.dumps(reading_of(g).as_dict()))
    again = load_network(record["source"], **record["options"])
    assert edges(again, "weight") == edges(g, "weight")
    assert by_label(again, "beta") == by_label(g, "beta")
    assert reading_of(again) == reading_of(g)


def test_the_reading_travels_with_the_graph():
    g = load_network("karate")
    for copy in (g.copy(), pickle.loads(pickle.dumps(g)), graph_tool.GraphView(g)):
        assert reading_of(copy).source == "karate"
    assert reading_of(graph_tool.Graph()) is None
