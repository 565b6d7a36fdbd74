"""The settings of a run, and which of them go together."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import require_room_for_supervisors
from sirqs_gt.common.text import counted
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.patrol.own_patrol import Scorer, name_of, own_patrol
from sirqs_gt.model.patrol.patrols import PATROLS, Patrol
from sirqs_gt.model.setup.checks import number, one_of, one_or_each
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import OPTIONS, SUPERVISION, Observer
from sirqs_gt.model.setup.parameters import Model, Parameters, living_states
from sirqs_gt.model.setup.rates import has_background
from sirqs_gt.model.setup.start import Selection, StateEvent
from sirqs_gt.model.setup.table import SUPERVISOR
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.engines import ENGINES, MONTE_CARLO

# The fields that follow from one option each, as they are where it is not given.
PLAIN_DEFAULTS = {
    name: each.check(name, each.default) for name, each in OPTIONS.items() if each.check
}


@dataclass(frozen=True)
class Settings:
    """Everything that fixes the dynamics but the network and the seed."""

    rates: Parameters
    engine: str
    spreaders: Selection
    vigilant: Selection
    supervisors: Selection
    indices: Array = field(repr=False)  # The graph's index of each position, for a user's patrol.
    events: tuple[SetRates | StateEvent, ...]
    patrol: str | Scorer
    evasion: str
    distance_sample: int | None
    success: tuple[float, ...]
    start_step: tuple[int, ...]
    end_step: tuple[int | None, ...]
    observer: Observer | None
    burn_in: int | None
    quasi_stationary: bool
    # Only with an observer, whose states need the graph.
    vertices: Vertices | None = field(default=None, repr=False)
    first_states: Array | None = field(default=None, repr=False)  # In place of the two starts.
    age: int = 0  # The steps before step 0, for fading and for the windows of a temporal network.

    def __post_init__(self) -> None:
        one_of("engine", self.engine, ENGINES)
        if self.vigilant.count and "Q" not in self.model.states:
            raise SettingError(
                "vigilant puts people into the state Q, which this model does not have. An event "
                "at step 0 puts them into any state."
            )
        patrol = self.new_patrol()
        if self.engine not in patrol.walks:
            raise SettingError(
                f"The {self.engine} engine cannot run the patrol {name_of(self.patrol)}: "
                f"{patrol.limit}. Use the engine {' or '.join(patrol.walks)}."
            )
        if patrol.shares_w_p and any(len(set(each)) > 1 for each in self._preferences()):
            raise SettingError(
                f"The {self.patrol} patrol needs one w_p for all: its supervisors must agree on "
                "what each vertex is worth."
            )
        if self.distance_sample is not None and self.evasion == "nearest":
            raise SettingError(
                "distance_sample would be ignored: the distance to the nearest supervisor is "
                "exact, and takes one search for any number of them."
            )
        starts, ends = self.shifts(at_most=len(self.start_step) * len(self.end_step))
        if len(idle := np.flatnonzero(ends <= starts)):
            raise SettingError(
                f"A supervisor with the start_step {starts[idle[0]]} and the end_step "
                f"{ends[idle[0]]:g} would never move. The end must be later."
            )
        if self.burn_in is not None or self.quasi_stationary:
            self.require_steady_state()
        if self.quasi_stationary:
            self._check_quasi_stationary()

    def require_steady_state(self) -> None:
        """Refuse a rumor that fades."""
        if any(rates.fading for rates in self.rates_over_time()):
            raise SettingError(
                "This needs a steady state, and a fading rumor has none: beta goes on falling for "
                "as long as it runs. Set fading to 0, or look at the curves of a plain run."
            )

    def _check_quasi_stationary(self) -> None:
        if self.engine != MONTE_CARLO:
            raise SettingError(
                f"A quasi-stationary run needs the engine {MONTE_CARLO}: {self.engine} is a mean "
                "field, in which the rumor never quite dies, so there is nothing to restart."
            )
        if any(map(has_background, self.rates_over_time())):
            raise SettingError(
                "With a background above 0 the rumor cannot die, so a quasi-stationary run has "
                "nothing to restart. Set background to 0, or run with burn_in alone."
            )
        if not self.spreaders.count:
            raise SettingError(
                "A quasi-stationary run needs at least one spreader at the start: with none, it "
                "has no living state to go back to."
            )

    @property
    def model(self) -> Model:
        """The model that the rates carry."""
        return self.rates.model

    def new_patrol(self) -> Patrol:
        """Return the patrol that these settings name."""
        if callable(self.patrol):
            return own_patrol(self.patrol, self.indices, self.model)
        return PATROLS[one_of("patrol", self.patrol, PATROLS)]

    def shifts(self, at_most: int | None = None) -> tuple[Array, Array]:
        """Return each supervisor's start_step and end_step, which may be infinite."""
        count = min(self.supervisors.count, at_most or self.supervisors.count)
        require_room_for_supervisors(count)
        ends = [np.inf if end is None else end for end in self.end_step]
        return np.resize(self.start_step, count), np.resize(ends, count)

    def rates_over_time(self) -> list[Parameters]:
        """Return the rates at the start, and after each event that changes them."""
        rates = [self.rates]
        for event in self.events:
            if isinstance(event, SetRates):
                rates.append(rates[-1].replace(**event.rates))
        return rates

    def rumor_can_return(self) -> bool:
        """Tell whether the rumor can come back after nobody is left in a living state."""
        living = living_states(self.model)
        if self.observer is not None or any(map(has_background, self.rates_over_time())):
            return True
        return any(isinstance(event, StateEvent) and event.state in living for event in self.events)

    def _preferences(self) -> list[tuple[float, ...]]:
        return [one_or_each("w_p", rates.w_p, number) for rates in self.rates_over_time()]

    def check_lists(self) -> None:
        """Refuse a list with more values than there are supervisors to deal them to."""
        lists = {name: getattr(self, name) for name in PLAIN_DEFAULTS}
        count = self.supervisors.count
        for name, values in {**lists, "w_p": max(self._preferences(), key=len)}.items():
            if isinstance(values, tuple) and len(values) > max(count, 1):
                raise SettingError(f"{name} has {len(values)} values for {count} supervisors.")

    def check_effect(self, network: Network, steps: int | None = None) -> None:
        """Refuse or point out what can have no effect, if these are the most supervisors to run."""
        count, last_event = self.supervisors.count, max((e.step for e in self.events), default=-1)
        if steps is not None and last_event > steps:
            raise SettingError(
                f"The event at step {last_event} comes after the last step, {steps}. Move it, or "
                "take more steps."
            )
        if steps is not None and self.burn_in is not None and self.burn_in >= steps:
            raise SettingError(
                f"A burn_in of {self.burn_in} leaves none of the {counted(steps, 'step')} to "
                "measure. Take more steps, or a shorter burn_in."
            )
        if last_event == steps:
            notify(f"An event at the last step, {steps}, acts after it and so changes nothing.")
        own = {name: getattr(self, name) for name in OPTIONS if OPTIONS[name].topic == SUPERVISION}
        self.check_lists()
        changed = {
            "w_p": set(self._preferences()) != {(Parameters.w_p,)},
            **{name: value != PLAIN_DEFAULTS[name] for name, value in own.items()},
            "supervisor_placement": self.supervisors.placement != Selection.placement,
        }
        if count == 0 and any(changed.values()):
            unused = ", ".join(name for name, is_set in changed.items() if is_set)
            notify(f"There are no supervisors, so these have no effect: {unused}.")
        elif changed["w_p"] and not self.new_patrol().uses_w_p:
            notify(f"w_p has no effect on the {self.patrol} patrol.")
        if count and all(row.by != SUPERVISOR for row in self.model.transitions):
            notify("No row of the model is by a supervisor, so their visits change nobody's state.")
        if count and steps and max(self.start_step) >= steps:
            notify(f"Supervisors who start at step {max(self.start_step)} never move in {steps}.")
        if count:
            _notify_of_stranded(network, self.supervisors)
        if self.engine != MONTE_CARLO and self._starts_small(network):
            notify(
                "This start is small enough for the supervisors to catch, and a mean field cannot "
                "show that: it can give a lasting rumor where every run of the process dies. Check "
                f"it with the engine {MONTE_CARLO}."
            )

    def _starts_small(self, network: Network) -> bool:
        """Tell whether supervisors outnumber the first spreaders and those whom they can tell."""
        who, degrees = self.spreaders, network.degrees
        on_duty = np.count_nonzero(self.shifts()[0] == 0)
        if who.positions is not None:
            degrees = degrees[list(who.positions)]
        elif (order := who.order_in(network)) is not None:
            degrees = degrees[order[: who.count]]
        if not who.count or self.first_states is not None:
            return False
        chance = np.mean(np.asarray(self.rates.beta) * np.minimum(1, np.asarray(self.rates.xi)))
        return bool(who.count * (1 + chance * degrees.mean()) < on_duty)


def _notify_of_stranded(network: Network, who: Selection) -> None:
    isolated = np.diff(network.whole.beat.offsets) == 0
    order = who.order_in(network) if who.positions is None else np.array(who.positions)
    if order is not None:
        starts = np.resize(order, who.count)
        if stranded := int(isolated[starts].sum()):
            notify(
                f"Stranded on a vertex with no edge to walk: {counted(stranded, 'supervisor')} "
                f"of {who.count:,}."
            )
    elif isolated.any():
        percent = float(f"{100 * isolated.mean():.2g}")
        notify(
            f"{isolated.sum():,} of the {network.vertices:,} vertices have no edge to walk, so "
            f"about {percent:g}% of supervisors placed at random are stranded. "
            "--largest-component (largest_component=True) leaves those vertices out."
        )
