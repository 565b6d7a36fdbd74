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
    # Where rho is conditioned on a vertex's state, it has a line for I, one for each state that
    # supervisors seek, and one for the rest. Elsewhere one line serves all states.
    chance: Array


def new_rho(shape: tuple[int, int], lines: int) -> Rho:
    """Return rho = 0 everywhere."""
    return Rho(np.zeros(shape, np.uint8), np.zeros((*shape, lines)))


@inline
def rho_of(rho: Rho, r: int, i: Any, line: Any) -> float:
    """Return a line of a vertex's rho."""
    own = np.uint64(line if rho.chance.shape[2] > 1 else 0)
    return rho.chance[r, i, own] if rho.is_set[r, i] else 0.0


@inline
def supervise(rho: Rho, r: int, i: Any, visit: float, success: float) -> None:
    """Count a supervisor with this chance to visit vertex i, where rho has one line."""
    rho.chance[r, i, 0] = supervised(rho_of(rho, r, i, 0), visit, success)
    rho.is_set[r, i] = 1
