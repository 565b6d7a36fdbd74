import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.model.confrontation import distance_table
from tests.graphs import graph_of, random_edges


@pytest.mark.parametrize("edges", [random_edges(400, 450), [(i, i + 1) for i in range(399)]])
def test_the_table_and_the_search_give_the_same_c(monkeypatch, edges):
    def run():
        state = sq.SIRQSState(graph_of(400, edges), supervisors=150, spreaders=50, seed=1)
        state.iterate_sync(140)
        return state._batch.confrontation.table, state.confrontation.a.copy()

    table, from_table = run()
    monkeypatch.setattr(distance_table, "LARGEST_TABLE", 0)
    no_table, from_search = run()
    assert table is not None
    assert no_table is None
    assert np.array_equal(from_table, from_search)


def test_a_table_is_made_only_where_it_pays_and_fits(monkeypatch):
    pays = distance_table.DistanceTable.pays
    assert pays(1000, searches=2000)
    assert not pays(1000, searches=34)
    assert not pays(10**5, searches=10**9)
    monkeypatch.setattr(distance_table, "available_bytes", lambda: 10**6)
    assert not pays(1000, searches=2000)
