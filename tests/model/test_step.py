"""The kernels against the NumPy twin, on random networks with every extension."""

import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.model.setup.parameters import PAPER_RATES, VERTEX_RATES
from tests import reference
from tests.batches import batch_of, probabilities, standard_scores, twin_of

MOVE, TRANSITION = 3, 4


def extension(name, random, count, edges):
    """Return the options that move one part of the model away from its default."""
    layers = np.arange(edges) % 3
    return {
        "base": {},
        "weights": {"weights": random.uniform(0.2, 1, edges)},
        "per-vertex rates": {rate: random.uniform(0.1, 0.9, count) for rate in VERTEX_RATES},
        "unequal supervisors": {"w_p": [0.1, 0.95], "success": [0.4, 0.9]},
        "late supervisors": {"start_step": [1, 0]},
        "leaving supervisors": {"start_step": [1, 0], "end_step": [2, 1]},
        "background": {"background": 0.15},
        "fading": {"background": 0.15, "fading": 1.3, "fading_time": 2.5},
        "events": {
            "background": 0.05,
            "events": (
                (0, 3, [0]),
                (1, {"beta": random.uniform(0.1, 0.9, count), "xi": 0.4, "w_p": 0.3}),
                (1, 1, [0, count - 1]),
                (1, 2, [0]),
                (2, {"mu": 0.9, "background": 0.3}),
            ),
        },
        "directed": {"directed": True},
        "multiplex": {
            "layers": layers,
            "weights": np.take([1, 0.5, 0.3], layers),
            "walkable": layers > 0,
        },
        "unweighted layers": {"layers": layers},
        "temporal": {"windows": np.arange(edges) % 2},
        "uniform": {"patrol": "uniform"},
        "degree": {"patrol": "degree"},
        "coordinated": {"patrol": "coordinated"},
        "nearest": {"evasion": "nearest"},
    }[name]


EXTENSIONS = [
    "base", "weights", "per-vertex rates", "unequal supervisors", "late supervisors", "directed",
    "multiplex", "unweighted layers", "temporal", "uniform", "degree", "coordinated", "nearest",
    "leaving supervisors", "background", "events", "fading",
]  # fmt: skip
CASES = [
    (engine, name)
    for engine in ("mmca", "conditioned", "monte-carlo")
    for name in EXTENSIONS
    if name != "coordinated" or engine == "monte-carlo"
]


def random_case(seed, name):
    """Return a network with loops, parallel edges and several parts. Some rates are 0 or 1."""
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 25))
    edges = random.integers(count, size=(int(random.integers(2, 3 * count + 3)), 2))
    rates = {rate: random.choice([0, 1, *random.random(8)]) for rate in PAPER_RATES}
    options = {**rates, "xi": 2 * rates["xi"], **extension(name, random, count, len(edges))}
    positions = random.integers(count, size=int(random.choice([0, 2, 5, 70]))).tolist()
    return count, edges, random.choice([0, 0, 1, 3], count), positions, options


def drawn(chances, order, number):
    return next(
        (each for each, upto in zip(order, np.cumsum(chances), strict=True) if number < upto),
        order[-1],
    )


@pytest.mark.parametrize(("engine", "name"), CASES)
def test_every_step_equals_the_twin(engine, name):
    for seed in range(8):
        count, edges, states, positions, options = random_case(seed, name)
        assert_equal_to_the_twin(count, edges, engine, states, positions, seed, options)


def random_model(random, sizes=(2, 3, 4, 6, 16)):
    """Return a table of up to 16 states, with rows of every kind in any order."""
    names = ["S", "I", *(f"X{code}" for code in range(random.choice(sizes) - 2))]
    speakers, rows = ["I", *random.choice(names, 2).tolist()], []
    for _ in range(int(random.integers(1, 4 * len(names)))):
        source, target = random.choice(names, 2, replace=False).tolist()
        rate = str(random.choice(["1", "0.4", "sigma", "0.5 * sigma*kappa", "mu", "theta*gamma1"]))
        by = [None, "supervisor", "rumor", "rumor", *speakers][random.integers(7)]
        if by == "rumor":
            rows.append(sq.Transition(source, target, f"{rate}*beta", "I"))
        elif by != "supervisor" or all((row.source, row.by) != (source, by) for row in rows):
            rows.append(sq.Transition(source, target, rate, by))
    shield = [sq.Transition(rows[0].source, rows[0].source, "kappa")] * int(random.random() < 0.2)
    return sq.Model(names, shield + rows, {"sigma": 0.7, "kappa": 0.35})


@pytest.mark.filterwarnings("ignore:No row of the model uses")
@pytest.mark.parametrize("engine", ["mmca", "conditioned", "monte-carlo"])
@pytest.mark.parametrize("name", ["base", "weights", "per-vertex rates", "directed", "fading"])
def test_every_step_of_a_random_table_equals_the_twin(engine, name):
    """In the process, equal draws also show that screening has hidden no transition."""
    # A mean field compiles anew for each number of states, so it takes few of those.
    sizes = [2, 3, 6, 16] if engine == "monte-carlo" else [4, 5, 16] if name == "base" else [4]
    for seed in range(100, 116):
        count, edges, _, positions, options = random_case(seed, name)
        random = np.random.default_rng(seed)
        options["model"] = model = random_model(random, sizes)
        if name == "per-vertex rates":
            options["sigma"] = random.random(count)
        states = random.choice([0, 1, 1, *range(len(model.states))], count)
        assert_equal_to_the_twin(count, edges, engine, states, positions[:5], seed, options)


def assert_equal_to_the_twin(count, edges, engine, states, positions, seed, options):
    batch = batch_of(count, edges, engine, states, positions, seed=seed, **options)
    twin, key = twin_of(count, edges, **options), batch.keys[0]
    for time in range(6):
        p, before = probabilities(batch)[:, 0], batch.supervisors.position[0].tolist()
        assert np.abs(batch.confrontation.c[0] - twin.confrontation(before, time)).max() < 1e-12
        p = twin.after_events(p, time)
        c = twin.confrontation(before, time)
        batch.step()

        after, taken = list(before), []
        for k in twin.on_duty(before, time):
            around, chances, _ = twin.options(engine, p, c, k, before[k], time, taken)
            after[k] = drawn(chances, around, reference.random_number(key, time, MOVE, k))
            taken.append(after[k])
        assert batch.supervisors.position[0].tolist() == after

        expected, found = (
            twin.next_probabilities(engine, p, before, after, time),
            probabilities(batch)[:, 0],
        )
        if engine == "monte-carlo":
            orders = [
                sorted(range(len(p)), key=lambda state, i=i: p[state, i]) for i in range(count)
            ]
            numbers = [reference.random_number(key, time, TRANSITION, i) for i in range(count)]
            new = [drawn(expected[order, i], order, numbers[i]) for i, order in enumerate(orders)]
            expected = reference.certain(new, len(p))
        assert np.abs(found - expected).max() < 1e-12
        assert found.min() >= 0
        assert found.max() <= 1
        assert np.abs(found.sum(axis=0) - 1).max() < 1e-12
        assert np.allclose(batch.population.totals()[0], found.sum(axis=1), rtol=1e-12)


@pytest.mark.parametrize("name", EXTENSIONS)
def test_the_process_follows_its_exact_chain(name):
    edges, states, positions = (
        [(0, 1), (1, 2), (2, 0), (2, 3), (0, 1), (3, 1)],
        [1, 0, 3, 1],
        [2, 2],
    )
    rates = {"beta": 0.7, "theta": 0.5, "mu": 0.2, "gamma1": 0.3, "gamma2": 0.4, "xi": 1.1}
    options, runs = {**rates, **extension(name, np.random.default_rng(1), 4, len(edges))}, 10_000
    exact = twin_of(4, edges, **options).exact_chain(states, positions, 3)
    batch = batch_of(4, edges, "monte-carlo", states, positions, replicates=runs, **options)
    for step in (1, 2, 3):
        batch.step()
        # 768 shares in all: one is beyond 4.5 standard errors in about 1 seed in 200.
        assert standard_scores(probabilities(batch).mean(axis=1), exact[step], runs).max() < 4.5
