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


def test_a_title_stands_above_the_legend(karate):
    ax = plot_densities(sq.simulate(karate, seed=1)).ax
    title = ax.set_title("The karate club")
    ax.figure.draw_without_rendering()
    assert title.get_window_extent().y0 >= ax.get_legend().get_window_extent().y1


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


def test_events_are_marked_and_named_and_the_axis_says_what_the_curves_are(karate):
    events = [sq.SetState(3, "Q", 5), sq.SetRates(6, beta=0.05)]
    drawing = plot_densities(sq.simulate(karate, supervisors=1, end_step=6, events=events, seed=1))
    assert [line.get_xdata()[0] for line in drawing.ax.lines if line.get_gid() == "event"] == [3, 6]
    assert legend_of(drawing)[4:] == [
        "step 3: 5 put into Q",
        "step 6: beta = 0.05; supervisors leave",
    ]
    assert drawing.ax.get_ylabel() == "Density in one random run"
    assert_nothing_is_clipped(drawing)


def test_each_group_has_a_panel_with_its_name_as_text(karate):
    result = sq.simulate(karate, groups=np.resize(["$a_$", "b"], 34), replicates=3, seed=1)
    drawing, curves = sq.plot_groups(result), result.curves(by_group=True)
    assert [ax.get_title() for ax in drawing.axes] == ["$a_$ (n = 17)", "b (n = 17)"]
    assert np.array_equal(drawing.axes[1].lines[1].get_ydata(), curves.query("group == 'b'").I)
    assert_nothing_is_clipped(drawing)


def test_many_groups_get_a_row_each(karate):
    result = sq.simulate(karate, groups=np.arange(34)[::-1], spreaders=[33], steps=3, seed=1)
    ax, curves = sq.plot_groups(result).axes[1], result.curves(by_group=True)
    assert np.array_equal(ax.images[0].get_array()[0], curves.query("group == '0'").I)
    assert ax.figure.axes[0].get_yticklabels()[10].get_text() == "10 (1)"
