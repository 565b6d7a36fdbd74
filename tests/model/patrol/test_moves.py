import pytest

import sirqs_gt as sq
from tests.graphs import ENGINES, graph_of, random_edges


@pytest.mark.parametrize("engine", ENGINES)
def test_an_isolated_supervisor_supervises_its_own_vertex_from_step_1(engine):
    result = sq.simulate(graph_of(1), supervisors=1, spreaders=1, engine=engine, steps=1)
    assert result.densities[["I", "R"]].to_numpy().tolist() == [[1, 0], [0, 1]]


each_engine = pytest.mark.parametrize("engine", ENGINES)


@each_engine
def test_supervisors_are_conserved_and_walk_along_edges(engine):
    g = graph_of(40, random_edges(40, 45))
    state = sq.SIRQSState(g, supervisors=90, spreaders=10, engine=engine, seed=2)
    for _ in range(15):
        before = state.positions
        state.iterate_sync()
        assert state.occupancy.a.sum() == 90
        for u, v in zip(before, state.positions, strict=True):
            assert v in (set(g.get_all_neighbors(u)) - {u} or {u})
