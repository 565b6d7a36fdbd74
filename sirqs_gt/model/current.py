"""What the kernels of a step read."""

from __future__ import annotations

from typing import Any, NamedTuple

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.links import Links
from sirqs_gt.model.setup.rates import Rates


class CurrentStep(NamedTuple):
    """The network, the people and the rates, as the step from `time` to `time + 1` finds them."""

    hears: Links
    tells: Links
    beat: Links
    people: Any  # Probabilities or Outcomes.
    c: Array  # By replicate and vertex.
    rates: Rates
    keys: Array  # Each replicate's source of random numbers.
    time: int
