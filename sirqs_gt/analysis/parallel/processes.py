"""Extra processes for cells so small that threads would only queue for the GIL.

This process starts on the cells at once. If the work lasts, loky's workers join in as they become
ready. Unlike multiprocessing's, they need no `__main__` guard in a user's script.
"""

from __future__ import annotations

import os
import queue
import threading
import time
from concurrent.futures import BrokenExecutor, Future, wait
from typing import Any

from sirqs_gt.analysis.parallel import worker
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.packing import pack
from sirqs_gt.analysis.parallel.threads import AbandonedError
from sirqs_gt.common.memory import available_bytes
from sirqs_gt.errors import SettingError, notify

# A process takes a second or two to start, so briefer work is done without any.
START_AFTER_SECONDS = 1.0
_PROCESS_BYTES = 2**30  # Generous: the libraries, a table of distances and a batch.


class Processes:
    """This process and some workers, each taking one cell at a time."""

    def __init__(self, experiment: Experiment, most: int) -> None:
        self._experiment, self._most, self._seconds_worked = experiment, most, 0.0
        self._pool: Any = None
        self._started = self._closed = False
        self._idle: queue.SimpleQueue[bool] = queue.SimpleQueue()  # True for a worker.
        self._idle.put(False)

    def measure(self, cell: Cell, abandoned: threading.Event) -> Measures:
        """Run a cell in whichever process is free. Call it from as many threads as there may be."""
        if callable(self._experiment.settings_of(cell.changes, cell.variant).patrol):
            return self._experiment.measure(cell, 1, abandoned)  # A user's function may keep state.
        while self._idle.get():
            try:
                return self._on_worker(cell, abandoned)
            except BrokenExecutor as error:
                # The cell goes to this process, and the worker is not put back.
                self._report(error)
        began = time.monotonic()
        try:
            if self._seconds_worked >= START_AFTER_SECONDS and not self._started:
                self._start(min(self._most - 1, available_bytes() // _PROCESS_BYTES))
            return self._experiment.measure(cell, 1, abandoned)
        finally:
            self._seconds_worked += time.monotonic() - began
            self._idle.put(False)

    def close(self) -> None:
        """End the workers."""
        self._closed = True
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)

    def _on_worker(self, cell: Cell, abandoned: threading.Event) -> Measures:
        task: Future[Measures] = self._pool.submit(worker.measure, cell)
        while not wait([task], timeout=0.1).done:
            if abandoned.is_set():
                raise AbandonedError
        measures = task.result()
        self._idle.put(True)
        return measures

    def _start(self, count: int) -> None:
        from loky import ProcessPoolExecutor

        self._started = True
        if count < 1:
            return
        try:
            given = (os.getpid(), pack(self._experiment))
            self._pool = ProcessPoolExecutor(count, initializer=worker.start, initargs=given)
            for _ in range(count):
                self._pool.submit(worker.measure, None).add_done_callback(self._admit)
        except SettingError as error:
            notify(f"The work stays in this process, so it is slower. {error}")
        except (OSError, AssertionError, RuntimeError) as error:  # As inside a daemon process.
            self._report(error)

    def _admit(self, getting_ready: Future[None]) -> None:
        if self._closed:
            return
        if error := getting_ready.exception():
            self._report(error)
        else:
            self._idle.put(True)

    def _report(self, error: BaseException) -> None:
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        notify(f"An extra process failed, so fewer cores are at work ({cause}).")
