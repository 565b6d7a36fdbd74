"""Extra processes for cells so small that threads would only queue for the GIL.

This process starts on the cells at once. If the work lasts, others join in as they become ready.
They are plain subprocesses rather than multiprocessing's, so a user's script needs no `__main__`
guard, Ctrl-C does not reach them, and they end with their pipe even after a kill -9.
"""

from __future__ import annotations

import os
import pickle
import queue
import selectors
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.threads import AbandonedError
from sirqs_gt.errors import notify
from sirqs_gt.memory import available_bytes

# A process takes a second or two to start, so briefer work is done without any.
HIRE_AFTER_SECONDS = 1.0
_PROCESS_BYTES = 2**30  # Generous: the libraries, a table of distances and a batch.
_LOST = (OSError, EOFError, ValueError, pickle.UnpicklingError)
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

Process = subprocess.Popen[bytes]


class Crew:
    """This process and its assistants, each taking one cell at a time."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment, self._seconds_worked = experiment, 0.0
        self._idle: queue.SimpleQueue[Process | None] = queue.SimpleQueue()
        self._idle.put(None)  # This process.
        self._processes: list[Process] = []
        self._dismissed = False

    def measure(self, wanted: int, cell: Cell, abandoned: threading.Event) -> Measures:
        """Run a cell in whichever of `wanted` processes is free. Call it from as many threads."""
        if callable(self._experiment.settings_of(cell.changes).patrol):
            return self._experiment.measure(cell, 1, abandoned)  # A user's function may not travel.
        while (process := self._idle.get()) is not None:
            try:
                measures: Measures = _ask(process, cell, abandoned)
            except _LOST:
                continue  # Another takes the cell. If the cell is at fault, it will raise here.
            self._idle.put(process)
            return measures
        started = time.monotonic()
        try:
            if self._seconds_worked >= HIRE_AFTER_SECONDS and not self._processes:
                self._hire(min(wanted - 1, available_bytes() // _PROCESS_BYTES))
            return self._experiment.measure(cell, 1, abandoned)
        finally:
            self._seconds_worked += time.monotonic() - started
            self._idle.put(None)

    def dismiss(self) -> None:
        """End the assistants."""
        self._dismissed = True
        for process in self._processes:
            with suppress(*_LOST), process:
                process.kill()

    def _hire(self, count: int) -> None:
        for _ in range(count):
            process = subprocess.Popen(
                [sys.executable, "-c", _SERVE, *map(os.fspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            self._processes.append(process)
            threading.Thread(target=self._brief, args=(process,), daemon=True).start()

    def _brief(self, process: Process) -> None:
        try:
            _ask(process, self._experiment, threading.Event())
        except _LOST:
            if not self._dismissed:
                notify("An extra process did not start, so fewer cores are at work.")
        else:
            self._idle.put(process)


def _ask(process: Process, question: Any, abandoned: threading.Event) -> Any:
    assert process.stdin is not None
    assert process.stdout is not None
    pickle.dump(question, process.stdin)
    process.stdin.flush()
    with selectors.DefaultSelector() as answer:
        answer.register(process.stdout, selectors.EVENT_READ)
        while not answer.select(timeout=0.1):
            if abandoned.is_set():
                raise AbandonedError
    return pickle.load(process.stdout)


def serve() -> None:
    """Assist: take a experiment, then answer each cell with its measures until the pipe closes."""
    questions, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may get among the answers.
    experiment: Experiment = pickle.load(questions)
    answer: Measures | None = None
    with suppress(EOFError):
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = experiment.measure(pickle.load(questions), 1, None)
