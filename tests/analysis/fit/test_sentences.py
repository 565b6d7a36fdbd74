import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.fit import sentences
from tests.fits import EXACT, PATH, STAYING, TIMES, TRUTH, fit, fitted, times
from tests.graphs import graph_of


def said(*given, **options):
    return " ".join(fit(*given, replicates=39, **options).verdicts)


def test_a_sound_fit_has_no_cautions():
    *_, held, band, network = fitted(EXACT).verdicts
    assert held == "Held as given: xi 1."
    assert band.startswith("The data lie inside")
    assert network.startswith("The network explains more")


def test_bounds():
    assert "beta lies on its bound, 1" in said(times([0, 1]), STAYING, PATH)
    assert "say little of beta" in said(times([0, 1]), STAYING, PATH)
    star = graph_of(41, [(0, leaf) for leaf in range(1, 41)])
    assert "beta lies on its bound, 0" in said(times([0]), STAYING, star, steps=3)
    unclear = said(times([0, 1, 1, 2]), STAYING.replace(background=0.02), star)
    assert "do not set beta apart from its bound, 0" in unclear


def test_rates_that_trade_off():
    """Nearly everyone hears the one spreader, so beta and the background act as their sum."""
    g = graph_of(64, [(0, leaf) for leaf in range(1, 61)], directed=True)
    text = said(times([0, *np.resize([1, None, 2], 63)]), STAYING, g, free="beta,background")
    assert "a larger beta with a smaller background" in text


def test_vague_estimates_that_miss_the_curve_do_not_condemn_the_model():
    estimates = pd.DataFrame({"low": [0.05, 0.5, 0.05], "high": [0.99, 0.99, 0.99]})
    assert sentences.vague_rates(estimates.set_axis(["beta", "mu", "xi"])) == ["beta"]
    check = pd.DataFrame(
        {"curve": "spreaders", "step": [0, 1], "observed": [3, 9], "low": 2, "high": 4}
    )
    assert "at step 1; p = 0.01): the model" in sentences.of_band(check, 0.01, doubtful=False)
    assert "others may" in sentences.of_band(check, 0.01, doubtful=True)


def test_second_spells_are_not_assumed_in_silence():
    with pytest.warns(sq.SIRQSWarning, match="gamma2 is above 0"):
        assert "gamma2 is above 0" in said(TIMES, TRUTH.replace(gamma2=0.2))
