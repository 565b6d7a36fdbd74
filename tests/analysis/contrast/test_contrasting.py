import re

import numpy as np
import pytest
from scipy import stats

import sirqs_gt as sq
from tests import reference
from tests.graphs import ENGINES, graph_of

FOOTBALL = sq.load_network("football")


SCENARIOS = {"now": {}, "same": {"beta": 0.2}, "staff": {"supervisors": 9, "patrol": "degree"}}
RUN = {"supervisors": 3, "spreaders": 10, "steps": 10, "replicates": 60, "seed": 1}


@pytest.mark.parametrize("engine", ENGINES)
def test_each_scenario_is_a_simulation_and_equal_ones_differ_by_exactly_0(engine):
    study = sq.contrast(FOOTBALL, scenarios=SCENARIOS, engine=engine, groups="value", **RUN)
    now, staff = (
        sq.simulate(FOOTBALL, engine=engine, groups="value", **{**RUN, **SCENARIOS[name]})
        for name in ("now", "staff")
    )
    table = study.table.set_index(["scenario", "measure"])
    assert (table.loc["same"].dropna()[["difference", "low", "high"]] == 0).all(axis=None)
    for measure in ("final_I", "peak_I", "coverage"):
        gaps = staff.outcomes[measure] - now.outcomes[measure]
        interval = stats.t.interval(0.95, 59, gaps.mean(), gaps.sem())
        expected = [staff.outcomes[measure].mean(), gaps.mean(), *interval]
        assert table.loc["staff", measure].tolist() == pytest.approx(expected, rel=1e-7)
    row = study.group_table.query("group == '3' and scenario == 'staff' and measure == 'final_I'")
    assert row["mean"].item() == pytest.approx(
        staff.group_outcomes.query("group == '3'").final_I.mean()
    )
    assert np.allclose(study.curves("Q").query("scenario == 'staff'")["mean"], staff.curves().Q)


def test_the_interval_covers_a_known_difference_as_often_as_it_says():
    edges = [(0, 1), (1, 2), (2, 0), (2, 3)]
    exact = [
        reference.Model(reference.scenes(4, edges), beta=beta)
        .exact_chain([1, 0, 0, 0], [], 3)[-1, 1]
        .mean()
        for beta in (0.3, 0.6)
    ]
    options = {"scenarios": {"a": {"beta": 0.3}, "b": {"beta": 0.6}}, "spreaders": [0], "steps": 3}
    covered = 0
    for seed in range(200):
        table = sq.contrast(
            graph_of(4, edges), replicates=49, seed=seed, threads=1, **options
        ).table
        row = table.query("scenario == 'b' and measure == 'final_I'").iloc[0]
        covered += row.low < exact[1] - exact[0] < row.high
    print(f"Covered in {covered} of 200.")
    assert 184 <= covered <= 196


def test_a_sentence_for_each_scenario_says_what_the_runs_can_tell():
    scenarios = {**SCENARIOS, "hair": {"mu": 0.0801}, "hot": {"rates": sq.Parameters(beta=0.6)}}
    verdicts = sq.contrast(FOOTBALL, scenarios=scenarios, **RUN).verdicts
    assert "baseline" in verdicts["now"]
    assert "exactly the outcomes of 'now'" in verdicts["same"]
    assert "cannot tell the two apart by the final" in verdicts["hair"]
    assert re.search(r"final spreader density is 0\.\d+ lower", verdicts["staff"])
    assert re.search(r"peak is 0\.\d+ higher", verdicts["hot"])


def test_a_shared_iterator_serves_every_scenario():
    study = sq.contrast(FOOTBALL, scenarios={"a": {}, "b": {}}, spreaders=iter(range(9)), seed=1)
    assert "exactly the outcomes" in study.verdicts["b"]


def test_the_numbers_do_not_depend_on_the_threads():
    one, three = (sq.contrast(FOOTBALL, scenarios=SCENARIOS, threads=n, **RUN) for n in (1, 3))
    assert one.outcomes.equals(three.outcomes)


def test_finished_scenarios_are_kept_and_other_ones_refused(tmp_path):
    options = {"scenarios": SCENARIOS, "out": tmp_path, **RUN}
    whole, journal = sq.contrast(FOOTBALL, **{**options, "threads": 1}), tmp_path / "cells.log"
    journal.write_bytes(journal.read_bytes()[:-10])
    with pytest.warns(sq.SIRQSWarning, match="2 of 3 scenarios"):
        assert len(sq.load_result(tmp_path).verdicts) == 2
    with pytest.warns(sq.SIRQSWarning, match="2 of 3 scenarios are already stored"):
        assert sq.contrast(FOOTBALL, **{**options, "seed": None}).table.equals(whole.table)
    other = {**options, "scenarios": {**SCENARIOS, "same": {"beta": 0.3}}}
    with pytest.raises(sq.StorageError, match="its scenarios are others"):
        sq.contrast(FOOTBALL, **other)
    assert not sq.contrast(FOOTBALL, force=True, **other).table.equals(whole.table)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"betta": 0.1}, "'b': there is no rate or option 'betta'. Did you mean 'beta'"),
        ({"steps": 5}, "cannot be paired"),
        ({"seed": 5}, "cannot be paired"),
        ({"events": [sq.SetRates(11, mu=0)]}, "'b': The event at step 11"),
        ({"spreaders": ["Nowhere"]}, "no vertex has the label"),
        (0.3, "must map settings to values"),
        (None, "at least two"),
    ],
)
def test_bad_scenarios_are_refused_before_any_work(scenario, message, tmp_path):
    scenarios = {"a": {}} if scenario is None else {"a": {}, "b": scenario}
    with pytest.raises(sq.SettingError, match=message):
        sq.contrast(FOOTBALL, scenarios=scenarios, out=tmp_path / "study", **RUN)
    assert not list(tmp_path.iterdir())


def test_a_scenario_that_loses_the_shared_events_is_pointed_out():
    scenarios = {"now": {}, "campaign": {"events": [sq.SetState(5, "Q", "30%")]}}
    with pytest.warns(sq.SIRQSWarning, match="'campaign' has its own events, in place of"):
        sq.contrast(FOOTBALL, scenarios=scenarios, events=[sq.SetRates(3, beta=0.05)], **RUN)


@pytest.mark.filterwarnings("error::sirqs_gt.SIRQSWarning")
def test_a_scenario_that_keeps_the_shared_events_is_not():
    shared = np.array([sq.SetRates(3, beta=0.05), sq.SetRates(4, mu=0.3)])
    scenarios = {"now": {}, "campaign": {"events": [*shared, sq.SetState(5, "Q", "30%")]}}
    assert len(sq.contrast(FOOTBALL, scenarios=scenarios, events=shared, **RUN).table)


def test_a_difference_of_shares_stays_within_1():
    scenarios = {"now": {}, "staff": {"supervisors": 5}}
    study = sq.contrast(FOOTBALL, scenarios=scenarios, spreaders=10, replicates=2, seed=3)
    shares = study.table[~study.table["measure"].str.endswith("_step")]
    assert shares[["low", "high"]].abs().max().max() == 1
