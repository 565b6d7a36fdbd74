"""Tables of transitions against golden values and against graph-tool."""

import graph_tool
import numpy as np
import pytest
from graph_tool import dynamics

import sirqs_gt as sq
from tests.batches import batch_of, probabilities, standard_scores, twin_of
from tests.goldens import golden

GOLDEN = golden("other-model.json")
MODEL = sq.Model(GOLDEN["states"], GOLDEN["transitions"], GOLDEN["own_rates"])
SETTING = {"model": MODEL, "weights": GOLDEN["weights"], **GOLDEN["rates"]}
START = [1, 0, 0, 0]


def test_the_mean_field_without_supervisors():
    batch = batch_of(4, GOLDEN["edges"], "mmca", START, [], **SETTING)
    for _ in range(8):
        batch.step()
    errors = probabilities(batch)[:, 0] - GOLDEN["mmca_without_supervisors_at_step_8"]
    assert np.abs(errors).max() < 1e-12


@pytest.mark.parametrize("engine", ["mmca", "conditioned"])
def test_one_supervised_step(engine):
    step, setting = GOLDEN["one_step"], {**SETTING, "xi": 2}
    batch = batch_of(4, GOLDEN["edges"], engine, START, GOLDEN["supervisors"], **setting)
    for array, values in zip(batch.population.people, step["p"], strict=True):
        array[:] = values
    batch.step()
    assert np.abs(probabilities(batch)[:, 0] - step[engine]).max() < 1e-12


def test_the_process_follows_the_exact_chain():
    runs, exact = 100_000, np.array(GOLDEN["monte_carlo_at_step_4"])
    where = (START, GOLDEN["supervisors"])
    batch = batch_of(4, GOLDEN["edges"], "monte-carlo", *where, replicates=runs, **SETTING)
    for _ in range(4):
        batch.step()
    # Of 24 shares, one is beyond 3.5 standard errors in about 1 seed in 100.
    assert standard_scores(probabilities(batch).mean(axis=1), exact, runs).max() < 3.5


@pytest.mark.parametrize("engine", ["mmca", "conditioned"])
def test_the_twin_takes_the_golden_step(engine):
    step, twin = GOLDEN["one_step"], twin_of(4, GOLDEN["edges"], **{**SETTING, "xi": 2})
    found = twin.next_probabilities(engine, np.array(step["p"]), [3], [0], 0)
    assert np.abs(found - step[engine]).max() < 1e-12


def test_an_seirs_table_agrees_with_graph_tool():
    row, runs, steps = sq.Transition, 400, 15
    rows = [row("S", "E", "beta", "I"), row("E", "I", 0.4), row("I", "R", "mu"), row("R", "S", 0.1)]
    rates = sq.Model(["S", "I", "R", "E"], rows).parameters(beta=0.15, mu=0.2, xi=1)
    g, first = sq.load_network("football"), list(range(8))
    result = sq.simulate(
        g, rates, engine="monte-carlo", spreaders=first, steps=steps, replicates=runs, seed=1
    )
    ours, theirs = result.outcomes.filter(like="final_").to_numpy(), []
    graph_tool.seed_rng(1)
    for _ in range(runs):
        start = g.new_vp("int32_t", vals=np.isin(range(g.num_vertices()), first))
        peer = dynamics.SIRSState(g, 0.15, gamma=0.2, mu=0.1, epsilon=0.4, exposed=True, s=start)
        peer.iterate_sync(niter=steps)
        theirs.append(np.bincount(peer.get_state().a, minlength=4) / g.num_vertices())
    error = np.sqrt((ours.var(axis=0) + np.var(theirs, axis=0)) / runs)
    assert (np.abs(ours.mean(axis=0) - np.mean(theirs, axis=0)) < 4 * error).all()
    assert error.max() < 0.006
