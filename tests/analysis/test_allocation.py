import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.allocate.efficiency import efficiency_table
from tests.goldens import golden
from tests.graphs import graph_of

FOOTBALL = sq.load_network("football")
COMMON = {"spreaders": 12, "steps": 20, "seed": 1}


@pytest.mark.parametrize("n", [400, 1000])
@pytest.mark.parametrize("beta", [0.2, 0.4, 0.6])
def test_table_ii(n, beta):
    expected = (
        golden("table2-final-density.csv")
        .query("n == @n and beta == @beta")
        .set_index("supervisors")
    )
    rates = sq.Parameters(beta=beta, theta=0.3, mu=0.08, gamma1=0.03, gamma2=0.06, xi=0.5, w_p=0.75)
    start = {"spreaders": 0.05, "spreader_placement": "degree", "vigilant": 100, "steps": 29}
    tables = [
        sq.allocate(
            sq.load_network(f"ba:n={n},m=6,seed={seed}"),
            rates,
            supervisors=expected.index,
            replicates=20,
            seed=seed,
            **start,
        ).table
        for seed in range(20)
    ]
    finals = pd.concat(tables).groupby("supervisors")["final_I"]
    # The golden values are rounded to four decimals.
    gap = (finals.mean() - expected["final_I"]).abs() - 5e-5
    assert (gap <= 4 * np.hypot(finals.sem(), expected["se"])).all()


def test_the_measures_follow_their_definitions():
    plan = sq.allocate(FOOTBALL, supervisors=[12, 4, 8], **COMMON)
    table = plan.table.set_index("supervisors")
    efficiency = 1 - table.final_I / table.final_I[0]
    assert table.index.tolist() == [0, 4, 8, 12]
    assert np.allclose(table.control_efficiency, efficiency)
    assert np.allclose(table.cost_effectiveness, [1, *(efficiency / table.index)[1:]])
    assert np.allclose(table.marginal_benefit, efficiency.diff() / 4, equal_nan=True)
    assert plan.best_supervisors == table.cost_effectiveness.iloc[1:].idxmax()


def test_intervals_cover_the_truth_as_often_as_they_say():
    random = np.random.default_rng(1)
    rows = pd.DataFrame(
        efficiency_table(
            {n: random.normal(mean, 0.05, 10) for n, mean in {0: 0.5, 10: 0.3, 20: 0.2}.items()},
            100,
            0.9,
        ).iloc[2]
        for _ in range(600)
    )
    truths = {
        "final_I": 0.2,
        "control_efficiency": 0.6,
        "cost_effectiveness": 0.03,
        "marginal_benefit": 0.02,
    }
    for name, truth in truths.items():
        assert 0.86 < ((rows[f"{name}_low"] < truth) & (truth < rows[f"{name}_high"])).mean() < 0.96


def test_the_search_finds_an_exactly_known_answer():
    # Isolated spreaders for ever: k supervisors remove exactly k of 40.
    options = {"rates": sq.Parameters(mu=0), "spreaders": 40, "steps": 1, "seed": 1}
    plan = sq.allocate(graph_of(40), target_efficiency=0.56, **options)
    assert plan.by_patrol.loc["importance", ["fewest_supervisors", "too_few"]].tolist() == [23, 22]
    assert sq.allocate(graph_of(40), target_density=0.11, **options).fewest_supervisors == 36
    bounded = sq.allocate(graph_of(40), target_efficiency=0.56, max_supervisors=20, **options)
    assert bounded.fewest_supervisors is None
    assert "no number of supervisors up to 20 is enough" in repr(bounded)


def test_replicates_go_where_the_answer_is_unclear():
    plan = sq.allocate(FOOTBALL, target_efficiency=0.7, **COMMON)
    table, fewest = plan.table.set_index("supervisors"), plan.fewest_supervisors
    assert table.replicates[1] == 20 < table.replicates.loc[fewest - 1 : fewest].max()
    check = sq.allocate(
        FOOTBALL,
        supervisors=[plan.by_patrol.too_few.iloc[0], fewest],
        replicates=3000,
        **{**COMMON, "seed": 2},
    )
    assert check.table.control_efficiency[1] < 0.7 < check.table.control_efficiency[2]


@pytest.mark.parametrize("engine", ["monte-carlo", "conditioned"])
def test_a_rumor_that_dies_unsupervised(engine):
    options = {"rates": sq.Parameters(beta=0.001, mu=0.9), "engine": engine, **COMMON}
    for plan in (
        sq.allocate(FOOTBALL, **options),
        sq.allocate(FOOTBALL, target_efficiency=0.9, **options),
    ):
        assert plan.dies_unsupervised
        assert (plan.best_supervisors, plan.fewest_supervisors) == (None, None)
        assert "dies unsupervised" in repr(plan)
    assert sq.allocate(FOOTBALL, target_density=0.02, **options).fewest_supervisors == 0


def test_patrols_side_by_side_are_each_as_alone():
    def hubs(view):
        return view.degree

    options = {"supervisors": [6], "replicates": 4, "success": [0.5, 1], **COMMON}
    both = sq.allocate(FOOTBALL, patrol=["coordinated", hubs], **options).table
    alone = sq.allocate(FOOTBALL, patrol="degree", **options).table
    assert both.patrol.tolist() == ["coordinated", "coordinated", "hubs", "hubs"]
    assert both.final_I[2:].tolist() == alone.final_I.tolist()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target_efficiency": 0.5, "target_density": 0.1}, "not both"),
        ({"target_efficiency": 1}, "below 1"),
        ({"max_supervisors": 5}, "would be ignored"),
        ({"supervisors": [0]}, "above 0"),
        ({"supervisors": [1.5]}, "a count"),
        ({"replicates": 1}, "2 or more"),
        ({"patrol": ["degree", "degree"]}, "same name"),
        ({"patrol": ["degree", "coordinated"], "engine": "mmca"}, "cannot run"),
    ],
)
def test_bad_questions(options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.allocate(FOOTBALL, **options)


def test_runs_that_all_die_out_do_not_prove_a_tiny_target():
    # With 11 supervisors a run survives so rarely that 20 seldom show one, yet the mean is 0.0017.
    options = {"spreaders": 1, "target_density": 0.001, "max_supervisors": 11, "max_replicates": 80}
    for seed in range(8):
        plan = sq.allocate(FOOTBALL, sq.Parameters(beta=0.3), seed=seed, **options)
        assert plan.fewest_supervisors is None


def test_shares_and_an_unclear_best():
    plan = sq.allocate(FOOTBALL, supervisors=["1%", 0.02, 3], replicates=5, **COMMON)
    assert plan.table.supervisors.tolist() == [0, 1, 2, 3]
    assert "intervals overlap" in repr(plan)
