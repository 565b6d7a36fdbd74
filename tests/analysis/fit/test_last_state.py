import numpy as np
import pytest

from tests.fits import COUNTS, STAYING, curve, fit
from tests.graphs import graph_of


def test_a_curve_of_new_spreaders_fixes_the_ignorants():
    found = fit(COUNTS[["step", "new_spreaders"]][:9], budget=2000)
    first = found.forecast(1, replicates=20, seed=1, threads=1).densities.query("step == 0")
    np.testing.assert_allclose(150 * first["S"], COUNTS["ignorants"][8])
    assert 150 * first["I"].mean() == pytest.approx(COUNTS["spreaders"][8], rel=0.2)


def test_a_curves_spreaders_are_where_the_rumor_could_reach():
    """The first spreader's component holds half of the people."""
    star = graph_of(60, [(0, leaf) for leaf in range(1, 30)])
    found = fit(curve([1, 6, 10, 14]), STAYING, star, spreaders=[0], budget=2000)
    final = found.forecast(1, replicates=40, seed=1, threads=1).vertices["I"]
    assert final[30:].max() == 0
    assert final[:30].min() > 0
