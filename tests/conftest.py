import os
import threading
import time
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def published():
    """Return a function that finds a published network in $SIRQS_DATA, or skips the test."""

    def find(name):
        path = Path(os.environ.get("SIRQS_DATA", "")) / name
        if not os.environ.get("SIRQS_DATA") or not path.exists():
            pytest.skip(f"{name} is other people's data: set SIRQS_DATA to a folder that holds it")
        return path

    return find


@pytest.fixture
def threads_at_work(monkeypatch):
    """Return the set of threads that step replicates, and that of those that run kernels."""
    from sirqs_gt.model.runtime.threads import KernelThreads
    from sirqs_gt.model.step import Batch

    stepping, in_kernels, step, split = set(), set(), Batch.step, KernelThreads.split

    def noting(seen, work):
        def noted(*given):
            seen.add(threading.get_ident())
            time.sleep(0)  # Lets another thread take the next piece.
            return work(*given)

        return noted

    monkeypatch.setattr(Batch, "step", noting(stepping, step))
    monkeypatch.setattr(
        KernelThreads,
        "split",
        lambda self, work, *more: split(self, noting(in_kernels, work), *more),
    )
    return stepping, in_kernels
