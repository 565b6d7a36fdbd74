"""A model of one's own, and an observer, in every analysis."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.cli import main
from tests.model.setup.test_table import HESITANT, T

G, RATES = sq.load_network("football"), HESITANT.parameters(beta=0.3, sigma=0.5)
RUN = {"spreaders": 6, "steps": 12, "replicates": 4, "seed": 1}
PROCESS = {"engine": "monte-carlo", **RUN}
DEBUNKERS = Path(__file__).parents[2] / "datasets/debunkers.toml"


def test_a_run_has_its_states_and_comes_back_from_its_folder(tmp_path):
    sigma = np.linspace(0, 1, G.num_vertices())
    events = [sq.SetRates(3, sigma=sigma), sq.SetState(4, "E", 5)]
    more = {"supervisors": 3, "events": events, "groups": sigma > 0.5, "transitions": True}
    result = sq.simulate(G, RATES, **PROCESS, **more)
    assert np.allclose(result.densities[list("SIRQE")].sum(axis=1), 1)
    assert result.probability("E").a.mean() == pytest.approx(result.outcomes["final_E"].mean())
    result.save(tmp_path)
    for again in (sq.load_result(tmp_path), sq.repeat(tmp_path)):
        assert again.model == HESITANT
        pd.testing.assert_frame_equal(again.group_densities, result.group_densities)


def test_a_spell_goes_back_to_the_telling_that_made_its_vertex_hesitant():
    result = sq.simulate(G, RATES.replace(gamma2=0), **PROCESS, transitions=True)
    log, forest = result.transitions.query("replicate == 0"), result.transmission_forest()
    told = log[log["to"] == "E"].set_index("vertex")["source"]
    assert set(log[log["to"] == "I"]["cause"]) == {"spontaneous"}
    pairs = {forest.vp.name[child]: forest.vp.name[parent] for parent, child in forest.iter_edges()}
    assert pairs == told[log[log["to"] == "I"]["vertex"]].to_dict() != {}


def test_a_row_by_neighbours_names_its_source():
    model = sq.Model(["S", "I", "R"], [T("S", "I", "beta", "I"), T("I", "R", 0.3, "I")])
    log = sq.simulate(G, model.parameters(), **PROCESS, transitions=True).transitions
    stifled = log[log["to"] == "R"]
    assert set(stifled["cause"]) == {"contact"}
    assert stifled["source"].notna().all()


def test_a_sweep_varies_an_own_rate_and_repeats(tmp_path):
    grid = sq.sweep(G, RATES, vary={"sigma": [0.0, 0.9]}, out=tmp_path, **RUN)
    cell = grid.results.query("sigma == 0.9")
    run = {**PROCESS, "seed": int(cell["seed"].iloc[0])}
    alone = sq.simulate(G, RATES.replace(sigma=0.9), **run).outcomes
    assert cell["final_E"].tolist() == alone["final_E"].tolist()
    assert grid.summary("final_E")["final_E"].is_monotonic_decreasing
    pd.testing.assert_frame_equal(sq.repeat(tmp_path).results, grid.results)


def test_scenarios_may_have_different_models(tmp_path):
    plans = {"plain": {}, "hesitant": {"model": HESITANT, "sigma": 0.5}, "same": {"rates": RATES}}
    study = sq.contrast(G, sq.Parameters(beta=0.3), scenarios=plans, out=tmp_path, **RUN)
    final = study.outcomes.groupby("scenario")["final_E"].apply(list)
    alone = sq.simulate(G, RATES, **PROCESS).outcomes["final_E"].tolist()
    assert final.to_dict() == {"plain": [0] * 4, "hesitant": alone, "same": alone}
    pd.testing.assert_frame_equal(sq.repeat(tmp_path).table, study.table)


def test_a_rumor_has_not_died_while_anybody_hesitates():
    run = {**PROCESS, "spreaders": 1, "steps": 1, "replicates": 40}
    result = sq.simulate(G, RATES.replace(mu=1, beta=0.1), **run)
    assert not result.outcomes["final_I"].any()
    assert f"died out in {(result.outcomes['final_E'] == 0).sum()} of 40" in repr(result)


def test_a_search_goes_on_while_anybody_hesitates():
    """The first spreaders all stop in step 1, before anybody else has begun."""
    rates = RATES.replace(mu=1, beta=1, xi=1, sigma=1)
    table = sq.allocate(G, rates, supervisors=[1], **{**RUN, "steps": 2}).table
    assert (table["final_I"] > 0.1).all()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"events": [sq.SetRates(1, sigm=0.1)]}, "no rate 'sigm'. Did you mean 'sigma'"),
        ({"events": [sq.SetState(1, "D", 1)]}, "state must be one of S, I, R, Q, E, not 'D'"),
        ({"sigma": 0.1}, r"model.parameters\(sigma="),
        ({"rates": HESITANT}, r"model.parameters\("),
        ({"supervisor": 3}, "Did you mean 'supervisors'"),
        ({"rates": sq.Model(["S", "I"], [T("S", "I")]).parameters(), "vigilant": 1}, "state Q"),
    ],
)
def test_slips_are_named(options, cause):
    with pytest.raises(sq.SettingError, match=cause):
        sq.simulate(G, **{"rates": RATES, **options})


def silence(state):
    state.set_rates(beta=0, mu=1)


@pytest.mark.parametrize(
    "final_spreaders",
    [
        lambda **o: sq.compare(G, **o).table["final_I"],
        lambda **o: sq.allocate(G, supervisors=[1], **o).table["final_I"],
        lambda **o: sq.sweep(G, vary={"xi": [0.5, 1]}, **o).results["final_I"],
        lambda **o: sq.contrast(G, scenarios={"a": {}, "b": {"xi": 1}}, **o).outcomes["final_I"],
    ],
)
def test_every_analysis_takes_an_observer(final_spreaders):
    seen = []
    watched = final_spreaders(**RUN, observer=lambda state: seen.append(state.step))
    assert watched.tolist() == pytest.approx(final_spreaders(**RUN).tolist(), rel=1e-12)
    assert seen[:14] == [*range(13), 0]
    assert watched.all()
    assert not final_spreaders(**RUN, observer=silence).any()


def test_the_command_takes_a_model_file(tmp_path, capsys):
    line = f"run football --model {DEBUNKERS} --supervisors 4 --seed 1 --out {tmp_path}"
    assert main([*line.split(), "--set", "kappa=0.5", "--event", "step=3,kappa=1/4"]) == 0
    result = sq.load_result(tmp_path)
    assert result.record["settings"]["kappa"] == 0.5
    assert result.record["settings"]["events"] == [{"step": 3, "kappa": 0.25}]
    assert result.densities["D"].max() > 0
    capsys.readouterr()
    assert main([*line.split(), "--force", "--set", "kapa=0.5"]) == 2
    assert "no rate 'kapa'. Did you mean 'kappa'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("states = [", "Cannot read the model"),
        ('states = ["S", "I"]', "needs transitions"),
        ('state = ["S", "I"]', "Did you mean 'states'"),
        ('[states]\nS = "s"\nI = "i"\ntransitions = []', "Move it above"),
        ('states = ["S", "I"]\n[[transitions]]\nsource = "S"\ntarget = "E"', "Row 1 (S → E)"),
    ],
)
def test_a_bad_model_file_gets_one_message(tmp_path, capsys, text, cause):
    (tmp_path / "model.toml").write_text(text)
    assert main(["run", "karate", "--model", str(tmp_path / "model.toml")]) == 2
    assert cause in capsys.readouterr().err
