"""What the kernels of a step read: the people's states, as probabilities or as drawn outcomes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import by_type, is_array
from sirqs_gt.model.setup.links import Links
from sirqs_gt.model.setup.table import MOST_STATES
from sirqs_gt.model.spreading.law import Law

# Looked up by two codes' differing bits, as a comparison would compile to an unpredictable branch.
_CERTAIN = np.eye(MOST_STATES)[0]

Probabilities = tuple[Array, ...]  # For each state, its chance by replicate and vertex.


class Outcomes(NamedTuple):
    """For each replicate and vertex, its state and how many neighbours can change it."""

    state: Array
    # A line for the spreaders, and one for each other state that rows are by. If there are several,
    # a last line has their sum. It changes only with a state, which spares a pass over all links.
    heard: Array


People = Probabilities | Outcomes


class CurrentStep(NamedTuple):
    """The network, the people and the law, as the step from `time` to `time + 1` finds them."""

    hears: Links
    tells: Links
    beat: Links
    people: Any  # Probabilities or Outcomes.
    c: Array  # By replicate and vertex.
    law: Law
    keys: Array  # Each replicate's source of random numbers.
    time: int


def are_drawn(people: Any) -> bool:
    """Tell from their type whether people have drawn states."""
    return getattr(people, "instance_class", None) is Outcomes


def is_weighted(links: Any) -> bool:
    """Tell from their type whether links have weights."""
    return is_array(links[Links._fields.index("weights")])


def countable(people: Any, links: Any) -> bool:
    """Tell from their types whether sums over links are mere counts: drawn states, no weights."""
    return are_drawn(people) and not is_weighted(links)


@by_type
def chance_of(people: Any, state: Any, r: Any, i: Any) -> Callable[..., float]:
    """Return the chance that a vertex is in this state."""
    if are_drawn(people):
        return lambda people, state, r, i: _CERTAIN[np.uint8(people.state[r, i] ^ state)]
    return lambda people, state, r, i: people[state][r, i]
