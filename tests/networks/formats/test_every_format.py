import numpy as np
import pytest
from scipy.io import savemat

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import reading_of
from tests.networks.support import BANNER, by_label, edges, labels, pairs, saved

# Each holds a - b with weight 0.5, b - c with weight 1, and d alone.
WEIGHTED = [
    ("matrix", ",a,b,c,d\na,0,.5,0,0\nb,.5,0,1,0\nc,0,1,0,0\nd,0,0,0,0\n"),
    ("matrix", "who;d;c;b;a\na;;;0,5;\nb;;1;;0,5\nc;;;1;\nd;;;;\n"),
    ("matrix", "a b c d\na 0 .5 0 0\nb .5 0 1 0\nc 0 1 0 0\nd 0 0 0 0\n"),
    ("matrix", "a,b,c,d\n0,.5,0,0\n.5,0,1,0\n0,1,0,0\n0,0,0,0\n"),
    ("matrix", "a,0,.5,0,0,\nb,.5,0,1,0,\nc,0,1,0,0,\nd,0,0,0,0,\n"),
    ("pajek", '*Vertices 4\n1 a\n2 "b"\n3 c .1 .2 box\n4 d\n*Edges\n1 2 0.5 c Blue\n2 3 c Red\n'),
    ("pajek", "*vertices 4\n1 a\n2 b\n3 c\n4 d\n*Matrix\n0 .5 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n"),
    (
        "gml",
        'Creator "x"\ngraph[edge[source 1 target 2 weight .5]edge[source 2 target 3 weight 1]\n'
        'node[id 1 label "a"] node[id 2 label "&#98;"] node[id 3 label "c"] node[id 4 label "d"]]',
    ),
    (
        "dot",
        '/* x */ strict graph "g" { rankdir=LR; edge [weight=1];'
        ' a:n -- b [weight=".5"] b -- {c} d }',
    ),
    (
        "graphml",
        '\n<?xml version="1.0"?><graphml><key id="w" for="edge" attr.name="weight" '
        'attr.type="double"><default>1</default></key><graph edgedefault="undirected">'
        '<node id="a"/><node id="b"/><node id="c"><graph><node id="d"/></graph></node>'
        '<edge source="a" target="b"><data key="w">0x1p-1</data></edge>'
        '<edge source="b" target="c"/></graph></graphml>',
    ),
    (
        "gexf",
        '<gexf><graph><nodes><node id="0" label="a"/><node id="1" label="b"/><node id="c"/>'
        '<node id="3" label="d"/></nodes><edges><edge source="0" target="1" weight="0.5"/>'
        '<edge source="1" target="c"/></edges></graph></gexf>',
    ),
]


@pytest.mark.parametrize(("kind", "text"), WEIGHTED, ids=[kind for kind, _ in WEIGHTED])
def test_format_is_recognised_by_content(kind, text, load):
    g = load(text, name="misleading.csv", weights="weight")
    assert reading_of(g).format == kind
    assert labels(g) == ["a", "b", "c", "d"]
    assert edges(g, "weight") == [("a", "b", 0.5), ("b", "c", 1.0)]


@pytest.mark.parametrize(
    "content",
    [
        BANNER + "3 3 2\n1 2\n3 2\n",
        "%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n1\n0\n1\n0\n0\n0\n",
        ",1,2,3\n1,0,1,0\n2,0,0,0\n3,0,1,0\n",
        "*Vertices 3\n*Arcs\n1 2\n*Arcslist\n3 2\n",
        "digraph { {1 3} -> 2 }",
        "graph [ directed 1 node [id 1] node [id 2] node [id 3] edge [source 1 target 2] "
        "edge [source 3 target 2] ]",
        saved(savemat, {"A": np.array([[0, 1, 0], [0, 0, 0], [0, 1, 0]])}),
    ],
    ids=["mtx", "dense mtx", "matrix", "pajek", "dot", "gml", "mat"],
)
def test_direction_is_kept_on_request(content, load):
    assert edges(load(content, directed=True)) == pairs("1-2 3-2")
    assert reading_of(load(content)).direction_dropped


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BANNER + "3 3 2\n1 2\n", "line 3: .*1 of the 2 entries.*cut short"),
        (BANNER + "3 3 1\n1 2\n2 3\n", "line 4: .*more entries"),
        (BANNER + "3 3 2\n1 2\n0 3\n", "line 4: the index '0'"),
        (BANNER + "3 3 1\n1 x\n", "line 3: the index 'x'"),
        (BANNER + "3 4 1\n1 2\n", "line 2: .*square"),
        (BANNER + "1 2\n", "--format edgelist"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "line 3: .*cut short"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 0\n", "3 rows and 4 columns"),
        (",a,b\na,0,yes\nb,1,0\n", "line 2: .*'yes'"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nx,0,1,0\n", "not both"),
        ("a,b,c,who\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", "only 0 and 1"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not a vertex"),
        ("*Vertices 2\n*Edges\n1 2\n1", "line 4: .*cut short"),
        ('*Vertices 2\n1 "a"\n2 "b', "line 3: a quote"),
        ('*Vertices 3\n1 "a"\n', "line 2: .*cut short"),
        ("*Vertices 1\n1 Ida Moss\n*Edges\n", "line 2: .*double quotes"),
        ("*Vertices 2\n*Matrix\n0 1\n", "cut short"),
        ("*Vertices 1\n*Edges\n*Vertices 2\n", "line 3: a second network"),
        ("graph [\n node [ id 1 ]\n", "line 2: .*cut short"),
        ("graph [\n node [ id 1 ]\n node [ id 1 ] ]", "line 3: .*declared twice"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ] ]", "line 3: .*'2'.*not declared"),
        ("graph [ node [ id 1 ]\n edge [ source 1 ] ]", "line 2: .*lacks"),
        ("graph [ ]", "no vertices"),
        ("graph {\n a -- b\n c --", "line 3: .*cut short"),
        ("graph {\n a -> b }", "line 2: '--' should stand"),
        ('<graphml><graph>\n<node id="a"/>', "line 2: .*cut short"),
        ('<graphml><graph>\n<node id="a"></graph></graphml>', "line 2: .*mismatched tag"),
        ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ('<gexf><graph>\n<edge source="a" target="b"/></graph></gexf>', "line 2: .*not declared"),
        ('<?xml version="1.0"?><svg/>', "'svg'"),
    ],
)
def test_refusals_name_their_cause(text, message, load):
    with pytest.raises(NetworkError, match=message):
        load(text)


@pytest.mark.parametrize("fmt", ["gt", "graphml", "gml", "dot"])
def test_vertex_attributes_as_graph_tool_writes_them(fmt, load):
    g = graph_tool.Graph(directed=False)
    g.add_edge(0, 1)
    g.vp["name"] = g.new_vp("string", vals=['say "hi" twice', "Zoë"])
    g.vp["age"] = g.new_vp("int", vals=[30, 4])
    g.vp["mu"] = g.new_vp("double", vals=[0.25, 0.5])
    g.vp["verified"] = g.new_vp("bool", vals=[False, True])
    back = load(saved(g.save, fmt=fmt))
    for key in g.vp:
        assert by_label(back, key) == by_label(g, key)
