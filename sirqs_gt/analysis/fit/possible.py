"""What can happen in a problem's model, read from its table and from the rates that are 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sirqs_gt.analysis.fit.problem import Problem
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.table import SUPERVISOR, Transition, factors_of, tells_the_rumor


def possible_states(problem: Problem) -> set[str]:
    """Return the states in which somebody can be."""
    settings, names = problem.settings, list(problem.settings.model.states)
    if settings.observer is not None:
        return set(names)
    put = {names[event.state] for event in settings.events if not isinstance(event, SetRates)}
    first = {"S", "I", *put, *(["Q"] if settings.vigilant.count else [])}
    return _closure(first, lambda states: (row.target for row in _firing(problem, states)))


def possible_rows(problem: Problem) -> list[Transition]:
    """Return the rows of the table that can fire."""
    return _firing(problem, possible_states(problem))


def _firing(problem: Problem, states: set[str]) -> list[Transition]:
    causes = {None, *states, *([SUPERVISOR] if problem.settings.supervisors.count else [])}
    is_told = problem.can_be("background") or (problem.can_be("beta") and problem.can_be("xi"))

    def can_fire(row: Transition) -> bool:
        factors = [each for each in factors_of(row) if each != "beta"]
        positive = all(problem.can_be(each) if isinstance(each, str) else each for each in factors)
        return positive and (is_told or not tells_the_rumor(row))

    rows = problem.settings.model.transitions
    return [row for row in rows if row.source in states and row.by in causes and can_fire(row)]


def rows_that_matter(problem: Problem) -> list[Transition]:
    """Return the rows that can fire, and that can change the number of spreaders by it."""
    rows = possible_rows(problem)

    def touching(states: set[str]) -> list[Transition]:
        return [row for row in rows if {row.source, row.target} & states]

    def behind(states: set[str]) -> Iterable[str]:
        return (name for row in touching(states) for name in (row.source, row.by) if name)

    return rows if problem.settings.observer else touching(_closure({"I"}, behind))


def is_steered(problem: Problem) -> bool:
    """Tell whether an event or an observer may put people into states."""
    settings = problem.settings
    return bool(settings.observer) or any(not isinstance(e, SetRates) for e in settings.events)


def can_stop(problem: Problem) -> bool:
    """Tell whether a spreader can leave that state."""
    leaving = (row.source == "I" != row.target for row in possible_rows(problem))
    return is_steered(problem) or any(leaving)


def can_spread_twice(problem: Problem) -> bool:
    """Tell whether someone who has stopped can start again."""
    rows = [row for row in possible_rows(problem) if row.source != row.target]

    def after(states: set[str]) -> set[str]:
        return {row.target for row in rows if row.source in states}

    return is_steered(problem) or "I" in _closure(after({"I"}), after)


def _closure(states: set[str], more: Callable[[set[str]], Iterable[str]]) -> set[str]:
    while not states >= (found := set(more(states))):
        states = states | found
    return states
