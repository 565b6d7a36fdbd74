"""The settings of a run, and which of them go together."""

from __future__ import annotations

from dataclasses import dataclass, field

from sirqs_gt.arrays import Array
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.confrontation.update import EVASIONS
from sirqs_gt.model.patrol.own_patrol import OwnPatrol, Scorer, name_of
from sirqs_gt.model.patrol.patrols import PATROLS, Patrol
from sirqs_gt.model.setup.checks import number, one_of, one_or_each
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.spreading.engines import ENGINES


@dataclass(frozen=True)
class Settings:
    """Everything that fixes the dynamics but the network and the seed. It refers to no graph."""

    rates: Parameters
    engine: str
    spreaders: Selection
    vigilant: Selection
    supervisors: Selection
    indices: Array = field(repr=False)  # The graph's index of each position, for a user's patrol.
    patrol: str | Scorer = "importance"
    evasion: str = "mean"
    distance_sample: int | None = None
    success: tuple[float, ...] = (1.0,)
    start_step: tuple[int, ...] = (0,)

    def __post_init__(self) -> None:
        one_of("engine", self.engine, ENGINES)
        one_of("evasion", self.evasion, EVASIONS)
        patrol = self.new_patrol()
        if self.engine not in patrol.walks:
            raise SettingError(
                f"The {self.engine} engine cannot run the patrol {name_of(self.patrol)}: "
                f"{patrol.limit}. Use the engine {' or '.join(patrol.walks)}."
            )
        if patrol.shares_w_p and len(set(one_or_each("w_p", self.rates.w_p, number))) > 1:
            raise SettingError(
                f"The {self.patrol} patrol needs one w_p for all: its supervisors must agree on "
                "what each vertex is worth."
            )
        if self.distance_sample is not None and self.evasion == "nearest":
            raise SettingError(
                "distance_sample would be ignored: the distance to the nearest supervisor is "
                "exact, and takes one search for any number of them."
            )

    def new_patrol(self) -> Patrol:
        """Return the patrol that these settings name."""
        if callable(self.patrol):
            return OwnPatrol(self.patrol, self.indices)
        return PATROLS[one_of("patrol", self.patrol, PATROLS)]

    def warn_of_unused(self, steps: int | None = None) -> None:
        """Say which options have no effect, when these are the most supervisors that will run."""
        count = self.supervisors.count
        lists = {
            "w_p": one_or_each("w_p", self.rates.w_p, number),
            "success": self.success,
            "start_step": self.start_step,
        }
        for name, values in lists.items():
            if len(values) > max(count, 1):
                raise SettingError(f"{name} has {len(values)} values for {count} supervisors.")
        changed = {
            "w_p": self.rates.w_p != Parameters.w_p,
            "patrol": self.patrol != Settings.patrol,
            "evasion": self.evasion != Settings.evasion,
            "distance_sample": self.distance_sample is not None,
            "success": self.success != Settings.success,
            "start_step": self.start_step != Settings.start_step,
            "supervisor_placement": self.supervisors.placement != Selection.placement,
        }
        if count == 0 and any(changed.values()):
            unused = ", ".join(name for name, is_set in changed.items() if is_set)
            notify(f"There are no supervisors, so these have no effect: {unused}.")
        elif changed["w_p"] and not self.new_patrol().uses_w_p:
            notify(f"w_p has no effect on the {self.patrol} patrol.")
        if count and steps and max(self.start_step) >= steps:
            notify(f"Supervisors who start at step {max(self.start_step)} never move in {steps}.")
