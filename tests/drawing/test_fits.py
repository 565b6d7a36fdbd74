import numpy as np
import pytest

import sirqs_gt as sq
from benchmarks.cascades import KINDS
from tests.drawing.support import assert_nothing_is_clipped
from tests.fits import TIMES, fit, fitted


@pytest.mark.parametrize("kind", KINDS)
def test_it_shows_the_observations_and_each_rate(kind):
    found = fitted(kind)
    drawing, first = sq.plot_fit(found), found.check[: found.record["settings"]["steps"] + 1]
    np.testing.assert_equal(drawing.ax.lines[1].get_ydata(), first["observed"].to_numpy())
    panels = drawing.axes[found.check["curve"].nunique() :]
    for ax, estimate in zip(panels, found.estimates["estimate"], strict=True):
        assert ax.lines[-1].get_xdata()[0] == estimate
    assert "stay inside" in drawing.figure.subfigs[0].texts[0].get_text()
    assert_nothing_is_clipped(drawing)


def test_a_misfit_is_marked_and_named(tmp_path):
    fit(TIMES.assign(end=TIMES["start"] + 5), free="beta,mu", replicates=99).save(tmp_path)
    drawing = sq.plot_fit(sq.load_result(tmp_path))
    assert "does not fit" in drawing.figure.subfigs[0].texts[0].get_text()
    assert 5 in drawing.axes[2].lines[-1].get_xdata()


def test_it_draws_its_first_panels_on_the_users_axes():
    found, (figure, axes) = fitted("starts alone"), sq.new_figure(2, 2)
    assert sq.plot_fit(found, ax=axes[0, 0]).axes == (axes[0, 0],)
    assert sq.plot_fit(found, ax=axes[1]).axes[1].get_xlabel() == r"$\beta$"
    assert (len(figure.axes), axes[0, 1].has_data()) == (4, False)
    with pytest.raises(sq.SettingError, match="panels for 1 to 3"):
        sq.plot_fit(found, ax=axes)
