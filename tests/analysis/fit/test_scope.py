"""Other models and observers: a curve takes them, and times refuse them."""

import numpy as np
import pytest

import sirqs_gt as sq
from benchmarks.cascades import cascade
from sirqs_gt.analysis.fit import scope
from tests.fits import CURVE, NETWORK, TIMES, TRUTH, curve, fit

T = sq.Transition
HESITANT = sq.Model(
    {"S": "ignorant", "I": "spreader", "E": "hesitant", "D": "debunker"},
    [T("S", "E", "beta", by="I"), T("E", "I", "sigma"), T("I", "S", "mu"), T("D", "S", "delta")],
    rates={"sigma": 0.3, "delta": 0.1},
)
RATES, RUN = HESITANT.parameters(beta=0.2, xi=1, mu=0.1), {"replicates": 5, "seed": 1}
pytestmark = pytest.mark.filterwarnings("ignore:The search did not settle")


@pytest.mark.parametrize("seen", [TIMES, TIMES[["name", "start"]]], ids=["exact", "hidden ends"])
def test_times_refuse_what_they_do_not_understand(seen, monkeypatch):
    def refused(message, *rates, **options):
        with pytest.raises(sq.SettingError, match=f"{message}.*The fit to a curve takes any"):
            fit(seen, *rates, **options)

    refused("holds for no other", RATES)
    refused("does not have the option observer", observer=lambda state: None)
    # A rate, or a row, that is added to the model is unknown here until the likelihood has it.
    monkeypatch.setattr(scope, "_RATES", scope._RATES - {"fading"})
    refused("does not have the rate fading", TRUTH.replace(fading=1))
    refused("does not have the rate fading", free="fading")
    monkeypatch.setattr(scope, "_ROWS", scope._ROWS[:1])
    refused("does not have the transition I → R")


def test_a_curve_tells_a_models_own_rate_and_is_forecast(tmp_path):
    seen = cascade(NETWORK, RATES, 12, seed=1)[1][["step", "spreaders"]]
    found = fit(seen, RATES.replace(sigma=0.9), free="sigma", budget=2000, replicates=39)
    assert found.estimates["low"]["sigma"] < 0.3 < found.estimates["high"]["sigma"] < 0.6
    assert "Held as given: beta 0.2, xi 1, mu 0.1, background 0, delta 0.1." in found.verdicts
    found.save(tmp_path)
    loaded = sq.load_result(tmp_path, NETWORK)
    assert loaded.rates == found.rates
    first = loaded.forecast(2, **RUN).densities.query("step == 0")
    np.testing.assert_allclose(150 * first["I"], seen["spreaders"].iloc[-1])
    assert first["E"].min() > 0 == first["D"].max()


@pytest.mark.parametrize(
    ("free", "message"), [("delta", "nobody becomes a debunker"), ("gamma1", "no row of the model")]
)
def test_what_a_curve_cannot_tell_follows_from_the_table(free, message):
    with pytest.raises(sq.SettingError, match=message):
        fit(CURVE, RATES, free=free)


def test_a_rumor_can_hide_among_the_hesitant():
    assert fit(curve([1, 0, 1]), RATES, budget=2000).rates.beta > 0


def test_an_observer_steers_the_fit_and_goes_on_into_the_forecast():
    steps = []

    def halt(state):
        steps.append(state.step)
        if state.step == 1:
            state.set_rates(beta=0, background=0, mu=0)

    found = fit(curve([10, 18, 18]), observer=halt, budget=2000, replicates=39)
    by_event = {"events": [sq.SetRates(1, beta=0, background=0, mu=0)], "budget": 2000}
    assert found.draws.equals(fit(curve([10, 18, 18]), **by_event).draws)
    ahead = found.forecast(2, **RUN)
    assert set((150 * ahead.densities["I"]).round()) == {18}
    assert max(steps) == 4
    with pytest.raises(sq.SettingError, match="cannot hold your own observer"):
        sq.repeat(found.record)
