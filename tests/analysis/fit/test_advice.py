import pytest

from tests.fits import FADES, STAYING, TIMES, TRUTH, curve, faded, fit


def test_a_fading_rumor_is_told_to_free_fading():
    found = fit(faded()[0], STAYING.replace(fading_time=4), free="beta,background", steps=20)
    freed = fit(faded()[0], FADES, free="beta,background,fading", steps=20)
    gain = freed.log_likelihood - found.log_likelihood
    assert f"Freeing fading would fit better (log L rises by {gain:.1f}, p < 1e-6)" in repr(found)
    assert f"(p = {freed.p_values['p_model']:.2g}). Try --free beta,background,fading." in repr(
        found
    )
    assert found.p_values["p_fading"] < found.p_values["p_model"] <= 0.05
    assert found.by_cascade["verdict"][0] == "does not fit, but does with fading free"


@pytest.mark.filterwarnings("ignore:The search did not settle")
def test_a_fading_curve_is_told_so_too():
    seen = curve(faded()[1]["new_spreaders"], "new_spreaders")
    found = fit(seen, FADES.replace(fading=0, background=0.002), budget=2000, replicates=99)
    assert "Freeing fading would fit better, and the data then lie inside" in repr(found)


def test_fading_is_not_offered_where_it_would_not_help():
    said = repr(fit(TIMES, TRUTH.replace(mu=0.6), replicates=39))
    assert "Freeing fading would not fit better" in said
    assert "What to try next: freeing background or mu" in said
