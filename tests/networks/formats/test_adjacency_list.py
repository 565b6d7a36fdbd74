import networkx as nx
import pytest

from sirqs_gt.errors import NetworkError
from tests.networks.support import edges, labels, pairs, saved


@pytest.mark.parametrize("save", [nx.write_adjlist, nx.write_multiline_adjlist])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_as_networkx_writes_it(save, delimiter, load):
    graph = nx.gnm_random_graph(30, 25, seed=1, directed=True)
    g = load(saved(lambda out: save(graph, out, delimiter=delimiter)), directed=True)
    assert labels(g) == list(map(str, graph))
    assert edges(g) == sorted((str(u), str(v)) for u, v in graph.edges)


def test_attributes_on_several_lines(load):
    graph = nx.Graph([("ida", "#rumor", {"n": 1, "weight": 0.5})])
    g = load(saved(lambda out: nx.write_multiline_adjlist(graph, out)), weights="weight")
    assert edges(g, "weight") == [("#rumor", "ida", 0.5)]


@pytest.mark.parametrize("options", [{"name": "x.adjlist"}, {"format": "adjlist"}])
def test_without_networkx_header(options, load):
    g = load("# friends\na b c\nd\n", **options)
    assert (g.num_vertices(), edges(g)) == (4, pairs("a-b a-c"))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("a b c\nb c\n", "line 4: 'c' has no line.*cut short"),
        ("Ida Moss Omar Reed\nOmar Reed\n", "line 4: .*hold the delimiter"),
        ("a 2\nb {}\n", "line 4: .*cut short"),
        ("a x\nb {}\n", "line 4: .*number of its neighbours"),
    ],
)
def test_refusals(body, message, load):
    with pytest.raises(NetworkError, match=message):
        load("#x.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n" + body)


def test_a_colon_after_the_vertex_is_no_part_of_its_label(load):
    assert edges(load("a: b c\nb: c\n", format="adjlist")) == pairs("a-b a-c b-c")
    assert edges(load("a: b\nb a:\n", format="adjlist")) == pairs("a:-b")


@pytest.mark.parametrize(
    "text",
    [
        "0: [1, 2]\n1: [2]\n3: []\n",
        "{0: {1, 2},\n 1: {2},\n 3: set()}\n",
        "'0': ['1', '2'],\n'1': ['2'],\n'3': [],\n",
        "0: [1 2]\n1: [2]\n3: []\n",
        "0 -> 1 2\n1 -> 2\n3 ->\n",
        "0->1->2\n1->2\n3\n",
        "0 : 1, 2\r\n1 : 2\r\n3 :\r\n",
        "0:1,2\n1:2\n3:\n",
    ],
)
def test_marks_between_a_vertex_and_its_neighbours(text, load):
    g = load(text, format="adjlist")
    assert (labels(g), edges(g)) == (list("0123"), pairs("0-1 0-2 1-2"))
    if text.rstrip(",\n")[-1] in "]}":
        assert edges(load(text)) == edges(g)
    else:
        with pytest.raises(NetworkError, match="--format adjlist"):
            load(text)


def test_names_with_blanks_after_a_colon(load):
    g = load("Ida Moss: Li, Omar Reed\nLi: Ida Moss\n", format="adjlist")
    assert labels(g) == ["Ida Moss", "Li", "Omar Reed"]


@pytest.mark.parametrize("text", ["{0: [1, 2], 1: [0]}", "0 1 2\n1 -> 2\n", "0: [1, 2]\n1: [2,"])
def test_notation_never_becomes_a_label(text, load):
    with pytest.raises(NetworkError, match="list's notation"):
        load(text, format="adjlist")
