import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of

FOOTBALL = sq.load_network("football")


STORED = Path(__file__).parents[1] / "stored"
RUN = {"spreaders": 10, "steps": 8, "seed": 1}
NAMES = np.resize(["007", "=1+1", "$x$", "NA"], 115)
MAKERS = {
    "run": lambda: sq.simulate(
        FOOTBALL,
        supervisors=3,
        engine="monte-carlo",
        replicates=2,
        transitions=True,
        groups=NAMES,
        **RUN,
    ),
    "comparison": lambda: sq.compare(FOOTBALL, replicates=2, **RUN),
    "formulas": lambda: sq.threshold(graph_of(3)),
    "threshold": lambda: sq.threshold(FOOTBALL, simulate=True, replicates=10, **RUN),
    "phases": lambda: sq.phases(FOOTBALL, vary={"mu": [0.1, 0.9]}, replicates=3, **RUN),
    "allocation": lambda: sq.allocate(FOOTBALL, target_density=0.2, max_replicates=20, **RUN),
    "contrast": lambda: sq.contrast(
        FOOTBALL, scenarios={"1": {}, "=2": {"mu": 0.3}}, replicates=3, groups=NAMES, **RUN
    ),
    "influence": lambda: sq.influence(FOOTBALL, vertices=[7, 3, 100], replicates=5, seed=1),
}
PLOTS = {
    sq.Result: sq.plot_densities,
    sq.Comparison: sq.plot_comparison,
    sq.Threshold: sq.plot_survival,
    sq.Allocation: sq.plot_allocation,
    sq.Sweep: sq.plot_sweep,
    sq.Phases: sq.plot_phases,
    sq.Contrast: sq.plot_contrast,
    sq.Influence: sq.plot_influence,
}


@pytest.mark.parametrize("kind", MAKERS)
def test_a_saved_result_prints_saves_and_plots_as_before(kind, tmp_path):
    made = MAKERS[kind]()
    files, loaded = made.save(tmp_path / "a"), sq.load_result(tmp_path / "a")
    assert (type(loaded), repr(loaded), loaded.record) == (type(made), repr(made), made.record)
    for file, again in zip(files, loaded.save(tmp_path / "b"), strict=True):
        assert file.read_bytes() == again.read_bytes(), file.name
    if kind != "formulas":
        curves = [
            [line.get_xydata().tolist() for line in PLOTS[type(made)](each).ax.lines]
            for each in (made, loaded)
        ]
        np.testing.assert_equal(*curves)


@pytest.mark.parametrize(
    ("folder", "kind"),
    [
        ("run-v1-told", sq.Result),
        ("comparison-v1", sq.Comparison),
        ("threshold-v1", sq.Threshold),
        ("allocation-v1", sq.Allocation),
        ("sweep-v1", sq.Sweep),
    ],
)
def test_folders_of_the_first_format_open_whole(folder, kind, tmp_path):
    loaded = sq.load_result(STORED / folder)
    assert isinstance(loaded, kind)
    assert PLOTS[kind](loaded).ax.has_data()
    assert "seed 1" in repr(loaded) or kind is sq.Sweep
    for file in loaded.save(tmp_path):
        before = (STORED / folder / file.name).read_text()
        if file.suffix == ".csv":
            assert file.read_text() == before
        elif file.suffix == ".json":
            assert json.loads(file.read_text()).items() >= json.loads(before).items()


def test_a_stored_forest_is_the_one_that_the_run_gives():
    loaded, fresh = (open_it(STORED / "run-v1-told") for open_it in (sq.load_result, sq.repeat))
    pd.testing.assert_frame_equal(loaded.transitions, fresh.transitions, check_dtype=False)
    for replicate in (1, None):
        ours, theirs = (each.transmission_forest(replicate) for each in (loaded, fresh))
        assert sorted(ours.get_edges().tolist()) == sorted(theirs.get_edges().tolist())
        assert all(list(ours.vp[name]) == list(theirs.vp[name]) for name in theirs.vp)


def test_drawing_a_stored_run_takes_its_network():
    with pytest.raises(sq.SettingError, match=r"load_result\(folder, g\)"):
        sq.draw(sq.load_result(STORED / "run-v1-told"))
    with pytest.raises(sq.NetworkError, match="not the network"):
        sq.load_result(STORED / "run-v1-told", FOOTBALL)
    loaded = sq.load_result(STORED / "run-v1-told", sq.load_network("karate"))
    assert loaded.probability("Q").a.tolist() == loaded.vertices.Q.tolist()
    assert sq.draw(loaded, seed=1).ax.collections


def test_the_papers_folder_opens(tmp_path):
    made = sq.reproduce(tmp_path, only="table2", quick=True, seed=7)
    loaded = sq.load_result(tmp_path)
    assert (repr(loaded), loaded.files, loaded.seed) == (repr(made), made.files, 7)


def test_what_is_not_one_whole_result_is_refused(tmp_path):
    for folder, message in [(tmp_path, "holds no result"), (tmp_path / "x", "no folder")]:
        with pytest.raises(sq.StorageError, match=message):
            sq.load_result(folder)
    for name in ("run-v1-told", "threshold-v1"):
        shutil.copytree(STORED / name, tmp_path, dirs_exist_ok=True)
    with pytest.raises(sq.StorageError, match="several results"):
        sq.load_result(tmp_path)
    assert isinstance(sq.load_result(tmp_path / "threshold.json"), sq.Threshold)
    (tmp_path / "vertices.csv").write_text("a,b\n1,2\n")
    with pytest.raises(sq.StorageError, match="damaged"):
        sq.load_result(tmp_path / "run.json")
