"""A real cluster of separate processes, on the loopback address."""

import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

import sirqs_gt as sq
from tests.processes import stored_cells, wait_until

distributed = pytest.importorskip("distributed")
POLBLOGS = sq.load_network("polblogs")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_allocate_gives_the_same_numbers_by_address(client):
    options = {
        "target_efficiency": 0.3,
        "max_replicates": 20,
        "replicates": 5,
        "steps": 10,
        "seed": 1,
    }
    there = sq.allocate(POLBLOGS, scheduler=client.scheduler.address, **options)
    assert there.table.equals(sq.allocate(POLBLOGS, **options).table)


def test_a_sweep_outlives_a_killed_worker(client, tmp_path):
    options = {"vary": {"beta": [n / 100 for n in range(10, 70)]}, "supervisors": 20, "seed": 1}
    victim = next(iter(client.run(os.getpid).values()))
    with ThreadPoolExecutor(1) as background:
        running = background.submit(sq.sweep, POLBLOGS, out=tmp_path, scheduler=client, **options)
        wait_until(lambda: stored_cells(tmp_path) >= 2 or running.done())
        os.kill(victim, signal.SIGKILL)
        assert stored_cells(tmp_path) < 60
        assert running.result().results.equals(sq.sweep(POLBLOGS, **options).results)
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not any(name.startswith("sirqs") for names in plugins.values() for name in names)


def test_a_scheduler_that_does_not_answer():
    import dask

    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(sq.ResourceError, match="No Dask scheduler answers"):
            sq.sweep(POLBLOGS, vary={"mu": [0.1]}, scheduler=address)
