import pytest

from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import load_network, reading_of
from tests.networks.support import CALLS, edges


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


def test_largest_component_keeps_labels_and_values(load):
    text = "x,y,0.1\na,b,0.2\nc,b,0.3\n"
    g = load(text, largest_component=True, weights=3, directed=True)
    assert edges(g, "weight") == [("a", "b", 0.2), ("c", "b", 0.3)]
    assert g.num_vertices(ignore_filter=True) == 3
    assert (reading_of(g).vertices_dropped, g.gp["sirqs_weights"]) == (2, "weight")


def test_weights_with_points_for_thousands_are_refused(load):
    with pytest.raises(NetworkError, match=r"line 2: .*decimals or thousands"):
        load("a;b;900\nb;c;1.200\n", weights=3, scale_weights=True)
