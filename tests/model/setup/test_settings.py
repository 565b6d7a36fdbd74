import pytest

import sirqs_gt as sq

LESMIS = sq.load_network("lesmis")


def test_options_with_no_effect_are_pointed_out():
    with pytest.warns(sq.SIRQSWarning, match="no supervisors.*patrol"):
        sq.simulate(LESMIS, patrol="degree")
    with pytest.warns(sq.SIRQSWarning, match="w_p has no effect"):
        sq.simulate(LESMIS, sq.Parameters(w_p=0.5), supervisors=2, patrol="uniform")
    with pytest.warns(sq.SIRQSWarning, match="never move"):
        sq.simulate(LESMIS, supervisors=2, start_step=34)
