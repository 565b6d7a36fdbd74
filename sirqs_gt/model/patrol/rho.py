"""rho: the chance that a vertex is supervised in this step."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.equations import supervised
from sirqs_gt.model.runtime.compiling import inline


class Rho(NamedTuple):
    """By replicate and vertex. It is 0 unless `is_set`, which spares clearing it at each step."""

    is_set: Array
    rho_s: Array
    rho_i: Array


def new_rho(shape: tuple[int, int]) -> Rho:
    """Return rho = 0 everywhere."""
    return Rho(np.zeros(shape, np.uint8), np.zeros(shape), np.zeros(shape))


@inline
def rho_of(rho: Rho, r: int, i: Any) -> tuple[float, float]:
    """Return rhoS and rhoI of a vertex."""
    return (rho.rho_s[r, i], rho.rho_i[r, i]) if rho.is_set[r, i] else (0.0, 0.0)


@inline
def supervise(rho: Rho, r: int, i: Any, visit: tuple[float, float], success: float) -> None:
    """Count a supervisor with these chances to visit vertex i: if ignorant, and if a spreader."""
    rho_s, rho_i = rho_of(rho, r, i)
    rho.rho_s[r, i] = supervised(rho_s, visit[0], success)
    rho.rho_i[r, i] = supervised(rho_i, visit[1], success)
    rho.is_set[r, i] = 1
