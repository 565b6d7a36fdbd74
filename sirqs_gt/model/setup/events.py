"""Interventions at a step: new rates, or people put into a state.

The command reads this module before it knows that NumPy is there, so it imports no library.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.checks import is_list, is_property_map, whole_number
from sirqs_gt.model.setup.parameters import RATES, Model, Parameters, rates_of

# A count, a share (0.02 or "2%"), or the vertices themselves.
Who: TypeAlias = int | float | str | Iterable[Any]
PLACEMENTS = ("random", "degree")
# One of those words, or a ranking: a number for each vertex, in any form that a rate can have.
Placement: TypeAlias = Any


def is_ranking(placement: object) -> bool:
    """Tell a placement that has a value for each vertex from one that is a word."""
    return is_property_map(placement) or isinstance(placement, Mapping) or is_list(placement)


def check_placement(name: str, placement: object, words: Collection[str]) -> None:
    """Refuse what is neither a ranking nor one of the words. A ranking is checked with a graph."""
    if not is_ranking(placement) and not (isinstance(placement, str) and placement in words):
        shown = repr(placement) if isinstance(placement, str) else f"a {type(placement).__name__}"
        near = suggest(placement, words) if isinstance(placement, str) else ""
        raise SettingError(
            f"{name} must be one of {', '.join(words)}, or a number for each vertex, such as a "
            f"property map or an influence's `reached`, not {shown}.{near}"
        )


@dataclass(frozen=True, init=False, repr=False)
class SetRates:
    """An event that changes some rates during a run.

    Parameters
    ----------
    step : int
        The new rates take over after the densities of this step are recorded.
    **rates
        Any rates of `Parameters`, and a model's own, in the same forms.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> silence = sq.SetRates(step=0, beta=0, mu=1)
    >>> result = sq.simulate(sq.load_network("karate"), events=[silence], steps=1)
    >>> float(result.outcomes["final_I"][0])
    0.0
    """

    step: int
    rates: Mapping[str, Any]

    def __init__(self, step: int, **rates: Any) -> None:
        if not rates:
            raise SettingError("SetRates needs a rate to set, as SetRates(step=10, beta=0.05).")
        # Other names are checked with the run's model, to which they may belong.
        common = {name: rate for name, rate in rates.items() if name in RATES}
        checked = Parameters(**common)
        rates.update({name: getattr(checked, name) for name in common})
        object.__setattr__(self, "step", whole_number("An event's step", step))
        object.__setattr__(self, "rates", rates)

    def __repr__(self) -> str:
        rates = "".join(f", {name}={rate!r}" for name, rate in self.rates.items())
        return f"SetRates(step={self.step}{rates})"


@dataclass(frozen=True)
class SetState:
    """An event that puts some people into a state during a run.

    Parameters
    ----------
    step : int
        The event acts after the densities of this step are recorded.
    state : str
        A state of the model, such as "Q". People enter it whatever state they were in.
    who : int, float, str or list
        A count, a share (0.1 or "10%"), or a list of labels, indices or vertices.
    placement : str or ranking, optional
        How a count or a share is chosen: "random" draws anew for each replicate, "degree" takes the
        hubs, and a number for each vertex takes the largest first.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> warning = sq.SetState(step=5, state="Q", who="10%", placement="degree")
    >>> result = sq.simulate(sq.load_network("karate"), events=[warning], steps=8)
    """

    step: int
    state: str
    who: Who
    placement: Placement = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "step", whole_number("An event's step", self.step))
        if self.placement is not None:
            check_placement("An event's placement", self.placement, PLACEMENTS)
        if isinstance(self.who, Iterator):  # It must serve more than one run.
            object.__setattr__(self, "who", list(self.who))


Event: TypeAlias = SetRates | SetState
_STATE_KEYS = ("state", "who", "placement")


def event_from(keys: Mapping[str, Any], model: Model) -> Event:
    """Return the event that a table of its arguments describes, as files and commands hold it."""
    known = ("step", *_STATE_KEYS, *rates_of(model))
    for key in keys:
        if key not in known:
            raise SettingError(f"An event has no key {key!r}.{suggest(key, known)}")
    sets_state = bool(keys.keys() & _STATE_KEYS)
    if sets_state and keys.keys() & rates_of(model):
        raise SettingError("An event sets a state or rates, not both. Give two events.")
    for key in ("step", "state", "who") if sets_state else ("step",):
        if key not in keys:
            raise SettingError(f"The event with {', '.join(keys) or 'no keys'} needs a {key!r}.")
    return SetState(**keys) if sets_state else SetRates(**keys)


def as_list(events: Any) -> list[Any]:
    """Return no event, one or several as a list."""
    several = isinstance(events, Iterable) and not isinstance(events, str | Mapping)
    return [] if events is None else list(events) if several else [events]
