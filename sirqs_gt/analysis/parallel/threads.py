"""Running whole tasks in threads.

Kernels release the GIL, so threads serve tasks that spend their time in kernels. Small tasks
mostly queue for it, and `processes` takes those.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from queue import SimpleQueue
from typing import Any, TypeVar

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
    # Ctrl-C within `concurrent.futures.wait` can leave a lock held for ever. This queue has none.
    finished: SimpleQueue[tuple[int, Any, BaseException | None]] = SimpleQueue()

    def run(number: int, task: Task) -> None:
        try:
            finished.put((number, work(task, abandoned), None))
        except BaseException as error:
            finished.put((number, None, error))

    numbered, running, done = enumerate(waiting), dict[int, Task](), dict[int, Outcome]()
    with ThreadPoolExecutor(threads) as pool:
        try:
            while True:
                for number, task in islice(numbered, 2 * threads - len(running)):
                    running[number] = task
                    pool.submit(run, number, task)
                if not running:
                    return
                while (number := next(iter(running if in_order else done), -1)) not in done:
                    number, outcome, error = finished.get()
                    if error is not None:
                        raise error
                    done[number] = outcome
                yield running.pop(number), done.pop(number)
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
