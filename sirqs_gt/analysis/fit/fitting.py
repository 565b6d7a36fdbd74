"""`fit`: rates from an observed cascade."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from os.path import abspath, expanduser
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.fit import refusals, sentences
from sirqs_gt.analysis.fit.cascades import Cascades, refuse_unfit
from sirqs_gt.analysis.fit.clock import Clock
from sirqs_gt.analysis.fit.observations import Cascade, Curve, Spells, read_observations
from sirqs_gt.analysis.fit.possible import can_spread_twice
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, Effort, Problem
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.fit.scope import refuse_beyond_scope
from sirqs_gt.analysis.fit.search import read_budget
from sirqs_gt.analysis.fit.shared_result import SharedFit
from sirqs_gt.analysis.fit.stored import effort_of, longest_of, recorded_problem
from sirqs_gt.analysis.storage.record import Record
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.memory import require_room_for_runs
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.edges import edge_map, edge_numbers
from sirqs_gt.model.setup.options import Who, takes_options
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare, read_rates
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.spreading.engines import MONTE_CARLO, Engine

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options

_REPLICATES = 400


@takes_options
def fit(
    g: Graph,
    observed: PathLike | pd.DataFrame,
    rates: Parameters | None = None,
    *,
    free: str | Iterable[str] = ("beta",),
    steps: int | None = None,
    step_length: float | str | timedelta | None = None,
    time_format: str | None = None,
    encoding: str | None = None,
    observed_columns: Mapping[str, str | int] | None = None,
    supervisors: Who = 0,
    engine: Engine = MONTE_CARLO,
    budget: int | None = None,
    replicates: int = _REPLICATES,
    seed: int | None = None,
    threads: int | None = None,
    scheduler: Any = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Fit:
    """Find the rates that gave an observed cascade, with 95% intervals, and check the fit.

    The table's columns decide the method. `name`, `start` and `end` (or no `end`, with `mu` at 0)
    have an exact likelihood, and get profile intervals. With `mu` above 0 and no `end`, the ends
    are sampled. `step` with `spreaders` or `new_spreaders` is a curve, which is fitted by
    simulation. The last two get credible intervals. Only a curve takes other models, supervisors,
    events and an `observer`.

    With a `cascade` column and an exact likelihood, the estimates are the rates that all cascades
    share, with intervals from resampling the cascades. `Fit.by_cascade` has each one's own.

    Parameters
    ----------
    g, seed, threads, progress
        These are as in `simulate`.
    observed : str, path or DataFrame
        The table of observations. A person whom it leaves out never started, and a step that a
        curve leaves out was not observed.
    rates : Parameters, optional
        The values of the rates that are not free.
    free : str or list of str
        The names of the rates to fit.
    steps : int, optional
        The last observed step, after which rows are left out. The default is the table's latest.
    step_length : float, str or timedelta, optional
        How long a step lasts, if the times are not steps. It is a number in their unit, or a length
        such as "10min", "2h", "1d" or "1month". Step 0 begins at the earliest time.
    time_format : {"dmy", "mdy", "ymd", "number"}, optional
        How to read the times, where they leave that open.
    encoding : str, optional
        The file's encoding, if its content does not show it.
    observed_columns : dict, optional
        The table's own headers, as in ``{"name": "author", "start": "created_at"}``.
    supervisors : int, float, str or list
        The supervisors who were at work during a curve.
    engine : {"monte-carlo"}
        No other engine is allowed, as observations come from the process.
    budget : int, optional
        How many runs of the process a search by sampling may cost. The default is 6,000, or 30,000
        where hidden ends are sampled with `fading` free.
    replicates : int
        How many runs make the band of the check.
    scheduler : str or distributed.Client, optional
        A Dask scheduler on which to fit a curve or many cascades, or its address.
    **options
        The keywords of `Options`.

    Returns
    -------
    Fit
        The estimates with their intervals, the check, and the means to forecast.

    Examples
    --------
    >>> import pandas as pd, sirqs_gt as sq
    >>> seen = pd.DataFrame({"name": ["0", "1", "2", "3"], "start": [0, 1, 1, 3]})
    >>> found = sq.fit(sq.load_network("karate"), seen, sq.Parameters(xi=1, mu=0), steps=4)
    >>> list(found.estimates.index), list(found.estimates.columns)
    (['beta'], ['estimate', 'low', 'high'])
    """
    rates = read_rates(rates)
    names, seed = refusals.read_free(free, rates.model), choose_seed(seed)
    replicates = whole_number("replicates", replicates, least=39)
    thread_count(threads)
    if engine != MONTE_CARLO:
        raise SettingError(
            f"A fit needs the engine {MONTE_CARLO}, not {engine!r}: observations come from the "
            "process, and the intervals must include its noise."
        )
    vertices, network, settings = prepare(
        g, rates, engine, supervisors, {"spreaders": 1, **options}
    )
    clock = Clock(steps, step_length, time_format)
    if network.window_count is not None:
        times = edge_numbers("times", edge_map(vertices, "times", options.get("times"))[0])
        clock = replace(clock, origin=times.min(), window=network.options["window"])
    observations = read_observations(observed, vertices, clock, encoding, observed_columns)
    cascades, many = observations.cascades, len(observations.cascades) > 1
    longest = longest_of(cascades)
    seen = longest.observed(vertices.count)
    network.check_duration(seen.steps)
    problem = Problem(vertices, network, _started(settings, seen, options), seen, names, many)
    problem = problem.of_cascade(longest)
    refuse_beyond_scope(problem, options)
    _refuse_what_cannot_be(problem, cascades)
    if scheduler is not None and problem.kind != CURVE and not many:
        raise SettingError(
            "scheduler would be ignored: only a curve, or many cascades, is fitted on a cluster."
        )
    # An exact fit of constant rates is quick, and is of use even if its check cannot be made.
    if problem.kind != EXACT or problem.can_be("fading") or replicates > _REPLICATES:
        require_room_for_runs(replicates, seen.steps)
    effort = Effort(seed, replicates, read_budget(problem, budget), threads, scheduler, progress)
    about = {
        "source": None if isinstance(observed, pd.DataFrame) else abspath(expanduser(observed)),
        "step_length": None if step_length is None else str(step_length),
        "reading": observations.reading,
    }
    if many and steps is None:
        notify(sentences.OWN_ENDS)
    return (SharedFit if many else Fit)._make(problem, cascades, effort, about)


def fit_again(record: Record, g: Graph, again: Record, running: Record) -> Fit:
    """Fit the observations of a record again."""
    problem, cascades = recorded_problem(record, g, again)
    about = {name: record["fit"].get(name) for name in ("source", "step_length", "reading")}
    kind = SharedFit if len(cascades) > 1 else Fit
    return kind._make(problem, cascades, replace(effort_of(record), **running), about)


def _refuse_what_cannot_be(problem: Problem, cascades: Mapping[str, Cascade]) -> None:
    if problem.is_one_of_many:
        refuse_unfit(Cascades(cascades, problem))
    else:
        refusals.refuse_untold_rates(problem)
    problem.settings.check_effect(problem.network, problem.observed.steps)
    refusal = next(iter(cascades.values())).refusal
    if problem.kind == CURVE:
        refusals.refuse_impossible_curve(problem, refusal)
        return
    if not problem.is_one_of_many:
        refusals.refuse_impossible_spells(problem, refusal)
    if can_spread_twice(problem):
        notify(sentences.TWICE)


def _started(settings: Settings, seen: Spells | Curve, options: Mapping[str, Any]) -> Settings:
    """Return the settings with the first spreaders that a curve gives."""
    if isinstance(seen, Spells):
        placed = options.get("spreader_placement") is not None
        if "spreaders" in options or placed or settings.vigilant.count:
            raise SettingError(
                "spreaders and vigilant would be ignored: the times say who spreads at step 0, "
                "and everyone else is ignorant."
            )
        return settings
    count, given = seen.counts[0], settings.spreaders
    if "spreaders" not in options:
        if np.isnan(count):
            raise SettingError(
                "The curve has no count at step 0, where the runs begin. Add one, or say who "
                "spreads first with --spreaders (spreaders=...)."
            )
        given = replace(given, count=int(count))
    elif count != given.count and not np.isnan(count) and (count or seen.name == "spreaders"):
        raise SettingError(
            f"spreaders is {given.count:,}, but the curve has {count:,.0f} at step 0. Make them "
            "agree, or leave one out."
        )
    if given.count + settings.vigilant.count > len(settings.indices):
        raise SettingError("The curve's first spreaders and the vigilant are more than everyone.")
    return replace(settings, spreaders=given)
