"""A progress bar on stderr, shown only on a terminal unless the user says otherwise."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol


class Advance(Protocol):
    """Moves a bar on. Work that has no total can say in `status` how far it is."""

    def __call__(self, amount: int, status: str | None = None) -> None: ...


def unseen(amount: int, status: str | None = None) -> None:
    """Advance no bar."""


@contextmanager
def progress_bar(
    show: bool | None, label: str, total: int | None, unit: str, done: int = 0
) -> Iterator[Advance]:
    """Yield a function, safe in any thread, that advances the bar."""
    if not (sys.stderr is not None and sys.stderr.isatty() if show is None else show):
        yield unseen
        return
    from tqdm import tqdm

    lock = threading.Lock()
    with tqdm(desc=label, total=total, unit=f" {unit}", initial=done, leave=False) as bar:

        def advance(amount: int, status: str | None = None) -> None:
            with lock:
                bar.update(amount)
                if status is not None:
                    bar.set_postfix_str(status)

        yield advance
