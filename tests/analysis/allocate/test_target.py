import sirqs_gt as sq
from tests.graphs import graph_of

FOOTBALL = sq.load_network("football")


COMMON = {"spreaders": 12, "steps": 20, "seed": 1}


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


def test_runs_that_all_die_out_do_not_prove_a_tiny_target():
    # With 11 supervisors a run survives so rarely that 20 seldom show one, yet the mean is 0.0017.
    options = {"spreaders": 1, "target_density": 0.001, "max_supervisors": 11, "max_replicates": 80}
    for seed in range(8):
        plan = sq.allocate(FOOTBALL, sq.Parameters(beta=0.3), seed=seed, **options)
        assert plan.fewest_supervisors is None
