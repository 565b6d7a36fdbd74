"""What is to be fitted, and the scale on which rates are searched."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.exposures import Exposures, find_exposures
from sirqs_gt.analysis.fit.observations import Curve, Spells
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.vertices import Vertices

EXACT, HIDDEN_ENDS, CURVE = "exact", "hidden ends", "curve"
# What random numbers are for. None shares those of a `simulate` with the same seed.
SEARCH, CHECK, BACKGROUND_ALONE, LAST_STATE, FORECAST = range(5)


@dataclass(frozen=True)
class Problem:
    """A network, its settings, the observations, and the rates that are free."""

    vertices: Vertices
    network: Network
    settings: Settings
    observed: Spells | Curve
    free: tuple[str, ...]

    @property
    def kind(self) -> str:
        """Which method the observations call for."""
        if isinstance(self.observed, Curve):
            return CURVE
        return HIDDEN_ENDS if self.observed.end is None and self.can_be("mu") else EXACT

    @property
    def spells(self) -> Spells:
        """The observations, where they are times for each person."""
        assert isinstance(self.observed, Spells)
        return self.observed

    @property
    def curve(self) -> Curve:
        """The observations, where they are a curve."""
        assert isinstance(self.observed, Curve)
        return self.observed

    @cached_property
    def exposures(self) -> Exposures:
        """All that times for each person need of the edges."""
        return find_exposures(self.network, self.spells)

    def can_be(self, rate: str) -> bool:
        """Tell whether a rate is free, or above 0 for someone at some time."""
        given = (getattr(rates, rate) for rates in self.settings.rates_over_time())
        return rate in self.free or any(np.any(each) for each in given)

    def at(self, rates: Mapping[str, Any]) -> Problem:
        """Return the same problem at other rates. Exposures that were found are kept."""
        other = copy(self)
        vars(other)["settings"] = self.settings_at(rates)
        return other

    def settings_at(self, rates: Mapping[str, Any]) -> Settings:
        """Return the settings with some rates changed."""
        return replace(self.settings, rates=self.settings.rates.replace(**rates))


def largest(rate: str) -> float:
    """Return the upper bound of a search. From an xi of 2 on, c is 1 at every distance."""
    return 2.0 if rate == "xi" else 1.0


@inline
def from_arcsine(position: Any) -> Any:
    """Return the chance at a position from 0 to 1 on the arcsine scale.

    On that scale a chance's standard error does not depend on its size, and Jeffreys' prior,
    Beta(1/2, 1/2), is flat. A position beyond either end is reflected.
    """
    return np.sin(position * (np.pi / 2)) ** 2


def to_arcsine(chance: Any) -> Any:
    """Undo `from_arcsine`."""
    return np.arcsin(np.sqrt(chance)) / (np.pi / 2)


def seed_for(seed: int, purpose: int) -> int:
    """Return the seed of one part of the work."""
    return int(np.random.SeedSequence([seed, purpose, 1]).generate_state(1, np.uint64)[0])


def generator(seed: int, purpose: int) -> np.random.Generator:
    """Return a generator. Only its `random` is used, which is the same in every NumPy."""
    return np.random.default_rng(seed_for(seed, purpose))


def as_rates(free: tuple[str, ...], positions: Array) -> Array:
    """Return the rates at positions on the arcsine scale, with a column for each free one."""
    return np.asarray(from_arcsine(positions) * [largest(name) for name in free])
