import warnings

import numpy as np
import pandas as pd
import pytest
from graph_tool import dynamics, seed_rng
from scipy import stats

import sirqs_gt as sq
from sirqs_gt.common.compat import openmp_threads
from tests.goldens import golden
from tests.graphs import ENGINES

FOOTBALL = sq.load_network("football")


def worst_caltech_score(g, engine, rates=None, runs=300):
    expected = golden("caltech-curves.csv").query("engine == @engine").set_index("step")
    result = sq.simulate(
        g, rates, supervisors=60, spreaders=15, engine=engine, steps=34, replicates=runs, seed=1
    )
    steps = result.densities.groupby("step")[list("SIRQ")]
    error = np.hypot(steps.sem(), expected[[f"se_{state}" for state in "SIRQ"]].to_numpy())
    # The golden values are rounded to five decimals.
    return (((steps.mean() - expected[list("SIRQ")]).abs() - 5e-6) / (error + 1e-12)).max().max()


@pytest.mark.parametrize("engine", ENGINES)
def test_caltech_curves(published, engine):
    assert worst_caltech_score(sq.load_network(published("socfb-Caltech36.mtx")), engine) < 4


@pytest.mark.parametrize("engine", ENGINES)
def test_caltech_curves_notice_a_wrong_rate(published, engine):
    g = sq.load_network(published("socfb-Caltech36.mtx"))
    assert worst_caltech_score(g, engine, sq.Parameters(beta=0.2 * 0.85), runs=100) > 4


def test_without_supervision_the_process_is_graph_tools_sirs():
    rates, runs = sq.Parameters(beta=0.06, theta=1, xi=1, mu=0.2, gamma2=0.1), 1500
    ours = sq.simulate(
        FOOTBALL, rates, spreaders=range(5), engine="monte-carlo", steps=15, replicates=runs, seed=1
    )
    seed_rng(1)
    theirs = []
    with openmp_threads(1):
        for _ in range(runs):
            start = FOOTBALL.new_vp("int32_t", vals=np.arange(115) < 5)
            sirs = dynamics.SIRSState(FOOTBALL, beta=0.06, gamma=0.2, mu=0.1, s=start)
            for step in (5, 10, 15):
                sirs.iterate_sync(niter=5)
                theirs.append((step, *(np.bincount(sirs.get_state().a, minlength=3)[1:] / 115)))
    for step, rows in pd.DataFrame(theirs, columns=["step", "I", "R"]).groupby("step"):
        for state in "IR":
            mine = ours.densities[ours.densities.step == step][state]
            assert stats.ttest_ind(mine, rows[state]).pvalue > 0.001


def test_a_plain_run_warns_of_nothing():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "final_I" in repr(sq.simulate(FOOTBALL, supervisors=3, steps=0))
