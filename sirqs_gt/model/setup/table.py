"""A table of transitions: what a row says, and which tables make sense.

A table is data. Its text is split at "*" and looked up, and is never run or put into code.
The command reads this module before it knows that NumPy is there, so it imports no library.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any

from sirqs_gt.errors import SettingError, suggest

MOST_STATES, MOST_ROWS = 16, 256
IGNORANT, SPREADER = range(2)  # The codes of S and I, in every model.
SUPERVISOR = "supervisor"

# States and rates become columns, keywords and entries of records, where these names are taken.
_COLUMNS = """replicate replicates step vertex name state group size scenario engine cell seed mean
low high measure occupancy confrontation distance supervisor importance x y pos color peak_step
containment_step contained coverage hit_share reach ever_spread first_step steps_spreading visits
susceptibility extinction_rate takes_off phase cascade network variant label"""
_KEYWORDS = """model own rates replace self set event who at placement supervisors steps threads out
force progress containment transitions groups scheduler free vary over confidence simulate observer
spreaders vigilant spreader_placement vigilant_placement supervisor_placement evasion patrol success
distance_sample start_step end_step events weights layers layer_weights beat_layers times end_times
window cycle burn_in quasi_stationary n m p"""
TAKEN_NAMES = frozenset(f"{_COLUMNS} {_KEYWORDS}".split())


@dataclass(frozen=True)
class Transition:
    """One row of a `Model`'s table: a way in which a vertex can change its state.

    Parameters
    ----------
    source, target : str
        The states before and after.
    rate : float or str
        A number, the name of a rate, or a product of those such as "0.5*theta*beta". It is taken at
        the vertex that changes.
    by : str, optional
        What brings the change about. Without it, the row fires by itself, with the chance `rate`.
        With "supervisor", it has that chance when a supervisor arrives. With the name of a state,
        each neighbour in that state has that chance. A row by "I" that has `beta` among its factors
        *tells the rumor*: confrontation, the background and fading act on those rows alone.

    Examples
    --------
    >>> Transition("S", "E", "beta", by="I").rate
    'beta'
    """

    source: str
    target: str
    rate: float | str = 1
    by: str | None = None


def factors_of(row: Transition) -> tuple[float | str, ...]:
    """Return the numbers and the names whose product is a row's rate."""

    def factor(text: str) -> float | str:
        if not text.isidentifier():  # To `float`, "inf" and "nan" would be numbers.
            with suppress(ValueError):
                return float(text)
        return text

    if isinstance(row.rate, str):
        return tuple(factor(part.strip()) for part in row.rate.split("*"))
    return (float(row.rate),)


def tells_the_rumor(row: Transition) -> bool:
    """Tell whether a row is one in which a spreader tells the rumor."""
    return row.by == "I" and "beta" in factors_of(row)


def check_name(kind: str, name: object, taken: Collection[str]) -> str:
    """Return the name of a state or a rate, if it can head a column and be a keyword."""
    if not isinstance(name, str) or not name.isidentifier() or name.startswith("_"):
        raise SettingError(
            f"The {kind} {name!r} needs another name: one that starts with a letter, and has only "
            "letters, digits and underscores."
        )
    derived = name.startswith(("final_", "peak_", "steady_")) or name.endswith(("_low", "_high"))
    if derived or name in TAKEN_NAMES or name in taken:
        raise SettingError(
            f"The {kind} {name!r} needs another name, as that one clashes with a column of the "
            "results, an option, a state or a rate."
        )
    return name


def read_states(states: Any, rates: Collection[str]) -> dict[str, str]:
    """Return the word for each state, in the order of their codes."""
    if isinstance(states, str) or not isinstance(states, Iterable):
        raise SettingError(f"states must map each state's name to a word, not be {states!r}.")
    words: dict[str, str] = {}
    for entry in states.items() if isinstance(states, Mapping) else states:
        name, word = (
            entry if isinstance(entry, list | tuple) and len(entry) == 2 else (entry, entry)
        )
        if not isinstance(word, str) or not word.strip():
            raise SettingError(f"The state {name!r} needs a word for legends, not {word!r}.")
        words[check_name("state", name, [*rates, *words])] = word
    if list(words)[:2] != ["S", "I"]:
        raise SettingError(
            f"The first two states must be S and I, in that order, but they are {list(words)[:2]}. "
            "Everybody starts in S, and I is the state that tells the rumor."
        )
    if len(words) > MOST_STATES:
        raise SettingError(f"The model has {len(words)} states, and {MOST_STATES} is the limit.")
    return words


def read_rows(
    rows: Any, states: Collection[str], chances: Collection[str], others: Collection[str]
) -> tuple[Transition, ...]:
    """Return the checked table. Its rows may name the rates in `chances`, but not the `others`."""
    if isinstance(rows, str | Mapping) or not isinstance(rows, Iterable):
        raise SettingError(f"transitions must be a list of Transition(...), not {rows!r}.")
    table = [_as_transition(number, row) for number, row in enumerate(rows, 1)]
    if not 0 < len(table) <= MOST_ROWS:
        raise SettingError(f"A model needs 1 to {MOST_ROWS} transitions, not {len(table)}.")
    for place, row in enumerate(table):
        fault = (
            _fault_in_states(row, states)
            or _fault_in_rate(row, chances, others)
            or _fault_in_order(place, table)
        )
        if fault:
            raise SettingError(f"Row {place + 1} ({row.source} → {row.target}): {fault}")
    return tuple(
        row if isinstance(row.rate, str) else replace(row, rate=float(row.rate)) for row in table
    )


def _as_transition(number: int, row: object) -> Transition:
    if isinstance(row, Transition):
        return row
    keys = [each.name for each in fields(Transition)]
    if not isinstance(row, Mapping):
        raise SettingError(f"Row {number} must be a Transition(...), not {row!r}.")
    for key in row:
        if key not in keys:
            raise SettingError(
                f"Row {number} has the unknown key {key!r}. A transition has the keys "
                f"{', '.join(keys)}.{suggest(str(key), keys)}"
            )
    if missing := [key for key in keys[:2] if key not in row]:
        raise SettingError(f"Row {number} needs a {missing[0]}.")
    return Transition(**row)


def _fault_in_states(row: Transition, states: Collection[str]) -> str | None:
    causes = () if row.by is None else ((row.by, [*states, SUPERVISOR]),)
    for name, known in ((row.source, [*states]), (row.target, [*states]), *causes):
        if name not in known:
            return f"{name!r} is not one of {', '.join(known)}.{suggest(str(name), known)}"
    return None


def _fault_in_rate(
    row: Transition, chances: Collection[str], others: Collection[str]
) -> str | None:
    if isinstance(row.rate, bool) or not isinstance(row.rate, str | Real):
        return f"its rate must be a number or text such as 'theta*beta', not {row.rate!r}."
    factors = factors_of(row)
    for factor in factors:
        if isinstance(factor, float):
            if not 0 <= factor < math.inf:
                return f"the factor {factor:g} is not a finite number of 0 or more."
        elif not factor.isidentifier():
            return f"its rate {row.rate!r:.80} is not a product of numbers and named rates."
        elif factor == "xi":
            return f"its rate {row.rate!r} can exceed 1, as xi has no upper limit."
        elif factor in others:
            return f"{factor} acts through its own formula, and cannot be a factor of a row."
        elif factor not in chances:
            return (
                f"there is no rate {factor!r}.{suggest(factor, chances)} A model declares its own "
                "rates, with their defaults, in `rates`."
            )
    if math.prod(factor for factor in factors if isinstance(factor, float)) > 1:
        return f"its rate {row.rate!r} can exceed 1, as each named rate can be as large as 1."
    if "beta" in factors and row.by != "I":
        return (
            "beta may stand only in a row that tells the rumor, and such a row is by 'I'. Add "
            "that, or give the row a rate of its own."
        )
    if factors.count("beta") > 1:
        return "beta may stand only once in a row, as the background takes its place there."
    return None


def _fault_in_order(place: int, table: Sequence[Transition]) -> str | None:
    row = table[place]
    own = [at for at, other in enumerate(table) if other.source == row.source]
    visits = [at for at in own if table[at].by == SUPERVISOR]
    if place in visits[1:]:
        return (
            f"{row.source} has a supervisor's row already, in row {visits[0] + 1}, and a state can "
            "have only one."
        )
    if row.source == row.target and place == own[-1]:
        return f"it changes nothing, and no later row of {row.source} follows that it could stop."
    return None
