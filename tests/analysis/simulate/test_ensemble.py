import random

import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import ENGINES, graph_of, random_edges

FOOTBALL = sq.load_network("football")


@pytest.mark.parametrize("engine", ENGINES)
def test_one_seed_fixes_everything_at_any_number_of_threads(engine):
    def run(**more):
        return sq.simulate(
            FOOTBALL, **{"supervisors": 9, "engine": engine, "replicates": 23, "seed": 0, **more}
        )

    globals_before = np.random.get_state()[1].tolist(), random.getstate()  # noqa: NPY002
    one, three = run(threads=1), run(threads=3)
    for table in ("densities", "vertices", "outcomes", "supervision"):
        assert getattr(one, table).equals(getattr(three, table))
    assert run(replicates=2).densities.equals(one.densities[:70])
    assert not run(seed=1).densities.equals(one.densities)
    assert globals_before == (np.random.get_state()[1].tolist(), random.getstate())  # noqa: NPY002


EDGES = random_edges(50, 160)


BASE = graph_of(50, EDGES, weight=[1.0] * 160, layer=["all"] * 160, time=[7.0] * 160)


def run(g=BASE, **options):
    return sq.simulate(
        g, **{"supervisors": 6, "spreaders": 8, "steps": 12, "replicates": 4, "seed": 1, **options}
    )


def test_an_observer_sees_each_step_and_can_stop_a_replicate():
    seen = []

    def observer(state):
        seen.append((state.replicate, state.step, state.densities["I"]))
        return state.replicate == 1 and state.step == 3

    observed, plain = (
        run(engine="monte-carlo", observer=observer),
        run(engine="monte-carlo").densities,
    )
    expected = plain[(plain.replicate != 1) | (plain.step <= 3)].reset_index(drop=True)
    assert observed.densities.equals(expected)
    assert seen == list(expected[["replicate", "step", "I"]].itertuples(index=False, name=None))
    assert observed.outcomes["final_I"][1] == seen[16][2]
