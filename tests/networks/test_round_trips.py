"""Random graphs with awkward labels, written by other libraries and read back."""

import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite, savemat

from sirqs_gt.common.tables import write_table
from sirqs_gt.common.text import printable
from sirqs_gt.errors import SIRQSError
from sirqs_gt.networks import describe_network, load_network
from tests.labels import AWKWARD, ONE_LINE, sharing_a_folder
from tests.networks.support import edges, labels


@st.composite
def graphs(draw, names):
    nodes = draw(st.lists(names, min_size=2, max_size=6, unique=True))
    graph = nx.empty_graph(nodes)
    for u, v in [
        nodes[:2],
        *draw(st.lists(st.permutations(nodes).map(lambda p: p[:2]), max_size=6)),
    ]:
        graph.add_edge(u, v, weight=draw(st.floats(1e-9, 1)))
    return graph


def weighted(graph):
    return sorted((*sorted([u, v]), weight) for u, v, weight in graph.edges(data="weight"))


def by_graph_tool(fmt):
    return lambda graph, path: load_network(graph, weights="weight").save(str(path), fmt=fmt)


def write_dot(graph, path):
    name = {node: '"' + node.replace('"', '\\"') + '"' for node in graph}
    links = [f"{name[u]} -- {name[v]} [weight={w!r}]" for u, v, w in graph.edges(data="weight")]
    path.write_text("graph {\n" + ";\n".join([*name.values(), *links]) + "\n}\n", encoding="utf-8")


def write_pajek(graph, path):
    number = {node: at for at, node in enumerate(graph, start=1)}
    lines = [
        f"*Vertices {len(graph)}",
        *(f'{at} "{node}"' for node, at in number.items()),
        "*Edges",
    ]
    lines += [f"{number[u]} {number[v]} {w!r}" for u, v, w in graph.edges(data="weight")]
    path.write_text("\n".join(lines), encoding="utf-8")


def write_matrix(graph, path):
    frame = nx.to_pandas_adjacency(graph)
    write_table(frame.rename_axis("").reset_index(), path)


def write_edges(graph, path):
    graph.remove_nodes_from(list(nx.isolates(graph)))
    write_table(nx.to_pandas_edgelist(graph), path)


WRITERS = {
    "gt": (by_graph_tool("gt"), AWKWARD),
    "graphml": (nx.write_graphml, AWKWARD),
    "gexf": (nx.write_gexf, AWKWARD),
    "gml": (nx.write_gml, ONE_LINE | st.just('a "b"\n')),
    "dot": (write_dot, ONE_LINE | st.just('a "b"\n')),
    "pajek": (write_pajek, ONE_LINE),
    "json": (lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))), AWKWARD),
    "matrix": (write_matrix, AWKWARD),
    "edgelist": (write_edges, AWKWARD),
}


MATRIX_WRITERS = {
    "mtx": lambda out, matrix: mmwrite(out, matrix, precision=17),
    "mat": lambda out, matrix: savemat(out, {"A": matrix, "S": {"B": np.ones((2, 3))}}),
}


@pytest.mark.parametrize("kind", WRITERS)
@sharing_a_folder
@given(data=st.data())
def test_labelled_formats(kind, data, tmp_path):
    save, names = WRITERS[kind]
    graph = data.draw(graphs(names))
    save(graph, tmp_path / "network")
    g = load_network(tmp_path / "network", weights="weight")
    assert sorted(labels(g)) == sorted(graph)
    assert edges(g, "weight") == weighted(graph)


@pytest.mark.parametrize("kind", MATRIX_WRITERS)
@sharing_a_folder
@given(graph=graphs(st.integers()))
def test_numbered_formats(kind, graph, load):
    graph = nx.relabel_nodes(graph, {node: str(at) for at, node in enumerate(graph, start=1)})
    out = io.BytesIO()
    MATRIX_WRITERS[kind](out, sparse.csc_matrix(nx.to_numpy_array(graph)))
    g = load(out.getvalue(), weights="weight")
    assert (labels(g), edges(g, "weight")) == (list(graph), weighted(graph))


CASES = [
    "catalogue.csv.zip",
    "friends.csv.zst",
    "metis.graph",
    "networkx.adjlist",
    "survey.xlsx",
    "trivial.tgf",
    "units-row.csv",
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(data) + 1)
        match rng.integers(5):
            case 0:
                del data[at:]
            case 1:
                del data[at : at + rng.integers(1, 12)]
            case 2:
                data[at:at] = data[rng.integers(len(data) + 1) :][: rng.integers(1, 30)]
            case 3:
                data[at : at + 1] = rng.bytes(1)
            case _:
                data[at : at + 1] = bytes([rng.choice(list(b'"\n ,;\t#%-09[]{}<>*\x0e'))])
    return bytes(data)


@pytest.mark.parametrize("kind", [*WRITERS, *MATRIX_WRITERS, "konect", *CASES])
def test_damaged_files_raise_only_our_errors(kind, load, tmp_path):
    graph, path = nx.Graph(), tmp_path / "whole"
    graph.add_weighted_edges_from([("Zoë", "Moss, Ida", 0.5), ("Zoë", "7", 1.0), ("7", "x", 0.25)])
    if kind in WRITERS:
        WRITERS[kind][0](graph, path)
    elif kind in MATRIX_WRITERS:
        with path.open("wb") as out:
            MATRIX_WRITERS[kind](out, sparse.csc_matrix(nx.to_numpy_array(graph)))
    elif kind in CASES:
        path = Path(__file__).with_name("cases") / kind
    else:
        path.write_text("% asym positive\n% 3 4 4\n1 2 1 10\n2 3 1 20\n3 4 1 30\n")
    rng = np.random.default_rng(1)
    refusals = []
    for trial in range(250):
        try:
            describe_network(
                load(damaged(path.read_bytes(), rng), weights="weight" if trial % 2 else None)
            )
        except SIRQSError as error:
            refusals.append(str(error))
    assert len(refusals) > 50
    assert refusals == list(map(printable, refusals))
