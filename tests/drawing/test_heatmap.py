import numpy as np
import pytest

from sirqs_gt.drawing import (
    plot_heatmap,
)


def test_evenly_spaced_cells_are_centred_on_their_values():
    ax = plot_heatmap(np.linspace(0.1, 0.8, 8), [1], [range(8)]).ax
    assert ax.get_xlim() == pytest.approx((0.05, 0.85))
