from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from tests.goldens import golden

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
        ({"supervisors": range(10**30)}, "Give fewer"),
        ({"threads": 10**9}, "at most 4,096"),
        ({"patrol": ["degree", "degree"]}, "same name"),
        ({"patrol": ["degree", "coordinated"], "engine": "mmca"}, "cannot run"),
    ],
)
def test_bad_questions(options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.allocate(FOOTBALL, **options)


def test_shares_and_an_unclear_best():
    plan = sq.allocate(FOOTBALL, supervisors=["1%", 0.02, 3], replicates=5, **COMMON)
    assert plan.table.supervisors.tolist() == [0, 1, 2, 3]
    assert "intervals overlap" in repr(plan)


@pytest.mark.parametrize("name", ["replicates", "steps", "supervisors"])
@pytest.mark.parametrize("size", [10**12, 10**400], ids=["huge", "beyond floats"])
def test_absurd_sizes_are_refused_at_once(name, size):
    with pytest.raises(sq.ResourceError, match="Ask for less"):
        sq.allocate(FOOTBALL, **{name: size})
    with pytest.raises(sq.ResourceError, match="Ask for less"):
        sq.threshold(FOOTBALL, simulate=True, **{name: size})


def test_a_patrol_may_be_an_instance_of_a_dataclass():
    @dataclass
    class Hubs:
        power: int

        def __call__(self, view):
            return view.degree**self.power

    plan = sq.allocate(FOOTBALL, patrol=["degree", Hubs(1)], supervisors=[2], replicates=2, seed=1)
    assert plan.table.patrol[2] == "Hubs"
    assert plan.table.final_I[3] == plan.table.final_I[1]
