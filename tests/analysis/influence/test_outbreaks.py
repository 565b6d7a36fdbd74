"""Both ways of running, against exact enumeration and against each other."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from scipy import stats

import sirqs_gt as sq
from sirqs_gt.analysis.influence import planning
from sirqs_gt.analysis.influence.outbreaks import stays_near_outbreak
from sirqs_gt.model.setup.parameters import SIRQS
from sirqs_gt.model.setup.preparation import prepare
from tests.batches import twin_of
from tests.graphs import graph_of, random_edges
from tests.model.test_step import random_model
from tests.reference import certain

pytestmark = pytest.mark.filterwarnings("ignore:No row of the model uses")
KITE = [(0, 1), (1, 2), (2, 0), (2, 3)]
RATES = {"beta": 0.6, "theta": 0.7, "mu": 0.4, "gamma1": 0.3, "gamma2": 0.6, "xi": 0.9}


@pytest.fixture(autouse=True)
def in_one_loop_wherever_it_can_be(monkeypatch):
    monkeypatch.setattr(planning, "_mean_draws", lambda *_, give_up_at: 1.0)


def exact_sizes(twin, start, positions, steps, states=4):
    """Return the chance of each number who ever spread, from the Markov chain on four vertices."""
    joint = np.array(list(itertools.product(range(states), repeat=4)))
    spreading, sets = (joint == 1) @ 2 ** np.arange(4), np.arange(16)
    # By the supervisors' places, the chance of each joint state and set of those who ever spread.
    chain = {tuple(positions): np.zeros((len(joint), 16))}
    chain[tuple(positions)][states ** (3 - start), 2**start] = 1
    for time in range(steps):
        moved = defaultdict(float)
        for before, chances in chain.items():
            for now in np.flatnonzero(chances.any(axis=1)):
                old = certain(joint[now], states)
                for after, w in twin.all_moves(old, before, time):
                    p = twin.next_probabilities("monte-carlo", old, before, after, time)
                    moved[after] += w * np.outer(p[joint, range(4)].prod(axis=1), chances[now])
        chain = {after: np.zeros((len(joint), 16)) for after in moved}
        for after, chances in moved.items():
            places = np.arange(len(joint))[:, np.newaxis], spreading[:, np.newaxis] | sets
            np.add.at(chain[after], places, chances)
    return np.bincount([each.bit_count() for each in range(16)], sum(chain.values()).sum(axis=0))


def assert_exact(ranking, exact):
    """The mean, and the mean square on which the intervals rest, are within 4 standard errors."""
    count = ranking.record["settings"]["replicates"]
    for power, sums in zip((1, 2), ranking._sums, strict=False):
        values = np.arange(5) ** power
        mean = exact @ values
        error = np.sqrt(np.maximum(exact @ values**2 - mean**2, 0) / count)
        assert np.all(np.abs(sums / count - mean) <= 4 * error + 1e-9)


@pytest.mark.parametrize(("positions", "beta"), [([], 0.6), ([], 0.15), ([3], 0.6)])
def test_influence_equals_exact_enumeration(positions, beta):
    rates = {**RATES, "beta": beta}
    options = {"supervisors": positions or 0, "steps": 3, "seed": 1, "threads": 1}
    count = 20_000 if positions else 200_000
    ranking = sq.influence(graph_of(4, KITE), sq.Parameters(**rates), replicates=count, **options)
    exact = np.array([exact_sizes(twin_of(4, KITE, **rates), i, positions, 3) for i in range(4)])
    assert_exact(ranking, exact)
    assert ranking.table["reached"].tolist() == (ranking._sums[0] / count).tolist()


def models_for_the_loop(count):
    """Yield random tables in which ignorants can be told, and do nothing by themselves."""
    for seed in range(count):
        model = random_model(np.random.default_rng(seed))
        rows = [r for r in model.transitions if r.by != "S" and (r.source != "S" or r.by)]
        told = [sq.Transition("S", name, "beta", "I") for name in [*model.states][:0:-1][:2]]
        if len(model.states) <= 6:
            told.append(sq.Transition("S", "I", "0.5*beta", "I"))
            yield seed, sq.Model(model.states, [*rows, *told], model.rates)


def unequal(random, vertices, edges):
    """Return rates by vertex with fading, and weights, some of which are small enough to jump."""
    rates = {name: random.uniform(0.1, 0.9, vertices) for name in ("beta", "mu", "sigma")}
    rates.update(xi=random.uniform(0.3, 1.5, vertices), fading=0.7, fading_time=2.0)
    return rates, random.uniform(0.05, 1, edges) ** 2


def test_random_tables_equal_exact_enumeration():
    for seed, model in models_for_the_loop(10):
        rates, weights = unequal(np.random.default_rng(seed), 4, 4)
        g = graph_of(4, KITE, directed=seed % 3 == 0, w=weights)
        given = {"weights": "w", "vertices": [2], "steps": 3, "replicates": 50_000, "seed": seed}
        twin = twin_of(4, KITE, model=model, weights=weights, directed=seed % 3 == 0, **rates)
        exact = exact_sizes(twin, 2, [], 3, len(model.states))
        assert_exact(sq.influence(g, model.parameters(**rates), **given), exact)


def test_the_loop_agrees_with_the_engine_on_longer_runs(monkeypatch):
    g, scores = graph_of(30, random_edges(30, 70)), []
    given = {"vertices": [0, 1], "steps": 12, "replicates": 1000, "threads": 1}
    for seed, model in [*models_for_the_loop(14), (14, SIRQS)]:
        rates = model.parameters(beta=[0.15, 0.4][seed % 2], mu=0.4, xi=1)
        assert stays_near_outbreak(*prepare(g, rates, "monte-carlo", 0, {})[1:])
        one = sq.influence(g, rates, seed=seed, **given)._sums
        with monkeypatch.context() as patch:
            patch.setattr(planning, "stays_near_outbreak", lambda *_: False)
            other = sq.influence(g, rates, seed=seed, **given)._sums
        spread = sum(squares - total**2 / 1000 for total, squares, _ in (one, other))
        scores += [*((one[0] - other[0]) / np.sqrt(spread + 1e-9))]
    assert np.abs(scores).max() < 4
    assert stats.chi2.sf(np.square(scores).sum(), len(scores)) > 0.001
    assert np.count_nonzero(scores) > len(scores) * 0.8


def test_a_hub_reaches_a_binomial_number():
    star, count = graph_of(2001, [(0, leaf) for leaf in range(1, 2001)]), 20_000
    rates = sq.Parameters(beta=0.002, mu=1, gamma2=0, xi=1)
    total, squares, _ = sq.influence(star, rates, vertices=[0], replicates=count, seed=1)._sums
    assert total / count == pytest.approx(1 + 4, abs=4 * 2 / count**0.5)
    assert squares / count - (total / count) ** 2 == pytest.approx(4 * 0.998, rel=0.045)


T = sq.Transition
SPONTANEOUS = sq.Model(["S", "I"], [T("S", "I", "beta", "I"), T("S", "I", 1)])
CALMED = sq.Model(["S", "I"], [T("I", "S", 1, "S"), T("S", "I", "beta", "I")])
CERTAIN = {"beta": 1, "mu": 1, "gamma2": 0, "xi": 1}
CLOSED = sq.Parameters(**CERTAIN, theta=0, gamma1=0)


@pytest.mark.parametrize(
    ("rates", "options", "reached"),
    [
        (CLOSED, {}, [4, 4, 4, 4, 1]),
        (CLOSED, {"steps": 1}, [2, 3, 3, 2, 1]),
        (CLOSED, {"steps": 0}, [1, 1, 1, 1, 1]),
        (CLOSED, {"vigilant": [1]}, [1, 4, 2, 2, 1]),
        (CLOSED, {"vigilant": 1, "vigilant_placement": "degree"}, [1, 2, 2, 2, 1]),
        (CLOSED, {"events": [sq.SetRates(1, beta=0)]}, [2, 3, 3, 2, 1]),
        (CLOSED, {"events": [sq.SetState(9, "I", [4])]}, [5, 5, 5, 5, 1]),
        (CLOSED, {"observer": lambda state: True}, [1, 1, 1, 1, 1]),
        (CLOSED, {"times": "t", "window": 1}, [4, 2, 1, 1, 1]),
        (CLOSED.replace(background=1), {}, [5, 5, 5, 5, 5]),
        (SPONTANEOUS.parameters(), {}, [5, 5, 5, 5, 5]),
        (CALMED.parameters(beta=1, xi=1), {}, [4, 4, 4, 4, 1]),
    ],
)
def test_certain_outcomes_on_a_path_and_a_lone_vertex(rates, options, reached):
    g = graph_of(5, [(0, 1), (1, 2), (2, 3)], t=[0, 1, 2])
    table = sq.influence(g, rates, replicates=3, seed=1, **options).table
    assert table["reached"].tolist() == reached
    assert ((table["low"] <= reached) & (reached <= table["high"])).all()


def test_enron_agrees_with_cynetdiff():
    """The means and their standard errors are from 2,000 runs each of CyNetDiff 0.1.18."""
    vertices = [5038, 273, 528, 1000, 5000, 10000, 20000]
    means = np.array([388.31, 2080.76, 1951.62, 439.28, 72.08, 22.87, 33.63])
    errors = np.array([17.61, 2.42, 11.53, 18.99, 8.47, 4.74, 5.82])
    g, rates = sq.load_network("email-Enron"), sq.Parameters(beta=0.02, mu=1, gamma2=0, xi=1)
    table = sq.influence(g, rates, vertices=vertices, steps=99, replicates=500, seed=1).table
    assert ((table["low"] <= means + 2 * errors) & (means - 2 * errors <= table["high"])).all()
    assert (np.abs(table["reached"] - means) < 3.5 * errors * np.sqrt(1 + 2000 / 500)).all()
