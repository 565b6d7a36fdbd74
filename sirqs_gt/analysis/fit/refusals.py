"""What the data cannot tell, and what the model cannot have made."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from sirqs_gt.analysis.fit.observations import Refusal
from sirqs_gt.analysis.fit.problem import CURVE, Problem
from sirqs_gt.common.text import counted
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import RATES
from sirqs_gt.model.spreading.states import STIFLER, VIGILANT
from sirqs_gt.networks.messages import quoted

_WHOLE = ("supervisors", "spreaders", "vigilant", "steps", "start_step", "end_step")
_FIT_A_CURVE = "Count the people into a curve ('step' and 'new_spreaders'), and fit that."
_FREE_BACKGROUND = "Free background, or give it a value above 0"


def read_free(free: str | Iterable[str]) -> tuple[str, ...]:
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
        if name not in RATES:
            raise SettingError(f"There is no rate {name!r} to fit.{suggest(name, RATES)}")
        if names.count(name) > 1:
            raise SettingError(f"free names {name} twice.")
    return tuple(names)


def refuse_untold_rates(problem: Problem) -> None:
    """Refuse a free rate on which the observations do not depend."""
    for name in problem.free:
        if not isinstance(getattr(problem.settings.rates, name), float):
            raise SettingError(
                f"{name} is given as several values, and a fit finds one for all. Give one "
                "number, or take it out of free."
            )
        if reason := _why_untold(problem, name):
            raise SettingError(f"The data cannot tell {name}: {reason}. Take it out of free.")
    if problem.kind == CURVE:
        if (seen := int(np.isfinite(problem.curve.counts[1:]).sum())) < len(problem.free):
            raise SettingError(
                f"{counted(seen, 'count')} after step 0 cannot tell {len(problem.free)} rates "
                "apart. Free fewer."
            )
    elif problem.settings.supervisors.count or problem.settings.events:
        raise SettingError(
            "The likelihood of each person's times holds without supervisors and events, as it "
            f"would need to know whom they reached. {_FIT_A_CURVE}"
        )


def _why_untold(problem: Problem, name: str) -> str | None:
    settings = problem.settings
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
    if problem.kind == CURVE:
        stiflers, vigilants = _reachable(problem)
        if name == "gamma2" and not stiflers:
            return "with these settings nobody becomes a stifler"
        if name in ("theta", "gamma1") and not vigilants:
            return "with these settings nobody becomes vigilant"
        if name == "gamma2" and not (problem.can_be("theta") or problem.can_be("gamma1")):
            return "with theta and gamma1 at 0, a vigilant person behaves like a stifler"
        return None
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


def _reachable(problem: Problem) -> tuple[bool, bool]:
    """Tell whether anyone can become a stifler, and whether anyone can become vigilant."""
    settings = problem.settings
    put = {event.state for event in settings.events if not isinstance(event, SetRates)}
    stiflers = bool(settings.supervisors.count) or problem.can_be("mu") or STIFLER in put
    direct = settings.supervisors.count or settings.vigilant.count or VIGILANT in put
    return stiflers, bool(direct) or (stiflers and problem.can_be("gamma2"))


def can_spread_twice(problem: Problem) -> bool:
    """Tell whether someone who has stopped can start again."""
    back = problem.can_be("gamma2") and (problem.can_be("theta") or problem.can_be("gamma1"))
    events = any(not isinstance(event, SetRates) for event in problem.settings.events)
    return events or (_reachable(problem)[0] and back)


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
        hint += ", or take shorter steps" if links.same_step[alone].any() else ""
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
    if curve.name == "new_spreaders":
        _refuse_running_totals(problem, refusal, bool(falls.any()))
    elif falls.any() and not (_reachable(problem)[0] or settings.events):
        raise refusal(
            int(falls.argmax()),
            f"the spreaders fall at step {falls.argmax()}, but with mu at 0 and no supervisors "
            "nobody stops. Free mu, or give it a value above 0. If these are the people who start "
            "in each step, call the column 'new_spreaders'.",
        )
    if "background" not in problem.free and not settings.rumor_can_return():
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
    seen, people = problem.curve.counts, problem.vertices.count
    counts, cure = np.nan_to_num(seen), "If these are running totals, give their differences."
    only_rises = not falls and np.isfinite(seen).sum() > 8 and np.nanmin(seen) < counts.max()
    # Where people spread again the total may pass everyone, but nobody starts in two steps running.
    twice = can_spread_twice(problem) and not only_rises
    total = counts + np.append(0, counts[:-1]) if twice else counts.cumsum()
    if total.max() > people:
        step = int((total > people).argmax())
        again = " If people spread more than once, set gamma2 above 0."
        raise refusal(
            step,
            f"the new spreaders {'of two steps' if twice else 'so far'} add up to "
            f"{total[step]:,.0f}, but the network has {people:,} people. {cure}"
            + ("" if can_spread_twice(problem) else again),
        )
    if only_rises:
        notify(f"The number of new spreaders never falls. {cure}")
