import numpy as np
from graph_tool import Graph

import sirqs_gt as sq
from sirqs_gt.drawing import (
    plot_survival,
)
from tests.drawing.support import assert_nothing_is_clipped, legend_of


def test_survival_is_zoomed_to_the_transition_and_shows_each_horizon(karate):
    found = sq.threshold(karate, simulate=True, replicates=40, steps=30, spreaders=5, seed=1)
    drawing = plot_survival(found)
    probes, *marks = drawing.ax.lines[1:5]
    assert np.array_equal(probes.get_xydata(), found.survival[["beta", "survival"]])
    assert marks[0].get_xydata().tolist() == [[found.simulated, 0.5]]
    assert [name.partition(":")[0] for name in legend_of(drawing)] == [
        *("30 steps", "10 steps", "3 steps", "paper", "node-resolved", "established")
    ]
    for mark, beta in zip(marks, found.horizons["simulated"][::-1], strict=True):
        assert mark.get_xdata()[0] == beta or beta < drawing.ax.get_xlim()[0]
    left, right = drawing.ax.get_xlim()
    assert left < found.simulated_low < found.simulated_high < right < 0.5
    assert_nothing_is_clipped(drawing)


def test_thresholds_that_are_never_reached_get_an_arrowhead():
    g = Graph(directed=False)
    g.add_vertex(4)
    drawing = plot_survival(sq.threshold(g, simulate=True, replicates=20, steps=200, seed=1))
    assert {name.partition(": ")[2] for name in legend_of(drawing)} == {"never"}
    assert {key.get_marker() for key in drawing.ax.get_legend().get_lines()} == {">"}
