"""What the fits to individual times understand. They refuse everything else.

A curve is fitted by runs of the engine, which knows every model, rate and option. The likelihood
of each person's times is a formula of its own, and holds only for what is listed here.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from sirqs_gt.analysis.fit.possible import possible_rows
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, Problem
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import SIRQS, rates_in_use
from sirqs_gt.model.setup.table import Transition

# The likelihood has these rates and rows.
_RATES = {"beta", "xi", "background", "mu", "fading", "fading_time"}
_ROWS = (Transition("S", "I", "beta", by="I"), Transition("I", "R", "mu"))
# These act only after a first spell, or on supervisors, of whom there must be none.
_RATES_WITHOUT_EFFECT = {"theta", "gamma1", "gamma2", "w_p"}
_OPTIONS_WITHOUT_EFFECT = {"supervisor_placement", "patrol", "evasion", "distance_sample"}
_OPTIONS_WITHOUT_EFFECT |= {"success", "start_step", "end_step"}
# These shape the contacts, which the likelihood reads from the network.
_OF_CONTACTS = {"weights", "layers", "layer_weights", "beat_layers", "times", "end_times"}
_OF_CONTACTS |= {"window", "cycle"}
# The fit judges these by what they came to.
_OF_PEOPLE = {"spreaders", "spreader_placement", "vigilant", "vigilant_placement", "events"}

_FIT_A_CURVE = (
    "The fit to a curve takes any model, rate and option: count the people into a curve ('step' "
    "and 'new_spreaders'), and fit that."
)


def refuse_beyond_scope(problem: Problem, options: Mapping[str, Any]) -> None:
    """Refuse what this kind of fit does not understand."""
    for name in problem.free:
        if not isinstance(getattr(problem.settings.rates, name), float):
            raise SettingError(
                f"{name} is given as several values, and a fit finds one for all. Give one "
                "number, or take it out of free."
            )
    if problem.kind != CURVE:
        for limit in _limits_passed(problem, options):
            raise SettingError(f"The likelihood of each person's times {limit}. {_FIT_A_CURVE}")
    if problem.is_one_of_many:
        _refuse_many(problem)


def _limits_passed(problem: Problem, options: Mapping[str, Any]) -> Iterator[str]:
    settings = problem.settings
    if settings.model != SIRQS:
        yield "is that of the SIRQS model, and holds for no other"
    if settings.supervisors.count or settings.events:
        yield "holds without supervisors and events, as it would need to know whom they reached"
    for name in (*problem.free, *rates_in_use(settings.rates)):
        if name not in _RATES | _RATES_WITHOUT_EFFECT:
            yield f"does not have the rate {name}"
    for name, value in options.items():
        is_known = name in _OPTIONS_WITHOUT_EFFECT | _OF_CONTACTS | _OF_PEOPLE
        if not is_known and value is not OPTIONS[name].default:
            yield f"does not have the option {name}"
    for row in possible_rows(problem):
        if row.source in ("S", "I") and row not in _ROWS:
            yield f"does not have the transition {row.source} → {row.target}"


def _refuse_many(problem: Problem) -> None:
    """Refuse several cascades, unless their likelihoods are exact and can be added."""
    one_at_a_time = "Fit them one at a time, each from its own rows."
    if problem.kind == CURVE:
        raise SettingError(
            "Several cascades can share rates only if each person's times are known, and these "
            f"are curves. {one_at_a_time}"
        )
    if problem.kind != EXACT:
        raise SettingError(
            "Several cascades need an exact likelihood, and with mu above 0 these have hidden "
            "ends. If nobody stops spreading, as with tweets, give --mu 0 (mu=0). Otherwise add "
            f"the column 'end', or {one_at_a_time.lower()}"
        )
    if problem.network.window_count is not None:
        raise SettingError(
            f"Each cascade has its own clock, but a temporal network has one. {one_at_a_time}"
        )
