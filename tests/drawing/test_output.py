import pytest

import sirqs_gt as sq
from sirqs_gt.drawing import (
    new_figure,
    plot_densities,
    plot_heatmap,
    plot_survival,
)


def test_wrong_input_is_refused_with_the_way_out(karate):
    with pytest.raises(sq.SettingError, match=r"simulate\(\.\.\.\)"):
        plot_densities(karate)
    with pytest.raises(sq.SettingError, match="--simulate"):
        plot_survival(sq.threshold(karate))
    with pytest.raises(sq.SettingError, match="1 by 2"):
        plot_heatmap([1, 2], [1], [[1], [2]])
    with pytest.raises(sq.SettingError, match="limits"):
        plot_heatmap([1], [1], [[1]], limits=(2, 1))
    with pytest.raises(sq.SettingError, match="one matplotlib Axes"):
        plot_heatmap([1], [1], [[1]], ax=new_figure(1, 2)[1])
