import numpy as np
import pytest
from scipy import stats

import sirqs_gt as sq
from benchmarks.cascades import cascade
from tests.fits import BY_CURVE, COUNTS, CURVE, NETWORK, STAYING, TRUTH, curve, fit, fitted
from tests.graphs import graph_of


def test_a_curve_with_a_known_posterior():
    """Without edges, the starts and the steps spent waiting make a Beta posterior."""
    counts = np.array([0, 22, 17, 19, 12, 14, 9])
    found = fit(curve(counts, "new_spreaders"), STAYING, graph_of(200), free="background")
    waits = (200 - counts.cumsum())[1:].sum()
    exact = stats.beta(counts.sum() + 0.5, waits + 0.5)
    errors = found.estimates.loc["background"] - exact.ppf([0.5, 0.025, 0.975])
    assert errors.abs().max() < 0.3 * exact.std()


def test_new_spreaders_give_beta():
    _, low, high = fit(COUNTS[["step", "new_spreaders"]], budget=2000).estimates.loc["beta"]
    assert TRUTH.beta / 2 < low < TRUTH.beta < high < 2 * TRUTH.beta


def test_supervisors_let_a_curve_tell_xi():
    truth = sq.Parameters(beta=0.3, xi=0.6)
    seen = cascade(NETWORK, truth, 16, seed=1, supervisors=3)[1][["step", "spreaders"]]
    found = fit(seen, truth.replace(xi=1.5), free="xi", supervisors=3, budget=2000)
    _, low, high = found.estimates.loc["xi"]
    assert 0.3 < low < truth.xi < high < 1


def test_a_gap_is_unobserved_and_not_zero():
    kept, options = CURVE["step"] % 4 == 0, {"free": "beta,mu", "budget": 2000}
    absent = fit(CURVE[kept], **options)
    empty = fit(CURVE.assign(spreaders=CURVE["spreaders"].where(kept)), **options)
    assert absent.estimates.equals(empty.estimates)
    whole = fitted(BY_CURVE).estimates
    assert absent.estimates["estimate"].between(whole["low"], whole["high"]).all()


def test_a_search_that_does_not_settle_says_so():
    with pytest.warns(sq.SIRQSWarning, match="did not settle"):
        found = fit(curve([10, 80] * 5), free="beta,mu", budget=2000, replicates=39)
    assert "did not settle" in repr(found)
