"""Running cells on a dask.distributed cluster."""

from __future__ import annotations

import uuid
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

from sirqs_gt.errors import ResourceError, SettingError, notify
from sirqs_gt.version import __version__

if TYPE_CHECKING:
    from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures

try:
    from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker
except ModuleNotFoundError:
    raise ResourceError(
        "A scheduler needs dask.distributed. Install it with "
        "'conda install -c conda-forge distributed' or 'pip install distributed'."
    ) from None

# Cells handed to the scheduler at a time: enough for thousands of cores, and bounded memory.
_IN_FLIGHT = 4096


class _ExperimentPlugin(WorkerPlugin):
    """Carries the network. The scheduler sends it once to each worker, late ones included."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.version = experiment, __version__


def _measure_on_worker(plugin_name: str, cell: Cell) -> Measures:
    plugin: Any = get_worker().plugins[plugin_name]
    if plugin.version != __version__:
        raise ResourceError(
            f"A worker has sirqs_gt {__version__}, and the client {plugin.version}."
        )
    return dict(plugin.experiment.measure(cell, 1, None))


class ClusterRunner:
    """The workers of a cluster that have been given a experiment."""

    def __init__(self, client: Client, plugin_name: str) -> None:
        self._client, self._plugin_name = client, plugin_name

    @property
    def lanes(self) -> int:
        """How many cells it takes to keep the cluster busy."""
        return max(1, sum(self._client.nthreads().values()))

    def run(self, cells: Sequence[Cell]) -> Generator[tuple[Cell, Measures]]:
        """Yield each cell with its measures, as it finishes. A dead worker's cells run again."""
        waiting, running, finished = iter(cells), {}, as_completed(loop=self._client.loop)

        def hand_over(count: int) -> None:
            for cell in islice(waiting, count):
                task = self._client.submit(_measure_on_worker, self._plugin_name, cell, pure=False)
                running[task] = cell
                finished.add(task)

        try:
            hand_over(_IN_FLIGHT)
            for task in finished:
                measures = task.result()
                yield running.pop(task), measures
                hand_over(1)
        except KilledWorker as error:
            raise ResourceError(
                "Several workers died on the same cell. They may need more memory."
            ) from error
        except (CancelledError, OSError) as error:
            raise ResourceError(f"The connection to the scheduler was lost: {error}") from error
        finally:
            for task in running:
                task.release()


@contextmanager
def connect(experiment: Experiment, scheduler: Any) -> Iterator[ClusterRunner]:
    """Give the experiment to a cluster, and take it back afterwards. A user's Client stays open."""
    with ExitStack() as stack:
        if isinstance(scheduler, str):
            try:
                client = stack.enter_context(Client(scheduler, set_as_default=False))
            except (OSError, ValueError) as error:
                raise ResourceError(f"No Dask scheduler answers at {scheduler}: {error}") from error
        elif isinstance(scheduler, Client):
            client = scheduler
        else:
            raise SettingError(f"scheduler must be an address or a Client, not {scheduler!r}.")
        if not client.nthreads():
            notify("The scheduler has no workers yet. Waiting for some to join.")
        name = f"sirqs-{uuid.uuid4().hex}"
        try:
            client.register_plugin(_ExperimentPlugin(experiment), name=name)
        except ImportError as error:
            raise ResourceError(f"Every worker needs sirqs_gt and graph-tool: {error}") from error
        try:
            yield ClusterRunner(client, name)
        finally:
            with suppress(Exception):  # A cluster that has gone has nothing left to free.
                if client.status == "running":
                    client.unregister_worker_plugin(name)
