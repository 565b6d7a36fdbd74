import pytest
from scipy import stats

import sirqs_gt as sq

FOOTBALL = sq.load_network("football")


def test_bands_are_students():
    result = sq.simulate(FOOTBALL, spreaders=10, engine="monte-carlo", replicates=8, seed=1)
    final = result.outcomes.final_I
    expected = stats.t.interval(0.9, 7, final.mean(), final.sem())
    assert result.curves(confidence=0.9).iloc[-1][["I_low", "I_high"]].tolist() == pytest.approx(
        expected
    )
    assert result.summary(confidence=0.9).loc["final_I", ["low", "high"]].tolist() == pytest.approx(
        expected
    )
    assert "<table" in result._repr_html_()
