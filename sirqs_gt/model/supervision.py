"""The supervisors, and rho: the chance that a vertex is supervised in this step."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.compiled import inline


class Squad(NamedTuple):
    """The supervisors of all replicates."""

    on_duty: Array  # The numbers of those who have started.
    w_p: Array
    success: Array
    position: Array  # By replicate and supervisor.
    visited: Array  # By replicate and vertex: whether any has stood there.
    coverage: Array  # By replicate: on how many vertices,
    hits: Array  # and how many of this step's moves landed on a spreader.


class Watch(NamedTuple):
    """rho by replicate and vertex. It is 0 unless `watched`, which spares clearing it each step."""

    watched: Array
    rho_s: Array
    rho_i: Array


def new_watch(shape: tuple[int, int]) -> Watch:
    """Return rho = 0 everywhere."""
    return Watch(np.zeros(shape, np.uint8), np.zeros(shape), np.zeros(shape))


@inline
def either(first: float, second: float) -> float:
    """Return 1 - (1 - first)(1 - second), in a form that keeps the digits of tiny chances."""
    return first * (1.0 - second) + second


@inline
def rho_of(watch: Watch, r: int, i: Any) -> tuple[float, float]:
    """Return rhoS and rhoI of a vertex."""
    return (watch.rho_s[r, i], watch.rho_i[r, i]) if watch.watched[r, i] else (0.0, 0.0)


@inline
def supervise(watch: Watch, r: int, i: Any, if_ignorant: float, if_spreader: float) -> None:
    """Add one supervisor's factor to rho = 1 - Π_k (1 - f_k)."""
    rho_s, rho_i = rho_of(watch, r, i)
    watch.rho_s[r, i] = either(rho_s, if_ignorant)
    watch.rho_i[r, i] = either(rho_i, if_spreader)
    watch.watched[r, i] = 1


@inline
def stand_on(squad: Squad, r: int, k: int, vertex: Any) -> None:
    """Put supervisor k on a vertex."""
    squad.position[r, k] = vertex
    squad.coverage[r] += 1 - squad.visited[r, vertex]
    squad.visited[r, vertex] = 1
