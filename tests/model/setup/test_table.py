import dataclasses
import inspect
import pickle

import pytest

import sirqs_gt as sq
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import living_states
from sirqs_gt.model.setup.table import TAKEN_NAMES

T = sq.Transition
STATES = {**sq.SIRQS.states, "E": "hesitant"}
TELLING = T("S", "E", "beta", by="I")
HESITANT = sq.Model(
    STATES,
    [T("S", "Q", by="supervisor"), TELLING, T("E", "I", "sigma"), *sq.SIRQS.transitions[2:]],
    rates={"sigma": 0.3},
)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (T("E", "II", "sigma"), "'II' is not one of S, I, R, Q, E. Did you mean 'I'"),
        (T("X", "I", "sigma"), "'X' is not one of"),
        (T("E", "I", "sigma", by="supervisors"), "Did you mean 'supervisor'"),
        (T("E", "I", "sigm"), "no rate 'sigm'. Did you mean 'sigma'"),
        (T("E", "I", "2*sigma"), "can exceed 1"),
        (T("E", "I", 1.5), "can exceed 1"),
        (T("E", "I", "xi*sigma"), "can exceed 1"),
        (T("E", "I", -0.1), "not a finite number of 0 or more"),
        (T("E", "I", float("nan")), "not a finite number"),
        (T("E", "I", "nan"), "no rate 'nan'"),
        (T("E", "I", True), "must be a number or text"),
        (T("E", "I", "w_p"), "cannot be a factor"),
        (T("E", "I", "1-sigma"), "not a product"),
        (T("E", "I", "__import__('os').abort()"), "not a product"),
        (T("E", "I", "beta"), "beta may stand only in a row that tells the rumor"),
        (T("E", "I", "beta", by="R"), "beta may stand only in a row that tells the rumor"),
        (T("E", "I", "beta*beta", by="I"), "only once"),
        (T("S", "R", by="supervisor"), "has a supervisor's row already, in row 1"),
        (T("E", "E", "sigma"), "changes nothing"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(row, cause):
    with pytest.raises(sq.SettingError) as error:
        sq.Model(STATES, [T("S", "Q", by="supervisor"), TELLING, row], {"sigma": 0.3})
    assert str(error.value).startswith(f"Row 3 ({row.source} → {row.target}): ")
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"states": ["I", "S", "E"]}, "first two states must be S and I"),
        ({"states": ["S", "I", "E", *(f"X{n}" for n in range(14))]}, "17 states, and 16"),
        ({"states": ["S", "I", "E", "E"]}, "'E' needs another name"),
        ({"states": ["S", "I", "E", "step"]}, "clashes"),
        ({"states": ["S", "I", "E", "I_low"]}, "clashes"),
        ({"states": ["S", "I", "E", "mu"]}, "clashes"),
        ({"states": ["S", "I", "E", "a b"]}, "only letters"),
        ({"states": {"S": "ignorant", "I": 1}}, "needs a word"),
        ({"rates": {"seed": 0.1}}, "clashes"),
        ({"rates": {"patrol": 0.1}}, "clashes"),
        ({"rates": {"E": 0.1}}, "clashes"),
        ({"rates": {"mu": 0.1}}, "clashes"),
        ({"rates": {"sigma": 2}}, "sigma must be a number from 0 to 1"),
        ({"transitions": []}, "needs 1 to 256"),
        ({"transitions": [{"source": "S", "targt": "I"}]}, "Row 1 has the unknown key 'targt'"),
        ({"transitions": [{"source": "S"}]}, "Row 1 needs a target"),
        ({"transitions": ["S -> I"]}, "Row 1 must be a Transition"),
    ],
)
def test_a_bad_model_is_refused(arguments, cause):
    with pytest.raises(sq.SettingError, match=cause):
        sq.Model(**{"states": STATES, "transitions": [TELLING], **arguments})


def test_no_state_or_rate_can_have_the_name_of_an_option_or_a_column():
    result = sq.simulate(sq.load_network("karate"), engine="monte-carlo", steps=1)
    columns = {*result.vertices, *result.outcomes, *result.densities} - set(sq.SIRQS.states)
    recorded = {*result.record["settings"]} - set(vars(sq.Parameters()))
    names = {*OPTIONS, *columns, *recorded, *inspect.signature(sq.sweep).parameters} - {"g"}
    assert [name for name in names - TAKEN_NAMES if not name.startswith(("final_", "peak_"))] == []


def test_a_rate_that_no_row_uses_gets_a_notice():
    with pytest.warns(sq.SIRQSWarning, match="No row of the model uses sigma"):
        sq.Model(STATES, [TELLING], {"sigma": 0.3})
    with pytest.warns(sq.SIRQSWarning, match="No row of the model uses gamma1"):
        sq.Model(STATES, [TELLING]).parameters(gamma1=0.5)


def test_rates_carry_their_model():
    rates = HESITANT.parameters(beta=0.3, sigma=0.5)
    assert isinstance(rates, sq.Parameters)
    for other in (rates.replace(mu=0.5), dataclasses.replace(rates, mu=0.5)):
        assert (other.model, other.beta, other.sigma, other.mu) == (HESITANT, 0.3, 0.5, 0.5)
    assert pickle.loads(pickle.dumps(rates)) == rates != rates.replace(sigma=0.4)
    with pytest.raises(sq.SettingError, match=r"no rate 'sigm'\. Did you mean 'sigma'"):
        rates.replace(sigm=0.1)
    with pytest.raises(sq.SettingError, match="no rate 'sigma'"):
        sq.Parameters().replace(sigma=0.1)


def test_a_copy_of_the_default_table_is_the_default():
    assert len(sq.SIRQS.transitions) == 7
    assert sq.Model(sq.SIRQS.states, sq.SIRQS.transitions).parameters() == sq.Parameters()


def test_the_rumor_lives_in_the_states_that_lead_to_a_spreader():
    assert (living_states(sq.SIRQS), living_states(HESITANT)) == ([1], [1, 4])
