"""The chain, against a sum over every way in which the spells could have ended."""

from functools import cache
from itertools import product

import numpy as np
import pytest

import sirqs_gt as sq
from tests.fits import HIDDEN, TIMES, fit, fitted, times
from tests.graphs import graph_of

EDGES, WEIGHTS = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4), (0, 4)], [1, 0.5, 0.8] * 2 + [0.6]
GRAPH = graph_of(5, EDGES, w=WEIGHTS)
START, STEPS = [0, 1, 3, 4, np.inf], 5
SEEN, HELD = times([0, 1, 3, 4]), sq.Parameters(beta=0.5, mu=0.3, xi=0.9, gamma2=0)
GRID = (np.arange(60) + 0.5) / 60  # Midpoints on the scale on which the prior is flat.


def rate_at(name, position):
    """Beta(1/2, 1/2) is the prior of a chance, and of fading / (1 + fading) up to its bound."""
    share = np.sin(position * np.pi / 2) ** 2
    return share / (1.01 - share) if name == "fading" else share


def joint(end, beta, mu, background, fading=0):
    chance = 1.0
    for t, i in product(range(STEPS), range(5)):
        if t < START[i]:
            left = (1 + t) ** -fading
            missed = 1 - left * background
            for pair, weight in zip(EDGES, WEIGHTS, strict=True):
                if i in pair and START[j := sum(pair) - i] <= t < end[j]:
                    missed = missed * (1 - left * weight * 0.9 * beta)
            chance = chance * (1 - missed if START[i] == t + 1 else missed)
        elif t < end[i]:
            chance = chance * (mu if end[i] == t + 1 else 1 - mu)
    return chance


@cache
def enumerated(free, background):
    """Return the posterior on the grid, and the chance that each person spreads at the end."""
    rates = {"beta": 0.5, "mu": 0.3, "background": background}
    rates.update(
        zip(free, np.meshgrid(*(rate_at(n, GRID) for n in free), indexing="ij"), strict=True)
    )
    ends = list(product(*(range(start + 1, STEPS + 2) for start in START[:4])))
    masses = np.array([joint([*end, np.inf], **rates) for end in ends])
    masses /= masses.sum()
    return masses.sum(axis=0), masses.sum(axis=(1, 2)) @ (np.array(ends) > STEPS)


@pytest.mark.parametrize(
    ("free", "background"),
    [
        (("beta", "mu"), 0),
        (("beta", "background"), 0),
        (("mu", "beta"), 0.1),
        (("fading", "beta"), 0.1),
    ],
)
def test_the_chain_has_the_enumerated_posterior(free, background):
    options = {"free": free, "steps": STEPS, "weights": "w", "budget": 200_000}
    found = fit(SEEN, HELD.replace(background=background), GRAPH, **options)
    posterior, spreading = enumerated(free, background)
    for name, mass in zip(free, (posterior.sum(axis=1), posterior.sum(axis=0)), strict=True):
        edges = rate_at(name, np.arange(1, 61) / 60) * (1 + 1e-12)
        sampled = (found.draws[name].to_numpy()[:, None] <= edges).mean(axis=0)
        assert np.abs(sampled - mass.cumsum()).max() < 1.95 / np.sqrt(len(found.draws))  # p = 0.001
    if background:
        last = found.forecast(1, replicates=800, seed=1, threads=1).densities.query("step == 0")
        assert 5 * last["I"].mean() == pytest.approx(spreading.sum(), abs=4 * 5 * last["I"].sem())


def test_hiding_the_ends_widens_the_interval_of_mu():
    hidden, seen = (
        fitted(HIDDEN).estimates.loc["mu"],
        fit(TIMES, free="beta,mu").estimates.loc["mu"],
    )
    assert hidden["high"] - hidden["low"] > seen["high"] - seen["low"]
    assert fitted(HIDDEN).log_likelihood is None


def test_a_mu_of_1_hides_nothing():
    rates, options = HELD.replace(mu=1), {"free": "beta,background", "steps": STEPS}
    known = fit(times([0, 1, 3, 4], [1, 2, 4, 5]), rates, GRAPH, **options)
    assert fit(SEEN, rates, GRAPH, **options).estimates.equals(known.estimates)


def test_chains_that_fall_short_say_by_how_much():
    with pytest.warns(
        sq.SIRQSWarning, match=r"R-hat of 1\.0\d+ and \d+ effective draws.*at least 400"
    ):
        found = fit(TIMES[["name", "start"]], free="beta,mu", budget=2000, replicates=39)
    assert not found.record["fit"]["settled"]
    assert found.record["fit"]["effective_draws"] < 400
    assert "did not settle" in repr(found)
    assert fit(TIMES[["name", "start"]], free="beta,mu", budget=20_000).record["fit"]["settled"]
