import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of

LESMIS = sq.load_network("lesmis")


@pytest.mark.parametrize("rate", ["beta", "theta", "mu", "gamma1", "gamma2", "xi", "w_p"])
@pytest.mark.parametrize("value", [-0.1, float("nan"), float("inf"), "0.2", None])
def test_bad_rates(rate, value):
    with pytest.raises(sq.SettingError, match=f"{rate} must be"):
        sq.Parameters(**{rate: value})


def test_bad_rate_maps():
    wrong = LESMIS.new_vp("double", val=0.5)
    wrong[0] = 1.5
    with pytest.raises(sq.SettingError, match=r"1\.5 at vertex 'Myriel'"):
        sq.simulate(LESMIS, sq.Parameters(mu=wrong))
    with pytest.raises(sq.SettingError, match="another graph"):
        sq.simulate(graph_of(77), sq.Parameters(xi=wrong))
    with pytest.raises(sq.SettingError, match="3 values, but the network has 77"):
        sq.simulate(LESMIS, sq.Parameters(xi=np.ones(3)))
