import json
import pickle

import pandas as pd
import pytest

from sirqs_gt.compat import graph_tool
from sirqs_gt.errors import NetworkError, SettingError, SIRQSWarning
from sirqs_gt.networks import describe_network, load_network, reading_of
from tests.networks.support import EXAMPLES, by_label, edges, labels, pairs

CALLS = "when,source,target,how,w\n1,a,b,call,0.2\n1,b,a,call,0.6\n2,a,b,text,0.4\n2,c,c,text,9\n"
FRIENDS = "a,b\nb,c\nx,y\n"


def test_weights_are_used_only_when_asked_for(load):
    g = load(CALLS)
    assert (list(g.ep.keys()), list(g.gp.keys())) == ([], ["sirqs_reading"])
    assert reading_of(g).columns_not_used == ["when", "how", "w"]


def test_repeated_edges_keep_the_largest_weight(load):
    g = load(CALLS, weights="W")
    assert (edges(g, "weight"), g.gp["sirqs_weights"]) == ([("a", "b", 0.6)], "weight")
    assert "2 repeated edges merged, keeping the largest weight" in reading_of(g).summary()


def test_one_edge_for_each_direction(load):
    assert edges(load(CALLS, weights=5, directed=True), "weight") == [
        ("a", "b", 0.4),
        ("b", "a", 0.6),
    ]


def test_one_edge_for_each_layer_and_time(load):
    g = load(CALLS, weights="w", layers="how", times="when")
    assert edges(g, "layer", "time", "weight") == [
        ("a", "b", "call", 1, 0.6),
        ("a", "b", "text", 2, 0.4),
    ]
    assert (g.gp["sirqs_layers"], g.gp["sirqs_times"]) == ("layer", "time")


def test_dates_become_seconds(load):
    text = "a,b,1970-01-02\na,b,1970-01-02T02:00:00+02:00\nb,c,1970/01/01 00:01\n"
    assert edges(load(text, times="3"), "time") == [("a", "b", 86400), ("b", "c", 60)]


def test_points_among_decimal_commas_are_refused(load):
    with pytest.raises(NetworkError, match="decimals or thousands"):
        load("a;b;0,5\nb;c;1.000\n", weights=3)


def test_what_was_asked_of_an_earlier_reading_is_forgotten(load, tmp_path):
    load(CALLS, weights="w", layers="how").save(str(tmp_path / "saved.gt"))
    g = load_network(tmp_path / "saved.gt", layers="layer")
    assert sorted(g.gp.keys()) == ["sirqs_layers", "sirqs_reading"]
    assert edges(g, "layer") == [("a", "b", "call"), ("a", "b", "text")]


@pytest.mark.parametrize(
    ("cell", "options", "message"),
    [
        ("37", {"weights": "v"}, "line 3: the weight 37 is not a probability.*--scale-weights"),
        ("0", {"weights": "v"}, "line 3: the weight 0 is not above 0"),
        ("-2", {"weights": "v", "scale_weights": True}, "line 3: the weight -2"),
        ("nan", {"weights": "v"}, "line 3: the weight 'nan' is not a number"),
        ("", {"weights": "v"}, "line 3: the weight is missing"),
        ("1,234", {"weights": "v", "scale_weights": True}, "line 3: .*decimals or thousands"),
        ("01/02/2024", {"times": "v"}, "line 3: the time '01/02/2024'"),
        ("", {"layers": "v"}, "line 3: the layer is missing"),
        ("1", {"weights": "vv"}, "no column 'vv' for --weights. Did you mean 'v'"),
        ("1", {"weights": "4"}, "no column '4'"),
        ("1", {"weights": "target"}, "holds endpoints"),
        ("1", {"columns": "1,source"}, "twice"),
    ],
)
def test_bad_values(cell, options, message, load):
    with pytest.raises(NetworkError, match=message):
        load(f"source;target;v\na;b;1\nb;c;{cell}\n", **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale_weights": True}, "--weights"),
        ({"format": "graphlm"}, "Did you mean 'graphml'"),
        ({"columns": "a"}, "two endpoint columns"),
        ({"weights": True}, "column's name"),
        ({"header": "no"}, "True or False"),
        ({"delimiter": "ab"}, "punctuation"),
        ({"encoding": "zlib"}, "not a text encoding"),
        ({"vertex_table": 3}, "path or a DataFrame"),
    ],
)
def test_bad_options(options, message, load):
    with pytest.raises(SettingError, match=message):
        load(FRIENDS, **options)


@pytest.mark.parametrize("option", [{"header": False}, {"delimiter": ","}, {"columns": "1,2"}])
def test_an_option_without_meaning_is_refused(option, write):
    for source in ("karate", "er:n=3,p=1", write("graph { a }"), load_network("karate")):
        with pytest.raises(SettingError, match=f"--{next(iter(option))} has no meaning"):
            load_network(source, **option)


def test_what_a_source_lacks_is_refused(write):
    for source in ("karate", "er:n=3,p=1", write("% sym unweighted\n1 2\n")):
        with pytest.raises(NetworkError, match="undirected"):
            load_network(source, directed=True)
        with pytest.raises(NetworkError, match="--weights"):
            load_network(source, weights="weight")


def test_largest_component_keeps_labels_and_values(load):
    text = "x,y,0.1\na,b,0.2\nc,b,0.3\n"
    g = load(text, largest_component=True, weights=3, directed=True)
    assert edges(g, "weight") == [("a", "b", 0.2), ("c", "b", 0.3)]
    assert g.num_vertices(ignore_filter=True) == 3
    assert (reading_of(g).vertices_dropped, g.gp["sirqs_weights"]) == (2, "weight")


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


def test_description_of_layers_and_times():
    path = EXAMPLES / "village-contacts.csv"
    figures = json.loads(
        json.dumps(describe_network(load_network(path, layers="channel", times="time")))
    )
    table = pd.read_csv(path)
    assert figures["layer_edges"] == table["channel"].value_counts().to_dict()
    assert figures["time_stamps"] == table["time"].nunique()
    assert figures["lambda_max"] == describe_network(load_network(path))["lambda_max"]


class TestVertexTable:
    def test_columns_are_typed(self, load, write):
        table = "who;age;mu;zip;club\nc;3;0,5;007;x\nb;2;;010;y\na;1;1;020;z\nx;9;1;1;z\n"
        g = load(FRIENDS, vertex_table=write(table, "people"), largest_component=True)
        kinds = [g.vp[key].value_type() for key in ("age", "mu", "zip", "club")]
        assert kinds == ["int64_t", "double", "string", "string"]
        assert by_label(g, "age") == {"a": 1, "b": 2, "c": 3}
        assert g.vp["mu"].a.tolist() == pytest.approx([1, float("nan"), 0.5], nan_ok=True)

    def test_data_frame(self, load):
        g = load("1 2\n", vertex_table=pd.DataFrame({"id": [2, 1], "mu": [0.2, 0.1]}))
        assert by_label(g, "mu") == {"1": 0.1, "2": 0.2}
        assert reading_of(g).source is None

    @pytest.mark.parametrize("table", [",name,mu\n0,1,.1\n1,0,.2\n", "mu,name\n.1,1\n.2,0\n"])
    def test_labels_under_name_need_not_come_first(self, table, load, write):
        assert by_label(load("0 1\n", vertex_table=write(table, "people")), "mu") == {
            "1": 0.1,
            "0": 0.2,
        }

    def test_another_name_does_not_replace_the_labels(self, load, write):
        g = load("0 1\n", vertex_table=write("id,name\n0,ida\n1,omar\n", "people"))
        assert by_label(g, "original_name") == {"0": "ida", "1": "omar"}

    def test_accents_match_however_they_are_composed(self, load, write):
        g = load("Zoë,b\n", vertex_table=write("name,n\nZoe\u0308,1\nb,2\n", "people"))
        assert by_label(g, "n") == {"Zoë": 1, "b": 2}

    def test_a_slip_among_numbers_is_pointed_out(self, load, write):
        with pytest.warns(SIRQSWarning, match=r"'O\.2' on line 3"):
            g = load("a,b\nb,c\n", vertex_table=write("name,mu\na,0.1\nb,O.2\nc,0.3\n", "people"))
        assert (labels(g), edges(g)) == (["a", "b", "c"], pairs("a-b b-c"))

    @pytest.mark.parametrize(
        ("table", "message"),
        [
            ("name,mu\nida,1\n", "people: it has no row for 1 vertex: 'omar'"),
            ("name,mu\nida,1\nomer,1\n", "line 3: .*no vertex 'omer'. Did you mean 'omar'"),
            ("name,mu\nida,1\nomar,1\nida,2\n", "line 4: .*second row"),
            ("ida,1\nomar,1\n", "line 1: .*header"),
            ("name\nida\nomar\n", "at least one column"),
            ("name,mu,mu\nida,1,1\nomar,1,1\n", "repeats 'mu'"),
            ("", "no rows"),
        ],
    )
    def test_refusals(self, table, message, load, write):
        with pytest.raises(NetworkError, match=message):
            load("ida,omar\n", vertex_table=write(table, "people"))
