"""The supervisors, and rho: the chance that a vertex is supervised in this step."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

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


class Rho(NamedTuple):
    """rho by replicate and vertex. It is 0 unless `supervised`, which spares clearing it each step."""

    supervised: Array
    rho_s: Array
    rho_i: Array


def new_rho(shape: tuple[int, int]) -> Rho:
    """Return rho = 0 everywhere."""
    return Rho(np.zeros(shape, np.uint8), np.zeros(shape), np.zeros(shape))


@inline
def at_least_one(first: float, second: float) -> float:
    """Return 1 - (1 - first)(1 - second), in a form that keeps the digits of tiny chances."""
    return first * (1.0 - second) + second


@inline
def rho_of(rho: Rho, r: int, i: Any) -> tuple[float, float]:
    """Return rhoS and rhoI of a vertex."""
    return (rho.rho_s[r, i], rho.rho_i[r, i]) if rho.supervised[r, i] else (0.0, 0.0)


@inline
def supervise(rho: Rho, r: int, i: Any, if_ignorant: float, if_spreader: float) -> None:
    """Add one supervisor's factor to rho = 1 - Π_k (1 - f_k)."""
    rho_s, rho_i = rho_of(rho, r, i)
    rho.rho_s[r, i] = at_least_one(rho_s, if_ignorant)
    rho.rho_i[r, i] = at_least_one(rho_i, if_spreader)
    rho.supervised[r, i] = 1


@inline
def stand_on(supervisors: Supervisors, r: int, k: int, vertex: Any) -> None:
    """Put supervisor k on a vertex."""
    supervisors.position[r, k] = vertex
    supervisors.coverage[r] += 1 - supervisors.visited[r, vertex]
    supervisors.visited[r, vertex] = 1
