import shutil
from itertools import pairwise
from pathlib import Path

import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.parallel.cells import Experiment

FOOTBALL = sq.load_network("football")


RUN = {"supervisors": 4, "steps": 6, "replicates": 2, "seed": 1}


def test_a_stored_sweep_takes_more_values_and_runs_only_the_new_cells(tmp_path, monkeypatch):
    sq.sweep(FOOTBALL, vary={"patrol": ["degree"], "beta": [0.1, 0.3]}, out=tmp_path, **RUN)
    ran, measure, stored = [], Experiment.measure, 2
    monkeypatch.setattr(Experiment, "measure", lambda *given: ran.append(1) or measure(*given))
    for vary in (
        {"patrol": ["degree"], "beta": [0.1, 0.2, 0.3]},
        {"patrol": ["uniform", "degree"], "beta": [0.3, 0.2, 0.1]},
    ):
        fresh = sq.sweep(FOOTBALL, vary=vary, **RUN).results
        ran.clear()
        with pytest.warns(sq.SIRQSWarning, match=f"{stored} of"):
            assert sq.sweep(FOOTBALL, vary=vary, out=tmp_path, **RUN).results.equals(fresh)
        assert len(ran) == len(fresh) // 2 - stored
        assert sq.load_sweep(tmp_path).results.equals(fresh)
        stored = len(fresh) // 2
    with pytest.raises(sq.StorageError, match="not lose any"):
        sq.sweep(FOOTBALL, vary={**vary, "beta": [0.1, 0.4]}, out=tmp_path, **RUN)


def test_a_sweep_of_the_first_format_grows_too(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "stored/sweep-v1", tmp_path / "sweep")
    before, vary = sq.load_sweep(folder).results, {"beta": [0.1, 0.2, 0.4], "supervisors": [0, 6]}
    with pytest.warns(sq.SIRQSWarning, match="4 of 6"):
        grown = sq.sweep(
            sq.load_network("karate"), vary=vary, spreaders=3, steps=10, replicates=3, out=folder
        )
    assert grown.results.query("beta != 0.2").reset_index(drop=True).equals(before)
    assert grown.record["format_version"] == 2


def test_a_label_that_now_means_something_else_is_refused(tmp_path):
    karate = sq.load_network("karate")
    sq.sweep(None, vary={"network": {"a": karate, "b": karate}}, out=tmp_path, **RUN)
    with pytest.raises(sq.StorageError, match="its network, of 34 vertices, is another"):
        sq.sweep(None, vary={"network": {"a": karate, "b": FOOTBALL}}, out=tmp_path, **RUN)


@pytest.mark.parametrize(
    ("name", "axes"),
    [
        ("end_step", [[3, 5], [3, 5, None], [None, 4, 3, 5]]),
        ("spreaders", [[1], [1, 5], [1, 5, "10%"]]),
        ("spreaders", [[0.05, 0.1], [3, 0.05, 0.1]]),
        ("supervisors", [[0, 2], [0, 2, "10%"]]),
    ],
)
def test_an_axis_of_numbers_grows_by_values_of_another_kind(name, axes, tmp_path):
    run = {**{key: value for key, value in RUN.items() if key != name}, "patrol": "degree"}
    sq.sweep(FOOTBALL, vary={name: axes[0], "mu": [0.1, 0.3]}, out=tmp_path, **run)
    for before, axis in pairwise(axes):
        vary = {name: axis, "mu": [0.1, 0.3]}
        with pytest.warns(sq.SIRQSWarning, match=f"{2 * len(before)} of {2 * len(axis)} cells"):
            sq.sweep(FOOTBALL, vary=vary, out=tmp_path, **run)
        assert sq.load_sweep(tmp_path).results.equals(sq.sweep(FOOTBALL, vary=vary, **run).results)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"end_step": [3, None], "mu": [0.1]}, "without end_step=5 here"),
        ({"end_step": {"3": 4, "5": 5}, "mu": [0.1]}, r"end_step is \[3\] there and \[4\] here"),
        ({"mu": [0.1], "end_step": [3, 5]}, "the order counts"),
    ],
)
def test_a_refusal_gives_no_advice_that_destroys_the_sweep(vary, message, tmp_path):
    sq.sweep(FOOTBALL, vary={"end_step": [3, 5], "mu": [0.1]}, out=tmp_path, **RUN)
    with pytest.raises(sq.StorageError, match=message) as refusal:
        sq.sweep(FOOTBALL, vary=vary, out=tmp_path, **RUN)
    assert "force" not in str(refusal.value)
