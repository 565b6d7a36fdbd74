import warnings

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.simulate.steady_state import drift_of, rate_interval, steady_measures

KARATE = sq.load_network("karate")
RUN = {"engine": "monte-carlo", "steps": 60, "burn_in": 30, "replicates": 12, "seed": 1}
MEASURES = ["steady_I", "susceptibility", "extinction_rate"]


def test_the_measures_follow_from_the_steps_after_the_burn_in_and_are_empty_after_a_death():
    result = sq.simulate(KARATE, sq.Parameters(beta=0.12), spreaders=1, **RUN)
    x = result.densities.query("step > 30").groupby("replicate")["I"]
    lived, outcomes = x.last() > 0, result.outcomes
    assert 0 < lived.sum() < 12
    np.testing.assert_allclose(outcomes["steady_I"], x.mean().where(lived))
    np.testing.assert_allclose(outcomes["susceptibility"], (34 * x.var(0) / x.mean()).where(lived))
    assert list(outcomes.columns[-2:]) == MEASURES[:2]
    assert result.summary().loc["steady_I", "replicates"] == lived.sum()
    assert f"leave out {12 - lived.sum()} runs of 12" in repr(result)


def test_the_measures_reach_folders_records_sweeps_and_contrasts(tmp_path):
    run = {**RUN, "supervisors": 3, "quasi_stationary": True}
    result = sq.simulate(KARATE, **run)
    result.save(tmp_path / "run")
    for again in (sq.load_result(tmp_path / "run"), sq.repeat(tmp_path / "run")):
        pd.testing.assert_frame_equal(again.summary(), result.summary())
    study = sq.contrast(KARATE, scenarios={"a": {}, "b": {"supervisors": 0}}, **run)
    pd.testing.assert_frame_equal(study.outcomes[MEASURES][:12], result.outcomes[MEASURES])
    assert study.table.set_index("measure").loc["steady_I", "low"].iloc[1] > 0
    sq.sweep(KARATE, vary={"beta": [0.2, 0.9]}, out=tmp_path / "grid", **run)
    grid = sq.load_result(tmp_path / "grid")
    cell = sq.simulate(KARATE, **{**run, "seed": int(grid.results["seed"][0])})
    pd.testing.assert_frame_equal(grid.results[MEASURES][:12], cell.outcomes[MEASURES])
    for measure in MEASURES:
        expected = cell.summary().loc[measure].to_numpy()
        np.testing.assert_allclose(grid.summary(measure).iloc[0, 1:].to_numpy(float), expected)


def test_the_options_can_be_varied():
    grid = sq.sweep(KARATE, vary={"quasi_stationary": [False, True]}, **RUN)
    assert list(grid.summary("extinction_rate")["replicates"]) == [0, 12]


def test_a_drift_is_pointed_out_and_a_settled_run_is_not():
    g = sq.load_network("er:n=1000,p=0.01,seed=1")
    early = {**RUN, "steps": 20, "burn_in": 2, "replicates": 1}
    with pytest.warns(sq.SIRQSWarning, match="still drifting .* it rises"):
        assert "still drifting" in repr(sq.simulate(g, sq.Parameters(beta=0.05), **early))
    with pytest.warns(sq.SIRQSWarning, match=r"in 1 of 1 cells \(beta 0.05\)"):
        sq.sweep(g, vary={"beta": [0.05]}, **early)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sq.simulate(g, **{**RUN, "steps": 200, "burn_in": 100})


@pytest.mark.parametrize("runs", [1, 3, 20])
def test_noise_is_seldom_taken_for_a_drift(runs):
    steps = np.random.default_rng(1).normal(size=(200, runs, 220))
    curves = 0.2 + 0.002 * sum(steps[..., lag : lag + 200] for lag in range(20))
    assert sum(bool(drift_of(steady_measures(each, 1))) for each in curves) <= 2


@pytest.mark.parametrize(("mean", "burst"), [(0.02, 1), (0.2, 1), (0.3, 3), (30, 1)])
def test_the_interval_of_a_rate_covers_rare_restarts(mean, burst):
    random = np.random.default_rng(1)
    bursts = random.poisson(mean, (300, 20))
    counts = bursts + random.poisson((burst - 1) * bursts)
    low, high = np.array([rate_interval(each / 100, 100, 0.95) for each in counts]).T
    assert np.mean((low <= mean * burst / 100) & (mean * burst / 100 <= high)) >= 0.93


@pytest.mark.parametrize(
    ("rates", "more", "cause"),
    [
        ({}, {"burn_in": 60}, "leaves none of the 60 steps"),
        ({}, {"quasi_stationary": "yes"}, "True or False"),
        ({}, {"quasi_stationary": True, "engine": "mmca"}, "mmca is a mean field"),
        ({"background": 0.01}, {"quasi_stationary": True}, "cannot die"),
        ({}, {"quasi_stationary": True, "spreaders": 0}, "at least one spreader"),
        ({}, {"quasi_stationary": True, "transitions": True}, "would not add up"),
        ({"fading": 0.5}, {}, "a fading rumor has none"),
        ({}, {"events": [sq.SetRates(3, fading=1)]}, "a fading rumor has none"),
    ],
)
def test_bad_input_is_refused_with_its_cause(rates, more, cause):
    with pytest.raises(sq.SettingError, match=cause):
        sq.simulate(KARATE, sq.Parameters(**rates), **{**RUN, **more})


def test_a_sweep_refuses_a_bad_cell_before_it_runs_any(tmp_path):
    with pytest.raises(sq.SettingError, match="fading rumor"):
        sq.sweep(KARATE, vary={"fading": [0, 1]}, out=tmp_path, **RUN)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("function", [sq.SIRQSState, sq.compare, sq.allocate, sq.threshold])
@pytest.mark.parametrize("option", [{"burn_in": 0}, {"quasi_stationary": True}])
def test_what_measures_no_steady_state_refuses_its_options(function, option):
    with pytest.raises(sq.SettingError, match="would be ignored here"):
        function(KARATE, **option)


def test_a_supervised_mean_field_from_a_small_start_gets_a_notice():
    g = sq.load_network("er:n=500,p=0.02,seed=1")
    with pytest.warns(sq.SIRQSWarning, match="small enough for the supervisors to catch"):
        sq.simulate(g, supervisors=10, spreaders=2, engine="conditioned", steps=2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sq.simulate(g, supervisors=10, spreaders=50, engine="conditioned", steps=2)
        sq.simulate(g, supervisors=10, spreaders=2, engine="monte-carlo", steps=2)
