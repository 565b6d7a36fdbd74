"""Running cells on a dask.distributed cluster."""

from __future__ import annotations

import pickle
import uuid
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

from sirqs_gt.analysis.parallel.packing import pack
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


def _carrier(experiment: Experiment) -> WorkerPlugin:
    """Return a plugin, which the scheduler sends once to each worker, late ones included.

    It holds only bytes, and its class travels with it. A worker that lacks this package would
    otherwise die as it joined, and a scheduler that lacks it would refuse the plugin.
    """

    class Carrier(WorkerPlugin):
        version, pickled = __version__, pack(experiment)

    return Carrier()


def _task() -> Callable[[str, bytes], Any]:
    """Return the function that runs a cell on a worker. Being local, it too travels whole."""

    def measure(plugin_name: str, cell: bytes) -> Any:
        from sirqs_gt.version import __version__ as version

        plugin: Any = get_worker().plugins[plugin_name]
        if plugin.version != version:
            raise ImportError(f"a worker has sirqs_gt {version}, and the client {plugin.version}")
        if not hasattr(plugin, "experiment"):
            plugin.experiment = pickle.loads(plugin.pickled)
        return dict(plugin.experiment.measure(pickle.loads(cell), 1, None))

    return measure


class ClusterRunner:
    """The workers of a cluster that have been given an experiment."""

    def __init__(self, client: Client, plugin_name: str) -> None:
        self._client, self._plugin_name, self._task = client, plugin_name, _task()

    @property
    def lanes(self) -> int:
        """How many cells it takes to keep the cluster busy."""
        return max(1, sum(self._client.nthreads().values()))

    def run(self, cells: Sequence[Cell]) -> Generator[tuple[Cell, Measures]]:
        """Yield each cell with its measures, as it finishes. A dead worker's cells run again."""
        waiting, running, finished = iter(cells), {}, as_completed(loop=self._client.loop)

        def hand_over(count: int) -> None:
            for cell in islice(waiting, count):
                task = self._client.submit(self._task, self._plugin_name, pack(cell), pure=False)
                running[task] = cell
                finished.add(task)

        task = None
        try:
            hand_over(_IN_FLIGHT)
            for task in finished:
                measures = task.result()
                yield running.pop(task), measures
                hand_over(1)
        except ImportError as error:
            raise ResourceError(
                "Every worker needs this sirqs_gt, graph-tool, and any module that a function of "
                f"your own comes from: {error}."
            ) from error
        except KilledWorker as error:
            raise ResourceError(
                "Several workers died on the same cell. They may need more memory."
            ) from error
        except (CancelledError, OSError) as error:
            if task is not None and task.status == "error":  # A user's function raised it.
                raise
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
        name, carrier = f"sirqs-{uuid.uuid4().hex}", _carrier(experiment)
        try:
            client.register_plugin(carrier, name=name)
            yield ClusterRunner(client, name)
        finally:
            with suppress(Exception):  # A cluster that has gone has nothing left to free.
                if client.status == "running":
                    client.unregister_worker_plugin(name)
