"""How this package compiles its hot loops.

Kernels release the GIL, so `threads` can share them out without an OpenMP runtime that would fight
with graph-tool's. They allocate nothing, so they are built without reference counting, whose atomic
operations on every bundle of arrays would cost more than the equations.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import overload, register_jitable

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.jit import Function, cached_jit

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: Any = {**_OPTIONS, "forceinline": True}


@cache
def _source_digest(folder: Path) -> str:
    """Return a hash of the source in a folder and all folders below it."""
    sources = (path.read_bytes() for path in sorted(folder.rglob("*.py")))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:10]


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls, and cache it on disk."""
    # numba's cache watches only the kernel's own file. The name makes any edit count that is in
    # the model, or beside a kernel outside it.
    model, own = Path(__file__).parents[1], Path(function.__code__.co_filename).parent
    for folder in (model,) if own.is_relative_to(model) else (model, own):
        function.__qualname__ += f"_{_source_digest(folder)}"
    return cached_jit(function, nogil=True, **_OPTIONS)


def inline(function: Function) -> Function:
    """Compile a function into the kernels that use it. Python can still call it, as it stands."""
    return cast(Function, register_jitable(**_INLINED)(function))


def subroutine(function: Function) -> Function:
    """Compile a tight loop that kernels call, so that it has the processor's registers to itself.

    It must begin with `never_inline()`.
    """
    return cast(Function, register_jitable(**_OPTIONS)(function))


def by_type(choose: Callable[..., Callable[..., Any]]) -> Callable[..., Any]:
    """Make an inlined function whose body `choose` picks from the types of its arguments.

    The choice is made while compiling, so a variant costs nothing to runs that do not use it.
    """

    def compiled_only(*arguments: Any) -> Any:
        raise TypeError(f"{choose.__name__} exists only inside kernels.")

    overload(compiled_only, jit_options=_INLINED, strict=False)(choose)
    return compiled_only


def is_array(kind: Any) -> bool:
    """Tell whether a numba type is that of an array."""
    return isinstance(kind, types.Array)


def at(value: Any, index: Any) -> Any:
    """Return a rate or weight that is one number for all, or an array with one for each."""
    return value[index] if np.ndim(value) else value


@overload(at, jit_options=_INLINED, strict=False)
def _at_in_kernels(value: Any, index: Any) -> Callable[..., float]:
    if is_array(value):
        return lambda value, index: value[index]
    return lambda value, index: value


def scattered_zeros(shape: int | tuple[int, ...], kind: Any) -> Array:
    """Return zeros that will be read in no order. Unlike `np.zeros`, this asks for huge pages."""
    return np.full(shape, 0, kind)
