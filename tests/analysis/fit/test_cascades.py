from functools import cache

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.fit import cascades
from tests.drawing.support import assert_nothing_is_clipped
from tests.fits import FADES, FADING_RATES, NETWORK, PATH, STAYING, TRUTH, curve, faded, fit, times
from tests.graphs import graph_of

NAMES = ["007", "=1+1", "$x$", "NA"]
PARTS = {name: faded(seed)[0] for seed, name in enumerate(NAMES, 1)} | {"1.10": times([0, 3])}
SEEN = pd.concat([part.assign(cascade=name) for name, part in PARTS.items()], ignore_index=True)
OPTIONS = {"free": FADING_RATES, "steps": 20, "replicates": 99}


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    monkeypatch.setattr(cascades, "RESAMPLES", 100)


@cache
def shared():
    return fit(SEEN, FADES, **OPTIONS)


def test_the_likelihoods_add():
    def at_shared_rates(part):
        own = fit(part, FADES, free="beta", steps=20)._posterior.likelihood
        return own.of_starts(shared().estimates["estimate"].to_dict())

    assert shared().log_likelihood == pytest.approx(sum(map(at_shared_rates, PARTS.values())))


def test_a_resample_is_the_fit_to_those_cascades():
    drawn = pd.concat(
        [PARTS[name].assign(cascade=at) for at, name in enumerate(["007", "NA", "NA"])]
    )
    expected = fit(drawn, FADES, **OPTIONS).estimates["estimate"]
    resampled = shared()._posterior.resampled(np.array([1, 0, 0, 2, 0]))
    np.testing.assert_allclose(resampled, expected, rtol=0.02)


def test_each_cascade_has_its_own_fit_and_a_small_one_is_reported():
    table = shared().by_cascade.set_index("cascade")
    assert table["verdict"].to_dict() == {
        **dict.fromkeys(NAMES, "fits"),
        "1.10": "too small to fit",
    }
    alone, own = fit(PARTS["NA"], FADES, **OPTIONS), shared().cascade("NA")
    assert own.estimates.equals(alone.estimates)
    assert (
        table.loc["NA", ["beta", "beta_low", "beta_high"]].tolist()
        == alone.estimates.loc["beta"].tolist()
    )
    assert table.loc["NA", "p_model"] == own.p_values["p_model"]
    assert own.forecast(2, replicates=3, seed=1).counts["observed"][20] == len(PARTS["NA"])
    for ask, message in [
        (lambda: shared().cascade("1.10"), "too small"),
        (lambda: shared().cascade("0007"), "Did you mean '007'"),
        (lambda: shared().forecast(3), "--cascade '007'"),
    ]:
        with pytest.raises(sq.SettingError, match=message):
            ask()


def test_cascades_that_differ_widen_the_intervals():
    star = graph_of(401, [(0, leaf) for leaf in range(1, 401)], directed=True)

    def shared_beta(sizes):
        seen = pd.concat(
            [times([0] + [1] * size).assign(cascade=at) for at, size in enumerate(sizes)]
        )
        return fit(seen, STAYING, star, steps=1, replicates=39)

    sizes = np.arange(30) * 6 + 13
    alike, unlike = shared_beta([100] * 30), shared_beta(sizes)
    assert alike.rates.beta == pytest.approx(0.25) == unlike.rates.beta
    widths = [np.ptp(each.estimates.loc["beta"].to_numpy()) for each in (alike, unlike)]
    assert widths[0] == pytest.approx(2 * 1.96 * np.sqrt(0.25 * 0.75 / 12_000), rel=0.01)
    assert widths[1] == pytest.approx(2 * 2.045 * sizes.std(ddof=1) / 400 / np.sqrt(30), rel=0.25)
    assert unlike.p_values["p_equal_rates"] < 1e-6 < 0.9 < alike.p_values["p_equal_rates"]


def test_it_is_saved_plotted_and_repeated_with_its_names_as_text(tmp_path):
    fit(PARTS["NA"], FADES, steps=20, replicates=39).save(tmp_path)
    shared().save(tmp_path, force=True)
    assert {path.name for path in tmp_path.iterdir()} == set(shared().FILES)
    loaded = sq.load_result(tmp_path, NETWORK)
    assert (repr(loaded), loaded.p_values) == (repr(shared()), shared().p_values)
    pd.testing.assert_frame_equal(loaded.by_cascade, shared().by_cascade)
    assert loaded.cascade("007").estimates.equals(shared().cascade("007").estimates)
    assert sq.repeat(tmp_path, threads=2).estimates.equals(shared().estimates)
    drawing = sq.plot_fit(loaded)
    assert [text.get_text() for text in drawing.ax.get_yticklabels()] == list(PARTS)
    assert_nothing_is_clipped(drawing)


def test_without_steps_the_ends_of_the_cascades_are_pointed_out():
    with pytest.warns(sq.SIRQSWarning, match="end with its last row"):
        found = fit(pd.concat([SEEN, times([0]).assign(cascade="lone")]), FADES, replicates=39)
    assert found.by_cascade["steps"].tolist()[-2:] == [3, 0]


TWO = pd.concat(
    [times([0, 1]).assign(cascade="a"), times([0, None, 2]).dropna().assign(cascade="b")]
)


@pytest.mark.parametrize(
    ("seen", "rates", "options", "message"),
    [
        (TWO, TRUTH, {}, "hidden ends.*--mu 0"),
        (pd.concat([curve([1, 2]).assign(cascade=c) for c in "ab"]), TRUTH, {}, "these are curves"),
        (TWO, STAYING, {}, "'2' starts at step 2.*Free background"),
        (TWO, FADES.replace(fading=0), {"free": "fading_time"}, "No cascade can tell fading_time"),
    ],
)
def test_refusals(seen, rates, options, message):
    with pytest.raises(sq.SIRQSError, match=message):
        fit(seen, rates, PATH, steps=3, **options)
