"""The supervisors: where they stand, and where they have been."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.runtime.intrinsics import opaque

NOBODY = -1


class Supervisors(NamedTuple):
    """The supervisors of all replicates."""

    on_duty: Array  # The numbers of those who have started.
    w_p: Array
    success: Array
    position: Array  # By replicate and supervisor.
    visited: Array  # By replicate and vertex: whether any has stood there.
    coverage: Array  # By replicate: on how many vertices,
    hits: Array  # and how many of this step's moves landed on a spreader.

    def only(self, rows: Array | slice) -> Supervisors:
        """Return the supervisors of some replicates."""
        by_replicate = ("position", "visited", "coverage", "hits")
        return self._replace(**{name: getattr(self, name)[rows] for name in by_replicate})


@inline
def stand_on(supervisors: Supervisors, r: int, k: int, vertex: Any) -> None:
    """Put supervisor k on a vertex."""
    supervisors.position[r, k] = vertex
    supervisors.coverage[r] += 1 - supervisors.visited[r, vertex]
    supervisors.visited[r, vertex] = 1


class Queues(NamedTuple):
    """Room to group one replicate's supervisors by vertex. They gather on hubs, and share work."""

    occupied: Array  # The vertices on which any stand.
    first: Array  # By vertex: a supervisor who stands there, or NOBODY.
    following: Array  # By supervisor: the next on the same vertex, or NOBODY,
    destination: Array  # and where it has chosen to go.


def new_queues(vertices: int, supervisors: int) -> Queues:
    """Return empty queues."""
    occupied, destination = np.empty((2, supervisors), np.uint32)
    first, following = np.full(vertices, NOBODY, np.int32), np.empty(supervisors, np.int32)
    return Queues(occupied, first, following, destination)


@inline
def queue_up(on_duty: Array, positions: Array, queues: Queues) -> Any:
    """Queue the supervisors on duty, and count their vertices. Empty each queue afterwards."""
    count = np.uint64(0)
    for place in range(len(on_duty)):
        k = np.uint32(opaque(on_duty[place]))
        queues.occupied[count] = here = positions[k]
        count += np.uint64(queues.first[here] == NOBODY)
        queues.following[k], queues.first[here] = queues.first[here], k
    return count
