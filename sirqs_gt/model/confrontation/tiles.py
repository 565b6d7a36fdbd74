"""A huge graph's links, sorted so that a search's scattered reads stay in the processor's cache.

The neighbours are cut into segments whose bits fit in the cache. A tile holds the links from one
block of vertices into one segment, and a search takes one segment at a time.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import MEMORY_SHARE, available_bytes
from sirqs_gt.model.runtime.bit_sets import load, store, union
from sirqs_gt.model.runtime.compiling import kernel, scattered_zeros
from sirqs_gt.model.runtime.intrinsics import prefetch
from sirqs_gt.model.runtime.threads import BLOCK, block_count
from sirqs_gt.model.setup.links import LOOKAHEAD, Links, links_of

SEGMENT = 2**19  # A word for each of its vertices makes 4 MB. SEGMENT × BLOCK must fit 32 bits.
# With fewer segments, the cache holds enough of the whole graph.
_FEWEST_SEGMENTS = 5


class Tiles(NamedTuple):
    """Tile t's links are `pairs[offsets[t]:offsets[t + 1]]`. Tiles go by segment, then block."""

    offsets: Array
    pairs: Array  # The neighbour's place in its segment × BLOCK + the vertex's in its block.
    segment: int


def tiles_of(links: Links) -> Tiles | None:
    """Return the links as tiles, if the graph is large enough to gain, and memory allows."""
    vertices = len(links.offsets) - 1
    segments = -(-vertices // SEGMENT)
    if segments < _FEWEST_SEGMENTS or links.targets.nbytes > MEMORY_SHARE * available_bytes():
        return None
    offsets = np.zeros(segments * block_count(vertices) + 2, np.int64)
    pairs = scattered_zeros(len(links.targets), np.uint32)
    _sort(links, SEGMENT, offsets, pairs)
    return Tiles(offsets[:-1], pairs, SEGMENT)


@kernel
def _sort(links: Links, segment: int, offsets: Array, pairs: Array) -> None:
    """A counting sort. Counts start two places late, so that filling leaves each tile's start."""
    vertices = len(links.offsets) - 1
    blocks = (vertices + BLOCK - 1) // BLOCK
    for i in range(vertices):
        for link in links_of(links, i):
            offsets[links.targets[link] // segment * blocks + i // BLOCK + 2] += 1
    for tile in range(1, len(offsets)):
        offsets[tile] += offsets[tile - 1]
    for i in range(vertices):
        for link in links_of(links, i):
            j = links.targets[link]
            after = j // segment * blocks + i // BLOCK + 1
            pairs[offsets[after]] = j % segment * BLOCK + i % BLOCK
            offsets[after] += 1


@kernel
def gather_from_tiles(
    first: int, last: int, tiles: Tiles, start: int, seen: Array, coming: Array
) -> None:
    """Add to some blocks' vertices the bits of their neighbours in the segment from `start`."""
    pairs, size, theirs = tiles.pairs, np.uint32(BLOCK), seen[start:]
    offsets = tiles.offsets[start // tiles.segment * ((len(seen) + BLOCK - 1) // BLOCK) :]
    for block in range(first, last):
        ours = coming[block * BLOCK :]
        for k in range(np.uint64(offsets[block]), np.uint64(offsets[block + 1])):
            prefetch(theirs, pairs[k + np.uint64(LOOKAHEAD)] // size)
            j, i = pairs[k] // size, pairs[k] % size
            store(ours, i, union(load(ours, i), load(theirs, j)))
