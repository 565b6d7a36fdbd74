"""The model's rates."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.checks import is_property_map, number, one_or_each, range_in_words

if TYPE_CHECKING:
    from graph_tool import VertexPropertyMap

    from sirqs_gt.model.setup.vertices import Vertices

Rate: TypeAlias = "float | VertexPropertyMap | Array"


class Rates(NamedTuple):
    """The vertex rates for kernels: all numbers, or all arrays. Read them with `at`."""

    beta: Any
    theta: Any
    mu: Any
    gamma1: Any
    gamma2: Any
    xi: Any


VERTEX_RATES = Rates._fields
RATE_NAMES = (*VERTEX_RATES, "w_p")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The rates of the SIRQS model. The defaults are the paper's setting for Caltech.

    Each rate but `w_p` is one number, or a vertex property map (or array) with one for each vertex.

    Attributes:
        beta: chance that one spreader convinces an ignorant neighbour in a step.
        theta: factor on `beta` for a vigilant vertex.
        mu: chance of I → R without supervision.
        gamma1: chance of Q → S.
        gamma2: chance of R → Q.
        xi: strength of confrontation, 0 or more.
        w_p: supervisors' preference for spreaders over ignorants. A list is dealt out to the
            supervisors in turn.

    >>> Parameters(beta=0.4).replace(mu=0.1).mu
    0.1
    """

    beta: Rate = 0.2
    theta: Rate = 1 / 3
    mu: Rate = 0.08
    gamma1: Rate = 0.03
    gamma2: Rate = 0.18
    xi: Rate = 0.6
    w_p: float | Sequence[float] = 0.85

    def __post_init__(self) -> None:
        for name in VERTEX_RATES:
            value = getattr(self, name)
            if is_property_map(value) or isinstance(value, np.ndarray):
                _check_each(name, value)
            else:
                object.__setattr__(self, name, number(name, value, most=_largest(name)))
        preferences = one_or_each("w_p", self.w_p, number)
        object.__setattr__(self, "w_p", preferences if len(preferences) > 1 else preferences[0])

    def replace(self, **changes: Any) -> Parameters:
        """Return a copy with some rates changed."""
        for name in changes:
            if name not in RATE_NAMES:
                raise SettingError(f"There is no rate {name!r}.{suggest(name, RATE_NAMES)}")
        return replace(self, **changes)


def _largest(name: str) -> float:
    return math.inf if name == "xi" else 1.0


def _check_each(name: str, rate: Any) -> None:
    if is_property_map(rate):
        if rate.key_type() != "v" or rate.a is None:
            raise SettingError(f"{name} must be a number or a vertex property map of numbers.")
        return  # Which vertices count is known only with the graph, and a view may hide some.
    if rate.ndim != 1 or rate.dtype.kind not in "fiub":
        raise SettingError(f"{name} must be a number, or a flat array with one for each vertex.")


def unequal_rates(rates: Parameters) -> list[str]:
    """Return the names of the vertex rates that are given vertex by vertex."""
    return [name for name in VERTEX_RATES if not isinstance(getattr(rates, name), float)]


def detach(rates: Parameters, vertices: Vertices) -> Parameters:
    """Return the rates with each property map checked and copied into an array."""
    arrays = {}
    for name in unequal_rates(rates):
        values = vertices.values_of(name, getattr(rates, name))
        wrong = np.flatnonzero(~(np.isfinite(values) & (values >= 0) & (values <= _largest(name))))
        if len(wrong):
            raise SettingError(
                f"{name} must be {range_in_words(_largest(name))}, but it is "
                f"{values[wrong[0]]} at vertex {vertices.label(wrong[0])!r}."
            )
        arrays[name] = values
    return rates.replace(**arrays)


def for_kernels(rates: Parameters, vertices: int) -> Rates:
    """Bundle detached rates in one of just two shapes, so that few kernels need compiling."""
    values = [getattr(rates, name) for name in VERTEX_RATES]
    if unequal_rates(rates):
        values = [np.full(vertices, each) if isinstance(each, float) else each for each in values]
    return Rates(*values)
