import numpy as np

import sirqs_gt as sq
from sirqs_gt.drawing import (
    new_figure,
    plot_allocation,
)
from tests.drawing.support import assert_nothing_is_clipped, legend_of


def test_allocation_shows_each_patrol_and_the_target(karate):
    patrols = ["importance", "uniform"]
    found = sq.allocate(karate, patrol=patrols, target_efficiency=0.5, spreaders=8, steps=8, seed=1)
    drawing = plot_allocation(found)
    fewest = found.by_patrol["fewest_supervisors"]
    assert legend_of(drawing) == [
        *(f"{p} patrol: enough with {fewest[p]}" for p in patrols),
        "the fewest that are enough",
        "target 0.5",
    ]
    rows = found.table[found.table["patrol"] == "uniform"]
    rings = [line.get_xydata() for line in drawing.axes[1].lines if line.get_gid() == "enough"]
    reached = rows.set_index("supervisors")["control_efficiency"][fewest["uniform"]]
    assert rings[1].tolist() == [[fewest["uniform"], reached]]
    assert np.array_equal(drawing.ax.lines[1].get_xydata(), rows[["supervisors", "final_I"]])
    assert drawing.axes[2].lines[0].get_xdata().min() > 0
    assert_nothing_is_clipped(drawing)
    assert plot_allocation(found, ax=new_figure()[1]).ax.get_ylabel().startswith("Control")


def test_allocation_says_when_the_rumor_dies_alone(karate):
    found = sq.allocate(karate, sq.Parameters(beta=0, mu=1), supervisors=[0, 2], seed=1)
    assert len(plot_allocation(found).axes) == 1
    for measure in (None, "marginal_benefit"):
        assert "dies unsupervised" in plot_allocation(found, measure=measure).ax.texts[0].get_text()


def test_an_unbounded_interval_spans_the_panel(karate):
    found = sq.allocate(karate, supervisors=[2, 4], spreaders=8, steps=8, seed=1)
    ends = ["control_efficiency_low", "control_efficiency_high"]
    found.table.loc[found.table["supervisors"] == 4, ends] = [-np.inf, np.inf]
    ax = plot_allocation(found, measure="control_efficiency").ax
    assert [line.get_xdata()[0] for line in ax.lines if line.get_gid() == "unbounded"] == [4]
    assert np.isfinite(ax.get_ylim()).all()
