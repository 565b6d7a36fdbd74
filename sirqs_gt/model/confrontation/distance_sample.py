"""Choosing the supervisors from which `distance_sample` estimates the mean distance."""

from __future__ import annotations

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.runtime.compiling import kernel
from sirqs_gt.model.runtime.randomness import SAMPLE, stream_of, uniform


def draw_turns(sources: Array, components: Array, keys: Array, draw: int) -> Array:
    """Shuffle each replicate's supervisors, and number them from 0 within each component.

    Every component then has a sample of its own. A sample of the whole would miss the small ones.
    """
    turns = np.empty(sources.shape, np.int64)
    _shuffle(sources, components, keys, draw, turns, np.zeros(len(components), np.int64))
    return turns


@kernel
def _shuffle(
    sources: Array, components: Array, keys: Array, draw: int, turns: Array, in_component: Array
) -> None:
    for r in range(len(sources)):
        stream, count = stream_of(keys[r], draw, SAMPLE), sources.shape[1]
        for k in range(count):
            other = k + int(uniform(stream, k) * (count - k))
            sources[r, k], sources[r, other] = sources[r, other], sources[r, k]
            turns[r, k] = in_component[components[sources[r, k]]]
            in_component[components[sources[r, k]]] += 1
        for source in sources[r]:
            in_component[components[source]] = 0
