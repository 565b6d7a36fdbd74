import numpy as np
import pytest

import sirqs_gt as sq

FOOTBALL = sq.load_network("football")


def test_outcomes_are_what_an_observer_counts():
    visited, hits, spreaders = {}, {}, {}

    def count(state):
        visited.setdefault(state.replicate, set()).update(state.positions)
        if state.step:
            hits.setdefault(state.replicate, []).extend(spreaders["then"][state.positions])
        spreaders["then"] = state.probability("I").a.copy()

    options = {
        "supervisors": 25,
        "spreaders": 2,
        "engine": "monte-carlo",
        "replicates": 6,
        "seed": 1,
    }
    result = sq.simulate(FOOTBALL, observer=count, containment=0.03, **options)
    for row in result.outcomes.itertuples():
        curve = result.densities[result.densities.replicate == row.replicate]["I"].to_numpy()
        below = [step for step in range(curve.argmax(), 35) if curve[step] < 0.03]
        assert (row.peak_I, row.peak_step, row.final_I) == (curve.max(), curve.argmax(), curve[-1])
        assert row.containment_step == below[0] if below else np.isnan(row.containment_step)
        assert row.coverage == len(visited[row.replicate]) / 115
        assert row.hit_share == pytest.approx(np.mean(hits[row.replicate]))
    assert result.outcomes.containment_step.notna().any()
    assert result.probability("I").a.mean() == pytest.approx(result.outcomes.final_I.mean())


def test_a_rumor_that_is_still_rising_is_not_contained():
    ring = sq.load_network("ws:n=5000,k=4,p=0,seed=1")
    outcome = sq.simulate(ring, spreaders=1, seed=1).outcomes.iloc[0]
    assert outcome.final_I == outcome.peak_I < 0.02
    assert np.isnan(outcome.containment_step)
