import networkx as nx
import numpy as np
import pytest
from graph_tool import Graph, GraphView, load_graph

import sirqs_gt as sq
from sirqs_gt.drawing import export_graph, layout
from tests.graphs import graph_of


@pytest.fixture
def path_graph():
    g = Graph(directed=False)
    g.add_edge_list([(0, 1), (1, 2)])
    return g


@pytest.mark.parametrize("suffix", ["gt", "graphml"])
def test_a_views_state_comes_back_exactly(karate, tmp_path, suffix):
    view = GraphView(karate, vfilt=np.arange(34) % 4 > 0)
    del view.vp["pos"]
    state = sq.SIRQSState(view, supervisors=5, spreaders=3, seed=1)
    state.iterate_sync(niter=3)
    before, pos = set(view.properties), layout(view, seed=0)
    g = sq.load_network(export_graph(state, tmp_path / f"state.{suffix}", pos=pos))
    assert set(view.properties) == before
    assert (g.num_vertices(), g.num_edges()) == (view.num_vertices(), view.num_edges())
    for vertex in g.vertices():
        old = int(g.vp["name"][vertex])
        assert g.vp["p_I"][vertex] == state.probability("I")[old]
        assert g.vp["state"][vertex] == "SIRQ"[state.get_state()[old]]
        assert g.vp["supervisors"][vertex] == state.occupancy[old]
        assert g.vp["confrontation"][vertex] == state.confrontation[old]
        assert [g.vp["x"][vertex], g.vp["y"][vertex]] == list(pos[old])


def test_graphml_is_plain_enough_for_other_programs(path_graph, tmp_path):
    g = path_graph
    g.vp["name"] = g.new_vp("string", vals=["<a&b>", "Zoë", "=1"])
    g.vp["small"] = g.new_vp("int16_t", vals=[1, 2, 3])
    g.ep["list"] = g.new_ep("vector<int>", val=[1, 2])
    g.gp["sizes"] = g.new_gp("vector<int>", val=[3, 4])
    result = sq.simulate(g, seed=1)
    read = nx.read_graphml(export_graph(result, tmp_path / "result.graphml"))
    assert [label for _, label in read.nodes(data="label")] == ["<a&b>", "Zoë", "=1"]
    assert [chance for _, chance in read.nodes(data="p_R")] == list(result.vertices["R"])
    assert (read.nodes["n2"]["small"], read.edges["n0", "n1"]["list"]) == (3, "1, 2")
    assert read.graph["sizes"] == "3, 4"


def test_own_properties_make_way_and_objects_are_dropped(path_graph, tmp_path):
    g = path_graph
    g.vp["state"] = g.new_vp("string", val="Ohio")
    g.vp["thing"] = g.new_vp("object")
    with pytest.warns(sq.SIRQSWarning) as caught:
        path = export_graph(sq.SIRQSState(g, seed=1), tmp_path / "state.gt")
    read = sq.load_network(path)
    assert len(caught) == 2
    assert (read.vp["original_state"][0], g.vp["state"][0]) == ("Ohio", "Ohio")
    assert b"thing" not in path.read_bytes()


def test_what_cannot_be_exported_is_refused(path_graph, tmp_path):
    path_graph.vp["name"] = path_graph.new_vp("string", vals=["a", "b\x07", "c"])
    state = sq.SIRQSState(path_graph, seed=1)
    with pytest.raises(sq.SettingError, match=r"control character.*\.gt"):
        export_graph(state, tmp_path / "state.graphml")
    with pytest.raises(sq.SettingError, match=r"\.gt or \.graphml"):
        export_graph(state, tmp_path / "state.gexf")
    with pytest.raises(sq.SettingError, match="SIRQSState or a Result"):
        export_graph(path_graph, tmp_path / "state.gt")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["gt", "graphml"])
def test_a_reversed_and_filtered_view_keeps_its_arrows_and_values(kind, tmp_path):
    g = graph_of(
        4, [(0, 1), (2, 1), (3, 2)], directed=True, w=[0.1, 0.2, 0.3], note=["x", "y", "z"]
    )
    view = GraphView(g, vfilt=np.arange(4) > 0, reversed=True)
    back = load_graph(str(export_graph(sq.SIRQSState(view), tmp_path / f"view.{kind}")))
    edges = [
        (back.vp.name[e.source()], back.vp.name[e.target()], back.ep.w[e], back.ep.note[e])
        for e in back.edges()
    ]
    assert sorted(edges) == [("1", "2", 0.2, "y"), ("2", "3", 0.3, "z")]
