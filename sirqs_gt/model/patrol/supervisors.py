"""The supervisors: where they stand, and where they have been."""

from __future__ import annotations

from typing import Any, NamedTuple

from sirqs_gt.arrays import Array
from sirqs_gt.model.runtime.compiling import inline


class Supervisors(NamedTuple):
    """The supervisors of all replicates."""

    on_duty: Array  # The numbers of those who have started.
    w_p: Array
    success: Array
    position: Array  # By replicate and supervisor.
    visited: Array  # By replicate and vertex: whether any has stood there.
    coverage: Array  # By replicate: on how many vertices,
    hits: Array  # and how many of this step's moves landed on a spreader.


@inline
def stand_on(supervisors: Supervisors, r: int, k: int, vertex: Any) -> None:
    """Put supervisor k on a vertex."""
    supervisors.position[r, k] = vertex
    supervisors.coverage[r] += 1 - supervisors.visited[r, vertex]
    supervisors.visited[r, vertex] = 1
