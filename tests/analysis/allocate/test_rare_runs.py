import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.allocate.efficiency import efficiency_table
from sirqs_gt.analysis.allocate.rare_runs import bound_with
from sirqs_gt.analysis.allocate.target import Target
from sirqs_gt.analysis.statistics import share_interval

VERTICES = 1000


class Drawn:
    """Samples whose runs end at `high` with some chance and else at `low`, by supervisors."""

    def __init__(self, seed, chances, high, low=0.0):
        self.random, self.values = np.random.default_rng(seed), {}
        self.chances, self.high, self.low = chances, high, low

    def extend(self, points, replicates):
        for point in points:
            have = self.values.get(point, np.empty(0))
            lucky = self.random.random(max(0, replicates - len(have))) < self.chances[point[0][1]]
            self.values[point] = np.append(have, np.where(lucky, self.high, self.low))


def searches(efficiency, density, *runs):
    target = Target(efficiency, density, 0.95, 2, 20, 640, may_die_early=True, may_exceed=True)
    return [target.search(Drawn(seed, *runs), "p", VERTICES) for seed in range(100)]


@pytest.mark.parametrize("alive", [0, 1, 7, 20])
def test_for_runs_of_two_kinds_the_bound_is_the_exact_one(alive):
    finals = np.where(np.arange(20) < alive, 0.4, 0.0)
    bounds = bound_with(0.0, finals, 0.025), bound_with(0.4, finals, 0.975)
    assert np.allclose(bounds, 0.4 * np.array(share_interval(alive, 20, 0.95)))


@pytest.mark.parametrize(
    ("chance", "high", "low"), [(0.07, 0.02, 0), (0.002, 0.9, 0), (0.03, 0.5, 0.001)]
)
def test_a_density_just_out_of_reach_is_seldom_claimed(chance, high, low):
    found = searches(None, 0.95 * (chance * high + (1 - chance) * low), [chance] * 3, high, low)
    assert sum(fewest is not None for fewest, _ in found) <= 5


def test_an_efficiency_just_out_of_reach_is_seldom_claimed():
    found = searches(0.82, None, [0.1, 0.02, 0.02], 0.5)
    assert sum(fewest is not None for fewest, _ in found) <= 5


def test_a_rare_takeoff_is_found_before_the_rumor_is_said_to_die():
    assert searches(0.5, None, [0.07, 0, 0], 0.5).count((1, 0)) >= 95


def test_rare_extinctions_do_not_make_enough_look_too_few():
    assert sum(too_few is not None for _, too_few in searches(None, 0.48, [0.95] * 3, 0.5)) <= 5


@pytest.mark.parametrize("chance", [0.01, 0.07, 0.2])
def test_intervals_cover_the_truth_when_survivors_are_rare(chance):
    random, chances = np.random.default_rng(1), {0: 2 * chance, 5: chance}
    rows = [
        efficiency_table(
            {n: 0.3 * (random.random(20) < each) for n, each in chances.items()}, VERTICES, 0.95
        ).iloc[1]
        for _ in range(150)
    ]
    assert np.mean([row.final_I_low <= 0.3 * chance <= row.final_I_high for row in rows]) >= 0.95


@pytest.mark.filterwarnings("ignore:.*stranded")
def test_twenty_runs_that_all_die_do_not_show_that_no_supervisor_is_needed():
    # The rumor lasts in 7% of the runs, for a mean density of 0.0005.
    g, rates = sq.load_network("polblogs"), sq.Parameters(beta=0.016, mu=0.5)
    options = {"spreaders": 1, "seed": 1}
    assert sq.allocate(g, rates, supervisors=[1], **options).dies_unsupervised
    plan = sq.allocate(g, rates, target_density=0.0003, max_supervisors=2, **options)
    assert plan.fewest_supervisors in (1, 2)


def test_a_rumor_that_always_dies_gets_the_runs_that_show_it():
    g, rates = sq.load_network("football"), sq.Parameters(beta=0.001, mu=0.9)
    options = {"target_density": 0.002, "max_supervisors": 1, "spreaders": 1, "seed": 1}
    plan = sq.allocate(g, rates, **options)
    assert plan.fewest_supervisors == 0
    assert plan.table.replicates[0] > 640
    assert plan.table.final_I_high[0] < 0.002
    assert sq.allocate(g, rates, max_replicates=640, **options).fewest_supervisors is None
