import gc
import pickle
import weakref

import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.model.confrontation import distance_table
from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.confrontation.search_graph import search_graph
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup import to_graph_tool
from tests.graphs import graph_of, random_edges
from tests.model.confrontation.shapes import COUNT, SHAPES, beat_of, hops_of


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("steps", [0, 10**9], ids=["wide searches", "graph-tool"])
def test_the_table_equals_scipy_in_the_narrowest_entries(shape, steps):
    table, hops = DistanceTable.build(search_graph(beat_of(shape)), steps=steps), hops_of(shape)
    hops = np.r_[np.nan_to_num(hops, posinf=0), np.zeros((1, COUNT))]  # The last is nobody.
    assert table.hops.itemsize == (1 if hops.max() < 16 else 2 if hops.max() < 256 else 4)
    random, farthest = np.random.default_rng(1), hops.max(axis=1).argmax()
    for sources in (
        np.arange(COUNT)[:, np.newaxis],
        np.full((1, 40), farthest),
        *(random.integers(COUNT + 1, size=(2, count)) for count in (3, 16, 17, 3000)),
    ):
        for threads in (1, 3, 9):  # Nine are more than a row has pieces.
            totals = np.full((len(sources), COUNT), 9, np.uint32)
            table.to_all(sources.astype(np.uint32), totals, KernelThreads(threads, 10**6))
            assert np.array_equal(totals, hops[sources].sum(axis=1))


@pytest.mark.parametrize("sample", [None, 20])
@pytest.mark.parametrize("edges", [random_edges(400, 450), [(i, i + 1) for i in range(399)]])
def test_the_table_and_the_search_give_the_same_c(monkeypatch, edges, sample):
    def run():
        options = {"supervisors": 150, "spreaders": 50, "distance_sample": sample}
        state = sq.SIRQSState(graph_of(400, edges), seed=1, **options)
        state.iterate_sync(170)
        return state._batch.confrontation.table, state.confrontation.a.copy()

    table, from_table = run()
    monkeypatch.setattr(distance_table, "MEMORY_SHARE", 0)
    no_table, from_search = run()
    assert table is not None
    assert no_table is None
    assert np.array_equal(from_table, from_search)


def test_a_table_pays_only_in_a_long_run():
    graph = search_graph(beat_of("small world"))
    assert DistanceTable.pays(graph, supervisors=50, steps=680)
    assert not DistanceTable.pays(graph, supervisors=50, steps=34)


def test_all_tables_together_keep_to_their_share_of_memory(monkeypatch):
    graph = search_graph(beat_of("small world"))
    size, tables = DistanceTable.build(graph).hops.nbytes, weakref.WeakSet()
    monkeypatch.setattr(distance_table, "_TABLES", tables)
    monkeypatch.setattr(distance_table, "available_bytes", lambda: (10 - len(tables)) * size)
    built = [DistanceTable.build(graph) for _ in range(3)]
    assert [table is None for table in built] == [False, False, True]
    del built
    gc.collect()
    assert DistanceTable.build(graph) is not None


def test_a_pickled_state_leaves_the_table_behind_and_keeps_its_future():
    state = sq.SIRQSState(graph_of(COUNT, SHAPES["small world"]), supervisors=200, seed=1)
    state.iterate_sync(40)
    stored = pickle.dumps(state)
    assert len(stored) < state._batch.confrontation.table.hops.nbytes
    twin = pickle.loads(stored)
    for each in (state, twin):
        each.iterate_sync(3)
    assert np.array_equal(twin.distance.a, state.distance.a)


def test_graph_tool_gives_the_same_table_a_row_at_a_time(monkeypatch):
    graph = search_graph(beat_of("small world"))
    monkeypatch.setattr(to_graph_tool, "_ALL_PAIRS_AT_ONCE", 0)
    by_rows, by_wide_searches = (DistanceTable.build(graph, steps=each) for each in (10**9, 0))
    assert np.array_equal(by_rows.hops, by_wide_searches.hops)
