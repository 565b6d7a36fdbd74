"""The generators' loops in which each edge depends on those before it."""

from __future__ import annotations

import numpy as np

from sirqs_gt.common.jit import cached_jit


@cached_jit
def attach_preferentially(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    """Grow a star of m edges: each new vertex joins m distinct older ones, drawn by degree."""
    # A vertex stands in `ends` once for each of its edges, so a uniform draw is one by degree.
    ends = np.empty(2 * m * (n - m), dtype=np.int32)
    for leaf in range(m):
        ends[2 * leaf], ends[2 * leaf + 1] = leaf + 1, 0
    chosen_by = np.zeros(n, dtype=np.int32)
    filled = 2 * m
    for newcomer in range(m + 1, n):
        older = filled
        while filled < older + 2 * m:
            target = ends[int(rng.random() * older)]
            if chosen_by[target] != newcomer:
                chosen_by[target] = newcomer
                ends[filled], ends[filled + 1] = newcomer, target
                filled += 2
    return ends.reshape(-1, 2)


@cached_jit
def rewire_ring(rng: np.random.Generator, n: int, reach: int, p: float) -> np.ndarray:
    """Join each vertex to the next `reach`, then move each edge's far end with chance p."""
    edges = np.empty((reach, n, 2), dtype=np.int32)
    for step in range(reach):
        for u in range(n):
            edges[step, u, 0], edges[step, u, 1] = u, (u + step + 1) % n
    degree = np.full(n, 2 * reach, dtype=np.int32)
    shortcuts = {-1}  # a member that is no pair, from which numba learns the type
    for step in range(reach):
        for u in range(n):
            if rng.random() >= p or degree[u] == n - 1:
                continue
            w = u
            while w == u or _on_ring(edges, u, w) or _pair_key(u, w) in shortcuts:
                w = int(rng.random() * n)
            shortcuts.add(_pair_key(u, w))
            degree[edges[step, u, 1]] -= 1
            degree[w] += 1
            edges[step, u, 1] = w
    return edges.reshape(-1, 2)


@cached_jit
def _on_ring(edges: np.ndarray, u: int, w: int) -> bool:
    """Tell whether the ring's own edge between u and w is still there."""
    reach, n, _ = edges.shape
    ahead, behind = (w - u) % n, (u - w) % n
    if ahead <= reach:
        return edges[ahead - 1, u, 1] == w
    return behind <= reach and edges[behind - 1, w, 1] == u


@cached_jit
def _pair_key(u: int, w: int) -> int:
    # numba's sets hash an integer to itself, so both ends must reach the low bits.
    return (min(u, w) << 31) | (max(u, w) ^ ((min(u, w) * 2654435761) & 0x7FFFFFFF))
