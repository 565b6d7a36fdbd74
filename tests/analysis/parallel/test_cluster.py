"""A real cluster of separate processes, on the loopback address."""

import os
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pandas as pd
import pytest

import sirqs_gt as sq
from tests import fits
from tests.model.setup.test_table import HESITANT
from tests.processes import stored_cells, wait_until

distributed = pytest.importorskip("distributed")
POLBLOGS = sq.load_network("polblogs")


def local_cluster(workers):
    # Left alone, the scheduler serves HTTP on a fixed port of every interface.
    options = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, dashboard_address=None, **options
    )


@pytest.fixture(scope="module")
def client():
    with (
        local_cluster(2) as cluster,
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


def test_a_phase_diagram_is_the_same_on_a_cluster(client):
    options = {"vary": {"beta": [0.01, 0.2]}, "supervisors": 5, "steps": 10, "seed": 1}
    there = sq.phases(POLBLOGS, scheduler=client, **options)
    assert there.table.equals(sq.phases(POLBLOGS, **options).table)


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


def test_a_contrast_gives_the_same_numbers(client):
    plans = {"now": {}, "campaign": {"events": [sq.SetState(2, "Q", "10%")]}}
    options = {"scenarios": plans, "groups": "value", "steps": 5, "replicates": 7, "seed": 1}
    there, here = (
        sq.contrast(POLBLOGS, scheduler=client, **options),
        sq.contrast(POLBLOGS, **options),
    )
    assert there.group_table.equals(here.group_table)


@pytest.mark.parametrize("supervisors", [0, 2])
def test_influence_gives_the_same_table(client, supervisors):
    options = {"vertices": [5, 0, 700], "supervisors": supervisors, "steps": 3, "replicates": 9}
    there = sq.influence(POLBLOGS, scheduler=client, seed=1, **options)
    assert there.table.equals(sq.influence(POLBLOGS, seed=1, **options).table)


def test_a_model_of_ones_own_gives_the_same_numbers(client):
    options = {"vary": {"sigma": [0.2, 0.9]}, "supervisors": 2, "steps": 6, "replicates": 3}
    study = partial(sq.sweep, POLBLOGS, HESITANT.parameters(beta=0.3), seed=1, **options)
    here = study(threads=1).results
    assert here["final_E"].any()
    assert study(scheduler=client).results.equals(here)


def test_lambdas_and_closures_travel_in_scenarios_and_in_cells(client):
    degree = POLBLOGS.degree_property_map("total")

    def closure(view):
        return degree.a[view.neighbours]

    options = {"steps": 3, "replicates": 4, "seed": 1}
    plans = {"paper": {}, "own": {"patrol": lambda view: view.degree}}
    for study in (
        partial(sq.contrast, POLBLOGS, scenarios=plans, supervisors=2, **options),
        partial(sq.allocate, POLBLOGS, patrol=["degree", closure], supervisors=[2], **options),
    ):
        assert study(scheduler=client).table.equals(study().table)


def test_a_function_that_cannot_travel_or_that_fails_there_is_named_as_the_cause(client, tmp_path):
    lock = threading.Lock()
    study = partial(sq.sweep, POLBLOGS, vary={"mu": [0.1]}, supervisors=2, scheduler=client)
    with pytest.raises(sq.SettingError, match=r"of your own cannot be sent.*lock"):
        study(patrol=lambda view: lock and view.degree)
    with pytest.raises(FileNotFoundError, match="scores"):
        study(patrol=lambda view: (tmp_path / "scores").read_text())


def test_a_late_worker_without_the_package_lives_and_is_named():
    with (
        local_cluster(0) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        ThreadPoolExecutor(1) as background,
    ):

        def plugins():
            return client.run_on_scheduler(
                lambda dask_scheduler: list(dask_scheduler.worker_plugins)
            )

        with pytest.warns(sq.SIRQSWarning, match="no workers yet"):  # noqa: PT031
            running = background.submit(sq.sweep, POLBLOGS, vary={"mu": [0.1]}, scheduler=client)
            wait_until(lambda: any(name.startswith("sirqs") for name in plugins()))
        cluster.new_spec["options"]["preload"] = ["import sys; sys.modules['sirqs_gt'] = None"]
        cluster.scale(1)
        with pytest.raises(sq.ResourceError, match="Every worker needs this sirqs_gt"):
            running.result()
        assert not any(name.startswith("sirqs") for name in plugins())
        assert client.submit(abs, -1).result() == 1


def test_a_fit_gives_the_same_numbers(client):
    there = fits.fit(fits.CURVE, free="beta,mu", budget=2000, threads=None, scheduler=client)
    assert there.draws.equals(fits.fitted(fits.BY_CURVE).draws)


def test_many_cascades_are_fitted_on_the_cluster(client):
    seen = pd.concat([fits.faded(seed)[0].assign(cascade=seed) for seed in (1, 2)])
    fit = partial(fits.fit, seen, fits.FADES, steps=20, replicates=39)
    assert repr(fit(threads=None, scheduler=client)) == repr(fit())
