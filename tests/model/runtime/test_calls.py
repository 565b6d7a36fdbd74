import pickle
from collections import namedtuple

import numba
import numpy as np

from sirqs_gt.model.runtime.calls import RepeatedCalls

Bundle = namedtuple("Bundle", ["values", "factor"])


@numba.njit
def scaled_sum(bundle):
    total = 0
    for value in bundle.values.flat:
        total += value
    return total * bundle.factor


def test_each_change_of_type_gets_its_own_code():
    """Code for other types would read the same bytes wrongly, with no error."""
    calls, numbers = RepeatedCalls(), np.arange(12)
    for bundle in (
        Bundle(numbers, 2),
        Bundle(numbers + 1, 3),
        Bundle(numbers, 0.5),
        Bundle(numbers / 4, 0.5),
        Bundle((numbers / 4)[::2], 0.5),
        Bundle(numbers.reshape(3, 4), 2),
        Bundle(numbers, 2),
    ):
        assert calls.code_for(scaled_sum, (bundle,))(bundle) == bundle.values.sum() * bundle.factor


def test_a_python_function_is_its_own_code():
    assert RepeatedCalls().code_for(len, ([],)) is len


def test_a_copy_carries_no_code_or_arguments():
    calls = RepeatedCalls()
    calls.code_for(scaled_sum, (Bundle(np.arange(10**4), 2),))
    assert pickle.dumps(calls) == pickle.dumps(RepeatedCalls())
