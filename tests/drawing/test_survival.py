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
    assert [mark.get_xdata()[0] for mark in marks] == found.horizons["simulated"].tolist()[::-1]
    assert [name.partition(":")[0] for name in legend_of(drawing)] == [
        *("30 steps", "10 steps", "3 steps", "paper", "node-resolved")
    ]
    left, right = drawing.ax.get_xlim()
    assert left < found.simulated_low < found.simulated_high < right < 0.5
    assert_nothing_is_clipped(drawing)


def test_thresholds_that_are_never_reached_are_only_named():
    g = Graph(directed=False)
    g.add_vertex(4)
    drawing = plot_survival(sq.threshold(g, simulate=True, replicates=20, steps=200, seed=1))
    assert {name.partition(": ")[2] for name in legend_of(drawing)} == {"never"}
    assert {line.get_linestyle() for line in drawing.ax.lines[2:]} == {"None"}
