import numpy as np
import pytest
from scipy import signal

from sirqs_gt.analysis.fit.convergence import convergence

NOISE = np.random.default_rng(1).standard_normal((4, 5000, 1))


def test_the_effective_draws_of_an_autoregression():
    found = convergence(signal.lfilter([1], [1, -0.9], NOISE, axis=1))
    assert found.effective_draws == pytest.approx(NOISE.size * 0.1 / 1.9, rel=0.2)
    assert found.settled
    assert not convergence(signal.lfilter([1], [1, -0.9], NOISE[:, :1000], axis=1)).settled


@pytest.mark.parametrize(
    "chains",
    [
        NOISE + np.reshape([0, 0, 0, 0.5], (4, 1, 1)),
        NOISE * np.reshape([1, 1, 1, 2], (4, 1, 1)),
        NOISE + np.linspace(0, 1, 5000)[:, np.newaxis],
    ],
    ids=["one lies apart", "one is wider", "all drift"],
)
def test_chains_that_disagree(chains):
    assert convergence(chains).r_hat > 1.01 > convergence(NOISE).r_hat
