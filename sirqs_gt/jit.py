"""Compiling with numba, and keeping the result on disk where that is possible."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def cached_jit(function: Function, **options: Any) -> Function:
    """Compile a function at its first call, or take it from the cache."""
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable, not even the user's cache: compile each time.
        return cast(Function, njit(**options)(function))
