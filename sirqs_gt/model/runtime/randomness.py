"""Counter-based random numbers.

Each number is a hash of (seed, replicate, step, purpose, index), so it is the same whichever
thread or process asks for it, in whatever order, and no generator holds any state.
"""

from __future__ import annotations

import secrets
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.setup.checks import whole_number

# What a number is for. Each purpose has a stream of its own.
PLACE_SPREADERS, PLACE_VIGILANT, PLACE_SUPERVISORS, MOVE, TRANSITION, SAMPLE, SOURCE = range(7)
PLACE_EVENT, RESTART, OUTBREAK = 7, 8, 9
_PURPOSES = 16

TOP_BITS = 31
_GOLDEN_GAP = np.uint64(0x9E3779B97F4A7C15)


def choose_seed(seed: object) -> int:
    """Return the user's seed, checked, or draw one that can be recorded."""
    return secrets.randbits(32) if seed is None else whole_number("seed", seed)


def replicate_keys(seed: int, replicates: range) -> Array:
    """Return the key from which each of these replicates takes all its numbers."""
    root = np.random.SeedSequence(seed).generate_state(1, np.uint64)
    return np.asarray(_hash(root, np.arange(replicates.start, replicates.stop, dtype=np.uint64)))


@inline
def _hash(key: Any, counter: Any) -> Any:
    """Return an output of SplitMix64 (Steele, Lea and Flood, 2014), which allows random access."""
    word = key + (np.uint64(counter) + np.uint64(1)) * _GOLDEN_GAP
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def stream_of(key: Any, step: int, purpose: int) -> Any:
    """Return a replicate's stream for one purpose in one step."""
    return _hash(key, step * _PURPOSES + purpose)


@inline
def uniform(stream: Any, index: Any) -> float:
    """Return a stream's number at this index, in [0, 1)."""
    return float(np.int64(_hash(stream, index) >> np.uint64(11))) * 2.0**-53


@inline
def top_bits(stream: Any, index: Any) -> Any:
    """Return the first TOP_BITS binary digits of `uniform`, as an integer."""
    return _hash(stream, index) >> np.uint64(64 - TOP_BITS)
