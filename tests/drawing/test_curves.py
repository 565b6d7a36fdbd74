import numpy as np

import sirqs_gt as sq
from sirqs_gt.drawing import (
    new_figure,
    plot_comparison,
    plot_densities,
)
from tests.drawing.support import assert_nothing_is_clipped, legend_of


def test_densities_are_the_mean_curves_with_their_bands(karate):
    result = sq.simulate(karate, engine="monte-carlo", spreaders=5, replicates=8, seed=1)
    drawing, curves = plot_densities(result, confidence=0.8), result.curves(confidence=0.8)
    for state, line, band in zip("SIRQ", drawing.ax.lines, drawing.ax.collections, strict=True):
        assert np.array_equal(line.get_ydata(), curves[state])
        assert band.get_paths()[0].vertices[:, 1].max() == curves[f"{state}_high"].max()
    assert_nothing_is_clipped(drawing)


def test_one_run_of_no_steps_shows_as_points(karate):
    ax = new_figure()[1]
    assert plot_densities(sq.simulate(karate, steps=0, seed=1), ax=ax).ax is ax
    assert [line.get_marker() for line in ax.lines] == ["o", "s", "^", "D"]
    assert not ax.collections


def test_comparison_has_a_curve_for_each_engine(karate):
    comparison = sq.compare(karate, supervisors=2, replicates=4, steps=6, seed=1)
    drawing = plot_comparison(comparison, state="Q")
    assert legend_of(drawing) == ["mmca", "conditioned", "monte-carlo"]
    for line in drawing.ax.lines:
        assert np.array_equal(line.get_ydata(), comparison.results[line.get_label()].curves()["Q"])
