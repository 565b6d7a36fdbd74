"""The four states, as probabilities or as drawn outcomes, and one way to read both."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import by_type, inline, is_array
from sirqs_gt.model.setup.links import Links

# Ignorant, spreader, stifler, vigilant. The first three codes are those of graph-tool's SIRSState.
IGNORANT, SPREADER, STIFLER, VIGILANT = range(4)
STATES = ("S", "I", "R", "Q")
_CERTAIN = np.eye(len(STATES))


class Probabilities(NamedTuple):
    """For each replicate and vertex, the chance of each state."""

    ignorant: Array
    spreader: Array
    stifler: Array
    vigilant: Array


class Outcomes(NamedTuple):
    """For each replicate and vertex, its state and how many spreaders it hears."""

    state: Array
    heard: Array  # Updated only where a state changes, which spares a pass over all links.


People = Probabilities | Outcomes


@by_type
def chances(people: Any, r: Any, i: Any) -> Callable[..., Any]:
    """pS, pI, pR and pQ of a vertex."""
    if people.instance_class is Probabilities:
        return lambda people, r, i: (
            people.ignorant[r, i],
            people.spreader[r, i],
            people.stifler[r, i],
            people.vigilant[r, i],
        )
    return lambda people, r, i: certainty(people.state[r, i])


@inline
def certainty(state: int) -> tuple[float, float, float, float]:
    """Return pS, pI, pR and pQ of a vertex known to be in this state."""
    # Looked up, as comparisons would compile to branches that random states make unpredictable.
    row = _CERTAIN[np.uint8(state)]
    return row[IGNORANT], row[SPREADER], row[STIFLER], row[VIGILANT]


def countable(people: Any, links: Any) -> bool:
    """Tell from their types whether sums over links are mere counts: drawn states, no weights."""
    return people.instance_class is Outcomes and not is_array(links[Links._fields.index("weights")])
