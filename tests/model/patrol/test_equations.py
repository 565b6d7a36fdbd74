import pytest

from sirqs_gt.model.patrol.equations import (
    importance,
    importance_if_ignorant,
    importance_if_spreader,
    move_chance,
    supervised,
)


def test_eq_5():
    if_ignorant = importance_if_ignorant(p_s=0.5, beta_s=0.2, exposure=3)
    if_spreader = importance_if_spreader(p_i=0.4, beta_s=0.2, audience=4.5)
    assert importance(0.9, if_ignorant, if_spreader) == pytest.approx(0.1 * 0.3 + 0.9 * 0.36)


def test_eq_6():
    assert (move_chance(psi=1, total=8, degree=5), move_chance(psi=0, total=0, degree=5)) == (
        1 / 8,
        1 / 5,
    )


def test_eq_7():
    rho = supervised(supervised(0, visit=0.5, success=1), visit=0.4, success=0.5)
    assert rho == pytest.approx(1 - 0.5 * 0.8)
