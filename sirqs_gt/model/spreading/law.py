"""A model's table and its rates, as the arrays that kernels read.

The table is data to the kernels, so neither a new table nor a new rate has to be compiled. It is
cut into turns. In one turn, all states try a row with the same kind of cause, or none, so the way
through a kernel's code does not depend on a vertex's state, and the processor can predict it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import by_type, inline
from sirqs_gt.model.setup.parameters import Model, Parameters, code_of, unequal_rates
from sirqs_gt.model.setup.table import SPREADER, SUPERVISOR, Transition, factors_of, tells_the_rumor
from sirqs_gt.model.spreading.equations import spreading_rate

# What a turn is by. A number from 0 up is the code of a state whose neighbours bring the change.
BY_ITSELF, BY_SUPERVISOR, BY_RUMOR = -3, -2, -1
# The first lines of `Law.rates`.
NEVER, BETA, BACKGROUND = range(3)

ROW = np.dtype(
    [
        ("rate", np.uint16),  # Its line of `Law.rates`, without beta. NEVER where there is no row.
        ("target", np.uint8),
        ("line", np.uint8),  # Its line of rho, or of the counts of neighbours that it is by.
        # A draw goes through a state's rows by their targets' codes: this row's place among them,
        ("place", np.uint16),
        ("drawn", np.uint8),  # and the target of the row whose place is this turn.
        ("partner", np.uint8),  # The state whose row a mean field takes along over the links.
    ]
)
TOLD = np.dtype([("state", np.uint8), ("rate", np.uint16)], align=True)

Products = tuple[tuple[float | str, ...], ...]  # A sum of products.


class Law(NamedTuple):
    """What can happen to a vertex."""

    by: Array  # By turn.
    rows: Array  # By state and turn, and once more for a draw that no row takes.
    told: Array  # The states that can be told the rumor, with t_X / beta; padded to whole pairs.
    sought: int  # How many of the first of those a supervisor can change, and therefore seeks.
    rates: Array  # By line; then also by vertex, if any rate differs between vertices.
    attention: float  # What fading leaves of beta and the background.


@by_type
def rate_at(law: Any, line: Any, i: Any) -> Callable[..., float]:
    """Return a line of the rates at vertex i."""
    if law[Law._fields.index("rates")].ndim == 1:
        return lambda law, line, i: law.rates[line]
    return lambda law, line, i: law.rates[line, i]


@inline
def speaker_of(by: int) -> int:
    """Return the state of the neighbours that a turn is by."""
    return SPREADER if by == BY_RUMOR else by


@inline
def contact_chances(law: Law, by: int, rate: float, c: float, i: Any) -> tuple[float, float]:
    """For a row by neighbours, return the chance of one of them, and that of the background."""
    if by != BY_RUMOR:
        return rate, 0.0
    beta, background = rate_at(law, BETA, i), rate_at(law, BACKGROUND, i)
    return spreading_rate(c, law.attention * beta, rate), law.attention * background * rate


def law_of(rates: Parameters, vertices: int) -> Law:
    """Return the law that these detached rates give, before any fading."""
    law, lines = _lay_out(rates.model)
    values = np.empty((len(lines), vertices) if unequal_rates(rates) else len(lines))
    for line, products in enumerate(lines):
        values[line] = sum(
            math.prod(getattr(rates, each) if isinstance(each, str) else each for each in product)
            for product in products
        )
    return law._replace(rates=values)


@lru_cache(maxsize=64)
def speakers_of(model: Model) -> tuple[int, ...]:
    """Return the codes of I, and then of the other states that rows are by."""
    named = {row.by for row in model.transitions} - {"I"}
    return SPREADER, *(code for code, name in enumerate(model.states) if name in named)


def lines_of_rho(law: Law) -> int:
    """Return how many values rho has at a vertex, if it is conditioned on the vertex's state."""
    lines = law.rows["line"][:, :-1][:, law.by == BY_SUPERVISOR]
    return max(law.sought, int(lines.max(initial=0))) + 1


@lru_cache(maxsize=64)
def _lay_out(model: Model) -> tuple[Law, list[Products]]:
    """Return the law without its rates, and the products that give each line of those."""
    lines: dict[Products, int] = {(): NEVER, (("beta",),): BETA, (("background",),): BACKGROUND}

    def line_of(*rows: Transition) -> int:
        products = (tuple(each for each in factors_of(row) if each != "beta") for row in rows)
        return lines.setdefault(tuple(products), len(lines))

    tables = [[row for row in model.transitions if row.source == name] for name in model.states]
    telling = [list(filter(tells_the_rumor, table)) for table in tables]
    told = [code for code, rows in enumerate(telling) if rows]
    visited = {code_of(model, row.source) for row in model.transitions if row.by == SUPERVISOR}
    sought = [code for code in told if code in visited and code != SPREADER]
    told = sought + [code for code in told if code not in sought]
    listeners = [(code, line_of(*telling[code])) for code in told]
    listeners += [(0, NEVER)] * (len(told) % 2 if told else 2)

    turns = _cut_into_turns(model, tables)
    rows = np.zeros((len(tables), len(turns) + 1), ROW)
    rows["target"] = np.arange(len(tables))[:, np.newaxis]
    for turn, (by, taking) in enumerate(turns):
        sources = list(taking)
        for place, (source, row) in enumerate(taking.items()):
            entry = rows[source, turn]
            entry["rate"], entry["target"] = line_of(row), code_of(model, row.target)
            entry["partner"] = sources[min(place ^ 1, len(sources) - 1)]
            if by == BY_SUPERVISOR:  # The states that attract nobody share the last line.
                entry["line"] = [SPREADER, *sought, source].index(source)
        if by >= 0:
            rows["line"][:, turn] = speakers_of(model).index(by)
    for source, own in enumerate(rows):
        # The old state comes last, so that only a small random number brings a change.
        order = np.lexsort((own["target"], own["target"] == source))
        own["drawn"], own["place"] = own["target"][order], np.argsort(order)
    causes = np.array([by for by, _ in turns], np.int8)
    return Law(causes, rows, np.array(listeners, TOLD), len(sought), np.empty(0), 1.0), list(lines)


def _cut_into_turns(
    model: Model, tables: list[list[Transition]]
) -> list[tuple[int, dict[int, Transition]]]:
    """Return each turn's cause, and its row for each state that has one."""

    def cause(row: Transition) -> int:
        if row.by is None or row.by == SUPERVISOR:
            return BY_ITSELF if row.by is None else BY_SUPERVISOR
        return BY_RUMOR if tells_the_rumor(row) else code_of(model, row.by)

    waiting, turns = [list(table) for table in tables], []
    while any(waiting):
        # Few turns result if a cause goes first that no state needs again later.
        later = [cause(row) for rows in waiting for row in rows[1:]]
        by = min((cause(rows[0]) for rows in waiting if rows), key=later.count)
        ready = [code for code, rows in enumerate(waiting) if rows and cause(rows[0]) == by]
        turns.append((by, {code: waiting[code].pop(0) for code in ready}))
    return turns
