import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import describe_network, load_network, reading_of
from tests.networks.support import by_label, edges, labels, pairs

ARCS = [("a", "b", 0.5), ("c", "b", 1.0)]
MATRIX = np.array([[0, 0.5, 0], [0, 0, 0], [0, 1, 0]])


def as_networkx():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([*ARCS, ("a", "b", 0.1)])
    assert (len(graph.nodes), len(graph.edges)) == (3, 3)  # these views are cached in the graph
    return graph


def as_graph_tool():
    g = graph_tool.Graph()
    g.ep["weight"] = g.new_ep("double")
    g.vp["name"] = g.add_edge_list(ARCS, hashed=True, eprops=[g.ep["weight"]])
    return g


@pytest.mark.parametrize(
    "make",
    [
        as_networkx,
        as_graph_tool,
        lambda: igraph.Graph.TupleList(ARCS, directed=True, weights=True),
        lambda: pd.DataFrame(ARCS, columns=["who", "whom", "weight"]),
        lambda: pd.DataFrame(ARCS, columns=["from", "to", "weight"]).iloc[:, ::-1].convert_dtypes(),
        lambda: pd.DataFrame(MATRIX, index=list("abc"), columns=list("abc"))[list("cab")],
    ],
)
def test_labelled_objects(make):
    source = make()
    before = pickle.dumps(source)
    g = load_network(source, weights="weight", directed=True)
    assert edges(g, "weight") == ARCS
    assert reading_of(g).source is None
    assert pickle.dumps(source) == before


@pytest.mark.parametrize(
    "storage", [np.array, sparse.csr_matrix, sparse.coo_array, sparse.lil_matrix]
)
def test_matrices(storage):
    g = load_network(storage(MATRIX), weights="weight", directed=True)
    assert edges(g, "weight") == [("0", "1", 0.5), ("2", "1", 1.0)]


def test_symmetric_matrix_has_no_repeats_to_report():
    reading = reading_of(load_network(MATRIX + MATRIX.T))
    assert (reading.edges, reading.edges_merged, reading.direction_dropped) == (2, 0, False)


def test_view_keeps_values_with_their_vertices_and_edges():
    g = graph_tool.Graph()
    g.add_edge_list([(3, 2), (0, 1), (2, 1), (1, 3)])
    g.ep["w"] = g.new_ep("double")
    g.ep["w"].a = [0.1, 0.2, 0.3, 0.4]
    g.ep["kind"] = g.ep["w"].copy("string")
    g.vp["age"] = g.new_vp("int", vals=[10, 11, 12, 13])
    view = graph_tool.GraphView(g, vfilt=np.array([0, 1, 1, 1], dtype=bool), reversed=True)
    loaded = load_network(view, weights="w", layers="kind", directed=True)
    assert edges(loaded, "weight") == [("1", "2", 0.3), ("2", "3", 0.1), ("3", "1", 0.4)]
    assert [float(layer) for layer in loaded.ep["layer"]] == list(loaded.ep["weight"])
    assert by_label(loaded, "age") == {"1": 11, "2": 12, "3": 13}
    assert describe_network(view)["lambda_max"] == pytest.approx(2)


def test_networkx_attributes():
    graph = nx.Graph([((0, 1), 7)])
    graph.add_node(7, name="ida", age=30, pos=(1, 2), id=2**60 + 1)
    g = load_network(graph)
    assert labels(g) == ["(0, 1)", "7"]
    assert (g.vp["original_name"][1], g.vp["age"][1]) == ("ida", 30)
    assert (list(g.vp["pos"][1]), g.vp["id"][1]) == ([1, 2], str(2**60 + 1))


def test_table_with_large_ids_mixed_types_and_dates():
    frame = pd.DataFrame(
        {"u": [2**60 + 1, 2], "v": ["2", "x"], "t": pd.to_datetime([0, 60], unit="s")}
    )
    assert edges(load_network(frame, times="t"), "time") == [
        (str(2**60 + 1), "2", 0),
        ("2", "x", 60),
    ]


def test_whole_floats_are_integer_labels():
    assert edges(load_network(pd.DataFrame([[1.0, 2.0, 0.5]]), columns="1,2")) == pairs("1-2")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((3, 2)), "square"),
        (np.array([[0, np.nan], [1, 0]]), "nan"),
        (np.eye(2, dtype=complex), "real numbers"),
        (nx.Graph([(1, "1")]), "all '1' as text"),
        (nx.Graph(), "no vertices"),
        (graph_tool.Graph(), "no vertices"),
        (pd.DataFrame(), "two columns"),
        (pd.DataFrame({"source": [], "target": []}), "no vertices"),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}), "row 1: the endpoint is missing"),
        (pd.DataFrame({"a": [2.0**60], "b": [1.0]}), "too large to be exact"),
        (pd.DataFrame([[1, 2], [2, 3]]), "columns="),
        ([(1, 2)], "no network"),
        (None, "no network"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(NetworkError, match=message):
        load_network(source)


@pytest.mark.parametrize(
    ("graph", "components", "largest", "lambda_max"),
    [
        (nx.empty_graph(1), 1, 1, 0),
        (nx.empty_graph(500), 500, 1, 0),
        (nx.complete_bipartite_graph(100, 400), 1, 500, 200),
        (nx.DiGraph([(0, 1), (1, 0), (2, 2)]), 2, 2, 1),
    ],
)
def test_description(graph, components, largest, lambda_max):
    figures = describe_network(load_network(graph, directed=graph.is_directed()))
    assert (figures["components"], figures["largest_component"]) == (components, largest)
    assert figures["lambda_max"] == pytest.approx(lambda_max, rel=1e-10)


@pytest.mark.parametrize("reverse", [False, True])
def test_a_view_that_holds_maps_of_the_graph_beneath(reverse):
    g = graph_tool.Graph()
    g.add_edge_list([(1, 2), (0, 1), (2, 3), (3, 4)])
    view = graph_tool.GraphView(
        g, vfilt=np.arange(5) > 0, efilt=np.array([0, 1, 1, 1], dtype=bool), reversed=reverse
    )
    view.ep["w"] = g.new_ep("double", vals=[0.1, 0.2, 0.3, 0.4])
    view.ep["kind"] = view.ep["w"].copy("string")
    view.vp["name"] = g.new_vp("string", vals=list("abcde"))
    view.vp["age"] = g.new_vp("int16_t", vals=range(5))
    view.vp["pos"] = g.new_vp("vector<double>", vals=[[n, -n] for n in range(5)])
    view.vp["tags"] = g.new_vp("vector<string>", vals=[[letter, "x"] for letter in "abcde"])
    loaded = load_network(view, weights="w", layers="kind", directed=True, largest_component=True)
    arrows = [("d", "c", 0.3), ("e", "d", 0.4)] if reverse else [("c", "d", 0.3), ("d", "e", 0.4)]
    assert edges(loaded, "weight") == arrows
    assert [float(layer) for layer in loaded.ep["layer"]] == list(loaded.ep["weight"])
    assert by_label(loaded, "age") == {"c": 2, "d": 3, "e": 4}
    assert loaded.vp["age"].value_type() == "int16_t"
    assert [list(pos) for pos in loaded.vp["pos"]] == [[2, -2], [3, -3], [4, -4]]
    assert [list(tags) for tags in loaded.vp["tags"]] == [[letter, "x"] for letter in "cde"]


@pytest.mark.parametrize("dtype", [object, "str", "string"])
def test_labels_and_layers_that_differ_after_a_nul(dtype):
    cells = {"source": ["a\0x", "a\0y"], "target": ["b", "b"], "kind": ["k\0x", "k\0y"]}
    g = load_network(pd.DataFrame(cells, dtype=dtype), layers="kind")
    assert edges(g, "layer") == [("a\0x", "b", "k\0x"), ("a\0y", "b", "k\0y")]


@pytest.mark.parametrize("dtype", [None, "string", "category"])
def test_gaps_among_strings(dtype):
    frame = pd.DataFrame({"name": ["a", "b"], "club": ["x", None]}, dtype=dtype)
    assert by_label(load_network(nx.Graph(["ab"]), vertex_table=frame), "club") == {
        "a": "x",
        "b": "",
    }
    with pytest.raises(NetworkError, match="row 1: the endpoint is missing"):
        load_network(frame)
