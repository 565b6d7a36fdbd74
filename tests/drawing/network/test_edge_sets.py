import numpy as np
import pytest
from matplotlib.colors import to_rgb

import sirqs_gt as sq
from tests.drawing.support import legend_of
from tests.graphs import graph_of

SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
G = graph_of(
    4, [(0, 1), (1, 2), (2, 3), (1, 0)], w=[0.2, 0.6, 1.0, 0.1], kind=["$a", "$a", "b", "b"]
)


def test_weights_show_by_width_with_a_key():
    drawing = sq.draw(sq.SIRQSState(G, weights="w"), pos=SQUARE)
    thin, middle, thick = sorted(drawing.ax.collections[0].get_linewidths())
    assert middle - thin == pytest.approx(thick - middle, rel=0.01)
    assert thick > 5 * thin
    assert legend_of(drawing)[-2:] == ["weight 0.2", "weight 1"]
    assert drawing.ax.get_legend().get_lines()[-1].get_linewidth() == pytest.approx(thick, rel=0.01)
    plain = sq.draw(sq.SIRQSState(G, weights="w"), pos=SQUARE, weights=False)
    assert len(set(plain.ax.collections[0].get_linewidths())) == 1


def test_layers_show_by_colour_side_by_side_or_by_panel():
    drawing = sq.draw(G, layers="kind", pos=SQUARE)
    assert legend_of(drawing) == ["layer $a", "layer b"]
    layers = drawing.ax.collections[:2]
    for layer, key in zip(layers, drawing.ax.get_legend().get_lines(), strict=True):
        assert np.allclose(layer.get_edgecolors()[:, :3], to_rgb(key.get_color()), atol=0.01)
    first, second = (
        min(path.vertices[:, 1].mean() for path in each.get_paths()) for each in layers
    )
    assert first * second < 0  # The pair that they share lies to either side of y = 0.
    panels = sq.draw(G, layers="kind", layer_panels=True, pos=SQUARE)
    assert [(ax.get_title(), len(ax.collections[0].get_paths())) for ax in panels.axes] == [
        ("Layer $a", 2),
        ("Layer b", 2),
    ]
    with pytest.raises(sq.SettingError, match="needs layers"):
        sq.draw(G, layer_panels=True)
