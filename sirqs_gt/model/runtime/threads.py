"""Threads that share the tasks of one kernel."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

import numpy as np

from sirqs_gt.common.memory import control_groups
from sirqs_gt.errors import SettingError
from sirqs_gt.model.runtime.calls import RepeatedCalls
from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.setup.checks import whole_number

# Waking a thread costs about as much as a step on this many vertices.
SMALLEST_SHARED_GRAPH = 30_000
_MOST_THREADS = 4096
# The files that hold a quota and its period, under versions 2 and 1 of cgroups.
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}
# Work is cut into blocks of this many vertices, so that sums do not depend on the threads.
BLOCK = 4096


def block_count(vertices: int) -> int:
    """Return how many blocks cover this many vertices."""
    return -(-vertices // BLOCK)


@inline
def locate(task: int, vertices: int) -> tuple[int, int, Any, Any]:
    """Return a task's replicate and block, and the block's range of vertices."""
    replicate, block = divmod(task, (vertices + BLOCK - 1) // BLOCK)
    # Unsigned indices spare each array access a test for negative ones.
    return replicate, block, np.uint32(block * BLOCK), np.uint32(min((block + 1) * BLOCK, vertices))


def thread_count(threads: object) -> int:
    """Return the user's number of threads, checked, or that of the cores we may use."""
    if threads is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min([cores or 1, *_cpu_quotas()])
    if (count := whole_number("threads", threads, least=1)) > _MOST_THREADS:
        raise SettingError(
            f"threads must be at most {_MOST_THREADS:,}, not {count:,}. Leave it out to use all "
            "cores."
        )
    return count


@cache
def _cpu_quotas() -> list[int]:
    """Return the cores' worth of time that each container or job around us allows, rounded up."""
    quotas = []
    for controller, files in _QUOTA_FILES.items():
        for folder in control_groups(controller):
            with suppress(OSError, ValueError):  # Absent, or "max".
                text = " ".join((folder / name).read_text() for name in files)
                quota, period = map(int, text.split())
                if quota > 0:
                    quotas.append(-(-quota // period))
    return quotas


@lru_cache(maxsize=64)
def _shrinking_pieces(tasks: int, threads: int) -> list[tuple[int, int]]:
    """Cut tasks into a few large pieces, then small ones that let the threads finish together."""
    ends = [0]
    while ends[-1] < tasks:
        size = max(1, (tasks - ends[-1]) // (threads + 1), tasks // (32 * threads))
        ends.append(min(tasks, ends[-1] + size))
    return list(itertools.pairwise(ends))


class KernelThreads:
    """Runs `kernel(first, last, ...)` over a range of independent tasks."""

    def __init__(self, threads: int, vertices: int) -> None:
        self.threads = threads if vertices >= SMALLEST_SHARED_GRAPH else 1
        self._pool: ThreadPoolExecutor | None = None
        self._owner, self._calls = 0, RepeatedCalls()

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_pool": None}

    def call(self, kernel: Callable[..., None], *arguments: Any) -> None:
        """Run a kernel on this thread alone."""
        self._calls.code_for(kernel, arguments)(*arguments)

    def split(self, kernel: Callable[..., None], tasks: int, *arguments: Any) -> None:
        """Run all the tasks, and return when they are done."""
        if self.threads == 1 or tasks <= 1:
            self.call(kernel, 0, tasks, *arguments)
            return
        pieces = iter(_shrinking_pieces(tasks, self.threads))

        def work() -> None:
            for first, last in pieces:
                kernel(first, last, *arguments)

        if self._pool is None or self._owner != os.getpid():  # Threads do not survive a fork.
            self._pool, self._owner = ThreadPoolExecutor(self.threads - 1), os.getpid()
        others = [self._pool.submit(work) for _ in range(self.threads - 1)]
        try:
            work()
        finally:
            for other in others:  # Not `wait`, in which Ctrl-C can leave a lock held.
                other.exception()
        for other in others:
            other.result()
