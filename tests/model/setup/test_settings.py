import warnings

import pytest

import sirqs_gt as sq
from tests.graphs import graph_of

LESMIS = sq.load_network("lesmis")


def test_options_with_no_effect_are_pointed_out():
    with pytest.warns(sq.SIRQSWarning, match="no supervisors.*patrol"):
        sq.simulate(LESMIS, patrol="degree")
    with pytest.warns(sq.SIRQSWarning, match="w_p has no effect"):
        sq.simulate(LESMIS, sq.Parameters(w_p=0.5), supervisors=2, patrol="uniform")
    with pytest.warns(sq.SIRQSWarning, match="never move"):
        sq.simulate(LESMIS, supervisors=2, start_step=34)


def test_supervisors_stranded_on_isolated_vertices_are_pointed_out():
    g = graph_of(4, [(0, 1), (1, 2)])
    with pytest.warns(
        sq.SIRQSWarning, match="1 of the 4 vertices have no edge to walk, so about 25%"
    ):
        sq.simulate(g, supervisors=2)
    with pytest.warns(sq.SIRQSWarning, match="2 supervisors of 3"):
        sq.SIRQSState(g, supervisors=[3, 3, 0])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sq.simulate(g, supervisors=2, supervisor_placement="degree", engine="monte-carlo")
