"""How this package compiles its hot loops.

Kernels release the GIL, so `workers` can thread them without an OpenMP runtime that would fight
with graph-tool's. They allocate nothing, so they are built without reference counting, whose atomic
operations on every bundle of arrays would cost more than the equations.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np
from numba import njit, types
from numba.extending import overload

from sirqs_gt.arrays import Array
from sirqs_gt.jit import Function, cached_jit

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_INLINED: Any = {**_OPTIONS, "forceinline": True}


def _source_digest() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    marks = (b"@inline", b"@by_type", b"@_instruction", b"NamedTuple")
    compiled = (source for source in sources if any(mark in source for mark in marks))
    return hashlib.sha256(b"".join(compiled)).hexdigest()[:10]


_DIGEST = _source_digest()


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls, and cache it on disk."""
    # numba's cache watches only the kernel's own file, and would miss a change to what it inlines.
    function.__qualname__ += f"_{_DIGEST}"
    return cached_jit(function, nogil=True, **_OPTIONS)


def inline(function: Function) -> Function:
    """Compile an equation into the kernels that use it."""
    return cast(Function, njit(**_INLINED)(function))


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


@by_type
def at(value: Any, index: Any) -> Callable[..., float]:
    """A rate or weight: one number for all, or an array with one for each."""
    if is_array(value):
        return lambda value, index: value[index]
    return lambda value, index: value


def scattered_zeros(shape: int | tuple[int, ...], kind: type) -> Array:
    """Return zeros that will be read in no order. Unlike `np.zeros`, this asks for huge pages."""
    return np.full(shape, 0, kind)


# Per-vertex work is cut into blocks of a fixed size, so sums do not depend on the thread count.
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
