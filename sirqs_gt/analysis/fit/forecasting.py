"""Runs that go on from the last observed step."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.last_state import LastState, last_states
from sirqs_gt.analysis.fit.problem import FORECAST, Problem, seed_for
from sirqs_gt.analysis.parallel.threads import AbandonedError, in_threads
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.simulate.ensemble import THREAD_WORTHY_VERTICES, side_by_side
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.trace import MEASURES, Trace
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import RESULT_ROW_BYTES, require_memory
from sirqs_gt.errors import SettingError
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.checks import open_share
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.network import Network, Snapshot
from sirqs_gt.model.setup.options import OPTIONS, SUPERVISION, Who
from sirqs_gt.model.setup.preparation import read_settings
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.spreading.states import SPREADER, STATES, STIFLER, VIGILANT
from sirqs_gt.model.step import Batch, table_for

_SUPERVISION = tuple(name for name in OPTIONS if OPTIONS[name].topic == SUPERVISION)
FORECAST_OPTIONS = (*_SUPERVISION, "supervisor_placement", "events")


class Forecast(Result):
    """A `Result` whose step 0 is the last observed step, and whose bands hold runs, not means."""

    def curves(self, *, confidence: float = 0.95, by_group: bool = False) -> pd.DataFrame:
        """Return each step's mean densities, with the band that holds this share of the runs."""
        table, tail = super().curves(by_group=by_group), _tail(confidence)
        for end, share in (("low", tail), ("high", 1 - tail)):
            ends = self.densities.groupby("step")[list(STATES)].quantile(share)
            table[[f"{state}_{end}" for state in STATES]] = ends.to_numpy()
        return table

    def summary(self, *, confidence: float = 0.95) -> pd.DataFrame:
        """Return each outcome's mean, and the range that holds this share of the runs."""
        values, tail = self.outcomes[list(MEASURES)], _tail(confidence)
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


class _Later(Network):
    """A network whose clock starts at a later step."""

    def __init__(self, network: Network, first: int) -> None:
        vars(self).update(vars(network), _first=first)
        self.distance_table = network.distance_table  # type: ignore[method-assign]

    def snapshot(self, time: int) -> Snapshot:
        return super().snapshot(time + vars(self)["_first"])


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
    now, people = problem.observed.steps, problem.vertices.count
    problem.network.check_duration(now + steps)
    network = _Later(problem.network, now)
    settings, staying, replaced = _from_now_on(problem, supervisors, options)
    settings.check_effect(network, steps)
    require_memory(RESULT_ROW_BYTES * replicates * (steps + 1), "This forecast")
    table = table_for(network, settings, replicates * steps)
    trace = Trace(replicates, steps, people, 0)
    keys = replicate_keys(seed_for(seed, FORECAST), range(replicates))
    lanes = side_by_side(network, replicates, threads) if people >= THREAD_WORTHY_VERTICES else 1

    def work(task: tuple[int, LastState], abandoned: threading.Event) -> list[Array]:
        row, last = task
        drawn = {name: rate for name, rate in last.rates.items() if name not in replaced}
        own = replace(
            settings,
            rates=settings.rates.replace(**drawn),
            spreaders=_named(np.flatnonzero(last.states == SPREADER)),
            vigilant=_named(np.flatnonzero(last.states == VIGILANT)),
        )
        if len(staying) and last.supervisors is not None:
            own = replace(own, supervisors=_named(last.supervisors[staying]))
        rows = slice(row, row + 1)
        batch = Batch(network, own, keys[rows], threads=threads // lanes, table=table)
        batch.population.put(last.states[np.newaxis] == STIFLER, STIFLER)
        batch.restart()
        trace.note(rows, batch)
        while batch.time < steps:
            if abandoned.is_set():
                raise AbandonedError
            batch.step()
            trace.note(rows, batch)
        return [batch.population.probability(code) for code in range(len(STATES))]

    tasks = enumerate(last_states(problem, draws, replicates, seed))
    with (
        progress_bar(progress, "forecast", replicates, "runs") as advance,
        closing(in_threads(work, tasks, lanes, in_order=True)) as finished,
    ):
        for _, final in finished:
            trace.add_final(final)
            advance(1)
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
