"""Who could have told whom, and when: the one pass over the edges that a fit to times makes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sirqs_gt.analysis.fit.observations import Spells
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.links import Links
from sirqs_gt.model.setup.network import Network


class Exposures(NamedTuple):
    """Links over which an ignorant heard someone who had started, in the steps [first, last)."""

    speaker: Array
    listener: Array
    weight: Array
    first: Array
    last: Array
    before_start: Array  # Whether the listener starts at `last`.
    same_step: Array  # By vertex: whether it hears someone who starts in its own step.

    def given(self, end: Array) -> tuple[Array, Array]:
        """Return each link's steps without effect, and whether it may have caused the start."""
        until = np.minimum(self.last, end[self.speaker])
        in_time = self.before_start & (until == self.last)
        return np.maximum(until - self.first, 0) - in_time, in_time


def find_exposures(network: Network, spells: Spells) -> Exposures:
    """Return the exposures, in the order of their listeners."""
    same_step = np.zeros(network.vertices, bool)

    def during(hears: Links, begin: int, end: int) -> tuple[Array, ...]:
        stop = min(end, spells.steps)
        degrees, speaker = np.diff(hears.offsets), hears.targets[: hears.offsets[-1]]
        listener = np.repeat(np.arange(network.vertices, dtype=np.uint32), degrees)
        first, own = spells.start[speaker], np.repeat(spells.start, degrees)
        same_step[listener[(first == own) & (begin <= own) & (own < end)]] = True
        np.maximum(first, begin, out=first)
        kept = np.flatnonzero((first < own) & (first < stop))
        weight, own = np.broadcast_to(hears.weights, len(speaker))[kept], own[kept]
        last = np.minimum(own, stop).astype(np.int32)
        return speaker[kept], listener[kept], weight, first[kept], last, own == last

    if network.window_count is None:
        columns = list(during(network.whole.hears, 0, spells.steps + 1))
    else:
        parts = [during(network.snapshot(t).hears, t, t + 1) for t in range(spells.steps)]
        columns = [np.concatenate(each) for each in zip(*parts, strict=True)]
        order = np.argsort(columns[1], kind="stable")
        columns = [each[order] for each in columns]
    return Exposures._make([*columns, same_step & (spells.start > 0)])
