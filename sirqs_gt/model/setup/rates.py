"""Rates that are given by vertex, checked and copied out of the user's graph."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import range_in_words
from sirqs_gt.model.setup.parameters import Model, Parameters, rates_of, unequal_rates

if TYPE_CHECKING:
    from sirqs_gt.model.setup.vertices import Vertices


def detach(rates: Parameters, vertices: Vertices) -> Parameters:
    """Return the rates with those given by vertex checked and copied into arrays."""
    arrays = {}
    for name in unequal_rates(rates):
        values = vertices.numbers(name, getattr(rates, name))
        most = rates_of(rates.model)[name].most
        wrong = np.flatnonzero(~(np.isfinite(values) & (values >= 0) & (values <= most)))
        if len(wrong):
            found = "has no value" if np.isnan(values[wrong[0]]) else f"is {values[wrong[0]]}"
            raise SettingError(
                f"{name} must be {range_in_words(most)}, but it {found} at vertex "
                f"{vertices.label(wrong[0])!r}."
            )
        arrays[name] = values
    return rates.replace(**arrays)


def detach_some(rates: Mapping[str, Any], model: Model, vertices: Vertices) -> dict[str, Any]:
    """Return some rates checked, and as arrays where they are given by vertex."""
    detached = detach(model.parameters(**rates), vertices)
    return {name: getattr(detached, name) for name in rates}


def has_background(rates: Parameters) -> bool:
    """Tell whether, with these detached rates, anyone can hear the rumor from outside."""
    return bool(np.asarray(rates.background).any())
