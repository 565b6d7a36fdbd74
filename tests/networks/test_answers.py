"""Files whose right reading is known: tiny traps, and published networks."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import describe_network, load_network
from tests.networks.support import edges, labels

HERE = Path(__file__).parent
CASES = json.loads((HERE / "cases" / "answers.json").read_text())
PUBLISHED = json.loads((HERE / "published.json").read_text())
AARHUS, HOSPITAL = "CS-Aarhus_multiplex.edges", "detailed_list_of_contacts_Hospital.dat_.gz"


def each(answers, keep=lambda answer: True):
    return pytest.mark.parametrize("answer", list(filter(keep, answers)), ids=lambda a: a["file"])


@each(CASES, lambda answer: answer["expect"] == "load")
def test_trap_is_read(answer):
    g = load_network(HERE / "cases" / answer["file"])
    assert g.num_vertices() == answer["vertices"]
    if "labels" in answer:
        assert sorted(labels(g)) == answer["labels"]
    assert edges(g) == [tuple(edge) for edge in answer["edge_list"]]


@each(CASES, lambda answer: "weights_in_file_order" in answer)
def test_trap_keeps_its_weights(answer):
    g = load_network(HERE / "cases" / answer["file"], weights="weight", scale_weights=True)
    stated = answer["weights_in_file_order"]
    assert sorted(g.ep["weight"].a) == sorted(weight / max(stated) for weight in stated)
    assert sorted(labels(g)) == answer["labels"]


@each(CASES, lambda answer: answer["expect"] == "refuse")
def test_trap_is_refused(answer):
    with pytest.raises(NetworkError) as refusal:
        load_network(HERE / "cases" / answer["file"])
    for words in [answer.get("cause", ""), *answer["message_must_name"]]:
        assert words in str(refusal.value).lower()


@each(PUBLISHED)
def test_published_network(answer, published):
    options = {"columns": "2,3"} if answer["file"] in (AARHUS, HOSPITAL) else {}
    figures = describe_network(load_network(published(answer["file"]), **options))
    for name in ("vertices", "edges", "largest_component"):
        assert figures[name] == answer[name]
    assert figures["lambda_max"] == pytest.approx(answer["lambda_max"], abs=1e-6)
    assert figures["loops_dropped"] == answer["self_loops"]
    assert figures["edges_merged"] == answer["duplicates"]


@pytest.mark.parametrize("file", [AARHUS, HOSPITAL])
def test_endpoints_that_do_not_come_first_must_be_named(file, published):
    with pytest.raises(NetworkError, match="--columns 2,3"):
        load_network(published(file))


def test_interrupted_download(published):
    with pytest.raises(NetworkError, match="cut short"):
        load_network(published("ca-GrQc.txt.gz"))


def test_multiplex(published):
    figures = describe_network(load_network(published(AARHUS), layers="1"))
    assert (figures["vertices"], figures["pairs"], figures["edges"]) == (61, 353, 620)
    assert list(figures["layer_edges"]) == ["1", "2", "3", "4", "5"]


def test_contacts_in_time(published):
    figures = describe_network(load_network(published(HOSPITAL), times="1"))
    assert (figures["vertices"], figures["pairs"], figures["edges"]) == (75, 1139, 32424)
    assert figures["time_range"] == [140, 347640]


@pytest.mark.parametrize("column", ["4", "time"])
def test_directed_messages_in_time(column, published):
    path = published("out.opsahl-ucsocial")
    rows = [line.split() for line in path.read_text().splitlines()[2:]]
    g = load_network(path, times=column, directed=True)
    assert edges(g, "time") == sorted({(u, v, float(time)) for u, v, _, time in rows})


@pytest.mark.parametrize(
    "name", ["hagelloch", "korea", "ottawa-rideau", "ottawa-suspects", "physicians"]
)
def test_observed_cascades_with_people_who_have_no_edge(name, published):
    links, people = (published(f"observed/{name}-{part}.csv") for part in ("edges", "people"))
    g = load_network(links, vertex_table=people, directed=True)
    table = pd.read_csv(people, index_col="name")
    assert sorted(labels(g)) == sorted(table.index)
    np.testing.assert_array_equal(g.vp["start"].a, table["start"][labels(g)])
    assert set(edges(g)) == {(u, v) for u, v, *_ in pd.read_csv(links).to_numpy() if u != v}
