"""95% intervals for the mean difference between paired runs.

Student's interval knows only the differences that it has seen. Where a rumor takes off in one run
of a pair and dies in the other, the mean rests on a few large ones, which a sample can easily lack.
Such an interval allows for two more pairs, which differ by the whole range, one in each direction.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.common.arrays import Array

FEWEST_PAIRS = 20  # If fewer pairs than this differ, not even a widened interval can be trusted.
_MOST_KURTOSIS = 6  # This is twice the kurtosis of a normal distribution.
_NARROW_ESCAPE = 3  # So few spreaders may die out too rarely for any of the runs to show it.


def paired_means(
    first: Array, own: Array, *, two_kinds: bool, least_range: Array | float = 0
) -> Array:
    """Return the mean of own - first over the first axis, and the two ends of its interval.

    `two_kinds` says that some runs die out and others take off. `least_range` is how far apart runs
    can be, where those at hand do not show it.
    """
    gaps, count = own - first, len(own)
    mean = gaps.mean(axis=0)
    squares = (gaps - mean) ** 2
    total = squares.sum(axis=0)
    heavy_tailed = count * (squares**2).sum(axis=0) > _MOST_KURTOSIS * total**2
    two_more = 2 * np.maximum(np.ptp(np.concatenate([first, own]), axis=0), least_range) ** 2
    # Where large differences are common, the sample has its share of them already.
    lacks_large_ones = two_kinds & (total < two_more)
    rests_on_few = lacks_large_ones | heavy_tailed | (differing_pairs(first, own) < count / 2)
    total = total + rests_on_few * two_more
    margin = t_margin(np.sqrt(total / (count - 1) / count), count, 0.95)
    return np.array([mean, mean - margin, mean + margin])


def paired_shares(first: Array, own: Array) -> Array:
    """Return the difference of two shares of the same runs, and Bonett and Price's interval."""
    count = len(own) + 2
    gained, lost = (((a > b).sum(axis=0) + 1) / count for a, b in ((own, first), (first, own)))
    centre = gained - lost
    margin = special.ndtri(0.975) * np.sqrt((gained + lost - centre**2) / count)
    return np.array([(own - first).mean(axis=0), centre - margin, centre + margin])


def differing_pairs(first: Array, own: Array) -> Array:
    """Count the pairs whose runs differ, over the first axis."""
    return np.asarray((own != first).sum(axis=0))


def could_have_died(spreaders: Array) -> bool:
    """Tell from the counts by run and step whether a rumor that took off was once very small."""
    growing = np.arange(spreaders.shape[1]) <= spreaders.argmax(axis=1)[:, np.newaxis]
    return bool((growing & (spreaders > 0) & (spreaders <= _NARROW_ESCAPE)).any())
