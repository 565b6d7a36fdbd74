"""Running whole tasks in threads.

Kernels release the GIL, so threads serve tasks that spend their time in kernels. Small tasks
mostly queue for it, and `processes` takes those.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class AbandonedError(Exception):
    """Raised inside a task whose result nobody is waiting for any more."""


def in_threads(
    work: Callable[[Task, threading.Event], Outcome],
    tasks: Iterable[Task],
    threads: int,
    *,
    in_order: bool,
) -> Generator[tuple[Task, Outcome]]:
    """Yield each task with its outcome, holding only a few outcomes at a time.

    `work` should look at the event after each step: it is set on Ctrl-C, or if another task fails.
    """
    abandoned, waiting = threading.Event(), iter(tasks)
    if threads == 1:
        yield from ((task, work(task, abandoned)) for task in waiting)
        return
    running: dict[Future[Outcome], Task] = {}
    with ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                for task in islice(waiting, 2 * threads - len(running)):
                    running[pool.submit(work, task, abandoned)] = task
                if not running:
                    return
                awaited = list(running)[:1] if in_order else list(running)
                for done in wait(awaited, return_when=FIRST_COMPLETED).done:
                    yield running.pop(done), done.result()
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
