import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from sirqs_gt.errors import SettingError
from tests.batches import batch_of, probabilities, twin_of


@pytest.mark.parametrize("directed", [False, True])
def test_no_assignment_has_more_importance(directed):
    for seed in range(30):
        random = np.random.default_rng(seed)
        edges, states = random.integers(30, size=(50, 2)), random.choice([0, 1, 3], 30)
        positions, options = (
            random.integers(30, size=seed + 1),
            {"directed": directed, "start_step": [0, 0, 1]},
        )
        batch = batch_of(
            30, edges, "monte-carlo", states, positions, patrol="matched", replicates=2, **options
        )
        twin = twin_of(30, edges, **options)
        for time in range(3):
            every_p, every_before = probabilities(batch), batch.supervisors.position.copy()
            batch.step()
            for p, before, after in zip(
                every_p.swapaxes(0, 1), every_before, batch.supervisors.position, strict=True
            ):
                a, b, _, _ = twin.weights(p, twin.confrontation(before, time), 0.85, time)
                psi, moving = p[0] * a + p[1] * b, twin.on_duty(before, time)
                reach = twin.scene(time)[1][before[moving]]
                moved = reach.any(axis=1)
                assert reach[range(len(moving)), after[moving]][moved].all()
                best = (reach * psi)[linear_sum_assignment(reach * psi, maximize=True)].sum()
                assert psi[np.unique(after[moving][moved])].sum() == pytest.approx(best, rel=1e-12)


def test_supervisors_must_agree_on_w_p():
    with pytest.raises(SettingError, match="one w_p for all"):
        batch_of(2, [(0, 1)], "monte-carlo", [1, 0], [0, 1], patrol="matched", w_p=[0.1, 0.9])
