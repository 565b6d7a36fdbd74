import pytest

from sirqs_gt.model.spreading.equations import convinced, spreading_rate, try_row


def test_eq_4():
    assert spreading_rate(c=0.5, beta=0.4, factor=0.25) == pytest.approx(0.05)


def test_eq_8():
    q = convinced(convinced(0.08, 0.2, weight=1, p_i=0.5), 0.2, weight=0.25, p_i=1)
    assert q == pytest.approx(1 - 0.92 * 0.9 * 0.95)


def test_eq_9():
    supervised, left = try_row(left=1, chance=0.25)
    assert (supervised, *try_row(left, chance=0.6)) == pytest.approx((0.25, 0.6 * 0.75, 0.4 * 0.75))
