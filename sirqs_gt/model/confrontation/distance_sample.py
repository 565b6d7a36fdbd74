"""Choosing the supervisors from which `distance_sample` estimates the mean distance."""

from __future__ import annotations

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.search_graph import SearchGraph
from sirqs_gt.model.runtime.compiling import kernel
from sirqs_gt.model.runtime.randomness import SAMPLE, stream_of, uniform


def draw_sample(graph: SearchGraph, sources: Array, size: int, keys: Array, draw: int) -> Array:
    """Return up to `size` of each component's supervisors, a row for each replicate.

    A sample of the whole would miss the small components. Short rows end in N, which is nobody.
    """
    sample = np.full_like(sources, len(graph.number))
    taken = np.zeros(graph.component_count, np.int64)
    longest = _draw(sources.copy(), graph.components, size, keys, draw, taken, sample)
    return np.ascontiguousarray(sample[:, :longest])


@kernel
def _draw(
    sources: Array,
    components: Array,
    size: int,
    keys: Array,
    draw: int,
    taken: Array,
    sample: Array,
) -> int:
    longest = 0
    for r in range(len(sources)):
        stream, count, chosen = stream_of(keys[r], draw, SAMPLE), sources.shape[1], 0
        for k in range(count):
            other = k + int(uniform(stream, k) * (count - k))
            source, sources[r, other] = sources[r, other], sources[r, k]
            if taken[components[source]] < size:
                taken[components[source]] += 1
                sample[r, chosen] = source
                chosen += 1
                if chosen == size * len(taken):
                    break
        for source in sample[r, :chosen]:
            taken[components[source]] = 0
        longest = max(longest, chosen)
    return longest
