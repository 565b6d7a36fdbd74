"""Many cascades on one network: the rates that they share, and the fit of each alone."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import pandas as pd
from scipy import special

from sirqs_gt.analysis.fit import advice, checks, refusals
from sirqs_gt.analysis.fit.likelihood import Likelihood
from sirqs_gt.analysis.fit.observations import Cascade
from sirqs_gt.analysis.fit.problem import RESAMPLING, Effort, Problem, generator, seed_for
from sirqs_gt.analysis.fit.profiles import Profiles
from sirqs_gt.analysis.fit.scales import as_positions, as_rates
from sirqs_gt.analysis.fit.search import estimates_table, search_rates
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Variant
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.progress import progress_bar, unseen
from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.common.tables import labels
from sirqs_gt.errors import SettingError

RESAMPLES, _RESAMPLES_IN_CELL = 1000, 50
FITS, MISFITS, TOO_SMALL = "fits", "does not fit", "too small to fit"
P_VALUES = ("p_model", "p_background_alone", "p_fading")


@dataclass(frozen=True)
class Cascades:
    """The cascades by name, and one problem from which that of each follows."""

    by_name: Mapping[str, Cascade]
    pattern: Problem

    @property
    def observed(self) -> list[str]:
        """The names of those that were observed for at least one step."""
        return [name for name, each in self.by_name.items() if each.steps and len(each.keys)]

    def problems(self) -> Iterator[Problem]:
        """Yield each observed one's problem. None is kept, as each is as long as the network."""
        return (self.pattern.of_cascade(self.by_name[name]) for name in self.observed)


@dataclass(frozen=True, eq=False)
class _Task(Cell):
    """A cell that makes no runs of the engine. Being mostly Python, it is best in a process."""

    subject: Any = None


def _run(
    experiment: Experiment, subjects: Sequence[Any], effort: Effort, label: str, unit: str
) -> list[Any]:
    """Return the measures of each subject, in their order."""
    tasks, done = [_Task({}, range(0), subject=each) for each in subjects], {}
    with (
        open_runner(experiment, effort.threads, effort.scheduler) as runner,
        progress_bar(effort.progress, label, len(tasks), unit) as advance,
        closing(runner.run(tasks)) as finished,
    ):
        for task, measures in finished:
            done[task] = measures
            advance(1)
    return [done[task] for task in tasks]


def _variants(problem: Problem) -> list[Variant]:
    return [Variant(problem.network, problem.settings, problem.observed.steps)]


@dataclass(frozen=True)
class _Resampling(Experiment):
    """The shared fit again, to cascades that are drawn with replacement."""

    shared: Any = None

    def measure(self, cell: Any, threads: int, abandoned: threading.Event | None) -> dict[str, Any]:
        count = self.shared.likelihood.cascades
        drawn = generator(self.seed, cell.subject).random((_RESAMPLES_IN_CELL, count))
        repeats = (np.bincount(row, minlength=count) for row in (count * drawn).astype(int))
        return {"rates": [self.shared.resampled(each) for each in repeats]}


def fit_shared(cascades: Cascades, effort: Effort) -> tuple[Profiles, pd.DataFrame, pd.DataFrame]:
    """Return the fit of one set of rates to all cascades, its estimates, and the resampled rates.

    An interval holds the central 95% of the resampled rates. With few cascades those scatter too
    little, so it is widened as Student's is. It also holds the profile interval, which is the
    right one where the cascades do not differ.
    """
    free, count = cascades.pattern.free, len(cascades.observed)
    shared = Profiles(Likelihood(cascades.problems()), free)
    seed, parts = seed_for(effort.seed, RESAMPLING), range(RESAMPLES // _RESAMPLES_IN_CELL)
    experiment = _Resampling(_variants(cascades.pattern), seed, 0, shared=shared)
    done = _run(experiment, parts, effort, "resampling", "parts")
    resampled = np.concatenate([each["rates"] for each in done])

    estimate, low, high = np.array(shared.estimates()).T
    if count > 1:
        widening = t_margin(np.sqrt(count / (count - 1)), count, 0.95) / special.ndtri(0.975)
        centre = as_positions(free, estimate)
        ends = np.quantile(as_positions(free, resampled), [0.025, 0.975], axis=0)
        ends = as_rates(free, np.clip(centre + widening * (ends - centre), 0, 1))
        low, high = np.minimum(low, ends[0]), np.maximum(high, ends[1])
    estimates = estimates_table(free, np.column_stack([estimate, low, high]))
    return shared, estimates, pd.DataFrame(resampled, columns=list(free))


def why_not_fitted(problem: Problem) -> str | None:
    """Return the verdict on a cascade that cannot be fitted alone."""
    if problem.later_starts <= len(problem.free):
        return TOO_SMALL
    reasons = ((name, refusals.why_untold(problem, name)) for name in problem.free)
    return next((f"cannot tell {name}: {reason}" for name, reason in reasons if reason), None)


@dataclass(frozen=True)
class _EachAlone(Experiment):
    """One cascade's own fit and check."""

    pattern: Any = None
    effort: Any = None

    def measure(self, cell: Any, threads: int, abandoned: threading.Event | None) -> dict[str, Any]:
        cascade, effort = cell.subject, self.effort
        if not cascade.steps or not len(cascade.keys):
            return {
                "row": {"steps": cascade.steps, "starts": len(cascade.keys), "verdict": TOO_SMALL}
            }
        problem = self.pattern.of_cascade(cascade)
        if verdict := why_not_fitted(problem):
            return {"row": {**size_of(problem), "verdict": verdict}}
        found = search_rates(problem, effort)
        fitted, best = (
            problem.at(found.estimates["estimate"].to_dict()),
            found.facts["log_likelihood"],
        )
        band, p = checks.band_of_runs(fitted, effort, unseen)
        tried = advice.try_fading(fitted, best, effort) if p <= checks.LEVEL else None
        check = {"p_model": p, "p_background_alone": checks.contagion_in_times(fitted)}
        check.update(advice.facts_of(tried))
        return {"row": {**size_of(problem), **row_of(found.estimates, best, check)}, "band": band}


def size_of(problem: Problem) -> dict[str, int]:
    """Return a cascade's steps, and how many people started in them."""
    spells = problem.spells
    return {"steps": spells.steps, "starts": int((spells.start <= spells.steps).sum())}


def row_of(
    estimates: pd.DataFrame, log_likelihood: float | None, check: Mapping[str, Any]
) -> dict[str, Any]:
    """Return what the table of cascades says of one fit."""
    row: dict[str, Any] = {}
    for name, values in estimates.iterrows():
        row.update(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))
    verdict = FITS if check["p_model"] > checks.LEVEL else MISFITS
    if added := check.get("fits_with"):
        verdict += f", but does with {' and '.join(added)} free"
    p_values = {name: check.get(name) for name in P_VALUES}
    return {**row, "log_likelihood": log_likelihood, **p_values, "verdict": verdict}


def table_of(rows: Mapping[str, Mapping[str, Any]], free: Sequence[str]) -> pd.DataFrame:
    """Return the table of cascades, from their rows by name."""
    rates = [name + end for name in free for end in ("", "_low", "_high")]
    numbers = [*rates, "log_likelihood", *P_VALUES]
    table = pd.DataFrame(list(rows.values()), columns=["steps", "starts", *numbers, "verdict"])
    table.insert(0, "cascade", labels(list(rows), len(rows)))
    return table.astype({**dict.fromkeys(numbers, float), "verdict": object})


def fit_each(cascades: Cascades, effort: Effort) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the table of cascades, and the bands of their checks."""
    # The graph and the table's rows stay behind, as they cannot go to another process.
    pattern = replace(cascades.pattern, vertices=cast(Any, None))
    subjects = [replace(each, refusal=cast(Any, None)) for each in cascades.by_name.values()]
    alone = Effort(effort.seed, effort.replicates, threads=1, progress=False)
    experiment = _EachAlone(_variants(pattern), effort.seed, 0, pattern=pattern, effort=alone)
    measured = _run(experiment, subjects, effort, "cascades", "cascades")
    done = dict(zip(cascades.by_name, measured, strict=True))
    bands = [
        each["band"].assign(cascade=labels([name], len(each["band"])))
        for name, each in done.items()
        if "band" in each
    ]
    band = pd.concat(bands, ignore_index=True) if bands else pd.DataFrame()
    rows = {name: each["row"] for name, each in done.items()}
    return table_of(rows, pattern.free), band.reindex(columns=["cascade", *checks.BAND_COLUMNS])


def p_values_of(table: pd.DataFrame, cascades: Cascades, shared: Profiles) -> dict[str, float]:
    """Return the p values of all the cascades that were fitted alone, taken together."""
    fitted = table.dropna(subset="p_model")
    count, failures = len(fitted), int((fitted["p_model"] <= checks.LEVEL).sum())
    if not count:
        return {}
    found = {
        # Each check fails one sound fit in twenty.
        "p_model": float(special.bdtrc(failures - 1, count, checks.LEVEL)),
        "p_background_alone": min(1.0, count * float(fitted["p_background_alone"].min())),
    }
    if count > 1:
        among = pd.Index(cascades.observed, dtype=object).isin(fitted["cascade"])
        together = Profiles(shared.likelihood.resampled(1.0 * among), shared.free)
        gain = max(0.0, fitted["log_likelihood"].sum() - together.log_likelihood)
        found["p_equal_rates"] = float(special.chdtrc((count - 1) * len(shared.free), 2 * gain))
    return found


def refuse_unfit(cascades: Cascades) -> None:
    """Refuse what one of the cascades makes impossible, and a rate that none of them can tell."""
    untold = dict.fromkeys(cascades.pattern.free, "")
    for name, problem in zip(cascades.observed, cascades.problems(), strict=True):
        untold = {rate: why for rate in untold if (why := refusals.why_untold(problem, rate))}
        refusals.refuse_impossible_spells(problem, cascades.by_name[name].refusal)
    for rate, why in untold.items():
        raise SettingError(f"No cascade can tell {rate}: {why}. Take it out of free.")
