import numpy as np
import pandas as pd

import sirqs_gt as sq
from sirqs_gt.analysis.allocate.efficiency import efficiency_table

FOOTBALL = sq.load_network("football")


COMMON = {"spreaders": 12, "steps": 20, "seed": 1}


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
