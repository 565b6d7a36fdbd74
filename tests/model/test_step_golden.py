import numpy as np
import pytest

from sirqs_gt.model.setup.parameters import PAPER_RATES
from tests import reference
from tests.batches import batch_of, probabilities, standard_scores, twin_of
from tests.goldens import golden

STEP, CHAIN = golden("one-step.json"), golden("exact-chain.json")
P = np.array([STEP["p"][state] for state in "SIRQ"])
EXACT = np.array([[step[state] for state in "SIRQ"] for step in CHAIN["probabilities_by_step"]])
CHAIN_START = ["SIRQ".index(state) for state in CHAIN["start"]]


def off_by_15_percent(rates, name):
    return {**rates, name: rates[name] * 0.85}


def golden_batch(engine, rates, positions=STEP["supervisors_before"], replicates=1):
    batch = batch_of(
        9,
        STEP["edges"],
        engine,
        [0] * 9,
        positions,
        weights=STEP["weights"],
        replicates=replicates,
        **rates,
    )
    for array, values in zip(batch.population.people, P, strict=True):
        array[:] = values
    return batch


def one_step_errors(engine, rates):
    batch, expected = golden_batch(engine, rates), STEP[engine]
    found = {"c before": batch.confrontation.c[0] - STEP["confrontation_before"]}
    batch.score(batch.now())
    batch.move(batch.now())
    found["rho_S"] = batch.rho.chance[0, :, -1] - expected["rho_S"]
    found["rho_I"] = batch.rho.chance[0, :, 0] - expected["rho_I"]
    batch.supervisors.position[0] = STEP["supervisors_after"]
    batch.confront()
    found["c after"] = batch.confrontation.c[0] - STEP["confrontation_after"]
    batch.population.spread(batch.now(), batch.rho, batch.supervisors.position)
    found["p"] = probabilities(batch)[:, 0] - [expected["p_next"][state] for state in "SIRQ"]
    return {name: np.abs(errors).max() for name, errors in found.items()}


@pytest.mark.parametrize("engine", ["mmca", "conditioned"])
def test_one_step(engine):
    errors = one_step_errors(engine, STEP["parameters"])
    assert max(errors.values()) < 1e-12, errors


@pytest.mark.parametrize("engine", ["mmca", "conditioned"])
@pytest.mark.parametrize("rate", PAPER_RATES)
def test_one_step_notices_a_wrong_rate(engine, rate):
    assert one_step_errors(engine, off_by_15_percent(STEP["parameters"], rate))["p"] > 1e-4


def test_importance_of_every_vertex():
    batch = golden_batch("mmca", STEP["parameters"], positions=range(9))
    batch.confrontation.c[0] = STEP["confrontation_before"]
    batch.score(batch.now())
    batch.move(batch.now())
    w_p = STEP["parameters"]["w_p"]
    assert (
        np.abs((1 - w_p) * batch.scores.terms["ignorant"][0] - P[0] * STEP["psi_if_S"]).max()
        < 1e-12
    )
    assert np.abs(w_p * batch.scores.terms["spreader"][0] - P[1] * STEP["psi_if_I"]).max() < 1e-12


@pytest.mark.parametrize("engine", ["mmca", "conditioned"])
def test_each_move_is_the_one_that_the_golden_chances_give(engine):
    batch = golden_batch(engine, STEP["parameters"], replicates=3000)
    batch.score(batch.now())
    batch.move(batch.now())
    for k, move in enumerate(STEP[engine]["moves"]):
        draws = [reference.random_number(key, 0, 3, k) for key in batch.keys]
        expected = np.take(move["to"], np.searchsorted(np.cumsum(move["probability"]), draws))
        assert np.array_equal(batch.supervisors.position[:, k], expected)


@pytest.mark.parametrize("engine", ["mmca", "conditioned"])
def test_the_twin_takes_the_golden_step(engine):
    twin = twin_of(9, STEP["edges"], weights=STEP["weights"], **STEP["parameters"])
    before, after = STEP["supervisors_before"], STEP["supervisors_after"]
    expected = [STEP[engine]["p_next"][state] for state in "SIRQ"]
    assert np.abs(twin.next_probabilities(engine, P, before, after, 0) - expected).max() < 1e-12
    for k, move in enumerate(STEP[engine]["moves"]):
        chances = twin.options(engine, P, twin.confrontation(before, 0), k, before[k], 0)[1]
        assert np.abs(chances - move["probability"]).max() < 1e-12


def test_the_twin_enumerates_the_golden_chain():
    twin = twin_of(5, CHAIN["edges"], **CHAIN["parameters"])
    assert (
        np.abs(twin.exact_chain(CHAIN_START, CHAIN["supervisors_at"], 3) - EXACT[:4]).max() < 1e-12
    )


def worst_chain_score(rates, runs=100_000):
    batch = batch_of(
        5,
        CHAIN["edges"],
        "monte-carlo",
        CHAIN_START,
        CHAIN["supervisors_at"],
        replicates=runs,
        **rates,
    )
    observed = [probabilities(batch).mean(axis=1)]
    for _ in EXACT[1:]:
        batch.step()
        observed.append(probabilities(batch).mean(axis=1))
    return standard_scores(np.array(observed), EXACT, runs).max()


def test_exact_chain():
    # Of 140 shares, one is beyond 4 standard errors in fewer than 1 seed in 100.
    assert worst_chain_score(CHAIN["parameters"]) < 4


@pytest.mark.parametrize("rate", PAPER_RATES)
def test_exact_chain_notices_a_wrong_rate(rate):
    assert worst_chain_score(off_by_15_percent(CHAIN["parameters"], rate)) > 4
