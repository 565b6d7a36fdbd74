import resource
import signal
from pathlib import Path

import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.parallel.cells import Experiment
from sirqs_gt.analysis.storage.journal import open_journal
from tests.processes import start_sirqs, stored_cells, wait_until

FOOTBALL = sq.load_network("football")


GRID = {"vary": {"beta": [0.1, 0.2, 0.4], "supervisors": [0, 5]}, "replicates": 3, "steps": 10}


def test_a_journal_cut_anywhere_is_carried_on(tmp_path, monkeypatch):
    whole = sq.sweep(FOOTBALL, out=tmp_path, **GRID).results
    journal, ran, measure = (tmp_path / "cells.log").read_bytes(), [], Experiment.measure
    monkeypatch.setattr(Experiment, "measure", lambda *given: ran.append(1) or measure(*given))
    first_line = journal.index(b"\n") + 1
    for length in (first_line, first_line + 1, len(journal) // 2, len(journal) - 1, len(journal)):
        (tmp_path / "cells.log").write_bytes(journal[:length])
        ran.clear()
        with pytest.warns(sq.SIRQSWarning, match="already stored"):
            assert sq.sweep(FOOTBALL, out=tmp_path, **GRID).results.equals(whole)
        assert len(ran) == 6 - journal[:length].count(b"\n")
        assert sq.load_sweep(tmp_path).results.equals(whole)


def test_a_damaged_cell_is_not_believed(tmp_path):
    whole = sq.sweep(FOOTBALL, out=tmp_path, **GRID).results
    journal = tmp_path / "cells.log"
    journal.write_bytes(journal.read_bytes().replace(b"[0.", b"[1.", 1))
    with pytest.warns(sq.SIRQSWarning, match="damaged|5 of 6"):
        assert len(sq.load_sweep(tmp_path).results) == 15
    with pytest.warns(sq.SIRQSWarning, match="damaged|5 of 6"):
        assert sq.sweep(FOOTBALL, out=tmp_path, **GRID).results.equals(whole)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rates": sq.Parameters(mu=0.1)}, "mu is 0.08 there and 0.1 here"),
        ({"seed": 2}, "seed is 1 there and 2 here"),
        ({"vary": {"beta": [0.1]}}, "vary is"),
        ({"g": sq.load_network("karate")}, "its network"),
    ],
)
def test_other_settings_are_refused_unless_forced(tmp_path, change, message):
    options = {"g": FOOTBALL, "out": tmp_path, "seed": 1, **GRID}
    whole = sq.sweep(**options).results
    with pytest.raises(sq.StorageError, match=message):
        sq.sweep(**{**options, **change})
    assert sq.load_sweep(tmp_path).results.equals(whole)
    forced = sq.sweep(**{**options, **change}, force=True).results
    assert sq.load_sweep(tmp_path).results.equals(forced)


def test_a_second_writer_and_a_strangers_results_are_refused(tmp_path):
    with (
        open_journal(tmp_path, "sweep"),
        pytest.raises(sq.StorageError, match="Another sweep is writing"),
    ):
        sq.sweep(FOOTBALL, out=tmp_path, **GRID)
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(sq.StorageError, match="already holds results"):
        sq.sweep(FOOTBALL, out=tmp_path, **GRID)
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_a_full_disk_keeps_what_was_stored(tmp_path):
    options = {**GRID, "replicates": 20, "seed": 1}
    whole, limits = sq.sweep(FOOTBALL, **options).results, resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (8000, limits[1]))
    try:
        with pytest.raises(sq.StorageError, match="stored so far are safe"):
            sq.sweep(FOOTBALL, out=tmp_path, **options)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    with pytest.warns(sq.SIRQSWarning, match="[1-5] of 6 cells are already stored"):
        assert sq.sweep(FOOTBALL, out=tmp_path, **options).results.equals(whole)


def test_the_command_survives_kill_9_and_ctrl_c(tmp_path):
    command = [
        "sweep",
        "polblogs",
        "--vary",
        "beta=0.1:0.5:60",
        "--supervisors",
        20,
        "--out",
        tmp_path,
    ]
    for stop, status in [(signal.SIGKILL, -9), (signal.SIGINT, 130)]:
        goal, process = stored_cells(tmp_path) + 3, start_sirqs(*command)
        wait_until(
            lambda goal=goal, p=process: stored_cells(tmp_path) >= goal or p.poll() is not None
        )
        process.send_signal(stop)
        assert "Traceback" not in process.communicate()[1]
        assert process.returncode == status
    stored = stored_cells(tmp_path)
    assert f"{stored} of 60 cells are already stored" in start_sirqs(*command).communicate()[1]
    assert stored_cells(tmp_path) == 60
    resumed = sq.load_sweep(tmp_path)
    seed = resumed.record["settings"]["seed"]
    fresh = sq.sweep(sq.load_network("polblogs"), vary=resumed.axes, supervisors=20, seed=seed)
    assert sq.read_table(tmp_path / "results.csv").equals(fresh.results)


def test_force_runs_an_edited_patrol_afresh(tmp_path):
    def run(power, **more):
        return sq.sweep(
            FOOTBALL, patrol=lambda view: view.importance**power, seed=1, **GRID, **more
        ).results

    assert not run(0, out=tmp_path).equals(run(2))
    assert run(2, out=tmp_path, force=True).equals(run(2))


def test_a_locked_journal_is_read_through_its_own_descriptor(tmp_path, monkeypatch):
    """On SMB, the lock keeps out every other one."""
    whole, opened, plain_open = sq.sweep(FOOTBALL, out=tmp_path, **GRID).results, [], Path.open

    def open_once(path, *given, **more):
        if path.name == "cells.log" and opened:
            raise PermissionError(13, "Permission denied")
        opened.extend([path] * (path.name == "cells.log"))
        return plain_open(path, *given, **more)

    monkeypatch.setattr(Path, "open", open_once)
    with pytest.warns(sq.SIRQSWarning, match="6 of 6"):
        assert sq.sweep(FOOTBALL, out=tmp_path, **GRID).results.equals(whole)
    with pytest.raises(sq.StorageError, match="stays locked until its writer ends"):
        sq.load_sweep(tmp_path)
