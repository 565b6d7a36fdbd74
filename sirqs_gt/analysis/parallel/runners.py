"""Where cells run: on this machine's cores, or on a cluster."""

from __future__ import annotations

import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures, Runner
from sirqs_gt.analysis.parallel.processes import Processes
from sirqs_gt.analysis.parallel.threads import in_threads
from sirqs_gt.analysis.simulate.ensemble import THREAD_WORTHY_VERTICES, side_by_side
from sirqs_gt.errors import SettingError
from sirqs_gt.model.runtime.threads import thread_count


class LocalRunner:
    """This machine's cores: threads for large cells, and processes for small ones."""

    lanes = 1  # A lone cell spreads its own work over the cores.

    def __init__(self, experiment: Experiment, threads: int) -> None:
        self._experiment, self._threads = experiment, threads
        self._processes = Processes(experiment, threads)

    def run(self, cells: Sequence[Cell]) -> Generator[tuple[Cell, Measures]]:
        """Yield each cell with its measures, as it finishes."""
        experiment, threads = self._experiment, self._threads
        largest = max((each.network for each in experiment.variants), key=lambda n: n.vertices)
        size = largest.vertices * max((len(cell.replicates) for cell in cells), default=0)
        if any(each.settings.observer for each in experiment.variants):
            # An observer may keep notes, so it sees the runs one by one, and in this process.
            return ((cell, experiment.measure(cell, threads, None)) for cell in cells)
        if size < THREAD_WORTHY_VERTICES and len(cells) > 1:
            return in_threads(self._processes.measure, cells, threads, in_order=False)
        at_once = side_by_side(largest, len(cells), threads) if len(cells) >= threads else 1

        def work(cell: Cell, abandoned: threading.Event) -> Measures:
            return experiment.measure(cell, threads // at_once, abandoned)

        return in_threads(work, cells, at_once, in_order=False)

    def close(self) -> None:
        """End any processes that were started."""
        self._processes.close()


@contextmanager
def open_runner(
    experiment: Experiment, threads: int | None, scheduler: Any = None
) -> Iterator[Runner]:
    """Yield this machine, or the Dask cluster at an address or behind a Client."""
    if scheduler is None:
        with closing(LocalRunner(experiment, thread_count(threads))) as local:
            yield local
        return
    if threads is not None:
        raise SettingError("threads would be ignored: a cluster's workers set their own threads.")
    from sirqs_gt.analysis.parallel.cluster import connect

    with connect(experiment, scheduler) as cluster:
        yield cluster
