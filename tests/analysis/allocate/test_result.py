import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.allocate.efficiency import efficiency_table
from sirqs_gt.analysis.allocate.result import Allocation
from sirqs_gt.analysis.allocate.target import Target

RECORD = {"settings": {"engine": "monte-carlo", "steps": 34, "seed": 1, "confidence": 0.95}}


def summary(finals, search=(None, None)):
    table = efficiency_table({n: np.array(each) for n, each in finals.items()}, 100, 0.95)
    target = Target(None, 0.1, 0.95, 100, 4, 4)
    return repr(Allocation(table.assign(patrol="p"), {"p": search}, target, RECORD))


@pytest.mark.parametrize(
    ("search", "said"),
    [
        ((5, 0), " It is not reached with 0. The numbers between are undecided."),
        ((5, 3), " It is not reached with 3. The numbers between are undecided."),
        ((5, 4), " It is not reached with 4."),
        ((5, None), " Any smaller number is undecided."),
        ((1, 0), ""),
        ((0, None), ""),
    ],
)
def test_the_summary_says_what_is_known_below_the_answer(search, said):
    assert f"at 95% confidence.{said}\n" in summary({0: [0.4, 0.5], 5: [0.1, 0.2]}, search)


def test_the_summary_says_when_some_runs_died_out_and_others_took_off():
    finals = {0: [0, 0.5, 0.5, 0.5], 5: [0, 0, 0.2, 0.4], 9: [0, 0, 0, 0]}
    assert (
        "died out with 5 supervisors in 2 of 4, and the other 2 have a final_I of 0.3. "
        "extinct_share shows a mix in 1 more row.\n"
    ) in summary(finals)
    assert "mix" not in summary({0: [0.4, 0.5], 9: [0, 0]})


def test_a_stored_allocation_says_the_same(tmp_path):
    plan = sq.allocate(sq.load_network("football"), supervisors=[3], spreaders=1, seed=1)
    plan.save(tmp_path)
    assert "two kinds of run" in repr(plan)
    assert repr(sq.load_result(tmp_path)) == repr(plan)


def test_runs_that_all_die_leave_room_for_a_rare_survivor():
    said = summary({0: [0.0] * 20, 5: [0.0] * 20})
    assert "dies unsupervised in all 20 runs" in said
    assert "may still last in up to 17% of runs" in said
    assert "A larger max_replicates may decide it" in said
