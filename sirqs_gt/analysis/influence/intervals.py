"""95% intervals for a mean outbreak size, which allow for a large outbreak that no run has shown.

Most runs from most vertices reach nobody, and a few reach thousands. Student's interval misses the
mean whenever the runs lack those few. Here the high end counts one more run that is as large as an
outbreak can be, and the low end one more that reaches nobody.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from sirqs_gt.analysis.statistics import gaffke_bound
from sirqs_gt.common.arrays import Array

_TAIL = 0.025


def size_intervals(total: Array, squares: Array, count: int, largest: Array) -> tuple[Array, Array]:
    """Return the two ends, from the sums over `count` runs whose sizes are from 1 to `largest`."""
    # Quantiles are slow, and on a large graph most vertices have the same sums as others.
    codes = pd.factorize(pd.factorize(total + 1j * squares)[0] + 1j * largest)[0]
    one_of_each = np.empty(codes.max(initial=-1) + 1, np.int64)
    one_of_each[codes] = np.arange(len(codes))
    total, squares, largest = total[one_of_each], squares[one_of_each], largest[one_of_each]

    span = np.maximum(largest - 1, 1)
    mean = (total / count - 1) / span
    deviations = np.maximum(squares - total**2 / count, 0) / span**2
    ends = []
    for unseen, quantile in ((0, _TAIL), (1, 1 - _TAIL)):
        end, varies = np.full(len(mean), float(unseen)), mean != unseen
        end[varies] = gaffke_bound(mean[varies], deviations[varies], count, unseen, quantile)
        ends.append((1 + (largest - 1) * end)[codes])
    return ends[0], ends[1]
