"""`Parameters` as the kernels take them."""

from __future__ import annotations

from collections import namedtuple
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import range_in_words
from sirqs_gt.model.setup.parameters import RATES, VERTEX_RATES, Parameters, unequal_rates

if TYPE_CHECKING:
    from sirqs_gt.model.setup.vertices import Vertices

    Rates: TypeAlias = Any
else:
    Rates = namedtuple("Rates", VERTEX_RATES)  # All numbers, or all arrays. Read them with `at`.


def detach(rates: Parameters, vertices: Vertices) -> Parameters:
    """Return the rates with those given by vertex checked and copied into arrays."""
    arrays = {}
    for name in unequal_rates(rates):
        values, most = vertices.numbers(name, getattr(rates, name)), RATES[name].most
        wrong = np.flatnonzero(~(np.isfinite(values) & (values >= 0) & (values <= most)))
        if len(wrong):
            found = "has no value" if np.isnan(values[wrong[0]]) else f"is {values[wrong[0]]}"
            raise SettingError(
                f"{name} must be {range_in_words(most)}, but it {found} at vertex "
                f"{vertices.label(wrong[0])!r}."
            )
        arrays[name] = values
    return rates.replace(**arrays)


def for_kernels(rates: Parameters, vertices: int) -> Rates:
    """Bundle detached rates in one of just two shapes, so that few kernels need compiling."""
    values = [getattr(rates, name) for name in VERTEX_RATES]
    if unequal_rates(rates):
        values = [np.full(vertices, each) if isinstance(each, float) else each for each in values]
    return Rates(*values)


def has_background(rates: Parameters) -> bool:
    """Tell whether, with these detached rates, anyone can hear the rumor from outside."""
    return bool(np.asarray(rates.background).any())
