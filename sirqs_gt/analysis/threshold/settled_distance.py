"""Each vertex's mean distance to where random walkers settle: its component, weighted by degree."""

from __future__ import annotations

import numpy as np
import pandas as pd

from sirqs_gt.arrays import Array
from sirqs_gt.model.confrontation.distance_search import WORD, Search
from sirqs_gt.model.confrontation.distance_table import Distances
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
    """Adds up distances to sets of sources. A bit can serve one source in every component."""

    def __init__(self, beat: Links, threads: int) -> None:
        count = len(beat.offsets) - 1
        self._beat, self._search = beat, Search(count, KernelThreads(threads, count))
        self._row = Distances(np.zeros(count, np.uint32), np.zeros(count, np.uint32))
        self.degrees = np.diff(beat.offsets).astype(np.int64)

    def total(self, sources: Array, bit_numbers: Array) -> Array:
        self._row.total[:] = 0
        bits = np.uint64(1) << bit_numbers.astype(np.uint64)
        self._search.add(self._beat, sources.astype(np.uint32), bits, self._row)
        return self._row.total.astype(np.float64)


def _exact(beat: Links, components: Array, threads: int) -> Array:
    """Search from every vertex, those of one degree together so that they share their weight."""
    summer = _Summer(beat, threads)
    table = pd.DataFrame({"component": components, "degree": summer.degrees}).query("degree > 0")
    table["word"], table["bit"] = np.divmod(table.groupby(["component", "degree"]).cumcount(), WORD)
    weighted = np.zeros(len(components))
    for (degree, _), sources in table.groupby(["degree", "word"]):
        weighted += degree * summer.total(sources.index.to_numpy(), sources["bit"].to_numpy())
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
        estimate[:] = summer.total(sources, np.arange(WORD).repeat(len(ends))) / WORD
    return estimates
