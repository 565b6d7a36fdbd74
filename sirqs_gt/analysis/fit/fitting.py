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

from sirqs_gt.analysis.fit import approximate_bayes, hidden_ends, refusals, sentences
from sirqs_gt.analysis.fit.clock import Clock
from sirqs_gt.analysis.fit.observations import Curve, Spells, read_observations
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, SEARCH, Problem, seed_for
from sirqs_gt.analysis.fit.profiles import Profiles
from sirqs_gt.analysis.fit.result import Fit, budget_of_check
from sirqs_gt.analysis.fit.runs import open_counting
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.common.files import PathLike
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.edges import edge_map, edge_numbers
from sirqs_gt.model.setup.options import Who, takes_options
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.spreading.engines import MONTE_CARLO

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options

_BUDGET, _SMALLEST_BUDGET = 6000, 2000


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
    engine: str = MONTE_CARLO,
    budget: int | None = None,
    replicates: int = 400,
    seed: int | None = None,
    threads: int | None = None,
    scheduler: Any = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Fit:
    """Find the rates that gave an observed cascade, with 95% intervals, and check the fit.

    The columns tell the method. `name`, `start` and `end` (or no `end`, with `mu` at 0) have an
    exact likelihood, and get profile intervals. With `mu` above 0 and no `end`, the ends are
    sampled. `step` with `spreaders` or `new_spreaders` is a curve, which is fitted by simulation.
    The last two get credible intervals.

    Args:
        observed: a file or a DataFrame. A person whom it leaves out never started, and a step
            that a curve leaves out was not observed.
        rates: the `Parameters`. Those that are not free keep these values.
        free: the names of the rates to fit.
        steps: the last observed step; by default the latest in the table. Later ones are left out.
        step_length: for times that are not steps, how long one lasts: a number in their unit, or
            as "10min", "2h", "1d" or "1month". Step 0 begins at the earliest time.
        time_format: "dmy", "mdy", "ymd" or "number", where the times leave it open.
        encoding: the file's, if it does not show it.
        observed_columns: the table's own headers, as {"name": "author", "start": "created_at"}.
        supervisors: those at work during a curve.
        engine: only "monte-carlo", as observations come from the process.
        budget: how many runs of the process a search by sampling may cost; 6,000 by default.
        replicates: how many runs make the band of the check.
        scheduler: for a curve, the address of a Dask scheduler, or a `distributed.Client`.
        **options

    The other arguments are those of `simulate`.

    >>> import pandas as pd, sirqs_gt as sq
    >>> seen = pd.DataFrame({"name": ["0", "1", "2", "3"], "start": [0, 1, 1, 3]})
    >>> found = sq.fit(sq.load_network("karate"), seen, sq.Parameters(xi=1, mu=0), steps=4)
    >>> list(found.estimates.index), list(found.estimates.columns)
    (['beta'], ['estimate', 'low', 'high'])
    """
    names, seed = refusals.read_free(free), choose_seed(seed)
    more: dict[str, Any] = {"free": names, "seed": seed}
    more["replicates"] = whole_number("replicates", replicates, least=39)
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
    seen, refusal = observations.only().observed(vertices.count), observations.only().refusal
    network.check_duration(seen.steps)
    if isinstance(seen, Spells) and seen.end is None and "mu" not in names:
        seen = seen.lasting_one_step() if np.all(settings.rates.mu == 1) else seen
    problem = Problem(vertices, network, _started(settings, seen, options), seen, names)
    refusals.refuse_untold_rates(problem)
    problem.settings.check_effect(network, seen.steps)
    if scheduler is not None and problem.kind != CURVE:
        raise SettingError("scheduler would be ignored: only a curve is fitted by simulation.")
    if problem.kind == CURVE:
        refusals.refuse_impossible_curve(problem, refusal)
    else:
        refusals.refuse_impossible_spells(problem, refusal)
        if refusals.can_spread_twice(problem):
            notify(sentences.TWICE)

    search: Profiles | pd.DataFrame
    found: dict[str, Any]
    if problem.kind == EXACT:
        if budget is not None:
            raise SettingError("budget would be ignored: these data have an exact likelihood.")
        thread_count(threads)
        search = Profiles(problem)
        rows = [(search.rates[name], *search.interval(name)) for name in names]
        found = {"log_likelihood": search.log_likelihood, "settled": True}
    else:
        runs = _BUDGET if budget is None else whole_number("budget", budget, least=_SMALLEST_BUDGET)
        search, settled = _sample(problem, runs, seed, threads, scheduler, progress)
        if not settled:
            notify(sentences.UNSETTLED)
        rows = np.quantile(search, [0.5, 0.025, 0.975], axis=0).T.tolist()
        found, more["budget"] = {"log_likelihood": None, "settled": settled}, runs
    index = pd.Index(names, name="rate", dtype=object)
    estimates = pd.DataFrame(rows, index, ["estimate", "low", "high"])
    fitted = problem.at(estimates["estimate"].to_dict())
    record = make_record("fit", vertices, network, fitted.settings, steps=seen.steps, **more)
    source = None if isinstance(observed, pd.DataFrame) else abspath(expanduser(observed))
    length = None if step_length is None else str(step_length)
    record["fit"] = {"kind": problem.kind, "source": source, "step_length": length, **found}
    record["fit"]["reading"] = observations.reading
    return Fit(record, estimates, fitted, search, threads, progress)


def _started(settings: Settings, seen: Spells | Curve, options: Mapping[str, Any]) -> Settings:
    """Return the settings with the first spreaders that the observations give."""
    if isinstance(seen, Spells):
        placed = options.get("spreader_placement") is not None
        if "spreaders" in options or placed or settings.vigilant.count:
            raise SettingError(
                "spreaders and vigilant would be ignored: the times say who spreads at step 0, "
                "and everyone else is ignorant."
            )
        first = tuple(np.flatnonzero(seen.start == 0).tolist())
        return replace(settings, spreaders=Selection(len(first), positions=first))
    count, given = seen.counts[0], settings.spreaders
    if "spreaders" not in options:
        if np.isnan(count):
            raise SettingError(
                "The curve has no count at step 0, where the runs begin. Add one, or say who "
                "spreads first with --spreaders (spreaders=...)."
            )
        given = replace(given, count=int(count))
    elif count == 0 and seen.name == "new_spreaders":  # The first spreaders did not count as new.
        seen.counts[0] = np.nan
    elif count != given.count and not np.isnan(count):
        raise SettingError(
            f"spreaders is {given.count:,}, but the curve has {count:,.0f} at step 0. Make them "
            "agree, or leave one out."
        )
    if given.count + settings.vigilant.count > len(settings.indices):
        raise SettingError("The curve's first spreaders and the vigilant are more than everyone.")
    return replace(settings, spreaders=given)


def _sample(
    problem: Problem,
    budget: int,
    seed: int,
    threads: int | None,
    scheduler: Any,
    progress: bool | None,
) -> tuple[pd.DataFrame, bool]:
    if problem.kind != CURVE:
        with progress_bar(progress, "fit", hidden_ends.total_sweeps(budget), "sweeps") as advance:
            return hidden_ends.sample_rates(problem, budget, seed, thread_count(threads), advance)
    curve, budget = problem.curve, budget - budget_of_check(budget)
    with (
        open_counting(problem, seed_for(seed, SEARCH), budget, threads, scheduler) as runner,
        progress_bar(progress, "fit", approximate_bayes.total_runs(budget), "runs") as advance,
    ):
        return approximate_bayes.sample_rates(curve, problem.free, runner, budget, seed, advance)
