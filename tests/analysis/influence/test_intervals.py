import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.influence.intervals import size_intervals
from sirqs_gt.analysis.statistics import share_interval
from tests.graphs import graph_of


def intervals_of(sizes, largest):
    largest = np.maximum(largest, sizes.max(axis=1))
    return size_intervals(sizes.sum(axis=1), (sizes**2).sum(axis=1), sizes.shape[1], largest)


@pytest.mark.parametrize("count", [1, 2, 30])
def test_two_sizes_give_the_exact_interval_of_a_share(count):
    large = np.arange(count + 1)
    sizes = 1 + 499.0 * (np.arange(count) < large[:, np.newaxis])
    expected = 1 + 499 * np.array(share_interval(large, count, 0.95))
    assert np.allclose(intervals_of(sizes, 500), expected, rtol=1e-7)


@pytest.mark.parametrize("count", [5, 100, 1000])
@pytest.mark.parametrize("takes_off", [0, 0.0005, 0.005, 0.03, 0.5, 0.99])
def test_coverage_with_small_outbreaks_and_rare_large_ones(takes_off, count):
    random, shape = np.random.default_rng(1), (1000, count)
    large = random.random(shape) < takes_off
    sizes = np.where(large, random.integers(1500, 2501, shape), random.geometric(0.4, shape))
    low, high = intervals_of(sizes.astype(float), 2500 if takes_off else 1)
    mean = takes_off * 2000 + (1 - takes_off) * 2.5
    assert np.mean((low <= mean) & (mean <= high)) > (0.935 if takes_off or count > 5 else 0.8)


def test_many_runs_give_the_usual_interval():
    sizes = 1.0 + np.random.default_rng(1).binomial(60, 0.3, (1, 100_000))
    low, high = intervals_of(sizes, 61)
    usual, added_runs = 2 * 1.96 * sizes.std() / 100_000**0.5, 60 / 100_000
    assert high - low == pytest.approx(usual + added_runs, rel=0.002)


def test_a_vertex_whose_runs_all_miss_the_large_outbreak_is_still_covered():
    """Vertex 0 is seven steps from a dense group, which only 0.8% of its runs reach."""
    clique = [(i, j) for i in range(7, 207) for j in range(i + 1, min(i + 12, 207))]
    g = graph_of(209, [*((i, i + 1) for i in range(7)), *clique, (207, 208)])
    rates, mean = sq.Parameters(beta=0.5, mu=1, gamma2=0, xi=1), 2 - 0.5**6 + 0.5**7 * 200
    given = {"vertices": [0, 207], "steps": 99, "replicates": 50, "threads": 1}
    tables = [sq.influence(g, rates, seed=seed, **given).table for seed in range(40)]
    assert sum(table["reached"][0] < 2.6 for table in tables) > 15
    assert sum(table["low"][0] <= mean <= table["high"][0] for table in tables) >= 38
    assert max(table["high"][1] for table in tables) <= 2  # Its component has two vertices.
