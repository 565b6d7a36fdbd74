import pytest

import sirqs_gt as sq
from tests.graphs import ENGINES

FOOTBALL = sq.load_network("football")


def test_compare_holds_the_three_simulations():
    options = {"supervisors": 12, "spreaders": 10, "replicates": 30, "seed": 1}
    table = sq.compare(FOOTBALL, **options).table.set_index("engine")
    finals = {
        each: sq.simulate(FOOTBALL, engine=each, **options).outcomes.final_I.mean()
        for each in ENGINES
    }
    assert table.final_I.to_dict() == pytest.approx(finals)
    assert table.final_error["mmca"] == pytest.approx(finals["mmca"] - finals["monte-carlo"])
    assert table.final_error_low["mmca"] > 0
