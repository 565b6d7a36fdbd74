import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.model.confrontation.update import ignores_distance


def test_c_ignores_the_distance_only_at_xi_0_and_from_2():
    assert [ignores_distance(xi) for xi in (0.0, 0.6, 1.999, 2.0)] == [True, False, False, True]
    assert not ignores_distance(np.array([2.0, 1.0]))


@pytest.mark.parametrize("sample", [None, 3])
def test_distances_wait_until_they_matter_and_are_then_the_same(sample):
    def state(xi):
        options = {"supervisors": 9, "patrol": "uniform", "distance_sample": sample, "seed": 1}
        made = sq.SIRQSState(sq.load_network("football"), sq.Parameters(xi=xi), **options)
        made.iterate_sync(5)
        return made

    usual, waiting = state(0.6), state(2)
    assert "search_graph" not in vars(waiting._batch.snapshot) or sample
    assert np.all(waiting.confrontation.a == 1)
    assert np.array_equal(waiting.copy().distance.a, usual.distance.a)
    waiting.set_rates(xi=0.6)
    assert np.array_equal(waiting.confrontation.a, usual.confrontation.a)
