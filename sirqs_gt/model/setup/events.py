"""Interventions at a step: new rates, or people put into a state."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.checks import one_of, whole_number
from sirqs_gt.model.setup.options import Who
from sirqs_gt.model.setup.parameters import RATES, Parameters
from sirqs_gt.model.setup.rates import detach
from sirqs_gt.model.setup.start import PLACEMENTS, Selection, read_selection
from sirqs_gt.model.spreading.states import STATES

if TYPE_CHECKING:
    from sirqs_gt.model.setup.vertices import Vertices


@dataclass(frozen=True, init=False, repr=False)
class SetRates:
    """An event: after the densities of `step` are recorded, these rates replace the old ones.

    It takes any rates of `Parameters`, in the same forms.

    >>> SetRates(step=10, beta=0.05)
    SetRates(step=10, beta=0.05)
    """

    step: int
    rates: Mapping[str, Any]

    def __init__(self, step: int, **rates: Any) -> None:
        if not rates:
            raise SettingError("SetRates needs a rate to set, as SetRates(step=10, beta=0.05).")
        checked = Parameters().replace(**rates)
        object.__setattr__(self, "step", whole_number("An event's step", step))
        object.__setattr__(self, "rates", {name: getattr(checked, name) for name in rates})

    def __repr__(self) -> str:
        rates = "".join(f", {name}={rate!r}" for name, rate in self.rates.items())
        return f"SetRates(step={self.step}{rates})"


@dataclass(frozen=True)
class SetState:
    """An event: after the densities of `step` are recorded, some people are put into a state.

    Attributes:
        step: when.
        state: "S", "I", "R" or "Q", whatever state they were in.
        who: a count, a share (0.1 or "10%"), or a list of labels, indices or vertices.
        placement: for a count or a share, "random" (anew for each replicate) or "degree".

    >>> SetState(step=5, state="Q", who="10%", placement="degree").state
    'Q'
    """

    step: int
    state: str
    who: Who
    placement: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "step", whole_number("An event's step", self.step))
        one_of("An event's state", self.state, STATES)
        if self.placement is not None:
            one_of("An event's placement", self.placement, PLACEMENTS)
        if isinstance(self.who, Iterator):  # It must serve more than one run.
            object.__setattr__(self, "who", list(self.who))


Event: TypeAlias = SetRates | SetState
_STATE_KEYS = ("state", "who", "placement")


class StateEvent(NamedTuple):
    """A `SetState` with its people found in the network."""

    step: int
    state: int
    who: Selection


def event_from(keys: Mapping[str, Any]) -> Event:
    """Return the event that a table of its arguments describes, as files and commands hold it."""
    known = ("step", *_STATE_KEYS, *RATES)
    for key in keys:
        if key not in known:
            raise SettingError(f"An event has no key {key!r}.{suggest(key, known)}")
    sets_state = bool(keys.keys() & _STATE_KEYS)
    if sets_state and keys.keys() & RATES.keys():
        raise SettingError("An event sets a state or rates, not both. Give two events.")
    for key in ("step", "state", "who") if sets_state else ("step",):
        if key not in keys:
            raise SettingError(f"The event with {', '.join(keys) or 'no keys'} needs a {key!r}.")
    return SetState(**keys) if sets_state else SetRates(**keys)


def read_events(events: object, vertices: Vertices) -> tuple[SetRates | StateEvent, ...]:
    """Check the user's events against the network. The result refers to no graph."""
    read = (_read(each, vertices) for each in as_list(events))
    return tuple(sorted(read, key=lambda event: event.step))


def as_list(events: Any) -> list[Any]:
    """Return no event, one or several as a list."""
    several = isinstance(events, Iterable) and not isinstance(events, str | Mapping)
    return [] if events is None else list(events) if several else [events]


def _read(event: object, vertices: Vertices) -> SetRates | StateEvent:
    if isinstance(event, SetRates):
        return SetRates(event.step, **detach_some(event.rates, vertices))
    if not isinstance(event, SetState):
        raise SettingError(f"events must be SetRates(...) and SetState(...), not {event!r}.")
    name = f"who, in the event at step {event.step},"
    who = read_selection(name, event.who, "placement", event.placement, vertices)
    if who.count > vertices.count:
        raise SettingError(f"{name} is {who.count:,}, but there are {vertices.count:,} vertices.")
    return StateEvent(event.step, STATES.index(event.state), who)


def detach_some(rates: Mapping[str, Any], vertices: Vertices) -> dict[str, Any]:
    """Return some rates checked, and as arrays where they are given by vertex."""
    detached = detach(Parameters().replace(**rates), vertices)
    return {name: getattr(detached, name) for name in rates}
