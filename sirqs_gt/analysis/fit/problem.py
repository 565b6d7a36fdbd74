"""What is to be fitted, and the random numbers of each part of the work."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.exposures import Exposures, find_exposures
from sirqs_gt.analysis.fit.observations import Cascade, Curve, Spells
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.setup.vertices import Vertices

EXACT, HIDDEN_ENDS, CURVE = "exact", "hidden ends", "curve"
# The purposes of random numbers. None shares those of a `simulate` with the same seed.
SEARCH, CHECK, BACKGROUND_ALONE, LAST_STATE, FORECAST, RESAMPLING = range(6)


@dataclass(frozen=True)
class Effort:
    """How much a fit and its check may run, and where."""

    seed: int
    replicates: int
    budget: int | None = None
    threads: int | None = None
    scheduler: Any = None
    progress: bool | None = None


@dataclass(frozen=True)
class Problem:
    """A network, its settings, the observations, and the rates that are free."""

    vertices: Vertices
    network: Network
    settings: Settings
    observed: Spells | Curve
    free: tuple[str, ...]
    is_one_of_many: bool = False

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

    @cached_property
    def later_starts(self) -> int:
        """How many people start after step 0, where the observations are times."""
        return int(
            np.count_nonzero((self.spells.start > 0) & (self.spells.start <= self.spells.steps))
        )

    def of_cascade(self, cascade: Cascade) -> Problem:
        """Return the problem of a cascade. Times for each person also say who spreads first."""
        seen, settings = cascade.observed(self.network.vertices), self.settings
        if isinstance(seen, Spells):
            first = tuple(np.flatnonzero(seen.start == 0).tolist())
            settings = replace(settings, spreaders=Selection(len(first), positions=first))
            if seen.end is None and "mu" not in self.free and np.all(settings.rates.mu == 1):
                seen = seen.lasting_one_step()
        elif seen.name == "new_spreaders" and seen.counts[0] == 0 < settings.spreaders.count:
            seen.counts[0] = np.nan  # The first spreaders did not count as new.
        return replace(self, settings=settings, observed=seen)

    def can_be(self, rate: str) -> bool:
        """Tell whether a rate is free, or may be above 0 for someone at some time."""
        given = (getattr(rates, rate) for rates in self.settings.rates_over_time())
        return (
            rate in self.free or bool(self.settings.observer) or any(np.any(each) for each in given)
        )

    def at(self, rates: Mapping[str, Any]) -> Problem:
        """Return the same problem at other rates. Exposures that were found are kept."""
        other = copy(self)
        vars(other)["settings"] = self.settings_at(rates)
        return other

    def settings_at(self, rates: Mapping[str, Any]) -> Settings:
        """Return the settings with some rates changed."""
        return replace(self.settings, rates=self.settings.rates.replace(**rates))


def seed_for(seed: int, purpose: int) -> int:
    """Return the seed of one part of the work."""
    return int(np.random.SeedSequence([seed, purpose, 1]).generate_state(1, np.uint64)[0])


def generator(seed: int, purpose: int) -> np.random.Generator:
    """Return a generator. Only its `random` is used, which is the same in every NumPy."""
    return np.random.default_rng(seed_for(seed, purpose))
