import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.model import quasi_stationary
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.step import Batch
from tests.goldens import golden
from tests.graphs import graph_of

EXACT, KARATE = golden("quasi-stationary.json"), sq.load_network("karate")
WEAK = sq.Parameters(beta=0.05, mu=0.4)
RUN = {"engine": "monte-carlo", "quasi_stationary": True, "seed": 1}


@pytest.mark.parametrize("case", EXACT["cases"])
def test_the_exact_law_comes_out(case):
    g, rates = graph_of(5, EXACT["edges"]), sq.Parameters(**EXACT["rates"])
    run = {"supervisors": case["supervisors"], "steps": 3000, "burn_in": 300, "replicates": 100}
    summary = sq.simulate(g, rates, spreaders=1, **run, **RUN).summary()
    for measure in ("steady_I", "susceptibility", "extinction_rate"):
        rare = measure == "extinction_rate" and not case["supervisors"]
        # There are only 1,400 restarts without the supervisor, so their interval is the fair test.
        assert rare or summary.loc[measure, "mean"] == pytest.approx(case[measure], rel=0.01)
    assert summary.loc[measure, "low"] < case[measure] < summary.loc[measure, "high"]


def batch_of(replicates, g=KARATE, **options):
    options = {"spreaders": 2, "quasi_stationary": True, **options}
    _, network, settings = prepare(g, WEAK, "monte-carlo", 4, options, steady_state=True)
    return Batch(network, settings, replicate_keys(1, replicates))


def test_a_run_goes_back_to_a_state_that_it_had_with_all_that_follows_from_it():
    batch, seen = batch_of(range(6)), [set() for _ in range(6)]
    people, position = batch.population.people, batch.supervisors.position
    for _ in range(40):
        for own, states, places in zip(seen, people.state, position, strict=True):
            own.add(states.tobytes() + places.tobytes())
        before = batch.earlier.restarts.copy()
        batch.step()
        for r in np.flatnonzero(batch.earlier.restarts > before):
            assert people.state[r].tobytes() + position[r].tobytes() in seen[r]
        kept = [people.heard.copy(), batch.population.totals(), batch.confrontation.c.copy()]
        batch.restart()
        batch.confront()
        again = [people.heard, batch.population.totals(), batch.confrontation.c]
        assert all(map(np.array_equal, kept, again))
        assert batch.population.totals()[:, 1].all()
    assert batch.earlier.restarts.min() > 3


@pytest.mark.parametrize("options", [{}, {"distance_sample": 1}, {"evasion": "nearest"}])
def test_a_replicate_does_not_depend_on_its_batch(options):
    g = sq.load_network("er:n=40,p=0.04,seed=1")  # It has several components.
    together, alone = batch_of(range(5), g, **options), batch_of(range(3, 4), g, **options)
    for _ in range(40):
        together.step()
        alone.step()
        assert np.array_equal(together.confrontation.c[3], alone.confrontation.c[0])
    assert np.array_equal(together.population.people.state[3], alone.population.people.state[0])
    assert together.earlier.restarts[3] == alone.earlier.restarts[0] > 0


def test_the_kept_states_fit_their_bound(monkeypatch):
    monkeypatch.setattr(quasi_stationary, "KEPT_BYTES", 2000)
    batch = batch_of(range(1))
    for _ in range(400):
        batch.step()
    kept = batch.earlier
    assert kept._states.nbytes + kept._positions.nbytes <= 2000
    assert 100 < kept._steps.min() < 200  # They still reach back over half of the run.


def test_a_state_that_leads_to_spreading_keeps_the_rumor_alive():
    T = sq.Transition
    rows = [T("S", "E", "beta", by="I"), T("E", "I", 0.2), T("I", "S", "mu")]
    model = sq.Model({"S": "ignorant", "I": "spreader", "E": "hesitant"}, rows)
    run = sq.simulate(KARATE, model.parameters(beta=0.1, mu=0.9), steps=200, burn_in=50, **RUN)
    assert (run.densities["I"] == 0).any()
    assert (run.densities["I"] + run.densities["E"] > 0).all()


def test_an_observer_sees_the_run_that_there_is_without_one():
    seen, run = [], {"supervisors": 2, "steps": 30, "burn_in": 5, **RUN}
    watched = sq.simulate(KARATE, WEAK, observer=lambda s: seen.append(s.densities["I"]), **run)
    assert watched.outcomes.equals(sq.simulate(KARATE, WEAK, **run).outcomes)
    assert seen == list(watched.densities["I"])
    assert "observer" not in watched.record["settings"]
