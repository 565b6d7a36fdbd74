import json
import random
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView, dynamics, seed_rng
from scipy import stats

import sirqs_gt as sq
from sirqs_gt.compat import openmp_threads
from sirqs_gt.model.setup.parameters import RATES
from tests.goldens import golden
from tests.graphs import ENGINES, graph_of, random_edges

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


def test_outcomes_are_what_an_observer_counts():
    visited, hits, spreaders = {}, {}, {}

    def count(state):
        visited.setdefault(state.replicate, set()).update(state.positions)
        if state.step:
            hits.setdefault(state.replicate, []).extend(spreaders["then"][state.positions])
        spreaders["then"] = state.probability("I").a.copy()

    options = {
        "supervisors": 25,
        "spreaders": 2,
        "engine": "monte-carlo",
        "replicates": 6,
        "seed": 1,
    }
    result = sq.simulate(FOOTBALL, observer=count, containment=0.03, **options)
    for row in result.outcomes.itertuples():
        curve = result.densities[result.densities.replicate == row.replicate]["I"].to_numpy()
        below = [step for step in range(curve.argmax(), 35) if curve[step] < 0.03]
        assert (row.peak_I, row.peak_step, row.final_I) == (curve.max(), curve.argmax(), curve[-1])
        assert row.containment_step == below[0] if below else np.isnan(row.containment_step)
        assert row.coverage == len(visited[row.replicate]) / 115
        assert row.hit_share == pytest.approx(np.mean(hits[row.replicate]))
    assert result.outcomes.containment_step.notna().any()
    assert result.probability("I").a.mean() == pytest.approx(result.outcomes.final_I.mean())


def test_bands_are_students():
    result = sq.simulate(FOOTBALL, spreaders=10, engine="monte-carlo", replicates=8, seed=1)
    final = result.outcomes.final_I
    expected = stats.t.interval(0.9, 7, final.mean(), final.sem())
    assert result.curves(confidence=0.9).iloc[-1][["I_low", "I_high"]].tolist() == pytest.approx(
        expected
    )
    assert result.summary(confidence=0.9).loc["final_I", ["low", "high"]].tolist() == pytest.approx(
        expected
    )
    assert "<table" in result._repr_html_()


def test_compare_holds_the_three_simulations():
    options = {"supervisors": 12, "spreaders": 10, "replicates": 30, "seed": 1}
    table = sq.compare(FOOTBALL, **options).table.set_index("engine")
    finals = {
        each: sq.simulate(FOOTBALL, engine=each, **options).outcomes.final_I.mean()
        for each in ENGINES
    }
    assert table.final_I.to_dict() == pytest.approx(finals)
    assert table.final_error["mmca"] == pytest.approx(finals["mmca"] - finals["monte-carlo"])
    assert table.final_error_low["mmca"] > 0


def test_a_run_is_rebuilt_from_its_record_alone(tmp_path):
    rates = sq.Parameters(mu=FOOTBALL.new_vp("double", vals=np.linspace(0, 1, 115)), w_p=[0.2, 0.9])
    first = sq.simulate(
        FOOTBALL,
        rates,
        supervisors=["Utah", 4, 4],
        spreaders="5%",
        vigilant=3,
        vigilant_placement="degree",
        engine="monte-carlo",
        patrol="coordinated",
        success=0.7,
        start_step=[0, 3],
        distance_sample=2,
        replicates=3,
    )
    first.save(tmp_path)
    record = json.loads((tmp_path / "run.json").read_text())
    assert (record["format_version"], record["package_version"]) == (1, sq.__version__)
    assert {*RATES, "seed", "distance_sample"} <= set(record["settings"])
    again = sq.repeat(tmp_path)
    assert again.densities.equals(first.densities)
    assert again.record == first.record == record
    assert sq.read_table(tmp_path / "densities.csv").equals(first.densities)
    with pytest.raises(sq.StorageError, match="already holds"):
        first.save(tmp_path)


def test_repeat_refuses_another_network():
    edges = random_edges(20, 40)
    record = sq.simulate(graph_of(20, edges), supervisors=2).record
    assert sq.repeat(record, graph_of(20, edges[::-1])).record == record
    for other in (
        graph_of(21, edges),
        graph_of(20, random_edges(20, 40, seed=2)),
        graph_of(20, edges, True),
    ):
        with pytest.raises(sq.NetworkError, match="network differs"):
            sq.repeat(record, other)
    with pytest.raises(sq.NetworkError, match="made in Python"):
        sq.repeat(record)
    part = sq.simulate(GraphView(FOOTBALL, vfilt=lambda v: int(v) > 9), spreaders=[20])
    with pytest.raises(sq.NetworkError, match="network differs"):
        sq.repeat(part.record)


def test_repeat_asks_again_for_what_is_code():
    def hubs(view):
        return view.degree**2

    first = sq.simulate(FOOTBALL, supervisors=3, patrol=hubs)
    with pytest.raises(sq.SettingError, match="cannot hold your own patrol"):
        sq.repeat(first.record)
    assert sq.repeat(first.record, patrol=hubs).densities.equals(first.densities)
    with pytest.raises(sq.SettingError, match="record fixes steps"):
        sq.repeat(first.record, patrol=hubs, steps=3)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:100], "not valid JSON"),
        (lambda text: "[]", "not the record of a run"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "Upgrade"),
        (lambda text: text.replace('"seed"', '"sead"'), "'seed' is missing"),
        (lambda text: text.replace('"beta": 0.2', '"beta": 2'), "beta must be"),
        (lambda text: text.replace('"options": {}', '"options": {"colour": 1}'), "damaged"),
    ],
)
def test_a_damaged_record(tmp_path, damage, message):
    sq.simulate(FOOTBALL).save(tmp_path)
    path = Path(tmp_path / "run.json")
    path.write_text(damage(path.read_text()))
    with pytest.raises(sq.SIRQSError, match=message):
        sq.repeat(path)


def test_a_plain_run_warns_of_nothing():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "final_I" in repr(sq.simulate(FOOTBALL, supervisors=3, steps=0))


def test_a_rumor_that_is_still_rising_is_not_contained():
    ring = sq.load_network("ws:n=5000,k=4,p=0,seed=1")
    outcome = sq.simulate(ring, spreaders=1, seed=1).outcomes.iloc[0]
    assert outcome.final_I == outcome.peak_I < 0.02
    assert np.isnan(outcome.containment_step)


def test_an_observer_that_edits_the_state_is_needed_to_repeat():
    def silence(state):
        if state.step == 5:
            state.get_state().a[:] = 2

    record = sq.simulate(FOOTBALL, engine="monte-carlo", observer=silence, seed=1).record
    with pytest.raises(sq.SettingError, match="your own observer"):
        sq.repeat(record)
