"""A save that fails leaves the old folder as it was."""

import errno
import resource
import shutil
from pathlib import Path

import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.parallel.cells import Experiment

STORED = Path(__file__).parents[1] / "stored"
RUN = "karate --steps 4 --replicates 2 --seed 2 --threads 1"
COMMANDS = {
    "run-v1-told": f"run {RUN}",
    "comparison-v1": f"compare {RUN}",
    "threshold-v1": "threshold karate --simulate --steps 3 --replicates 10 --threads 1",
    "allocation-v1": "allocate karate --steps 4 --spreaders 10 --supervisors 2 --seed 2",
    "fit-v1": f"fit karate {STORED}/fit-v1/observed.csv --mu 0 --replicates 39 --threads 1",
    "sweep-v1": f"sweep {RUN} --vary beta=0.1,0.2",
    "contrast-v1": f"contrast {RUN} plans.toml",
}


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_disk_that_fills_up_at_the_plot(name, sirqs, monkeypatch):
    def full(*given, **more):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("plans.toml").write_text("[scenarios.a]\n[scenarios.b]\nmu = 0.2\n")
    shutil.copytree(STORED / name, "out")
    for plot in ("densities", "comparison", "survival", "allocation", "fit", "sweep", "contrast"):
        Path(f"out/{plot}.png").write_text("old")
    before = contents("out")
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", full)
    said = sirqs(f"{COMMANDS[name]} --out out --force", 2).err
    assert "No space left on device. The folder is as it was." in said
    assert ".partial" not in said
    assert contents("out") == before


@pytest.mark.parametrize("name", ["run-v1-told", "fit-v1", "contrast-v1"])
def test_a_limit_that_only_one_file_exceeds(name, tmp_path):
    result, limits = sq.load_result(STORED / name), resource.getrlimit(resource.RLIMIT_FSIZE)
    files = result.save(tmp_path)
    largest = max(file.stat().st_size for file in files)
    for file in files:
        file.write_text("old")
    before = contents(tmp_path)
    resource.setrlimit(resource.RLIMIT_FSIZE, (largest - 1, limits[1]))
    try:
        with pytest.raises(sq.StorageError, match="as it was"):
            result.save(tmp_path, force=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("failure", [OSError(errno.EIO, "I/O error"), KeyboardInterrupt()])
def test_a_failure_at_any_rename(failure, tmp_path, monkeypatch):
    folder = shutil.copytree(STORED / "threshold-v1", tmp_path / "out")
    result, before, replace = (
        sq.threshold(sq.load_network("lesmis")),
        contents(folder),
        Path.replace,
    )
    for failing in range(7):  # Two files are written, three leave and two come.
        calls = iter(range(100))

        def rename(source, target, calls=calls, failing=failing):
            if next(calls) == failing:
                raise failure
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", rename)
        with pytest.raises((sq.StorageError, KeyboardInterrupt)):
            result.save(folder, force=True)
        assert contents(folder) == before


def test_a_folder_with_the_name_of_a_file_is_not_replaced(sirqs):
    Path("out/densities.png").mkdir(parents=True)
    assert "a folder has that name" in sirqs("run karate --out out --force", 2).err


def test_a_sweep_that_replaces_another_carries_on_beside_it(tmp_path, monkeypatch):
    folder = shutil.copytree(STORED / "contrast-v1", tmp_path / "out")
    before, measure, ran = contents(folder), Experiment.measure, []

    def stopping(*given):
        ran.append(1)
        if len(ran) > 2:
            raise KeyboardInterrupt
        return measure(*given)

    g, grid = sq.load_network("karate"), {"vary": {"beta": [0.1, 0.2, 0.3]}, "threads": 1}
    with pytest.raises(sq.StorageError, match="holds another job") as refusal:
        sq.sweep(g, out=folder, **grid)
    assert "force" not in str(refusal.value)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(Experiment, "measure", stopping)
        sq.sweep(g, out=folder, force=True, **grid)
    assert contents(folder) == before
    with pytest.warns(sq.SIRQSWarning, match="2 of 3 cells are already stored"):
        made = sq.sweep(g, out=folder, force=True, **grid)
    assert made.results.equals(sq.sweep(g, seed=made.record["settings"]["seed"], **grid).results)
    assert sq.load_result(folder).results.equals(made.results)
    assert list(tmp_path.iterdir()) == [folder]
