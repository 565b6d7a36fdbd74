"""The scale from 0 to 1 on which each rate is searched, and on which its prior is flat."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import inline

FADING = ("fading", "fading_time")
# From an xi of 2 on, c is 1 at every distance. At a fading of 100 the decay is all but exponential.
_BOUNDS = {"xi": (0.0, 2.0), "fading": (0.0, 100.0), "fading_time": (0.01, 1e6)}
# A rate with no natural bound is searched as the share rate / (rate + middle).
_MIDDLES = {"fading": 1.0, "fading_time": 10.0}


def bounds(name: str) -> tuple[float, float]:
    """Return the smallest and the largest value that a search may give a rate."""
    return _BOUNDS.get(name, (0.0, 1.0))


@inline
def from_arcsine(position: Any) -> Any:
    """Return the chance at a position from 0 to 1 on the arcsine scale.

    On that scale a chance's standard error does not depend on its size, and Jeffreys' prior,
    Beta(1/2, 1/2), is flat. A position beyond either end is reflected.
    """
    return np.sin(position * (np.pi / 2)) ** 2


@inline
def to_arcsine(chance: Any) -> Any:
    """Undo `from_arcsine`."""
    return np.arcsin(np.sqrt(chance)) / (np.pi / 2)


@inline
def stretched(position: Any, low: float, high: float, middle: float) -> Any:
    """Return the rate whose share rate / (rate + middle) has this position between its bounds."""
    share = from_arcsine(position)
    near, far = (1 - share) * (high + middle), share * (low + middle)
    return low * (near / (near + far)) + high * (far / (near + far))


def stretch_of(name: str) -> tuple[float, float, float]:
    """Return what `stretched` needs to know of one of FADING."""
    return (*bounds(name), _MIDDLES[name])


def rate_at(name: str, position: Any) -> Any:
    """Return a rate's value at a position."""
    if name in _MIDDLES:
        return stretched(position, *stretch_of(name))
    return from_arcsine(position) * bounds(name)[1]


def position_of(name: str, rate: Any) -> Any:
    """Undo `rate_at`."""
    low, high = bounds(name)
    share = (rate - low) / (high - low)
    if name in _MIDDLES:
        share = share * (high + _MIDDLES[name]) / (rate + _MIDDLES[name])
    return to_arcsine(np.clip(share, 0, 1))


def as_rates(names: Sequence[str], positions: Array) -> Array:
    """Return the rates at positions whose last axis has a place for each name."""
    return np.stack([rate_at(name, positions[..., at]) for at, name in enumerate(names)], axis=-1)


def as_positions(names: Sequence[str], rates: Array) -> Array:
    """Undo `as_rates`."""
    return np.stack([position_of(name, rates[..., at]) for at, name in enumerate(names)], axis=-1)
