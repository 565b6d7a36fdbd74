import warnings

import networkx as nx
import pytest

from sirqs_gt.errors import NetworkError, SIRQSWarning
from sirqs_gt.networks import reading_of
from tests.networks.support import edges, labels, pairs

NAMED = {
    "blanks": "ida   omar\n  omar\tyuki \n",
    "bars": "ida|omar\nomar|yuki",
    "old Mac line ends": "ida,omar\romar,yuki\r",
    "padded cells": 'ida , omar\n "omar" ,\tyuki\n',
    "comma then tab": "ida,\tomar\nomar,\tyuki\n",
    "tabs that align": "ida\t\tomar\nomar\tyuki\n",
    "empty rows": "\n,\nida,omar\n\n,\nomar,yuki\n,\n",
    "comments": '# who "knows, whom\n%\nida omar # met in May\n// more\nomar yuki\n#end\n',
    "title": "Friends of ours\n\nSOURCE,TARGET\nida,omar\nomar,yuki\n",
    "padded title": "Friends;;\nSaved:;today;\nfrom;to;n\nida;omar;1\nomar;yuki;2\n",
    "title and no header": "Calls from May to June\nida,omar\nomar,yuki\n",
    "Excel's hint": "sep=;\nida;omar\nomar;yuki\n",
    "endpoints last": "id,kind,Target Node,Source Node\n1,x,omar,ida\n2,x,yuki,omar\n",
    "numbered names": "node1,node2\nida,omar\nomar,yuki\n",
    "names over numbers": "who,whom,calls\nida,omar,3\nomar,yuki,4\n",
    "pandas' index": ",who,whom\n0,ida,omar\n1,omar,yuki\n",
    "pandas' default names": "0,1\nida,omar\nomar,yuki\n",
    "R's row names": '"from" "to"\n"1" "ida" "omar"\n"2" "omar" "yuki"\n',
    "commented header": "# time source target\n5 ida omar\n9 omar yuki\n",
    "closing delimiter": "source,target\nida,omar,\nomar,yuki,\n",
    "trimmed tabs": "ida\tomar\nomar\tyuki\t2\n",
    "decimal commas among blanks": "ida omar 0,5\nomar yuki 1,5\n",
    "NetworkX's attributes": "ida omar {'weight': 0.5, 'a': 'b;c'}\nomar yuki {}\n",
    "units": "who,whom,duration\n-,-,s\nida,omar,3\nomar,yuki,4\n",
    "units in brackets": "source\ttarget\n[id]\t[id]\nida\tomar\nomar\tyuki\n",
    "units of one column": "Calls in May\nfrom;to;n\n;;minutes\nida;omar;3\nomar;yuki;4\n",
    "units beside words": "from,to,n\nperson,person,(h)\nida,omar,3\nomar,yuki,4\n",
    "a rule under the header": "from to\n---- --\nida omar\nomar yuki\n",
    "a word among numbers": "from,to,n\nida,omar,s\nomar,yuki,4\n",
    "numbered times": "caller,callee,t1,t2\nida,omar,3,5\nomar,yuki,1,2\n",
    "a period": "who,whom,from,to\nida,omar,2024-01-01,2024-02-01\nomar,yuki,2024-01-05,2024-03-01",
    "numbered names last": "year,author1,author2\n2020,ida,omar\n2021,omar,yuki\n",
    "R's default names": "year,X1,X2\n2020,ida,omar\n2021,omar,yuki\n",
    "flags first": "inside,masked,person1,person2\nyes,no,ida,omar\nno,yes,omar,yuki\n",
    "a winner": "winner,player1,player2\nomar,ida,omar\nyuki,omar,yuki\n",
    "a year of friends": "since,friend1,friend2\n2019,ida,omar\n2020,omar,yuki\n",
    "sexes first": "sex1,sex2,id1,id2\nf,f,ida,omar\nf,m,omar,yuki\n",
    "times first": "t1,t2,person1,person2\n1,2,ida,omar\n2,1,omar,yuki\n",
    "hours": "person1,person2,from,to\nida,omar,09:00,10:00\nomar,yuki,11:00,12:00\n",
    "joined files": "\ufeffida,omar\n\ufeffomar,yuki\n",
}


NUMBERED = {
    "any header": "Ich Du\n1 2\n2 10\n",
    "title": "A list of friends\n1 2\n2 10\n",
    "blanks and tabs": "1 2\t5\n2 10\t6\n",
    "edge commented out": "#a note\n1 2\n#3 4\n2 10\n",
    "one column of floats": "source,target\n1,2.0\n2,10.0\n",
    "floats and no header": "1.0 2\n2.0 10\n",
    "floats with commas": "source;target\n1;2,00\n2;10,00\n",
    "floats in some rows": "source,target\n1,2\n2.0,10.0\n",
    "units": "source,target,w\n-,-,-\n1,2,0.5\n2,10,1\n",
    "a title of two rows": "Survey,\nYear,2024\n\nPupil,Friend\n1,2\n2,10\n",
    "names beside their ids": "name1,name2,from,to\nida,omar,1,2\nomar,yuki,2,10\n",
    "weights first": "w1,w2,from,to\n5,5,1,2\n5,6,2,10\n",
    "a time before attributes": "1 2 100 {'weight': 1}\n2 10 300 {'weight': 1}\n",
    "quotes": '"1","2"\n"2","10"\n',
}


@pytest.mark.parametrize("text", NAMED.values(), ids=NAMED)
def test_ways_to_save_names(text, load):
    assert edges(load(text)) == pairs("ida-omar omar-yuki")


@pytest.mark.parametrize("text", NUMBERED.values(), ids=NUMBERED)
def test_ways_to_save_numbers(text, load):
    g = load(text)
    assert (labels(g), edges(g)) == (["1", "2", "10"], pairs("1-2 10-2"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("NA,null\nnull,nan\nnan,True\n", ["NA", "null", "nan", "True"]),
        ("1e3 1000\n1000 +5\n", ["1e3", "1000", "+5"]),
        ("5 -3\n-3 99999999999\n", ["-3", "5", "99999999999"]),
        ("18446744073709551615 1\n", ["18446744073709551615", "1"]),
        ("#rumor,#truth\nida,#rumor\n", ["#rumor", "#truth", "ida"]),
        ("source,target\n#rumor,ida\n#truth,ida\n", ["#rumor", "ida", "#truth"]),
        ('" a ","b\r\n""c"""\n" a ",5" disk\n', [" a ", 'b\r\n"c"', '5" disk']),
        ("Moss, Ida;Reed, Omar\nReed, Omar;Vale, Y\n", ["Moss, Ida", "Reed, Omar", "Vale, Y"]),
        ("'=1+1,O'Neil\nO'Neil,'tis\n", ["=1+1", "O'Neil", "'tis"]),
        ('a,"\n\t"\nb,a\n', ["a", "\n\t", "b"]),
        ("1 1.0\n1.0 1.1\n", ["1", "1.0", "1.1"]),
        ("1.0,2.0\n2.0,3.0\n", ["1.0", "2.0", "3.0"]),
        ("source,target\n(a),(b)\n(c),(d)\n", ["(a)", "(b)", "(c)", "(d)"]),
        ("source,target,note\nd,h,-\nida,omar,x\n", ["d", "h", "ida", "omar"]),
        ("source,target\ns,m\nida,omar\n", ["s", "m", "ida", "omar"]),
        ("1 2 7\n2 3 1\n3 4 2\n4 5 9\n", ["1", "2", "3", "4", "5"]),
        ("1 0 70\n2 1 31\n3 1 25\n4 2 90\n", ["0", "1", "2", "3", "4"]),
        ("a b\nc d\n", ["a", "b", "c", "d"]),
        ("v1,v2\nv2,v3\n", ["v1", "v2", "v3"]),
        ("source,target\nshop,target\n", ["shop", "target"]),
        ("graph theory {}\ntheory proof {}\n", ["graph", "theory", "proof"]),
    ],
)
def test_labels_survive(text, expected, load):
    assert labels(load(text)) == expected


@pytest.mark.parametrize(
    ("text", "asks_for", "options", "expected"),
    [
        ("Who,Whom\nida,omar\nomar,yuki\n", "--header", {"header": True}, 2),
        ("leon,zoe\nida,omar\nomar,yuki\n", "--header no", {"header": False}, 3),
        ("from,to\nto,be\n", "--header no", {"header": False}, 2),
        ("4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", "--header", {"header": True}, 6),
        ("a,b;c\n", "--delimiter", {"delimiter": "semicolon"}, 1),
        ("(0,0) (0,1)\n(0,1) (1,1)\n", "--delimiter", {"delimiter": "blanks"}, 2),
        ("a likes b\nb likes c\nc knows a\n", "--columns 1,3", {"columns": "1,3"}, 3),
        ("0,ida,omar\n1,ida,yuki\n", "--columns 2,3", {"columns": "2,3"}, 2),
        ("0,0,1\n1,1,2\n2,2,0\n3,2,3\n", "--columns 2,3", {"columns": "2,3"}, 4),
        ("Name,Friend 1,Friend 2\n1,2,3\n2,4,5\n", "--columns", {"columns": "1,2"}, 2),
        ("who,pal1,pal2\na,b,c\nb,c,d\n", "--columns", {"columns": "1,2"}, 2),
        ("who,whom,city1,city2\na,b,x,y\nb,c,y,z\n", "--columns", {"columns": "1,2"}, 2),
        ("user1,user2,from,to\na,b,1,2\nb,c,1,2\n", "--columns", {"times": "from"}, 2),
        ("0,1,2.0,.1\n1,2,3.0,.2\n2,3,4.0,.3\n3,4,1.0,.4\n", "2,3", {"columns": "2,3"}, 4),
        ("0.5 1 2\n0.7 3 4\n", "--columns", {"times": 1}, 2),
        ("0 1 2\n1 0 1\n2 1 0\n", "--header", {"header": True}, 1),
        ("0 1 5\n2 0 1\n1 2 0\n", "--format", {"format": "edgelist"}, 3),
        ("1 2\n2 3 0.5\n3 4\n", "--columns", {"columns": (1, 2)}, 3),
    ],
)
def test_what_is_unclear_names_the_option(text, asks_for, options, expected, load):
    with pytest.raises(NetworkError, match=asks_for):
        load(text)
    assert load(text, **options).num_edges() == expected


def test_layer_numbers_that_are_also_vertices(load):
    rows = [(layer, u, v) for layer in range(1, 5) for u in range(1, 6) for v in range(1, 6)]
    text = "".join(f"{layer} {u} {v}\n" for layer, u, v in rows if u != v)
    with pytest.raises(NetworkError, match="--columns 2,3"):
        load(text)
    assert load(text, layers=1).num_edges() == 4 * 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n\n# note\n3\n4 5\n", "line 4: .* 1 cell"),
        ("1 2 1\n2 3 1\n3 4", "line 3: .*cut short"),
        ("source,target\na,b\nMoss, Ida,b\n", "line 3: .*3 cells"),
        ('source,target\n"a\nb",c\nd,\n', "line 4: .*empty endpoint"),
        ('source,target\na,b\n"c,d\ne,f\n', "line 3: a quote opens"),
        ('source,target\n"a"b,c\n', "line 2: .*quote"),
        ("source,target\na,b\nsource,target\nb,c\n", "line 3: .*repeated header"),
        ("source,target\n1,2\nsource,target\n2,3\n", "line 3: .*repeated header"),
        ("source,target\nida,omar\n#yuki,ida\n", "line 3: .*comment or be a label"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", "line 3: .*2 of the 3 edges.*cut short"),
        ("% sym unweighted\n% 3 3 3\n1 2\n", "1 of the 3 edges"),
        ("source,target\n", "no edges"),
        ("ida\nomar\n", "two columns"),
        ("% sym unweighted\n1\n", "two columns"),
        ("# nothing\n", "no rows"),
        (" \n", "empty"),
        ("<!DOCTYPE html><html>Not found", "web page"),
        ("a b c\nb c\nc d\nd e\n", "--format adjlist"),
        ("source,target,n\nwho called,who answered,how often\na,b,1\n", "line 2: .*row of units"),
        ("source,target\n1,2.0\n2,1.152921504606847e+18\n", "line 3: .*too large to be exact"),
        ("source,target\n1,2.0\n2,9007199254740992.0\n", "line 3: .*too large to be exact"),
        ("source,target\na,b\nb,#REF!\n", "line 3: .*spreadsheet's error"),
        ("a;b\nb;#NV\n", "line 2: .*spreadsheet's error"),
        ("source,target\n1,2\n2,NA\n3,NA\n", "line 3: .*no value"),
        ("1\t2\n2\t\\N\n", "line 2: .*no value"),
        ("from,to\n1,2\n2,3\nTotal,2\n", "line 4: .*sum up"),
        ("Wave 1\nsource,target\n1,2\n\nsource,target\n3,4\n4,5\n", "line 5: .*repeated"),
        ("from,to,n\na,b,1\nb,c,5\nTotal,2,6\n", "line 4: .*sum up"),
        ("from,to\na,b\nb,c\n\nSource:,a survey\n", "line 5: .*a note"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n", "LFS"),
    ],
)
def test_refusals_name_their_cause(text, message, load):
    with pytest.raises(NetworkError, match=message):
        load(text)


def test_a_fault_far_down_a_large_file_has_its_line(load):
    with pytest.raises(NetworkError, match="line 150001:"):
        load("ida,omar\n" * 150_000 + "ida\nida,omar\n")


def test_gephi_type_column_gives_each_edge_its_direction(load):
    g = load("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", directed=True)
    assert edges(g) == pairs("a-b b-c c-b")


def test_weights_from_networkx_attributes(load):
    g = load("1 2 {'n': 3, 'weight': 0.5}\n2 3 {'weight': np.float64(0.25)}\n", weights="weight")
    assert edges(g, "weight") == [("1", "2", 0.5), ("2", "3", 0.25)]


def test_the_reading_tells_what_was_done(load):
    reading = reading_of(load("Our friends\nfrom;to;n\na;b;1\nb;a;2\nc;c;1\n", name="f.csv"))
    assert reading.summary() == (
        "f.csv (edgelist, semicolon, header, endpoints in from and to): 3 vertices, 1 edge; "
        "1 loop dropped; 1 repeated edge merged; not used: n; the title on line 1 skipped"
    )


@pytest.mark.parametrize("first", [0, 1, 500])
@pytest.mark.parametrize("label", ["{}", "10{}", "user{}"])
@pytest.mark.parametrize(("vertices", "rows"), [(6, 9), (30, 40), (100, 60), (50, 400)])
def test_row_numbers_without_a_header_are_not_endpoints(first, label, vertices, rows, load):
    for seed in range(5):
        graph = nx.gnm_random_graph(vertices, rows, seed=seed)
        ends = [(label.format(u), label.format(v)) for u, v in graph.edges]
        text = "".join(f"{row},{u},{v}\n" for row, (u, v) in enumerate(ends, start=first))
        with pytest.raises(NetworkError, match="--columns 2,3"):
            load(text)
    assert load(text, columns="2,3").num_edges() == rows


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.barabasi_albert_graph(200, 3, 1)])
def test_row_numbers_may_start_again(graph, load):
    with pytest.raises(NetworkError, match="--columns 2,3"):
        load("".join(f"{row % 40},{u},{v}\n" for row, (u, v) in enumerate(graph.edges)))


@pytest.mark.parametrize(
    ("graph", "data"),
    [
        (nx.davis_southern_women_graph(), True),
        (nx.grid_2d_graph(3, 3), True),
        (nx.grid_2d_graph(3, 3), False),
    ],
)
def test_networkx_labels_that_hold_the_delimiter_are_refused(graph, data, load):
    with pytest.raises(NetworkError, match=r"line 1: .*hold the delimiter"):
        load("\n".join(nx.generate_edgelist(graph, data=data)))


def test_what_may_be_pandas_default_header_is_pointed_out(load):
    with pytest.warns(SIRQSWarning, match="--header yes"):
        assert load("0,1\n101,102\n102,103\n").num_edges() == 3


def test_a_second_time_that_is_not_used_is_pointed_out(load):
    for start, end in (("t1", "t2"), ("check_in", "check_out")):
        with pytest.warns(SIRQSWarning, match=f"'{end}' is not used"):
            load(f"source,target,{start},{end}\na,b,1,2\n", times=start)


def test_a_slot_of_time_is_not_taken_for_a_zone(load):
    def hours(*times):
        rows = "".join(f"a,b,1970-01-01 {time}\n" for time in times)
        return [edge[2] / 3600 for edge in edges(load("u,v,t\n" + rows, times="t"), "time")]

    for spans in (["09:00-10:00"], ["09:00-10:00", "23:00-00:00"]):
        with pytest.raises(NetworkError, match=r"line 2: .*a span"):
            hours(*spans)
    assert hours("09:00-05:00") == [14]
    assert hours("00:00-05:00") == [5]
    assert hours("01:00-05:00", "23:00-05:00") == [6, 28]


def test_a_ring_with_whole_weights_has_no_row_numbers(load):
    rows = (f"{u},{v},{u * 5 % 8 + 1}\n" for u, v in nx.cycle_graph(30).edges)
    assert load("".join(rows)).num_vertices() == 30


@pytest.mark.parametrize(
    "rows",
    [
        [(i, (i + d) % 20, i * 5 % 8 + 1) for d in (1, 2) for i in range(20)],
        [(i, (i + wave) % 6 + 7, wave) for wave in (1, 2, 3) for i in range(1, 13)],
        [(i, "abc"[(i + len(term)) % 3], term) for term in ("fall", "spring") for i in range(12)],
        [(i, (i - 1) // 2, f"{i % 5 + 1}.0") for i in range(1, 20)],
        [(user, 100 + user * 7 % 30, f"{user % 5 + 1}.0") for user in (*range(1, 6),) * 2],
    ],
    ids=["a ring", "waves of friends", "terms of clubs", "a weighted tree", "ratings"],
)
def test_first_columns_that_count_up_may_be_people(rows, load):
    g = load("".join("{},{},{}\n".format(*row) for row in rows))
    assert set(labels(g)) == {str(end) for row in rows for end in row[:2]}


@pytest.mark.parametrize("head", [lambda i: i // 2, lambda i: i % 20 + 1], ids=["tree", "ring"])
def test_further_numbers_beside_a_tree_or_ring_are_not_its_endpoints(head, load):
    rows = "".join(f"{i},{head(i)},{100 * i},{100 * i + 50}\n" for i in range(1, 21))
    assert {frozenset(edge) for edge in edges(load(rows))} == {
        frozenset((str(i), str(head(i)))) for i in range(1, 21)
    }


def test_ratings_before_the_endpoints_are_not_people(load):
    rows = "".join(f"{i % 5},{(i + 1) % 5},p{i},p{i + 1}\n" for i in range(20))
    assert load("rating,count,user1,user2\n" + rows).num_vertices() == 21


def test_row_numbers_and_counts_before_names_are_not_endpoints(load):
    with pytest.raises(NetworkError, match="--columns 3,4"):
        load("".join(f"{i},{i * i % 7 + 2},p{i},p{i + 1}\n" for i in range(1, 11)))


STAR_AFTER_ROW_NUMBERS = "".join(f"{i},1000,{1001 + i}\n" for i in range(30))


@pytest.mark.parametrize(("header", "way_out"), [("", "2,3"), ("n,hub,fan\n", "hub,fan")])
def test_row_numbers_that_read_as_a_tree_are_pointed_out(header, way_out, load):
    with pytest.warns(SIRQSWarning, match="may only number the rows"):
        assert "0" in labels(load(header + STAR_AFTER_ROW_NUMBERS))
    g = load(header + STAR_AFTER_ROW_NUMBERS, columns=way_out)
    assert set(labels(g)) == set(map(str, range(1000, 1031)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "options"),
    [
        (STAR_AFTER_ROW_NUMBERS, {"columns": "1,2"}),
        (STAR_AFTER_ROW_NUMBERS, {"times": "3"}),
        ("source,target,size\n" + STAR_AFTER_ROW_NUMBERS, {}),
        (STAR_AFTER_ROW_NUMBERS.replace("\n", ".5\n"), {}),
    ],
    ids=["columns", "times", "header", "fractions"],
)
def test_a_first_column_that_must_be_an_endpoint_needs_no_notice(text, options, load):
    assert set(labels(load(text, **options))) == {"1000", *map(str, range(30))}


def test_a_firm_may_be_called_total(load):
    assert "Total" in labels(load("source,target\nShell,101\nTotal,101\n"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("person", ["{}", "u{}"])
@pytest.mark.parametrize("header", ["user,post,likes,shares", "Author,Paper,n_read,cite_count"])
def test_counts_are_no_rivals_to_the_first_two_columns(header, person, load):
    rows = [
        (person.format(i), str(100 + i % 7), i * 3 % 11, (i * 3 + 1) % 11) for i in range(1, 31)
    ]
    g = load(header + "".join("\n{},{},{},{}".format(*row) for row in rows))
    assert {frozenset(edge) for edge in edges(g)} == {frozenset(row[:2]) for row in rows}


def test_a_time_as_an_endpoint_is_pointed_out(load):
    with pytest.warns(SIRQSWarning, match="'day' is read as an endpoint.*--columns who,club"):
        load("day,who,club\n3,ida,chess\n3,omar,choir\n")


@pytest.mark.parametrize("header", [None, False, True])
@pytest.mark.parametrize("row", ["['u{}', 't1', '0.0']->['u{}', 't2', '0.8']", "(u{},1),(u{},2)"])
def test_lists_that_fall_apart_are_refused(row, header, load):
    with pytest.raises(NetworkError, match=r"line 1: .*hold the delimiter"):
        load("\n".join(row.format(i // 2, i + 1) for i in range(5)), header=header)


@pytest.mark.parametrize("header", ["follower,followee", "user,follows", "retweeter,author"])
def test_edges_against_the_rumor_are_pointed_out(header, load):
    turned = ",".join(reversed(header.split(",")))
    text = f"{header}\n1,2\n3,2\n"
    with pytest.warns(SIRQSWarning, match=f"other way.*--columns '{turned}'"):
        assert edges(load(text, directed=True)) == pairs("1-2 3-2")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        load(text)
        g = load(text, directed=True, columns=turned)
    assert edges(g) == pairs("2-1 2-3")
    assert "edges from {} to {}".format(*turned.split(",")) in reading_of(g).summary()


def test_what_may_be_nobody_among_names_is_pointed_out(load):
    with pytest.warns(SIRQSWarning, match="'NULL' is read as a name"):
        load("source,target\nida,NULL\nomar,NULL\n")
