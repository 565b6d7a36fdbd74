from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sirqs_gt as sq
from sirqs_gt.analysis.fit import checks
from tests.fits import (
    BY_CURVE,
    COUNTS,
    CURVE,
    EXACT,
    FADES,
    FADING_RATES,
    HIDDEN,
    NETWORK,
    PATH,
    STAYING,
    TIMES,
    TRUTH,
    faded,
    fit,
    fitted,
    times,
)
from tests.graphs import graph_of

RUN = {"replicates": 20, "seed": 1, "threads": 1}


@pytest.mark.parametrize(("kind", "known"), [(EXACT, "SI"), (HIDDEN, "S"), (BY_CURVE, "I")])
def test_it_starts_from_what_is_known_and_draws_the_rest(kind, known):
    first = fitted(kind).forecast(2, **RUN).densities.query("step == 0")
    for state, column in (("S", "ignorants"), ("I", "spreaders")):
        counts = set((150 * first[state]).round())
        assert counts == {COUNTS[column].iloc[-1]} if state in known else len(counts) > 1


def test_it_carries_the_uncertainty_of_the_rates():
    """3 of 100 listeners start in a step. The next step is then beta-binomial, and not binomial."""
    star = graph_of(101, [(0, leaf) for leaf in range(1, 101)], directed=True)
    ahead = fit(times([0, 1, 1, 1]), STAYING, star).forecast(1, replicates=600, seed=1, threads=1)
    new, exact = 101 * ahead.outcomes["final_I"] - 4, stats.betabinom(97, 3.5, 97.5)
    assert new.mean() == pytest.approx(exact.mean(), abs=4 * new.sem())
    assert new.std() == pytest.approx(exact.std(), rel=0.12)
    assert exact.std() > 1.35 * stats.binom(97, exact.mean() / 97).std()
    band = 101 * ahead.curves(confidence=0.9).iloc[-1][["I_low", "I_high"]] - 4
    np.testing.assert_allclose(band, exact.ppf([0.05, 0.95]), atol=1.01)


def test_supervisors_and_events_act():
    def final(**options):
        return fitted(EXACT).forecast(4, **RUN, **options).summary()["mean"]

    alone = fitted(EXACT).forecast(4, **RUN).curves(confidence=0.9).iloc[-1]
    assert final(supervisors=15)["final_I"] < alone["I_low"]
    assert final(supervisors=15)["final_Q"] > alone["Q_high"] == 0
    stop = [sq.SetRates(0, beta=0, background=0, mu=1)]
    assert final(events=stop)["final_I"] == 0
    assert final(events=stop)["final_S"] == pytest.approx(COUNTS["ignorants"].iloc[-1] / 150)


@pytest.mark.filterwarnings("ignore:The search did not settle")
def test_the_fits_own_supervisors_and_events_carry_on():
    past = {"supervisors": 3, "end_step": [4, 9, None], "events": [sq.SetRates(2, mu=0.05)]}
    found = fit(CURVE[:7], budget=2000, **past)
    settings = found.forecast(5, **RUN).record["settings"]
    assert (settings["supervisors"], settings["end_step"], settings["mu"]) == (2, [3, None], 0.05)
    assert found.forecast(5, supervisors=0, **RUN).outcomes["coverage"].max() == 0


def test_a_temporal_network_goes_on_from_its_last_window():
    g = graph_of(5, PATH.get_edges(), time=[0, 1, 2, 3])
    found = fit(times([0, 1, 2]), STAYING, g, times="time", window=1)
    ahead = found.forecast(2, events=[sq.SetRates(0, beta=1)], **RUN)
    assert (5 * ahead.curves()["I"]).round(9).tolist() == [3, 4, 5]
    with pytest.raises(sq.SettingError, match="too few for 5 steps"):
        found.forecast(3)


def test_it_is_a_result_that_says_what_it_is(tmp_path):
    ahead = fitted(BY_CURVE).forecast(3, **RUN)
    assert isinstance(ahead, sq.Result)
    assert ahead.densities.equals(fitted(BY_CURVE).forecast(3, **RUN | {"threads": 3}).densities)
    ahead.save(tmp_path)
    assert repr(sq.load_result(tmp_path)) == repr(ahead)
    assert "its step 0 is step 16" in repr(ahead)
    assert "after step 16" in sq.plot_densities(ahead).ax.get_xlabel()
    with pytest.raises(sq.SettingError, match=r"Call fit\.forecast again"):
        sq.repeat(tmp_path)
    with pytest.raises(sq.SettingError, match=r"does not take 'beta'.*an event at step 0"):
        fitted(BY_CURVE).forecast(3, beta=0.1)


def test_a_forecast_says_if_the_model_does_not_fit(recwarn):
    fitted(EXACT).forecast(1, **RUN)
    assert not recwarn
    with pytest.warns(sq.SIRQSWarning, match="does not fit"):
        fit(TIMES, TRUTH.replace(background=0.5), replicates=39).forecast(1, **RUN)


def test_forecasts_and_the_check_share_their_runs(monkeypatch, tmp_path):
    band_of_runs = Mock(wraps=checks.band_of_runs)
    monkeypatch.setattr(checks, "band_of_runs", band_of_runs)
    found = fit(TIMES, TRUTH.replace(background=0.5), replicates=39)
    with pytest.warns(sq.SIRQSWarning, match="does not fit"):
        found.forecast(1, **RUN)
    found.save(tmp_path)
    with pytest.warns(sq.SIRQSWarning, match="does not fit"):
        sq.load_result(tmp_path, NETWORK).forecast(1, **RUN)
    assert band_of_runs.call_count == 1


def test_the_clock_of_fading_goes_on():
    """A star's leaves each start with a chance that is known for every step."""
    star = graph_of(401, [(0, leaf) for leaf in range(1, 401)], directed=True)
    held = STAYING.replace(beta=0.5, fading=1)
    found = fit(times([0] + [1] * 200), held, star, free="background", steps=9, replicates=39)
    found._band = (None, 1)  # These data are not meant to fit.
    drawn = found.forecast(1, events=[sq.SetRates(0, background=0)], **RUN | {"replicates": 100})
    new = 401 * drawn.outcomes["final_I"] - 201
    assert new.mean() == pytest.approx(200 * 0.5 / 10, abs=4 * new.sem())


def test_its_counts_go_from_the_observations_to_the_later_data_on_their_clock(tmp_path):
    starts, counts = faded()
    clock = pd.Timestamp("2024-05-01 09:00+02:00") + pd.to_timedelta(starts["start"], "h")
    seen = starts.assign(start=clock.map(pd.Timestamp.isoformat))
    with pytest.warns(sq.SIRQSWarning, match="leaves out"):
        found = fit(seen, FADES, free=FADING_RATES, steps=6, step_length="1h", replicates=39)
    found.save(tmp_path / "fit")
    ahead = sq.load_result(tmp_path / "fit", NETWORK).forecast(30, **RUN)
    table, last = ahead.counts, int(starts["start"].max())
    assert table["observed"].dropna().tolist() == counts["spreaders"][: last + 1].tolist()
    assert table["time"][7] == pd.Timestamp("2024-05-01 16:00")
    assert table["median"][:6].isna().all()
    medians = 150 * ahead.densities.groupby("step")["I"].median()
    np.testing.assert_allclose(table["median"][6:], medians)
    assert f"The later data end at step {last}" in repr(ahead)
    assert "Real rumors stray further" in repr(ahead)
    ahead.save(tmp_path / "ahead")
    assert sq.load_result(tmp_path / "ahead").counts.equals(table)

    ax = sq.plot_forecast(ahead).ax
    assert ax.get_xlabel() == "Time (UTC+2)"
    np.testing.assert_equal(ax.lines[2].get_ydata(), table["observed"][7:].to_numpy())
