import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of

FOOTBALL = sq.load_network("football")


RUN = {"steps": 6, "replicates": 2, "seed": 1}


def test_each_cell_of_options_is_the_sweep_with_those_options():
    vary = {
        "patrol": ["importance", "matched"],
        "start_step": [0, 3],
        "mu": [0.1],
        "spreaders": ["10%", [0, 1]],
    }
    results = sq.sweep(FOOTBALL, supervisors=5, vary=vary, **RUN).results
    assert len(results) == 16
    assert set(results.spreaders) == {"10%", "0, 1"}
    for (patrol, start, who), rows in results.groupby(["patrol", "start_step", "spreaders"]):
        fixed = {"patrol": patrol, "start_step": start, "spreaders": who if "%" in who else [0, 1]}
        alone = sq.sweep(FOOTBALL, supervisors=5, vary={"mu": [0.1]}, **fixed, **RUN).results
        assert rows[alone.columns].reset_index(drop=True).equals(alone)


def test_networks_and_a_generators_parameter_can_be_varied():
    specs = ["ba:n=80,m=2,seed=3", "ba:n=80,m=4,seed=3"]
    by_name = sq.sweep(None, vary={"network": specs, "supervisors": ["5%"]}, **RUN).results
    by_m = sq.sweep(
        sq.load_network(specs[0]), vary={"network.m": [2, 4]}, supervisors=4, **RUN
    ).results
    assert by_name.network.tolist() == np.repeat(specs, 2).tolist()
    assert by_m["network.m"].tolist() == [2, 2, 4, 4]
    assert by_name.iloc[:, 2:].equals(by_m.iloc[:, 1:])
    assert by_m.final_I[0] != by_m.final_I[2]


def test_values_can_be_named_and_stay_so_in_the_folder(tmp_path):
    plans = {"none": [], "=campaign": [sq.SetState(2, "Q", "50%")]}
    grid = sq.sweep(
        FOOTBALL, vary={"events": plans, "engine": ["mmca", "monte-carlo"]}, out=tmp_path, **RUN
    )
    assert grid.axes["events"] == list(plans)
    assert (grid.summary("final_Q").final_Q > 0.3).tolist() == [False, False, True, True]
    assert sq.load_result(tmp_path).results.equals(grid.results)
    assert "\n'=campaign," in (tmp_path / "results.csv").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": {"patrol": ["importance", "lazy"]}}, "patrol must be one of"),
        ({"vary": {"patrol": ["degree"]}, "patrol": "uniform"}, "patrol would be ignored"),
        ({"vary": {"engine": ["mmca"]}, "engine": "mmca"}, "engine would be ignored"),
        ({"vary": {"network.m": [2]}}, "not a rate"),
        (
            {"vary": {"m": [2]}, "g": sq.load_network("ba:n=9,m=2,seed=1")},
            "Did you mean 'network.m'",
        ),
        ({"vary": {"network": [graph_of(3)]}, "g": None}, "need names"),
    ],
)
def test_bad_axes(options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.sweep(**{"g": FOOTBALL, "supervisors": 2, **options})


def test_shares_and_counts_of_people_are_not_on_one_scale():
    assert sq.sweep(FOOTBALL, vary={"spreaders": [0.2, 3]}, **RUN).axes["spreaders"] == ["0.2", "3"]
    assert sq.sweep(FOOTBALL, vary={"vigilant": [0, 0.2]}, **RUN).axes["vigilant"] == [0, 0.2]


def test_what_all_cells_share_cannot_vary():
    with pytest.raises(sq.SettingError, match="steps is the same for all cells"):
        sq.sweep(FOOTBALL, vary={"steps": [5, 10]})
