"""Calling a kernel again and again, without numba's search for the code that suits the arguments.

That search reads every array in every bundle, and on a small graph takes longer than the kernel.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import typeof
from numba.extending import is_jitted

Code = Callable[..., Any]

_CODE: dict[tuple[Code, Any], Code] = {}  # By kernel and kind of arguments.


class RepeatedCalls:
    """Remembers each kernel's last arguments. Most of them are the same objects next time."""

    def __init__(self) -> None:
        self._last: dict[Code, tuple[tuple[Any, ...], Code]] = {}

    def __reduce__(self) -> tuple[type[RepeatedCalls], tuple[()]]:
        return RepeatedCalls, ()

    def code_for(self, kernel: Any, arguments: tuple[Any, ...]) -> Code:
        """Return what does the kernel's work for these arguments."""
        last, code = self._last.get(kernel, ((), kernel))
        if not _are_alike(arguments, last):
            if not is_jitted(kernel):
                return code
            if (key := (kernel, _kind_of(arguments))) not in _CODE:
                _CODE[key] = kernel.compile(tuple(map(typeof, arguments)))
            code = _CODE[key]
        self._last[kernel] = arguments, code
        return code


def _kind_of(value: Any) -> Any:
    """Return all that decides a value's type in numba."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    return (type(value), *map(_kind_of, value)) if isinstance(value, tuple) else type(value)


def _are_alike(values: tuple[Any, ...], others: tuple[Any, ...]) -> bool:
    if len(values) != len(others):
        return False
    for value, other in zip(values, others, strict=False):
        if value is other:
            continue
        if type(value) is not type(other):
            return False
        if isinstance(value, tuple):
            if not _are_alike(value, other):
                return False
        elif isinstance(value, np.ndarray) and _kind_of(value) != _kind_of(other):
            return False
    return True
