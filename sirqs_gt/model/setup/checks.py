"""Checks on single settings, each with a message that names the setting."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sized
from numbers import Integral, Real
from typing import Any, TypeVar

from sirqs_gt.errors import SettingError, suggest

Value = TypeVar("Value")
_LONGEST_RANGE = 10**7


def whole_number(name: str, value: object, *, least: int = 0) -> int:
    """Return an integer that is at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise SettingError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def number(name: str, value: object, *, most: float = 1.0) -> float:
    """Return a finite number from 0 to `most`."""
    if isinstance(value, Real) and not isinstance(value, bool):
        real = float(value)
        if math.isfinite(real) and 0 <= real <= most:
            return real
        value = real
    shown = (
        f"a {type(value).__name__}"
        if isinstance(value, Sized) and not isinstance(value, str)
        else repr(value)
    )
    raise SettingError(f"{name} must be {range_in_words(most)}, not {shown}.")


def open_share(name: str, value: object) -> float:
    """Return a number strictly between 0 and 1, such as a confidence level."""
    if isinstance(value, Real) and 0 < float(value) < 1:
        return float(value)
    raise SettingError(f"{name} must be above 0 and below 1, not {value!r}.")


def range_in_words(most: float) -> str:
    """Describe the numbers from 0 to `most`."""
    return "a finite number, 0 or more" if math.isinf(most) else f"a number from 0 to {most:g}"


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Return a value that is among the choices."""
    if not isinstance(value, str) or value not in choices:
        raise SettingError(
            f"{name} must be one of {', '.join(choices)}, not {value!r}."
            + suggest(str(value), choices)
        )
    return value


def one_or_each(name: str, value: Any, check: Callable[[str, Any], Value]) -> tuple[Value, ...]:
    """Return a setting that is one value or a list of them, as a tuple."""
    if isinstance(value, range) and value[_LONGEST_RANGE:]:
        raise SettingError(f"{name} is a range of more than {_LONGEST_RANGE:,} values. Give fewer.")
    values = list(value) if is_list(value) else [value]
    if not values:
        raise SettingError(f"{name} is an empty list. Give at least one value.")
    return tuple(check(name, each) for each in values)


def is_property_map(value: object) -> bool:
    """Tell a graph-tool property map, without importing graph-tool."""
    return hasattr(value, "key_type")


def is_list(value: object) -> bool:
    """Tell a list, a tuple, a range or an array, without importing NumPy."""
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0
