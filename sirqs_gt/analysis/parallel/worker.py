"""What runs in an extra process. It imports little, to be deaf to Ctrl-C as soon as it can."""

from __future__ import annotations

import math
import os
import pickle
import signal
import threading
import time
from functools import cache
from typing import Any

_given: list[bytes] = []


def start(parent: int, experiment: bytes) -> None:
    """Keep the experiment. The first task opens it, since a task's error reaches the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from loky import process_executor

    # loky would take a table of distances for a leak, and replace the worker that built it.
    process_executor._MAX_MEMORY_LEAK_SIZE = math.inf
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    _given.append(experiment)


def _end_with(parent: int) -> None:
    """loky's workers would outlive a parent that got kill -9."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


@cache
def _experiment() -> Any:
    return pickle.loads(_given.pop())


def measure(cell: Any) -> Any:
    """Run a cell; or, given None, just get ready to."""
    experiment = _experiment()
    return None if cell is None else experiment.measure(cell, 1, None)
