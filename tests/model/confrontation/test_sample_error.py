import numpy as np
import pytest

import sirqs_gt as sq

G = sq.load_network("ba:n=800,m=2,seed=1")
RUN = {"supervisors": 200, "distance_sample": 5, "engine": "monte-carlo", "seed": 1}


def test_a_sampled_run_reports_its_error_and_keeps_its_numbers(tmp_path):
    result, state = sq.simulate(G, steps=6, replicates=3, **RUN), sq.SIRQSState(G, **RUN)
    state.iterate_sync(6)
    assert result.outcomes["final_I"][0] == state.densities["I"]
    exact = sq.SIRQSState(G, supervisors=state.positions).confrontation.a
    errors = np.abs(np.array(state.confrontation.a / exact) - 1)[50::100]
    expected = {"step": 6, "vertices": 8, "mean": errors.mean(), "largest": errors.max()}
    assert result.record["sample_error"] == pytest.approx(expected, abs=1e-9)
    result.save(tmp_path)
    assert f"off by {errors.mean():.2%} on average" in repr(sq.load_result(tmp_path))


def test_it_is_measured_while_supervisors_are_left_out():
    def error(**more):
        return sq.simulate(G, steps=6, **{**RUN, **more}).record.get("sample_error")

    assert error(end_step=4)["step"] == 3
    assert error(start_step=[0, 2], end_step=[5, None])["step"] == 4
    assert error(observer=lambda state: state.step == 2)["step"] == 2
    assert error(distance_sample=200) is None
    assert error(distance_sample=None) is None
