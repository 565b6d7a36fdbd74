"""Runs that go on from the last observed step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.last_state import LastState, last_states
from sirqs_gt.analysis.fit.problem import FORECAST, Problem, seed_for
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.analysis.simulate.listeners import FinalStates
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.trace import measure_names
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import open_share
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.options import OPTIONS, SUPERVISION, Who
from sirqs_gt.model.setup.preparation import read_settings
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Selection

_SUPERVISION = tuple(name for name in OPTIONS if OPTIONS[name].topic == SUPERVISION)
FORECAST_OPTIONS = (*_SUPERVISION, "supervisor_placement", "events")


class Forecast(Result):
    """A `Result` whose step 0 is the last observed step, and whose bands hold runs, not means."""

    def curves(self, *, confidence: float = 0.95, by_group: bool = False) -> pd.DataFrame:
        """Return each step's mean densities, with the band that holds this share of the runs."""
        table, tail = super().curves(by_group=by_group), _tail(confidence)
        for end, share in (("low", tail), ("high", 1 - tail)):
            ends = self.densities.groupby("step")[list(self.model.states)].quantile(share)
            table[[f"{state}_{end}" for state in self.model.states]] = ends.to_numpy()
        return table

    def summary(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return each outcome's mean, and the range that holds this share of the runs."""
        values, tail = self.outcomes[measure_names(self.model)], _tail(confidence)
        return super().summary().assign(low=values.quantile(tail), high=values.quantile(1 - tail))

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        lines, table = super()._summary_parts()
        told = (
            f"A forecast: its step 0 is step {self.record['settings']['forecast_from']} of the "
            "observations, and from low to high lie 95% of its runs."
        )
        return [lines[0], told, *lines[1:]], table


def _tail(confidence: float) -> float:
    return (1 - open_share("confidence", confidence)) / 2


def run_forecast(
    problem: Problem,
    draws: pd.DataFrame,
    supervisors: Who | None,
    options: Mapping[str, Any],
    *,
    steps: int,
    replicates: int,
    seed: int,
    containment: float,
    threads: int,
    progress: bool | None,
) -> Forecast:
    """Run each replicate from its own draw of the rates and of the last state."""
    now, network = problem.observed.steps, problem.network
    network.check_duration(now + steps)
    settings, staying, replaced = _from_now_on(problem, supervisors, options)
    settings.check_effect(network, steps)

    def start(last: LastState) -> Settings:
        drawn = {name: rate for name, rate in last.rates.items() if name not in replaced}
        rates = settings.rates.replace(**drawn)
        own = replace(settings, rates=rates, first_states=last.states, age=now)
        if len(staying) and last.supervisors is not None:
            return replace(own, supervisors=_named(last.supervisors[staying]))
        return own

    starts = map(start, last_states(problem, draws, replicates, seed))
    runs = (seed_for(seed, FORECAST), range(replicates), steps, [FinalStates])
    with progress_bar(progress, "forecast", replicates * steps, "steps") as advance:
        trace = Ensemble(network, settings, *runs, starts=starts).run(threads, advance)
    more = {"steps": steps, "replicates": replicates, "seed": seed, "containment": containment}
    record = make_record(
        "run", problem.vertices, problem.network, settings, **more, forecast_from=now
    )
    return Forecast(record, problem.vertices, trace)


def _named(positions: Array) -> Selection:
    return Selection(len(positions), positions=tuple(positions.tolist()))


def _from_now_on(
    problem: Problem, supervisors: Who | None, options: Mapping[str, Any]
) -> tuple[Settings, Array, set[str]]:
    """Return the settings, the fit's supervisors who stay, and the rates that events have set."""
    past, now = problem.settings, problem.observed.steps
    if unknown := [name for name in options if name not in FORECAST_OPTIONS]:
        raise SettingError(
            f"A forecast does not take {unknown[0]!r}. Its options are "
            f"{', '.join(FORECAST_OPTIONS)}; to change a rate, give an event at step 0."
        )
    earlier = [event for event in past.events if event.step < now]
    replaced = {name for each in earlier if isinstance(each, SetRates) for name in each.rates}
    rates = replace(past, events=tuple(earlier)).rates_over_time()[-1]
    inherited = {name: getattr(past, name) for name in _SUPERVISION if "_step" not in name}
    staying = np.empty(0, np.int64)
    if supervisors is None:
        starts, ends = past.shifts()
        staying = np.flatnonzero(ends > now)
        if len(staying):
            if "supervisor_placement" in options:
                raise SettingError("supervisor_placement is for new supervisors. Give supervisors.")

            def own(values: Any) -> list[Any]:
                kept = np.resize(values, len(ends))[staying].tolist()
                return kept if len(set(kept)) > 1 else kept[:1]

            inherited.update(
                success=own(past.success),
                start_step=own(np.maximum(starts - now, 0)),
                end_step=[None if np.isinf(end) else int(end) for end in own(ends - now)],
            )
            rates = rates.replace(w_p=own(rates.w_p))
    who = len(staying) if supervisors is None else supervisors
    given = {**({} if isinstance(who, int) and not who else inherited), **options, "spreaders": 0}
    settings = read_settings(problem.vertices, rates, past.engine, who, given)
    due = [
        SetRates(0, **event.rates) if isinstance(event, SetRates) else event._replace(step=0)
        for event in past.events
        if event.step == now
    ]
    return replace(settings, events=(*due, *settings.events)), staying, replaced
