"""What the data cannot tell, and what the model cannot have made."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.observations import Refusal
from sirqs_gt.analysis.fit.possible import (
    can_spread_twice,
    can_stop,
    possible_states,
    rows_that_matter,
)
from sirqs_gt.analysis.fit.problem import CURVE, Problem
from sirqs_gt.analysis.fit.scales import FADING
from sirqs_gt.common.text import counted
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import SIRQS, Model, living_states, rates_of, unused_rates
from sirqs_gt.model.setup.table import SPREADER, factors_of
from sirqs_gt.networks.messages import quoted

_WHOLE = ("supervisors", "spreaders", "vigilant", "steps", "start_step", "end_step")
_FREE_BACKGROUND = "Free background, or give it a value above 0"


def read_free(free: str | Iterable[str], model: Model) -> tuple[str, ...]:
    """Return the names of the free rates, checked."""
    given: Any = free.split(",") if isinstance(free, str) else free
    if not isinstance(given, Iterable) or not (given := list(given)):
        raise SettingError("free must name the rates to fit, as ['beta', 'background'].")
    names = [str(name).strip().replace("-", "_") for name in given]
    for name in names:
        if name in _WHOLE:
            raise SettingError(
                f"{name} is a whole number, and only rates can be fitted. Fit once for each "
                "value that it may have, and compare the checks."
            )
        if name in OPTIONS:
            raise SettingError(f"{name} is an option, not a rate. Give it a value instead.")
        if name not in (known := rates_of(model)):
            raise SettingError(f"There is no rate {name!r} to fit.{suggest(name, known)}")
        if names.count(name) > 1:
            raise SettingError(f"free names {name} twice.")
    return tuple(names)


def refuse_untold_rates(problem: Problem) -> None:
    """Refuse a free rate on which the observations do not depend."""
    for name in problem.free:
        if reason := why_untold(problem, name):
            raise SettingError(f"The data cannot tell {name}: {reason}. Take it out of free.")
    if problem.kind != CURVE:
        return
    if (seen := int(np.isfinite(problem.curve.counts[1:]).sum())) < len(problem.free):
        raise SettingError(
            f"{counted(seen, 'count')} after step 0 cannot tell {len(problem.free)} rates apart. "
            "Free fewer."
        )


def why_untold(problem: Problem, name: str) -> str | None:
    """Return why the observations do not depend on a rate, if they do not."""
    settings = problem.settings
    if name in unused_rates(settings.model):
        return "no row of the model uses it"
    supervised = bool((settings.shifts()[0] < problem.observed.steps).any())
    if any(isinstance(e, SetRates) and e.step == 0 and name in e.rates for e in settings.events):
        return "an event replaces it at step 0"
    if name == "xi" and not supervised:
        return "without supervisors only the product min(1, xi) beta counts, so xi is held"
    if name == "w_p" and not (supervised and settings.new_patrol().uses_w_p):
        return "it acts only on supervisors who patrol by importance"
    for own, other in (("beta", "xi"), ("xi", "beta")):
        if name == own and not problem.can_be(other):
            return f"with {other} at 0 nobody is convinced by a neighbour"
    if name in FADING:
        return _why_no_fading(problem, name)
    if problem.kind == CURVE:
        return _why_not_in_curve(problem, name)
    spells = problem.spells
    if name in ("theta", "gamma1", "gamma2"):
        return "it acts after a person's first spell, and only first spells are observed"
    if name == "background" and not spells.start.any():
        return "everyone spreads from step 0"
    if name == "mu" and spells.end is not None:
        return None if spells.start.min() < spells.steps else "nobody starts before the last step"
    if name == "mu" and not (problem.can_be("beta") and problem.can_be("xi")):
        return "the ends are hidden, and without contagion they leave no trace"
    if name != "background":
        failures, in_time = problem.exposures.given(spells.ends_or_never)
        if not failures.any() and not in_time.any():
            return "no ignorant ever hears a spreader (do the edges point the right way?)"
    return None


def _why_no_fading(problem: Problem, name: str) -> str | None:
    if name == "fading_time" and not problem.can_be("fading"):
        return "with fading held at 0 it has no effect (free fading too, or give it a value)"
    if problem.observed.steps == 1:
        return "only one step is observed, and nothing has faded in the first"
    if not problem.can_be("background"):
        return why_untold(problem, "beta") if problem.can_be("beta") else "nobody is ever told"
    return None


def _why_not_in_curve(problem: Problem, name: str) -> str | None:
    if name in ("xi", "w_p") or problem.settings.observer:
        return None
    model, factor = problem.settings.model, "beta" if name == "background" else name
    if any(factor in factors_of(row) for row in rows_that_matter(problem)):
        return None
    rows, states = (
        [r for r in model.transitions if factor in factors_of(r)],
        possible_states(problem),
    )
    if absent := [
        each for each in (rows[0].source, rows[0].by) if each in model.states.keys() - states
    ]:
        word = model.states[absent[0]]
        return f"with these settings nobody becomes {'a ' * word.endswith('er')}{word}"
    return "with these settings its transitions cannot change the number of spreaders"


def refuse_impossible_spells(problem: Problem, refusal: Refusal) -> None:
    """Refuse a start or an end that no value of the free rates could give."""
    spells, links, rates = problem.spells, problem.exposures, problem.settings.rates
    end = spells.ends_or_never

    def never(name: str) -> Any:
        return (name not in problem.free) & (np.asarray(getattr(rates, name)) == 0)

    if len(ended := np.flatnonzero((end <= spells.steps) & never("mu"))):
        raise refusal(
            ended[0],
            f"{quoted(problem.vertices.label(ended[0]))} has an end, but with mu at 0 nobody "
            "stops. Free mu, give it a value above 0, or remove the column 'end'.",
        )
    if not np.any(never("background")):
        return
    told = np.zeros(problem.vertices.count, bool)
    told[links.listener[links.given(end)[1]]] = True
    untold = (~told | never("beta") | never("xi")) & never("background")
    if len(alone := np.flatnonzero(untold & (spells.start > 0) & (spells.start <= spells.steps))):
        first = alone[spells.start[alone].argmin()]
        hint = ", or number the steps from 0" if spells.start.min() > 0 else ""
        hint += ", or take shorter steps" if np.isin(alone, links.same_step).any() else ""
        raise refusal(
            first,
            f"{quoted(problem.vertices.label(first))} starts at step {spells.start[first]}, but "
            "no spreader could have convinced them in the step before. With background at 0 that "
            f"is impossible ({counted(len(alone), 'such start')}). {_FREE_BACKGROUND}{hint}.",
        )


def refuse_impossible_curve(problem: Problem, refusal: Refusal) -> None:
    """Refuse a curve that no value of the free rates could give."""
    curve, settings = problem.curve, problem.settings
    counts, steps = np.nan_to_num(curve.counts), np.arange(curve.steps + 1)
    falls = curve.counts < np.maximum.accumulate(counts)
    cause = "with mu at 0 and no supervisors nobody stops. Free mu, or give it a value above 0."
    if "mu" in unused_rates(settings.model):
        cause = "no row of the model that leads out of I can fire. Add one, or free its rate."
    if curve.name == "new_spreaders":
        _refuse_running_totals(problem, refusal, bool(falls.any()))
    elif falls.any() and not can_stop(problem):
        raise refusal(
            int(falls.argmax()),
            f"the spreaders fall at step {falls.argmax()}, but {cause} If these are the people who "
            "start in each step, call the column 'new_spreaders'.",
        )
    can_hide = living_states(settings.model) != [SPREADER]
    if "background" not in problem.free and not settings.rumor_can_return() and not can_hide:
        extinct = (curve.counts == 0) & (curve.name == "spreaders")
        extinct[0] = settings.spreaders.count == 0
        if extinct.any() and (again := (counts > 0) & (steps > extinct.argmax())).any():
            raise refusal(
                int(again.argmax()),
                f"there are spreaders at step {again.argmax()} after none at step "
                f"{extinct.argmax()}, which is impossible with background at 0. "
                f"{_FREE_BACKGROUND}, or leave a step that was not observed empty.",
            )


def _refuse_running_totals(problem: Problem, refusal: Refusal, falls: bool) -> None:
    seen, people, settings = problem.curve.counts, problem.vertices.count, problem.settings
    counts, cure = np.nan_to_num(seen), "If these are running totals, give their differences."
    only_rises = not falls and np.isfinite(seen).sum() > 8 and np.nanmin(seen) < counts.max()
    # Where people spread again the total may pass everyone, but nobody starts in two steps running.
    twice = can_spread_twice(problem) and not only_rises
    total = counts + np.append(0, counts[:-1]) if twice else counts.cumsum()
    if total.max() > people:
        step = int((total > people).argmax())
        way = "set gamma2 above 0" if settings.model == SIRQS else "the model needs a way back to I"
        again = f" If people spread more than once, {way}."
        raise refusal(
            step,
            f"the new spreaders {'of two steps' if twice else 'so far'} add up to "
            f"{total[step]:,.0f}, but the network has {people:,} people. {cure}"
            + ("" if can_spread_twice(problem) else again),
        )
    if only_rises:
        notify(f"The number of new spreaders never falls. {cure}")
