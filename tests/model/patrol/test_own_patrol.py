import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of, random_edges

EDGES = random_edges(50, 160)


BASE = graph_of(50, EDGES, weight=[1.0] * 160, layer=["all"] * 160, time=[7.0] * 160)


def run(g=BASE, **options):
    return sq.simulate(
        g, **{"supervisors": 6, "spreaders": 8, "steps": 12, "replicates": 4, "seed": 1, **options}
    )


@pytest.mark.parametrize(
    ("engine", "built_in", "own"),
    [
        ("mmca", "importance", lambda view: view.importance),
        ("mmca", "degree", lambda view: view.degree),
        ("monte-carlo", "uniform", lambda view: np.zeros(len(view.neighbours))),
        ("monte-carlo", "coordinated", lambda view: view.importance * ~view.taken),
    ],
)
def test_a_function_can_be_any_built_in_patrol(engine, built_in, own):
    ours, theirs = (run(engine=engine, patrol=each).densities for each in (built_in, own))
    assert np.abs(ours - theirs).to_numpy().max() < 1e-12


@pytest.mark.parametrize("engine", ["mmca", "monte-carlo"])
def test_what_a_patrol_sees(engine):
    seen = []

    def looking(view):
        assert view.vertex == start[view.supervisor]
        assert set(view.neighbours) == set(BASE.get_all_neighbors(view.vertex)) - {view.vertex}
        assert np.array_equal(view.probability("I"), state.probability("I").a[view.neighbours])
        assert np.array_equal(view.confrontation, state.confrontation.a[view.neighbours])
        assert view.visited[np.isin(view.neighbours, start)].all()
        seen.append((view.step, view.supervisor))
        return view.degree

    state = sq.SIRQSState(BASE, supervisors=3, spreaders=20, engine=engine, patrol=looking, seed=1)
    start = state.positions
    state.iterate_sync()
    assert seen == [(1, 0), (1, 1), (1, 2)]


@pytest.mark.parametrize(
    "bad", [lambda v: -v.degree, lambda v: 1.0, lambda v: None, lambda v: v.degree * np.nan]
)
def test_bad_scores_are_refused(bad):
    state = sq.SIRQSState(BASE, supervisors=3, patrol=bad, seed=1)
    with pytest.raises(sq.SettingError, match="must return a finite score"):
        state.iterate_sync()
    with pytest.raises(sq.SIRQSError, match="middle of a step"):
        state.iterate_sync()
