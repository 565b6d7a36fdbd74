import threading

import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView

import sirqs_gt as sq
from sirqs_gt.analysis.influence import cells
from sirqs_gt.analysis.influence.cells import FromEachVertex
from sirqs_gt.analysis.influence.planning import plan_runs
from sirqs_gt.analysis.parallel.cells import Variant
from sirqs_gt.analysis.parallel.threads import AbandonedError
from sirqs_gt.model.setup.preparation import prepare
from tests.graphs import graph_of

LESMIS = sq.load_network("lesmis")
CASCADE = sq.Parameters(beta=0.15, mu=1, gamma2=0, xi=1)


def ranked(g=LESMIS, rates=CASCADE, **options):
    return sq.influence(g, rates, **{"seed": 1, "threads": 1, "replicates": 20, **options})


@pytest.mark.parametrize("options", [{}, {"supervisors": 2, "steps": 3, "replicates": 6}])
def test_a_row_depends_on_neither_the_threads_nor_the_list(options, monkeypatch):
    whole = ranked(vertices=range(12), **options).table
    monkeypatch.setattr(cells, "_HELD_SIZES", 7)
    some = ranked(vertices=["Valjean", LESMIS.vertex(3), 0, 3], threads=3, **options).table
    assert some.equals(whole.iloc[[11, 3, 0, 3]].reset_index(drop=True))
    alone = ranked(vertices=[11], threads=3, **options).table
    assert alone.equals(some.head(1))
    assert not ranked(vertices=[11], seed=2, **options).table.equals(alone)


def test_the_map_has_the_means_of_a_view_and_places_people():
    view = GraphView(LESMIS, vfilt=np.arange(77) >= 5)
    ranking = ranked(view, replicates=300)
    assert ranking.table["name"].tolist() == list(view.vp.name)
    assert ranking.reached.fa.tolist() == ranking.table["reached"].tolist()
    state = sq.SIRQSState(view, spreaders=1, spreader_placement=ranking.reached)
    best = ranking.table.nlargest(1, "reached")["name"].item()
    assert view.vp.name[int(np.argmax(state.probability("I").a))] == best
    some = ranked(view, vertices=[11, 5])
    assert np.flatnonzero(~np.isnan(some.reached.fa)).tolist() == [0, 6]
    assert sq.repeat(some.record, view).table.equals(some.table)
    with pytest.raises(sq.SettingError, match="no value for 70 of the 72"):
        sq.simulate(view, spreader_placement=some.reached)


def test_the_summary_says_whom_the_runs_cannot_tell_apart():
    stars = [(0, leaf) for leaf in range(3, 60)] + [(1, 60), (1, 61), (2, 62), (2, 63)]
    text = repr(ranked(graph_of(64, stars, directed=True), replicates=2000))
    rows = [line.split(maxsplit=5) for line in text.splitlines()[-10:]]
    assert [row[1] for row in rows[:1] + rows[3:]] == list("03456789")
    assert [row[5] for row in rows[:4]] == [
        "none",
        "rank 3",
        "rank 2",
        "ranks 5-10 and 54 below rank 10",
    ]
    assert "54 other vertices may belong here" in text


def test_centralities_of_a_tree_with_a_triangle_beside_it():
    g = graph_of(9, [*((0, leaf) for leaf in range(1, 6)), (6, 7), (7, 8), (8, 6), (6, 7), (0, 0)])
    table = ranked(g, vertices=[6, 0, 1]).centralities
    assert table[["degree", "k_core"]].to_numpy().tolist() == [[2, 2], [5, 1], [1, 1]]
    assert table["eigenvector"].tolist() == pytest.approx([0, 0.5**0.5, 0.1**0.5])


def test_a_job_that_was_cut_off_opens_and_carries_on(tmp_path, monkeypatch):
    whole, measure, calls = ranked(out=tmp_path / "whole"), FromEachVertex.measure, []

    def stopping(*given):
        calls.append(given)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return measure(*given)

    monkeypatch.setattr(FromEachVertex, "measure", stopping)
    with pytest.raises(KeyboardInterrupt):
        ranked(out=tmp_path / "cut")
    with pytest.warns(sq.SIRQSWarning, match="not finished: it has 4 of 11"):
        part = sq.load_result(tmp_path / "cut")
    assert 0 < len(part.table.dropna()) < 77
    assert part.table.dropna().equals(whole.table.loc[part.table.dropna().index])
    with pytest.raises(sq.SettingError, match="not finished"):
        sq.plot_influence(part)
    with pytest.warns(sq.SIRQSWarning, match="4 of 11 batches of runs are already stored"):
        ranked(out=tmp_path / "cut", seed=None)
    assert len(calls) == 12
    for name in sq.Influence.FILES[:2]:
        assert (tmp_path / "cut" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
    pd.testing.assert_frame_equal(
        sq.read_table(tmp_path / "cut/influence.csv"), whole.table, check_dtype=False
    )
    assert sq.load_result(tmp_path / "cut", LESMIS).reached.a.tolist() == whole.reached.a.tolist()
    with pytest.raises(sq.NetworkError, match="not the network"):
        sq.load_result(tmp_path / "cut", sq.load_network("karate"))
    with pytest.raises(sq.StorageError, match="replicates is 20 there and 21 here"):
        ranked(out=tmp_path / "cut", replicates=21)


@pytest.mark.parametrize(
    ("progress", "bar", "notices"), [(None, 0, 1), (True, 1, 0), (False, 0, 0)]
)
def test_a_long_wait_is_shown_once(progress, bar, notices, monkeypatch, capsys):
    monkeypatch.setattr("sirqs_gt.analysis.waiting.LONG_WAIT", 0)
    ranked(progress=progress)
    said = capsys.readouterr().err
    assert ("/1540" in said, said.count("This will take about")) == (bar, notices)


def test_the_loop_hears_a_stop(monkeypatch):
    measure, stop = FromEachVertex.measure, threading.Event()
    stop.set()
    monkeypatch.setattr(FromEachVertex, "measure", lambda *given: measure(*given[:3], stop))
    with pytest.raises(AbandonedError):
        ranked()


def test_only_a_rumor_that_fills_the_network_goes_to_the_engine():
    blogs = sq.load_network("polblogs")
    for rates, in_one_loop in ((CASCADE.replace(beta=1), True), (sq.Parameters(), False)):
        variant = Variant(*prepare(blogs, rates, "monte-carlo", 0, {})[1:], 34)
        assert (plan_runs(variant, 5, 100).process is not None) == in_one_loop


@pytest.mark.parametrize("starts", [1, 1000, 10**6])
@pytest.mark.parametrize("supervisors", [0, 1])
def test_what_is_kept_grows_with_the_vertices_alone(starts, supervisors):
    variant = Variant(*prepare(LESMIS, CASCADE, "monte-carlo", supervisors, {})[1:], 34)
    assert starts * 10**9 / plan_runs(variant, starts, 10**9).runs_per_cell <= starts + 1024


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vertices": ["Valjaen"]}, "no vertex has the label 'Valjaen'. Did you mean 'Valjean'"),
        ({"vertices": [77]}, "no vertex of index 77"),
        ({"vertices": [-1]}, "no vertex of index -1"),
        ({"vertices": [1.5]}, "not a label, an index or a vertex"),
        ({"vertices": np.arange(77) < 9}, "yes or no for each vertex"),
        ({"vertices": []}, "empty list"),
        ({"vertices": 10}, "must be a list"),
        ({"vertices": "Valjean"}, "must be a list"),
        ({"engine": "mmca"}, "needs the monte-carlo engine"),
        ({"engine": "conditioned"}, "needs the monte-carlo engine"),
        ({"spreaders": 3}, "spreaders would be ignored"),
        ({"spreader_placement": "degree"}, "spreader_placement would be ignored"),
        ({"replicates": 0}, "1 or more"),
        ({"replicates": 10**18}, "too many to count"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(sq.SettingError, match=message):
        ranked(**options)
