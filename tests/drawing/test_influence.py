import pytest
from scipy import stats

import sirqs_gt as sq
from tests.drawing.support import assert_nothing_is_clipped, legend_of
from tests.graphs import graph_of


def test_each_panel_has_every_vertex_and_the_rank_correlation(karate):
    ranking = sq.influence(karate, steps=3, seed=1)
    drawing, reached = sq.plot_influence(ranking), ranking.table["reached"]
    for ax, name in zip(drawing.axes, ["degree", "k_core", "eigenvector"], strict=True):
        values = ranking.centralities[name]
        assert ax.lines[0].get_xydata().T.tolist() == [values.tolist(), reached.tolist()]
        assert ax.get_title() == f"Rank correlation {stats.spearmanr(values, reached)[0]:.2f}"
    assert legend_of(drawing) == ["A vertex", "The top 10, with 95% intervals"]
    assert_nothing_is_clipped(drawing)


@pytest.mark.parametrize("g", [graph_of(1), graph_of(4, [(0, 1), (1, 2), (2, 3), (3, 0)])])
def test_equal_vertices_have_no_correlation(g):
    drawing = sq.plot_influence(sq.influence(g, steps=1, seed=1))
    assert {ax.get_title() for ax in drawing.axes} == {"No rank correlation: all are equal"}
