import os
import signal
import subprocess
import sys
import threading

import loky
import numpy as np
import psutil
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.parallel import processes, worker
from sirqs_gt.analysis.parallel.cells import Experiment
from tests.model.setup.test_table import HESITANT
from tests.processes import wait_until

FOOTBALL = sq.load_network("football")


OPTIONS = {"vary": {"beta": np.linspace(0.1, 0.5, 12)}, "supervisors": 5, "seed": 1}


def test_extra_processes_give_the_same_numbers_even_if_one_dies(monkeypatch):
    rates = HESITANT.parameters(sigma=0.5)  # A model of one's own has to travel too.
    alone, answered = sq.sweep(FOOTBALL, rates, threads=1, **OPTIONS).results, []
    measure, on_worker = Experiment.measure, processes.Processes._on_worker

    def answer_thrice_then_die(self, *given):
        if len(answered) == 3:
            (pid,) = self._pool._processes
            os.kill(pid, signal.SIGKILL)
            answered.append(None)
        answered.append(on_worker(self, *given))
        return answered[-1]

    def wait_for_the_worker(*given):
        wait_until(lambda: len(answered) >= 4)
        return measure(*given)

    monkeypatch.setattr(processes, "START_AFTER_SECONDS", 0)
    monkeypatch.setattr(processes.Processes, "_on_worker", answer_thrice_then_die)
    monkeypatch.setattr(Experiment, "measure", wait_for_the_worker)
    with pytest.warns(sq.SIRQSWarning, match="An extra process failed"):
        assert sq.sweep(FOOTBALL, rates, threads=2, **OPTIONS).results.equals(alone)


class Unopenable:
    def __reduce__(self):
        return __import__, ("a_module_that_workers_lack",)


def test_a_workers_own_error_is_told(monkeypatch):
    monkeypatch.setattr(processes, "START_AFTER_SECONDS", 0)
    pool = processes.Processes(Unopenable(), 2)
    lacking = "No module named 'a_module_that_workers_lack'"
    with pytest.warns(sq.SIRQSWarning, match=lacking) as told:  # noqa: PT031
        pool._start(1)
        wait_until(lambda: len(told))
    pool.close()


def test_workers_end_with_a_killed_script_that_has_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sirqs_gt as sq\n"
        "print('started')\n"
        "vary = {'beta': [n / 1e4 for n in range(10**4)]}\n"
        "sq.sweep(sq.load_network('football'), vary=vary, steps=500, threads=2)\n"
    )
    with subprocess.Popen(
        [sys.executable, "-u", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as run:

        def workers():
            # Unlike children() and cmdline(), this bears a child that ends while it looks.
            return [
                each
                for each in psutil.process_iter(["ppid", "cmdline"])
                if each.info["ppid"] == run.pid
                and "popen_loky" in " ".join(each.info["cmdline"] or ())
            ]

        wait_until(lambda: any(each.memory_info().rss > 2**27 for each in workers()))
        (child,) = workers()
        run.kill()
        assert run.stdout.read() == b"started\n"  # It ends once no process holds the pipe.
    wait_until(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)


def test_a_lambda_in_one_scenario_stays_here_and_lets_workers_start(monkeypatch):
    callers = set()
    plans = {"paper": {}, "own": {"patrol": lambda view: callers.add(os.getpid()) or view.degree}}
    options = {"scenarios": plans, "supervisors": 2, "steps": 3, "replicates": 50, "seed": 1}
    monkeypatch.setattr(processes, "START_AFTER_SECONDS", 0)
    alone = sq.contrast(FOOTBALL, threads=1, **options).table
    assert sq.contrast(FOOTBALL, threads=2, **options).table.equals(alone)
    assert callers == {os.getpid()}
    lock = threading.Lock()
    plans["own"] = {"patrol": lambda view: lock and view.degree}
    with pytest.warns(sq.SIRQSWarning, match="stays in this process.*cannot pickle"):
        assert sq.contrast(FOOTBALL, threads=2, **options).table.equals(alone)


def test_a_worker_that_grows_is_kept():
    def hold(size):
        from loky import process_executor

        process_executor._MEMORY_LEAK_CHECK_DELAY = 0
        worker._given.append(b"x" * size)
        return os.getpid()

    with loky.ProcessPoolExecutor(1, initializer=worker.start, initargs=(os.getpid(), b"")) as pool:
        assert len({pool.submit(hold, size).result() for size in (0, 320 * 10**6, 0, 0)}) == 1
