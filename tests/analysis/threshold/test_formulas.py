import itertools
import json
import math

import numpy as np
import pytest
from graph_tool import GraphView
from scipy.sparse.csgraph import shortest_path

import sirqs_gt as sq
from tests import reference
from tests.goldens import golden
from tests.graphs import graph_of, random_edges

RATES = sq.Parameters()


def g_of(rho, rates=RATES):
    return ((1 - rho) * rates.gamma1 + rates.theta * rho) / (
        (rates.gamma1 + rho) * (rates.mu + rho * (1 - rates.mu))
    )


def c_of(distance):
    return RATES.xi / (1 + np.exp(-distance))


@pytest.mark.parametrize("supervisors", [0, 10, 60])
def test_caltech(published, supervisors):
    expected = golden("caltech-thresholds.json")
    g = sq.load_network(published("socfb-Caltech36.mtx"))
    found = sq.threshold(
        g, sq.Parameters(**expected["parameters"]), supervisors=supervisors
    ).as_dict()
    for name, value in expected["by_supervisors"][str(supervisors)].items():
        assert found[name] == pytest.approx(value, rel=1e-8, abs=0)


N = 300


CLOSED_FORMS = {
    "complete": (list(itertools.combinations(range(N), 2)), (N - 1) * c_of((N - 1) / N)),
    "ring": ([(i, (i + 1) % N) for i in range(N)], 2 * c_of(N / 4)),
    "star": (
        [(0, i) for i in range(1, N)],
        math.sqrt((N - 1) * c_of(0.5) * c_of(0.5 + (N - 2) / (N - 1))),
    ),
}


@pytest.mark.parametrize("shape", CLOSED_FORMS)
def test_closed_forms(shape):
    edges, lambda_max = CLOSED_FORMS[shape]
    found, rho = sq.threshold(graph_of(N, edges), supervisors=7), 1 - (1 - 1 / N) ** 7
    assert found.lambda_max_L == pytest.approx(lambda_max, rel=1e-10)
    assert found.paper == pytest.approx(1 / (g_of(rho) * lambda_max), rel=1e-10)
    assert found.rumor_free["S"] == pytest.approx(0.03 / (0.03 + rho), rel=1e-10)
    # A walker is on a star's hub half of the time. On the regular graphs, all vertices are alike.
    shares = [1 / 2, 1 / (2 * N - 2)] if shape == "star" else [1 / N] * 2
    gain = math.sqrt(math.prod(g_of(1 - (1 - share) ** 7) for share in shares))
    assert found.node_resolved == pytest.approx(1 / (gain * lambda_max), rel=1e-10)


@pytest.mark.parametrize("given", [False, True])
def test_a_weighted_view_in_many_parts_against_dense_algebra(given):
    edges, weights = random_edges(260, 240), np.random.default_rng(1).uniform(0.1, 1, 240)
    shifted = [(u + 1, v + 1) for u, v in edges]
    g = GraphView(graph_of(261, shifted, weight=weights), vfilt=lambda v: int(v) > 0)
    ((a,), beat), here = reference.scenes(260, edges, weights)[0], [3, 3, 50, 99]
    hops, degree = shortest_path(beat), beat.sum(axis=0)
    near = np.isfinite(hops) * degree
    c = c_of((np.nan_to_num(hops, posinf=0) * near).sum(axis=1) / np.maximum(near.sum(axis=1), 1))
    if given:
        c = reference.Model([([a], beat)]).confrontation(here, 0)
    found = sq.threshold(
        g, supervisors=np.add(here, 1) if given else 4, weights="weight", rho_star=0.2
    )
    lambda_max = np.linalg.eigvals(c[:, None] * a).real.max()
    resolved = (c * g_of(1 - (1 - degree / degree.sum()) ** 4))[:, None] * a
    assert found.paper == pytest.approx(1 / (g_of(0.2) * lambda_max), rel=1e-9)
    assert found.node_resolved == pytest.approx(
        1 / np.linalg.eigvals(resolved).real.max(), rel=1e-9
    )
    vector = found.eigenvector.fa
    assert np.allclose(c * (a @ vector), lambda_max * vector, atol=1e-8)
    assert np.linalg.norm(vector) == pytest.approx(1)


def test_thresholds_that_are_infinite_or_zero():
    pair = graph_of(2, [(0, 1)])
    for g, rates in [
        (graph_of(1), RATES),
        (graph_of(400), RATES),
        (pair, RATES.replace(xi=0)),
        (pair, RATES.replace(theta=0, gamma1=0)),
    ]:
        found = sq.threshold(g, rates, supervisors=2)
        assert found.paper == found.node_resolved == math.inf
        assert json.loads(json.dumps(found.as_dict(), allow_nan=False))["paper"] is None
    assert sq.threshold(pair, RATES.replace(mu=0)).paper == 0
    assert sq.threshold(pair, RATES.replace(gamma1=0)).paper == pytest.approx(0.08 / 0.6)


def test_the_paper_formula_is_where_the_unsupervised_equations_turn():
    g = sq.load_network("karate")
    beta = sq.threshold(g).paper
    below, above = (
        sq.simulate(g, RATES.replace(beta=f * beta), steps=4000).outcomes.final_I[0]
        for f in (0.9, 1.1)
    )
    assert below < 1e-12
    assert above > 1e-3


@pytest.mark.parametrize("stars", [10, 100])
def test_equal_components_share_the_eigenvector_evenly(stars):
    g = graph_of(6 * stars, [(6 * s, 6 * s + leaf) for s in range(stars) for leaf in range(1, 6)])
    expected = np.tile([math.sqrt(5), 1, 1, 1, 1, 1], stars) / math.sqrt(10 * stars)
    assert np.allclose(sq.threshold(g, seed=1).eigenvector.a, expected, rtol=0, atol=1e-10)
