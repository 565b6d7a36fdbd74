"""Each vertex's mean distance to where random walkers settle: its component, weighted by degree."""

from __future__ import annotations

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.distance_search import Search
from sirqs_gt.model.confrontation.search_graph import search_graph
from sirqs_gt.model.runtime.bit_sets import WORD
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links, from_matrices, to_matrix
from sirqs_gt.model.setup.network import Snapshot

EXACT_VERTICES = 40_000
# In a larger graph, components up to this size are still exact, and the others are sampled.
_EXACT_COMPONENT = 512
SAMPLE_ROUNDS = 8


def settled_distances(snapshot: Snapshot, seed: int, threads: int) -> Array:
    """Return d as one exact row, or as independent estimates in SAMPLE_ROUNDS rows."""
    beat, components = snapshot.beat, snapshot.components
    small = np.bincount(components)[components] <= _EXACT_COMPONENT
    if len(components) <= EXACT_VERTICES or small.all():
        return _exact(beat, components, threads)[np.newaxis]
    estimates = _sampled(beat, components, np.flatnonzero(~small), seed, threads)
    if small.any():
        rest = from_matrices([to_matrix(beat)[small][:, small]])
        estimates[:, small] = _exact(rest, components[small], threads)
    return estimates


class _Summer:
    """Adds up distances to sets of sources."""

    def __init__(self, beat: Links, threads: int) -> None:
        count = len(beat.offsets) - 1
        self._graph, self._search = search_graph(beat), Search(count, KernelThreads(threads, count))
        self._total = np.zeros(count, np.uint32)
        self.degrees = np.diff(beat.offsets).astype(np.int64)

    def total(self, sources: Array) -> Array:
        self._search.to_all(self._graph, sources.astype(np.uint32), self._total)
        return self._total.astype(np.float64)


def _exact(beat: Links, components: Array, threads: int) -> Array:
    """Search from every vertex, those of one degree together so that they share their weight."""
    summer, weighted = _Summer(beat, threads), np.zeros(len(components))
    for degree in np.unique(summer.degrees[summer.degrees > 0]):
        weighted += degree * summer.total(np.flatnonzero(summer.degrees == degree))
    return weighted / np.maximum(np.bincount(components, summer.degrees)[components], 1)


def _sampled(beat: Links, components: Array, large: Array, seed: int, threads: int) -> Array:
    """Search from 64 vertices of each large component a round, drawn in proportion to degree."""
    summer, random = _Summer(beat, threads), np.random.default_rng(seed)
    members = large[np.argsort(components[large], kind="stable")]
    running = np.cumsum(summer.degrees[members])
    ends = running[np.flatnonzero(np.diff(components[members], append=-1))]
    starts = np.concatenate([[0], ends[:-1]])
    estimates = np.empty((SAMPLE_ROUNDS, len(components)))
    for estimate in estimates:
        links = random.integers(starts, ends, size=(WORD, len(ends))).ravel()
        sources = members[np.searchsorted(running, links, side="right")]
        estimate[:] = summer.total(sources) / WORD
    return estimates
