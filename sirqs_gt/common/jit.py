"""Compiling with numba, and keeping the result on disk where that is possible."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_waiting: list[Callable[[], None]] = []


def cached_jit(function: Function, **options: Any) -> Function:
    """Compile a function at its first call, or take it from the cache."""
    # It is imported late, so that a command that compiles nothing need not wait for numba.
    from numba import njit

    from sirqs_gt.common.kernel_cache import KernelCache

    _listen_to_numba()
    compiled = njit(**options)(function)
    compiled.compile = _sparing_the_collector()(compiled.compile)
    with suppress(RuntimeError):  # No folder is writable, not even the user's: compile each time.
        compiled._cache = KernelCache(function)  # Where cache=True puts numba's own.
    return cast(Function, compiled)


@contextmanager
def _sparing_the_collector() -> Iterator[None]:
    """Keep the garbage collector off all older objects, which would add a tenth to the wait."""
    if gc.get_freeze_count():  # Those that the user or Python 3.12 has frozen must stay so.
        yield
        return
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


@contextmanager
def before_compiling(call: Callable[[], None]) -> Iterator[None]:
    """Call a function once, if anything in this block has to be compiled."""
    _waiting.append(call)
    try:
        yield
    finally:
        if call in _waiting:
            _waiting.remove(call)


@cache
def _listen_to_numba() -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            while _waiting:
                _waiting.pop()()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
