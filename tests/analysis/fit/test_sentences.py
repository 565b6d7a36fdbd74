import numpy as np
import pytest

import sirqs_gt as sq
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


def test_rates_that_trade_off():
    """Nearly everyone hears the one spreader, so beta and the background act as their sum."""
    g = graph_of(64, [(0, leaf) for leaf in range(1, 61)], directed=True)
    text = said(times([0, *np.resize([1, None, 2], 63)]), STAYING, g, free="beta,background")
    assert "a larger beta with a smaller background" in text
    assert "do not set beta apart from its bound, 0" in text or "beta lies on its bound" in text


def test_second_spells_are_not_assumed_in_silence():
    with pytest.warns(sq.SIRQSWarning, match="gamma2 is above 0"):
        assert "gamma2 is above 0" in said(TIMES, TRUTH.replace(gamma2=0.2))
