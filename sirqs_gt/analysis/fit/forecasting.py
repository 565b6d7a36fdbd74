"""Runs that go on from the last observed step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.clock import Timeline
from sirqs_gt.analysis.fit.forecast_result import Forecast, counts_table, observed_curve
from sirqs_gt.analysis.fit.last_state import LastState, last_states
from sirqs_gt.analysis.fit.observations import Cascade
from sirqs_gt.analysis.fit.problem import FORECAST, Problem, seed_for
from sirqs_gt.analysis.fit.runs import FirstSpells, NewSpreaders
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.analysis.simulate.listeners import FinalStates
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.options import OPTIONS, SUPERVISION, Who
from sirqs_gt.model.setup.preparation import read_settings
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.setup.table import SPREADER

_SUPERVISION = tuple(name for name in OPTIONS if OPTIONS[name].topic == SUPERVISION)
FORECAST_OPTIONS = (*_SUPERVISION, "supervisor_placement", "events", "observer")


def run_forecast(
    problem: Problem,
    draws: pd.DataFrame,
    cascades: Mapping[str, Cascade],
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
        rates = settings.rates.replace(**{**drawn, **last.steered})
        own = replace(settings, rates=rates, first_states=last.states, age=now)
        if len(staying) and last.supervisors is not None:
            return replace(own, supervisors=_named(last.supervisors[staying]))
        return own

    name, cascade = next(iter(cascades.items()), ("", None))
    curve, observed = observed_curve(problem, cascade, now + steps)
    counting = [] if curve == "spreaders" else [FirstSpells if curve == "started" else NewSpreaders]
    starts = map(start, last_states(problem, draws, replicates, seed))
    runs = (seed_for(seed, FORECAST), range(replicates), steps, [FinalStates, *counting])
    with progress_bar(progress, "forecast", replicates * steps, "steps") as advance:
        trace = Ensemble(network, settings, *runs, starts=starts).run(threads, advance)
    more = {"steps": steps, "replicates": replicates, "seed": seed, "containment": containment}
    record = make_record(
        "run", problem.vertices, problem.network, settings, **more, forecast_from=now
    )
    timeline = cascade.timeline if cascade else Timeline()
    record["forecast"] = {"curve": curve, "cascade": name, "timeline": asdict(timeline)}
    counts = trace.more["new_spreaders"] if counting else trace.totals[:, :, SPREADER]
    return Forecast(
        record, problem.vertices, trace, counts_table(curve, observed, counts, timeline)
    )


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
    inherited = {} if isinstance(who, int) and not who else inherited
    given = {**inherited, "observer": past.observer, **options, "spreaders": 0}
    settings = read_settings(problem.vertices, rates, past.engine, who, given)
    due = [
        SetRates(0, **event.rates) if isinstance(event, SetRates) else event._replace(step=0)
        for event in past.events
        if event.step == now
    ]
    return replace(settings, events=(*due, *settings.events)), staying, replaced
