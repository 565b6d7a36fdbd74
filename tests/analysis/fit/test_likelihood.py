"""The exact fit, against the likelihood written a person and a step at a time."""

import numpy as np
import pytest

import sirqs_gt as sq
from benchmarks.cascades import cascade
from tests.fits import fit, plain_log_likelihood
from tests.graphs import graph_of

PEOPLE, STEPS = 40, 8
RANDOM = np.random.default_rng(1).random
PAIRS = [(u, v) for u in range(PEOPLE) for v in range(u) if RANDOM() < 0.12]
EDGES = [pair if RANDOM() < 0.5 else pair[::-1] for pair in PAIRS]
EDGES += EDGES[:30]  # These pairs meet in a second layer, and at another time.
VALUES = {
    "w": np.resize(0.2 + 0.8 * RANDOM(len(PAIRS)), len(EDGES)).tolist(),
    "layer": ["home"] * len(PAIRS) + ["work"] * 30,
    "time": [10 * (number % 3 + 3 * (number >= len(PAIRS))) for number in range(len(EDGES))],
}
LAYERS = {"layers": "layer", "layer_weights": {"work": 0.3}}
TEMPORAL = {"times": "time", "window": 10, "cycle": True, "end_times": False}
FADING = {"fading": 0.8, "fading_time": 2}
RATES = sq.Parameters(beta=0.35, mu=0.2, background=0.03, xi=0.8, gamma2=0)


def contacts(directed, options):
    def at_step(t):
        found = {}
        for (u, v), weight, layer, time in zip(EDGES, *VALUES.values(), strict=True):
            if "times" not in options or time == 10 * (t % 6):
                layer = layer if "layers" in options else None
                factor = (weight if "weights" in options else 1) * (0.3 if layer == "work" else 1)
                found[u, v, layer] = factor
                if not directed:
                    found[v, u, layer] = factor
        return [(u, v, weight) for (u, v, _), weight in found.items()]

    return at_step


@pytest.mark.parametrize(
    ("directed", "options", "held"),
    [
        (False, {}, {}),
        (True, {}, {}),
        (False, {"weights": "w"}, {}),
        (False, LAYERS, {}),
        (False, TEMPORAL, {}),
        (True, {"weights": "w", **LAYERS, **TEMPORAL}, {}),
        (False, {}, {"xi": np.linspace(0.2, 1.5, PEOPLE), "mu": np.resize([0.1, 0.3], PEOPLE)}),
        (True, {"weights": "w"}, {"background": np.resize([0.02, 0.08], PEOPLE)}),
        (False, {}, FADING),
        (True, {"weights": "w", **LAYERS, **TEMPORAL}, FADING),
        (False, {}, {"background": np.resize([0.02, 0.08], PEOPLE), "fading_time": 3, "fading": 1}),
    ],
)
@pytest.mark.filterwarnings("ignore:The observed times are taken as steps")
def test_the_estimates_are_the_peak_of_the_plain_likelihood(directed, options, held):
    g, truth = graph_of(PEOPLE, EDGES, directed, **VALUES), RATES.replace(**held)
    seen = cascade(g, truth, STEPS, seed=2, spreaders=6, **options)[0]
    free = [name for name in ("beta", "background", "mu") if name not in held]
    free += ["fading"] * (held is FADING)
    found = fit(seen, truth, g, free=free, steps=STEPS, **options)
    start, end = seen[["start", "end"]].fillna(np.inf).to_numpy().T

    def plain(rates):
        return plain_log_likelihood(contacts(directed, options), start, end, STEPS, rates)

    assert found.log_likelihood == pytest.approx(plain(found.rates), abs=1e-9)
    for name, estimate in found.estimates["estimate"].items():
        for near in {max(0, estimate - 1e-5), estimate + 1e-5} - {estimate}:
            assert plain(found.rates.replace(**{name: near})) < found.log_likelihood
