"""The model's rates. One declared here reaches the kernels, the command, records and sweeps.

The command reads this module before it knows that NumPy is there, so it imports no library.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from sirqs_gt.common.keywords import described
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.checks import is_property_map, number, one_or_each

if TYPE_CHECKING:
    from graph_tool import VertexPropertyMap
    from pandas import Series

    from sirqs_gt.common.arrays import Array

Rate: TypeAlias = "float | VertexPropertyMap | Array | Series | Mapping[Any, float]"


class Declared(NamedTuple):
    """What the manual, the plots and the checks need to know of a rate."""

    meaning: str
    symbol: str
    most: float


def _rate(default: float, symbol: str, meaning: str, *, most: float = 1.0) -> Any:
    return field(default=default, metadata={"declared": Declared(meaning, symbol, most)})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The rates of the SIRQS model. The defaults are the paper's setting for Caltech.

    Each rate but `w_p` is one number, or has one for each vertex: as a property map, an array, or
    a Series or dict by label. A list for `w_p` is dealt out to the supervisors in turn.

    >>> Parameters(beta=0.4).replace(mu=0.1).mu
    0.1

    Attributes:
    """

    beta: Rate = _rate(0.2, r"$\beta$", "chance that a spreader convinces an ignorant neighbour")
    theta: Rate = _rate(1 / 3, r"$\theta$", "factor on beta for a vigilant vertex")
    mu: Rate = _rate(0.08, r"$\mu$", "chance of I to R without supervision")
    gamma1: Rate = _rate(0.03, r"$\gamma_1$", "chance of Q to S")
    gamma2: Rate = _rate(0.18, r"$\gamma_2$", "chance of R to Q")
    xi: Rate = _rate(0.6, r"$\xi$", "strength of confrontation", most=math.inf)
    w_p: float | Sequence[float] = _rate(0.85, r"$w_p$", "supervisors' preference for spreaders")
    background: Rate = _rate(0.0, "Background", "chance of hearing the rumor from outside")
    fading: float = _rate(
        0.0, "Fading", "power of the rumor's age by which beta and background fade", most=math.inf
    )
    fading_time: float = _rate(
        1.0, "Fading time", "age, in steps, from which the fading is felt", most=math.inf
    )

    def __post_init__(self) -> None:
        for name in VERTEX_RATES:
            value = getattr(self, name)
            if _is_by_vertex(value):
                _check_each(name, value)
            else:
                object.__setattr__(self, name, number(name, value, most=RATES[name].most))
        for name in _FADING_RATES:
            value = getattr(self, name)
            if _is_by_vertex(value):
                raise SettingError(f"{name} must be one number: a rumor has one age for everybody.")
            object.__setattr__(self, name, number(name, value, most=math.inf))
        if self.fading_time == 0:
            raise SettingError("fading_time must be above 0, as the rumor's age is divided by it.")
        preferences = one_or_each("w_p", self.w_p, number)
        object.__setattr__(self, "w_p", preferences if len(preferences) > 1 else preferences[0])

    def replace(self, **changes: Any) -> Parameters:
        """Return a copy with some rates changed."""
        for name in changes:
            if name not in RATES:
                raise SettingError(f"There is no rate {name!r}.{suggest(name, RATES)}")
        return replace(self, **changes)


RATES: dict[str, Declared] = {each.name: each.metadata["declared"] for each in fields(Parameters)}
_FADING_RATES = ("fading", "fading_time")
VERTEX_RATES = tuple(name for name in RATES if name not in ("w_p", *_FADING_RATES))
PAPER_RATES = ("beta", "theta", "mu", "gamma1", "gamma2", "xi", "w_p")
Parameters.__doc__ = described(Parameters.__doc__, {name: RATES[name].meaning for name in RATES})


def attention(age: Any, fading: Any, fading_time: Any) -> Any:
    """Return the factor on beta and background in the step that starts at this age."""
    return (1 + age / fading_time) ** -fading


def _is_by_vertex(rate: object) -> bool:
    return is_property_map(rate) or isinstance(rate, Mapping) or getattr(rate, "ndim", 0) > 0


def _check_each(name: str, rate: Any) -> None:
    """Check the form. Which vertices count is known only with the graph."""
    if is_property_map(rate):
        if rate.key_type() != "v" or rate.a is None:
            raise SettingError(f"{name} must be a number or a vertex property map of numbers.")
    elif not isinstance(rate, Mapping) and (rate.ndim != 1 or rate.dtype.kind not in "fiubO"):
        raise SettingError(f"{name} must be a number, or a flat array with one for each vertex.")


def unequal_rates(rates: Parameters) -> list[str]:
    """Return the names of the vertex rates that are given vertex by vertex."""
    return [name for name in VERTEX_RATES if not isinstance(getattr(rates, name), float)]


def rates_in_use(rates: Parameters) -> dict[str, Any]:
    """Return the paper's rates, and the others where they are set.

    Records and seeds hold just these, so a new rate changes neither for those who do not use it.
    """
    return {
        name: rate
        for name, rate in vars(rates).items()
        if name in PAPER_RATES or not isinstance(rate, float) or rate != getattr(Parameters, name)
    }
