"""Per-vertex work is cut into blocks of a fixed size, so sums do not depend on the threads."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.model.runtime.compiling import inline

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
