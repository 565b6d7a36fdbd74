"""Who could have told whom, and when: the one pass over the edges of those who started."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sirqs_gt.analysis.fit.observations import Spells
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.links import LOOKAHEAD, Links
from sirqs_gt.model.setup.network import Network


class Exposures(NamedTuple):
    """Links over which an ignorant heard someone who had started, in the steps [first, last)."""

    speaker: Array
    listener: Array
    weight: Array
    first: Array
    last: Array
    before_start: Array  # Whether the listener starts at `last`.
    same_step: Array  # The vertices that hear someone who starts in their own step.

    def given(self, end: Array) -> tuple[Array, Array]:
        """Return each link's steps without effect, and whether it may have caused the start."""
        until = np.minimum(self.last, end[self.speaker])
        in_time = self.before_start & (until == self.last)
        return np.maximum(until - self.first, 0) - in_time, in_time

    def by_listener(self) -> Exposures:
        """Return the same links, in the order of their listeners."""
        order = np.argsort(self.listener, kind="stable")
        return Exposures._make([*(column[order] for column in self[:-1]), self.same_step])


def find_exposures(network: Network, spells: Spells) -> Exposures:
    """Return the exposures. Only the links of those who started are read."""
    started = np.flatnonzero(spells.start <= spells.steps).astype(np.uint32)

    def during(tells: Links, begin: int, end: int) -> tuple[Array, ...]:
        stop, speakers = min(end, spells.steps), started[spells.start[started] < end]
        offsets = tells.offsets[speakers].astype(np.int64)
        degrees = tells.offsets[speakers + 1] - offsets
        links = np.repeat(offsets + degrees - degrees.cumsum(), degrees) + np.arange(degrees.sum())
        speaker, listener = np.repeat(speakers, degrees), tells.targets[links]
        first, own = np.repeat(spells.start[speakers], degrees), spells.start[listener]
        same_step = listener[(first == own) & (max(begin, 1) <= own)]
        np.maximum(first, begin, out=first)
        kept = np.flatnonzero((first < own) & (first < stop))
        weight = np.broadcast_to(tells.weights, len(tells.targets) - LOOKAHEAD)[links[kept]]
        last = np.minimum(own[kept], stop).astype(np.int32)
        return (
            speaker[kept],
            listener[kept],
            weight,
            first[kept],
            last,
            own[kept] == last,
            same_step,
        )

    if network.window_count is None:
        parts = [during(network.whole.tells, 0, spells.steps + 1)]
    else:
        parts = [during(network.snapshot(t).tells, t, t + 1) for t in range(spells.steps)]
    *columns, same_step = (np.concatenate(each) for each in zip(*parts, strict=True))
    return Exposures._make([*columns, np.unique(same_step)])
