import pytest

from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.rates import for_kernels
from sirqs_gt.model.spreading.equations import (
    convinced,
    convinced_from_outside,
    next_probabilities,
    spreading_rates,
)

RATES = for_kernels(
    Parameters(beta=0.4, theta=0.25, mu=0.1, gamma1=0.2, gamma2=0.3, background=0.08), 1
)


def test_eq_4():
    assert spreading_rates(0.5, RATES, 0) == pytest.approx((0.2, 0.05))


def test_eq_8():
    q_s, q_q = convinced_from_outside(RATES, 0)
    assert q_q == pytest.approx(0.02)
    q_s = convinced(convinced(q_s, 0.2, weight=1, p_i=0.5), 0.2, weight=0.25, p_i=1)
    assert q_s == pytest.approx(1 - 0.92 * 0.9 * 0.95)


@pytest.mark.parametrize(
    ("p", "expected"),
    [
        ((1, 0, 0, 0), (0.4 * 0.75, 0.6 * 0.75, 0, 0.25)),
        ((0, 1, 0, 0), (0, 0.9 * 0.5, 0.55, 0)),
        ((0, 0, 1, 0), (0, 0, 0.7, 0.3)),
        ((0, 0, 0, 1), (0.2 * 0.85, 0.15, 0, 0.8 * 0.85)),
    ],
)
def test_eq_9(p, expected):
    assert next_probabilities(p, (0.6, 0.15), (0.25, 0.5), RATES, 0) == pytest.approx(expected)
