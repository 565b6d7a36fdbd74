"""Combining independent chances."""

from __future__ import annotations

from typing import Any

from sirqs_gt.model.runtime.compiling import inline


@inline
def at_least_one(first: Any, second: Any) -> Any:
    """Return 1 - (1 - first)(1 - second), in a form that keeps the digits of tiny chances."""
    return first * (1.0 - second) + second
