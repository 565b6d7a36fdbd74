import numpy as np
import pytest

from sirqs_gt.drawing import (
    plot_heatmap,
)


def test_evenly_spaced_cells_are_centred_on_their_values():
    ax = plot_heatmap(np.linspace(0.1, 0.8, 8), [1], [range(8)]).ax
    assert ax.get_xlim() == pytest.approx((0.05, 0.85))


@pytest.mark.parametrize(
    ("x", "scale"),
    [
        ([0.1, 0.15, 0.4, 0.45, 0.9], "linear"),
        ([0.4, 0.1, 0.2], "linear"),
        ([9, 5, 1], "linear"),
        (np.geomspace(1e-4, 0.3, 7), "log"),
        ([0, 1, 2, 4, 8, 16], "symlog"),
    ],
)
def test_a_cell_lies_at_its_own_value(x, scale, colour_at):
    values = np.linspace(0, 1, len(x))
    drawing = plot_heatmap(x, [5], [values], cmap="gray", label=None)
    assert drawing.ax.get_xscale() == scale
    assert np.allclose(colour_at(drawing, [(each, 5) for each in x])[:, 0], values, atol=0.01)
    assert all(float(f"{tick:.2g}") == pytest.approx(tick) for tick in drawing.ax.get_xticks())
