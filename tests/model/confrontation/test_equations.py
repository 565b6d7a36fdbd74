import math

import numpy as np
import pytest

from sirqs_gt.model.confrontation.equations import confrontation, logistic, mean_distance


def test_eq_1():
    with np.errstate(divide="ignore"):
        assert mean_distance(np.array([7, 0, 0]), np.array([2, 1, 0])).tolist() == [
            3.5,
            0,
            math.inf,
        ]


def test_eqs_2_and_3():
    distances = np.array([0, math.log(3), math.inf])
    assert confrontation(0.6, logistic(distances)) == pytest.approx([0.3, 0.45, 0.6])
    assert confrontation(1.5, logistic(distances)) == pytest.approx([0.75, 1, 1])
