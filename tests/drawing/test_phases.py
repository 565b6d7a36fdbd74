import numpy as np
import pytest

import sirqs_gt as sq

KARATE = sq.load_network("karate")
RUN = {"steps": 60, "replicates": 6, "seed": 1}


def legend_of(drawing):
    return [text.get_text() for text in drawing.ax.get_legend().get_texts()]


def test_a_rumor_that_died_lies_below_zero_and_not_on_the_curve():
    found = sq.phases(KARATE, vary={"beta": [0.6, 0.001, 0.3]}, spreaders=1, **RUN)
    found.table.loc[2, "phase"] = "depends on start"
    top, below = sq.plot_phases(found).axes
    points = np.concatenate([line.get_xydata() for line in top.lines])
    at_dead_cell = points[(points[:, 0] == 0.001) & np.isfinite(points[:, 1]), 1]
    assert np.count_nonzero(at_dead_cell < 0) == 2
    assert top.get_yticklabels()[0].get_text() == "died"
    assert list(below.lines[0].get_ydata()) == list(found.table["susceptibility"][[1, 2, 0]])
    assert len(top.patches) == len(below.patches) == 1
    assert len(sq.plot_phases(found, ax=sq.new_figure()[1]).axes) == 1


def test_two_axes_have_regions_boundaries_and_the_formula_where_it_holds():
    vary = {"supervisors": [0, 1], "beta": [0.001, 0.6]}
    drawing = sq.plot_phases(sq.phases(KARATE, vary=vary, **RUN))
    cells, boundaries = drawing.ax.collections
    assert np.ravel(cells.get_array()).tolist() == [0, 0, 2, 2]
    assert len(boundaries.get_segments()) == 2
    formula = [sq.threshold(KARATE, supervisors=count).paper for count in (0, 1)]
    assert drawing.ax.lines[-1].get_ydata() == pytest.approx(formula)
    other = sq.plot_phases(sq.phases(KARATE, vary=vary, patrol="uniform", **RUN))
    assert "the paper's formula" in set(legend_of(drawing)) - set(legend_of(other))


def test_the_formula_is_a_line_between_two_other_rates_too():
    vary, rates = {"mu": [0.1, 0.9], "xi": [0.5, 1]}, sq.Parameters(beta=0.1)
    mu, xi = sq.plot_phases(sq.phases(KARATE, rates, vary=vary, **RUN)).ax.lines[-1].get_xydata()[0]
    assert sq.threshold(KARATE, rates.replace(mu=mu, xi=xi)).paper == pytest.approx(0.1)


def test_an_axis_of_names_has_them_below_both_panels():
    found = sq.phases(KARATE, vary={"patrol": ["uniform", "degree"]}, supervisors=1, **RUN)
    below = sq.plot_phases(found).axes[1]
    assert [label.get_text() for label in below.get_xticklabels()] == ["uniform", "degree"]
