import random

import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.step import Batch
from tests.graphs import ENGINES, graph_of, random_edges

FOOTBALL = sq.load_network("football")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("vertices", "replicates"), [(5000, 23), (40_000, 1)])
def test_one_seed_fixes_everything_at_any_number_of_threads(
    engine, vertices, replicates, threads_at_work
):
    g, (stepping, in_kernels) = sq.load_network(f"ba:n={vertices},m=3,seed=1"), threads_at_work
    tables = ["densities", "vertices", "outcomes", "supervision", "group_densities"]
    options = {"supervisors": 70, "steps": 8, "replicates": replicates, "seed": 0, "engine": engine}
    options.update(groups=np.arange(vertices) % 3)

    def run(**more):
        return sq.simulate(g, **{**options, **more})

    globals_before = np.random.get_state()[1].tolist(), random.getstate()  # noqa: NPY002
    one = run(threads=1)
    assert len(stepping | in_kernels) == 1
    stepping.clear()
    three = run(threads=3)
    # Many small runs are shared out whole, and one large run a kernel at a time.
    assert len(stepping if replicates > 1 else in_kernels) > 1
    for table in tables:
        assert getattr(one, table).equals(getattr(three, table))
    assert run(replicates=2).densities[:9].equals(one.densities[:9])
    assert not run(seed=1, replicates=1).densities.equals(one.densities[:9])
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


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"distance_sample": 3},
        {"start_step": [0] * 11 + [12], "events": [sq.SetRates(20, xi=0.9)]},
    ],
)
def test_dead_runs_are_dropped_and_the_others_keep_their_numbers(options, monkeypatch):
    g, rates = sq.load_network("er:n=600,p=0.015,seed=1"), sq.Parameters(beta=0.15)
    _, network, settings = prepare(g, rates, "monte-carlo", 12, {"spreaders": 3, **options})
    whole = Ensemble(network, settings, 1, range(30), 60).run(1)
    sizes, step, reported = [], Batch.step, []
    monkeypatch.setattr(Batch, "step", lambda batch: sizes.append(len(batch.keys)) or step(batch))
    cut = Ensemble(network, settings, 1, range(30), 60, until_extinct=True).run(1, reported.append)
    assert np.array_equal(cut.totals[:, :, 1], whole.totals[:, :, 1])
    assert np.array_equal(cut.ever_spread, whole.ever_spread)
    assert 0 < whole.alive().sum() <= sizes[-1] < whole.alive().sum() + 4 < sizes[0]
    assert sum(reported) == 30 * 60
