import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import sirqs_gt as sq
from sirqs_gt.analysis.fit.scales import position_of
from tests.fits import FADES, FADING_RATES, PATH, STAYING, faded, fit, times
from tests.goldens import golden
from tests.graphs import graph_of

STAR = graph_of(41, [(0, leaf) for leaf in range(1, 41)])


@pytest.mark.parametrize(("name", "answer"), golden("fits.json").items())
def test_real_cascades(published, name, answer):
    edges, people = (published(f"observed/{name}-{part}.csv") for part in ("edges", "people"))
    g = sq.load_network(edges, vertex_table=people, directed=answer["directed"])
    free = [rate for rate in ("beta", "background", "mu") if rate in answer]
    found = fit(people, STAYING, g, free=free, steps=answer["steps"])
    np.testing.assert_allclose(found.estimates, [answer[rate] for rate in free], rtol=1e-3)
    assert found.log_likelihood == pytest.approx(answer["log_likelihood"], abs=1e-3)
    alone = fit(people, STAYING.replace(beta=0), g, free=free[1:], steps=answer["steps"])
    assert alone.log_likelihood == pytest.approx(answer["log_likelihood_at_beta_0"], abs=1e-3)
    lone = answer["starts_with_no_spreading_neighbour"]
    with pytest.raises(sq.NetworkError, match=rf"\({lone} such starts\)"):
        fit(people, STAYING, g, free=["beta", *free[2:]], steps=answer["steps"])


def test_one_step_on_a_star_is_a_binomial_trial():
    found = fit(times([0] + [1] * 10), STAYING, STAR)

    def excess(beta):
        ratio = stats.binom.logpmf(10, 40, 0.25) - stats.binom.logpmf(10, 40, beta)
        return 2 * ratio - stats.chi2.ppf(0.95, 1)

    ends = [optimize.brentq(excess, 0.25, bound) for bound in (0.01, 0.99)]
    np.testing.assert_allclose(found.estimates.loc["beta"], [0.25, *ends], rtol=1e-6)
    # With Jeffreys' prior the posterior is Beta(10.5, 30.5).
    assert stats.kstest(found.draws["beta"], stats.beta(10.5, 30.5).cdf).statistic < 0.06


def test_xi_scales_beta():
    seen = times([0] + [1] * 10)
    assert fit(seen, STAYING.replace(xi=0.5), STAR).rates.beta == pytest.approx(0.5)


def test_estimates_reach_both_bounds():
    assert fit(times([0, 1, 2, 3, 4]), STAYING, PATH).rates.beta == 1
    assert fit(times([0]), STAYING, PATH, steps=5).rates.beta == 0


def test_a_held_rate_that_makes_the_data_impossible_is_refused():
    with pytest.raises(sq.SettingError, match="impossible at the rates that are held"):
        fit(times([0, 2]), STAYING.replace(beta=1), PATH, free="background")


def test_real_threads_that_fade(published):
    edges, people, tweets = (
        published(f"observed/ottawa-all-{part}.csv") for part in ("edges", "people", "tweets")
    )
    g, table = sq.load_network(edges, vertex_table=people, directed=True), pd.read_csv(tweets)
    for name, answer in list(golden("fading.json").items())[1:]:
        seen = table if name == "all cascades" else table[table["cascade"] == name]
        found = fit(seen, STAYING.replace(fading_time=5), g, free=FADING_RATES, steps=120)
        expected = [answer[rate] for rate in FADING_RATES]
        np.testing.assert_allclose(found.estimates["estimate"], expected, rtol=1e-4)
        assert found.log_likelihood == pytest.approx(answer["log_likelihood"], abs=1e-3)


def test_each_end_of_an_interval_is_where_the_profile_has_fallen():
    free, seen = [*FADING_RATES, "fading_time"], faded()[0]
    found = fit(seen, STAYING, free=free, steps=20)
    for name, end in [("beta", "high"), ("background", "low"), ("fading", "low"), (free[3], "low")]:
        held = STAYING.replace(**{name: found.estimates.loc[name, end]})
        rest = fit(seen, held, free=[each for each in free if each != name], steps=20)
        assert found.log_likelihood - rest.log_likelihood == pytest.approx(1.9207, abs=2e-3)


def test_the_draws_along_a_ridge_have_the_posterior_of_a_grid():
    found = fit(faded()[0], FADES, free="fading,fading_time", steps=20)
    axis = (np.arange(150) + 0.5) / 150
    grid = np.stack(np.meshgrid(axis, axis, indexing="ij"), axis=-1).reshape(-1, 2)
    values = found._posterior._parts[0][0].at(grid).reshape(150, 150)
    mass = np.exp(values - values.max())
    for name, along in (("fading", mass.sum(axis=1)), ("fading_time", mass.sum(axis=0))):
        drawn = (position_of(name, found.draws[name].to_numpy())[:, None] <= axis + 1 / 300).mean(0)
        assert np.abs(drawn - along.cumsum() / along.sum()).max() < 0.1


def test_a_rumor_that_speeds_up_has_no_fading():
    found = fit(times([0, 3, 4, 4, 4, 4]), STAYING, STAR, free="beta,fading,fading_time")
    assert (found.rates.fading, found.rates.fading_time) == (0, 1)
    assert found.estimates.loc["fading_time"].tolist() == [1, 0.01, 1e6]
