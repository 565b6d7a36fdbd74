import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.drawing import (
    new_figure,
    plot_sweep,
)
from tests.drawing.support import assert_nothing_is_clipped, legend_of


def test_one_axis_gives_a_sorted_curve_that_marks_runs_never_contained(karate):
    swept = sq.sweep(karate, sq.Parameters(beta=0), vary={"mu": [1, 0, 0.03]}, seed=1)
    drawing = plot_sweep(swept, measure="containment_step")
    curve, some, none = drawing.ax.lines
    assert list(curve.get_xdata()) == [0, 0.03, 1]
    assert (list(some.get_xdata()), list(none.get_xdata())) == ([0.03], [0])
    assert legend_of(drawing) == ["some not contained", "none contained in 34 steps"]


def test_two_axes_give_a_heatmap_with_each_mean_in_its_cell(karate):
    swept = sq.sweep(karate, vary={"beta": [0.5, 0.1], "supervisors": [0, 1, 9]}, steps=5, seed=1)
    drawing = plot_sweep(swept)
    means = swept.summary().pivot(index="supervisors", columns="beta", values="final_I")
    assert np.array_equal(drawing.ax.collections[0].get_array().reshape(3, 2), means)
    assert [text.get_text() for text in drawing.ax.get_yticklabels()] == ["0", "1", "9"]
    assert_nothing_is_clipped(drawing)


def test_more_axes_give_panels_on_one_scale(karate):
    vary = {"beta": [0.1, 0.5], "mu": [0.1, 0.3], "supervisors": [0, 5], "xi": [0.6]}
    swept = sq.sweep(karate, vary=vary, replicates=3, steps=5, seed=1)
    drawing = plot_sweep(swept, measure="final_Q")
    assert [ax.get_title() for ax in drawing.axes] == ["supervisors = 0", "supervisors = 5"]
    assert len({ax.collections[0].get_clim() for ax in drawing.axes}) == 1
    with pytest.raises(sq.SettingError, match="2 panels"):
        plot_sweep(swept, ax=new_figure()[1])


def test_names_are_never_joined_by_a_line_and_make_series(karate):
    patrols, run = (
        ["uniform", "degree"],
        {"supervisors": 2, "replicates": 2, "spreaders": 9, "seed": 1},
    )
    grid = sq.sweep(karate, vary={"patrol": patrols}, **run)
    ax = plot_sweep(grid).ax
    assert [text.get_text() for text in ax.get_xticklabels()] == patrols
    assert (ax.lines[0].get_linestyle(), ax.lines[0].get_ydata().tolist()) == (
        "None",
        grid.summary().final_I.tolist(),
    )
    grid = sq.sweep(karate, vary={"patrol": patrols, "start_step": [4, 0]}, **run)
    drawing = plot_sweep(grid, measure="peak_I")
    assert legend_of(drawing) == patrols
    assert (
        drawing.ax.lines[1].get_ydata().tolist() == grid.summary("peak_I").peak_I[[3, 2]].tolist()
    )
    vary = {
        "evasion": {"$_$": "mean", "b": "nearest"},
        "patrol": patrols,
        "spreaders": {"$^$": 1, "d": 2},
    }
    drawing = plot_sweep(sq.sweep(karate, vary=vary, supervisors=2, replicates=1))
    assert drawing.axes[0].get_title() == "spreaders = $^$"
    assert_nothing_is_clipped(drawing)


def test_a_legend_of_numbers_names_their_setting(karate):
    vary = {"mu": [0.1, 0.2], "end_step": [2, None]}
    drawing = sq.plot_sweep(sq.sweep(karate, supervisors=2, vary=vary, replicates=2, seed=1))
    names = [text.get_text() for text in drawing.axes[0].get_legend().get_texts()]
    assert names == ["end_step = 2", "end_step = none"]


def test_two_numbers_can_be_a_family_of_curves(karate):
    vary = {"mu": [0.3, 0.1], "beta": [0.01, 0.1, 1]}
    swept = sq.sweep(karate, vary=vary, replicates=2, steps=4, spreaders=5, seed=1)
    drawing, means = plot_sweep(swept, curves="mu"), swept.summary()
    assert (legend_of(drawing), drawing.ax.get_xscale()) == (["0.1", "0.3"], "log")
    assert np.array_equal(drawing.ax.lines[0].get_xydata(), means[3:][["beta", "final_I"]])
    assert len(plot_sweep(swept, curves=True).ax.lines) == 3
    with pytest.raises(sq.SettingError, match="curves must be one of mu, beta"):
        plot_sweep(swept, curves="xi")
