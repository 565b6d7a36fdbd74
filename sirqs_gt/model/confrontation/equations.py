"""Eqs. 1 to 3: how freely the rumor reaches a vertex, given where the supervisors are."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.model.runtime.compiling import inline


@inline
def mean_distance(total: Any, reach: Any) -> Any:
    """Eq. 1: d_i = Σ_n d(i, r_n) / N_r, over the supervisors in reach. With none it is infinite."""
    return (total + (reach == 0)) / reach


@inline
def logistic(distance: Any) -> Any:
    """Eq. 2 without its factor xi: 1 / (1 + exp(-d_i)). Few d_i occur, so it can be tabulated."""
    return 1.0 / (1.0 + np.exp(-distance))


@inline
def confrontation(xi: Any, logistic_of_distance: Any) -> Any:
    """Eqs. 2 and 3: c_i = min(1, xi / (1 + exp(-d_i)))."""
    return np.minimum(1.0, xi * logistic_of_distance)
