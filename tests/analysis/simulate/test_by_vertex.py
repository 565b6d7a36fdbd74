"""`reach` and the measures of each vertex, against what an observer sees."""

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq

G = sq.load_network("football")
RUN = {"engine": "monte-carlo", "spreaders": 3, "steps": 15, "replicates": 8, "seed": 1}


@pytest.mark.parametrize("beta", [0.02, 0.3])
def test_the_measures_are_those_of_the_states_at_every_step(beta, tmp_path):
    spreads, visits = np.zeros((8, 16, 115), bool), np.zeros(115)

    def watch(state):
        spreads[state.replicate, state.step] = state.get_state().a == 1
        visits[:] += state.occupancy.a * (state.step > 0)

    rates = sq.Parameters(beta=beta, mu=0.3, gamma2=0.8, theta=1)
    sq.simulate(G, rates, supervisors=2, observer=watch, **RUN)
    result, ever = sq.simulate(G, rates, supervisors=2, **RUN), spreads.any(axis=1)
    assert result.outcomes["reach"].tolist() == ever.mean(axis=1).tolist()
    expected = {
        "ever_spread": ever.mean(axis=0),
        "first_step": pd.DataFrame(spreads.argmax(axis=1)).where(ever).mean(),
        "steps_spreading": spreads.sum(axis=1).mean(axis=0),
        "visits": visits / 8,
    }
    result.save(tmp_path)
    for name, values in expected.items():
        for each in (result, sq.load_result(tmp_path, G)):
            np.testing.assert_allclose(each.vertices[name], values, rtol=1e-12)
            np.testing.assert_allclose(each.vertex_map(name).a, values, rtol=1e-12)


def test_those_whom_an_event_makes_spreaders_are_reached():
    events = [sq.SetState(2, "I", [7]), sq.SetState(6, "R", [7])]
    start = {**RUN, "spreaders": [0], "events": events}
    result = sq.simulate(G, sq.Parameters(beta=0, mu=0), **start)
    measures = result.vertices[["ever_spread", "first_step", "steps_spreading"]]
    assert measures.loc[[0, 7]].to_numpy().tolist() == [[1, 0, 16], [1, 2, 4]]
    assert (result.outcomes["reach"] == 2 / 115).all()


def test_allocate_can_aim_at_the_reach(tmp_path):
    run = {"spreaders": 10, "seed": 1, "measure": "reach"}
    plan = sq.allocate(G, target_efficiency=0.5, **run)
    cells = sq.sweep(G, vary={"supervisors": [0, plan.fewest_supervisors]}, spreaders=10, seed=2)
    without, enough = cells.summary("reach")["reach"]
    assert enough < 0.55 * without
    plan.save(tmp_path)
    assert "0.5 in reach is reached" in repr(sq.load_result(tmp_path))
    with pytest.raises(sq.SettingError, match="Only the engine monte-carlo has a reach"):
        sq.allocate(G, engine="mmca", **run)
