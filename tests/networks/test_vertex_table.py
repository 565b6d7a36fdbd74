import pandas as pd
import pytest

from sirqs_gt import fit
from sirqs_gt.common.compat import graph_tool
from sirqs_gt.errors import NetworkError, SIRQSWarning
from sirqs_gt.networks import load_network, reading_of
from tests.networks.support import FRIENDS, by_label, edges, labels, pairs


def test_columns_are_typed(load, write):
    table = "who;age;mu;zip;club\nc;3;0,5;007;x\nb;2;;010;y\na;1;1;020;z\nx;9;1;1;z\n"
    g = load(FRIENDS, vertex_table=write(table, "people"), largest_component=True)
    kinds = [g.vp[key].value_type() for key in ("age", "mu", "zip", "club")]
    assert kinds == ["int64_t", "double", "string", "string"]
    assert by_label(g, "age") == {"a": 1, "b": 2, "c": 3}
    assert g.vp["mu"].a.tolist() == pytest.approx([1, float("nan"), 0.5], nan_ok=True)


def test_data_frame(load):
    g = load("1 2\n", vertex_table=pd.DataFrame({"id": [2, 1], "mu": [0.2, 0.1]}))
    assert by_label(g, "mu") == {"1": 0.1, "2": 0.2}
    assert reading_of(g).source is None


@pytest.mark.parametrize("table", [",name,mu\n0,1,.1\n1,0,.2\n", "mu,name\n.1,1\n.2,0\n"])
def test_labels_under_name_need_not_come_first(table, load, write):
    assert by_label(load("0 1\n", vertex_table=write(table, "people")), "mu") == {
        "1": 0.1,
        "0": 0.2,
    }


def test_another_name_does_not_replace_the_labels(load, write):
    g = load("0 1\n", vertex_table=write("id,name\n0,ida\n1,omar\n", "people"))
    assert by_label(g, "original_name") == {"0": "ida", "1": "omar"}


def test_accents_match_however_they_are_composed(load, write):
    g = load("Zoë,b\n", vertex_table=write("name,n\nZoe\u0308,1\nb,2\n", "people"))
    assert by_label(g, "n") == {"Zoë": 1, "b": 2}


def test_a_slip_among_numbers_is_pointed_out(load, write):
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
        ("name,mu\nida,1\n,2\nomar,1\n", "line 3: the label is missing"),
        ("name,mu\nx1,1\nx2,1\n", "no column holds the network's labels"),
        ("name,mu\nida,1\nomar,1\nTotal,2\n", "line 4: .*sum up"),
        ("name,mu\nida,1\nomar,1\nSource: census,\n", "line 4: .*a note"),
        ("name,mu,mu\nida,1,1\nomar,1,1\n", "repeats 'mu'"),
        ("", "no rows"),
    ],
)
def test_refusals(table, message, load, write):
    with pytest.raises(NetworkError, match=message):
        load("ida,omar\n", vertex_table=write(table, "people"))


@pytest.mark.parametrize(
    "table",
    [
        "name,mu\nzoe,0.3\nomar,0.2\nida,0.1\n",
        "People\nwho,mu\nzoe,0.3\nomar,0.2\nida,0.1\n",
        "Our people;\nSaved:;today\n\nmu;NAME\n0,3;zoe\n0,2;omar\n0,1;ida\n",
        "mu,person\n0.3,zoe\n0.2,omar\n0.1,ida\n",
        "name,mu\n-,1/day\nzoe,0.3\nomar,0.2\nida,0.1\n",
        "# name, mu\nzoe,0.3\nomar,0.2\nida,0.1\n",
        "# id list\nwho,mu\nzoe,0.3\nomar,0.2\nida,0.1\n",
        "#name\tmu\nzoe\t0.3\nomar\t0.2\nida\t0.1\n",
        '"name" "mu"\n"1" "zoe" 0.3\n"2" "omar" 0.2\n"3" "ida" 0.1\n',
        "who,mu,role\nzoe,0.3,node\nomar,0.2,hub\nida,0.1,leaf\n",
        pd.DataFrame({"mu": [0.3, 0.2, 0.1]}, index=["zoe", "omar", "ida"]),
    ],
)
def test_people_without_an_edge_come_last(table, load, write):
    g = load("ida,omar\n", vertex_table=write(table, "people") if isinstance(table, str) else table)
    assert list(by_label(g, "mu").items()) == [("ida", 0.1), ("omar", 0.2), ("zoe", 0.3)]
    assert edges(g) == pairs("ida-omar")
    assert "1 vertex with no edge added from the vertex table: 'zoe'" in reading_of(g).summary()


def test_a_table_of_names_alone(load, write):
    g = load("Ida Moss,Li\n", vertex_table=write("Name\nIda Moss\nOmar Reed\nLi\n", "people"))
    assert labels(g) == ["Ida Moss", "Li", "Omar Reed"]


def test_ages_are_not_taken_for_ids(load, write):
    g = load("1 2\n", vertex_table=write("age,ID\n1,2.0\n2,1.0\n", "people"))
    assert by_label(g, "age") == {"1": 2, "2": 1}


def test_the_networks_own_attributes_have_gaps_for_added_people():
    g = graph_tool.Graph()
    g.add_edge(0, 1)
    g.vp["age"] = g.new_vp("int", vals=[30, 4])
    loaded = load_network(g, vertex_table=pd.DataFrame({"id": [7, 1, 0]}))
    assert loaded.vp["age"].a.tolist() == pytest.approx([30, 4, float("nan")], nan_ok=True)


def test_people_without_an_edge_are_outside_the_largest_component(load):
    g = load("a,b\n", vertex_table=pd.DataFrame({"name": list("cab")}), largest_component=True)
    assert (labels(g), reading_of(g).vertices_dropped) == (["a", "b"], 1)


def test_a_second_spelling_of_a_person_is_pointed_out(load):
    with pytest.warns(SIRQSWarning, match="'ida' and 'Ida' look alike"):
        load("ida,omar\n", vertex_table=pd.DataFrame({"name": ["ida", "omar", "Ida"]}))


@pytest.mark.parametrize(
    "table",
    [
        ",person,mu\n0,3,.3\n1,2,.2\n2,1,.1\n3,0,0\n",
        '"","user_id","mu"\n"1",3,.3\n"2",2,.2\n"3",1,.1\n"4",0,0\n',
        "No.,Pupil ID,mu\n1,3,.3\n2,2,.2\n3,1,.1\n4,0,0\n",
        "S/N,person,mu\n1,3,.3\n2,2,.2\n3,1,.1\n4,0,0\n",
        ",student,mu\n0,1,0\n1,0,.1\n2,1,.2\n3,1,.3\n",
        ",label,mu\n0,1,0\n1,0,.1\n2,1,.2\n3,1,.3\n",
        ",age,mu\n0,2,0\n1,2,.1\n2,1,.2\n3,3,.3\n",
    ],
)
def test_row_numbers_are_the_labels_only_if_no_other_column_is(table, load, write):
    g = load("1,2\n2,3\n", vertex_table=write(table, "people"))
    assert by_label(g, "mu") == {"0": 0, "1": 0.1, "2": 0.2, "3": 0.3}


def test_row_numbers_beside_a_column_that_fits_as_well_are_refused(load, write):
    with pytest.raises(NetworkError, match="first column or in 'rank'"):
        load("0,1\n", vertex_table=write(",rank\n0,1\n1,0\n", "people"))


@pytest.mark.parametrize("top", ["name", "People\nID", '"node"', "pupil"])
def test_one_column_of_numbers_keeps_its_first_person(top, load, write):
    g = load("1,2\n2,3\n", vertex_table=write(f"{top}\n9\n1\n2\n3\n", "people"))
    assert labels(g) == ["1", "2", "3", "9"]
    assert "labels in the vertex table's" in reading_of(g).summary()


def test_a_first_person_is_not_silently_taken_for_a_header(load, write):
    with pytest.raises(NetworkError, match="'9', seems to be a vertex"):
        load("1,2\n", vertex_table=write("9\n1\n2\n", "people"))
    for table in ("zoe\nida\nomar\n", "zoe,red\nida,red\nomar,blue\n"):
        with pytest.warns(SIRQSWarning, match="'zoe', is read as its header"):
            load("ida,omar\n", vertex_table=write(table, "people"))


@pytest.mark.parametrize("codes", [["1.1", "1.10", "2"], [str(2**53), str(2**53 + 1), ""]])
def test_codes_that_one_float_would_merge_stay_text(codes, load, write):
    table = "name,code,mu\na,{},0.1\nb,{},0.10\nc,{},1\n".format(*codes)
    with pytest.warns(SIRQSWarning, match="'code' is kept as text"):
        g = load("a,b\nb,c\n", vertex_table=write(table, "people"))
    assert (list(g.vp["code"]), list(g.vp["mu"])) == (codes, [0.1, 0.1, 1])


def test_an_id_that_numbers_the_rows_yields_to_the_people(load, write):
    with pytest.warns(SIRQSWarning, match="read from 'node', as 'id'"):
        g = load("1,2\n", vertex_table=write("id,node,age\n1,2,20\n2,1,10\n", "people"))
    assert by_label(g, "age") == {"1": 10, "2": 20}


@pytest.mark.parametrize(
    ("cell", "message"),
    [("#REF!", "spreadsheet's error"), ("NA", "no value"), ("1.152921504606847e+18", "too large")],
)
def test_every_table_refuses_the_same_cells(cell, message, load, write):
    rows = f"0,1\n1,2\n2,{cell}\n"
    frame = pd.DataFrame({"from": ["0", "1"], "to": ["1", cell]})
    for read in (
        lambda: load("from,to\n" + rows),
        lambda: load_network(frame),
        lambda: load("1,2\n", vertex_table=write("age,name\n" + rows, "people")),
        lambda: fit(load("1,2\n"), write("start,name\n" + rows, "seen")),
    ):
        with pytest.raises(NetworkError, match=message):
            read()
