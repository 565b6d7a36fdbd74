"""c for a few vertices only, from the table of distances."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.equations import confrontation, logistic, mean_distance
from sirqs_gt.model.runtime.compiling import at, kernel
from sirqs_gt.model.runtime.intrinsics import lowest_bit

# On a smaller graph, a pass over all vertices is too brief to repay the wait for another kernel.
_SMALLEST_GRAPH = 2048


def most_worth_looking_up(replicates: int, vertices: int, sources: int) -> int:
    """Return for how many vertices two look-ups in a step cost less than one pass over all."""
    if vertices < _SMALLEST_GRAPH:
        return 0
    return int(replicates * vertices * (1.5 + sources / 25) / (2 * (15 + 2 * sources)))


@kernel
def look_up(
    wanted: Array,
    most: int,
    hops: Array,
    rows: Array,
    components: Array,
    sources: Array,
    most_in_reach: int,
    xi: Any,
    c: Array,
) -> bool:
    """Set c where `wanted` has a bit. Give up and return False if that is for over `most`."""
    count, one = 0, np.uint64(1)
    for r in range(len(wanted)):
        for word in wanted[r]:
            while word and count <= most:
                word, count = word & (word - one), count + 1
    if count > most:
        return False
    half, half_bits = hops.shape[1], 4 * hops.itemsize
    for r in range(len(wanted)):
        for place in range(wanted.shape[1]):
            word = wanted[r, place]
            while word:
                i, word = 64 * place + np.int64(lowest_bit(word)), word & (word - one)
                column, shift, total, reach = i % half, i // half * half_bits, 0, 0
                for source in sources[r]:
                    if source < len(components):
                        total += hops[rows[source], column] >> shift & (1 << half_bits) - 1
                        reach += components[source] == components[i]
                distance = mean_distance(total, min(reach, most_in_reach))
                c[r, i] = confrontation(at(xi, i), logistic(distance))
    return True
