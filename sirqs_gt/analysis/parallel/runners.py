"""Where cells run: on this machine's cores, or on a cluster."""

from __future__ import annotations

import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures, Runner
from sirqs_gt.analysis.parallel.processes import Crew
from sirqs_gt.analysis.parallel.threads import in_threads
from sirqs_gt.analysis.simulate.ensemble import THREAD_WORTHY_VERTICES, side_by_side
from sirqs_gt.errors import SettingError
from sirqs_gt.model.runtime.threads import thread_count


class LocalRunner:
    """This machine's cores: threads for large cells, and processes for small ones."""

    lanes = 1  # A lone cell spreads its own work over the cores.

    def __init__(self, experiment: Experiment, threads: int) -> None:
        self._experiment, self._threads, self._crew = experiment, threads, Crew(experiment)

    def run(self, cells: Sequence[Cell]) -> Generator[tuple[Cell, Measures]]:
        """Yield each cell with its measures, as it finishes."""
        experiment, threads = self._experiment, self._threads
        size = experiment.network.vertices * max(
            (len(cell.replicates) for cell in cells), default=0
        )
        if size < THREAD_WORTHY_VERTICES:
            at_once = max(1, min(threads, len(cells)))
            return in_threads(partial(self._crew.measure, at_once), cells, at_once, in_order=False)
        at_once = (
            side_by_side(experiment.network, len(cells), threads) if len(cells) >= threads else 1
        )

        def work(cell: Cell, abandoned: threading.Event) -> Measures:
            return experiment.measure(cell, threads // at_once, abandoned)

        return in_threads(work, cells, at_once, in_order=False)

    def close(self) -> None:
        """End any processes that were started."""
        self._crew.dismiss()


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
        raise SettingError("threads would be ignored: a cluster's workers have their own numbers.")
    from sirqs_gt.analysis.parallel.cluster import connect

    with connect(experiment, scheduler) as cluster:
        yield cluster
