"""Saying where each phase lies, and whether the density jumps."""

from __future__ import annotations

import itertools
import math
from typing import Any

import pandas as pd

DIES, DEPENDS, SPREADS = PHASES = ("dies", "depends on start", "spreads")
_VERBS = {DIES: "dies", DEPENDS: "depends on its start", SPREADS: "spreads"}
# Where the onset is continuous, a rumor that just lasts has up to about so many times √N spreaders.
_CRITICAL_SIZE = 2
_FINE_STEP = 1.5  # Values that differ by a larger factor can hide a whole rise between them.


def along_and_across(table: pd.DataFrame, axes: list[str]) -> tuple[str, str | None]:
    """Return the axis to read along, and any other that has several values."""
    varied = [name for name in axes if table[name].nunique() > 1] or axes[:1]
    along, *other = sorted(varied, key=lambda name: (not is_ordered(table[name]), name != "beta"))
    return along, other[0] if other else None


def is_ordered(labels: pd.Series) -> bool:
    """Tell whether an axis has numbers, and not names."""
    return labels.dtype.kind in "iuf"


def in_order(table: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Return the rows by rising value of an axis. Names stay as they were given."""
    return table.sort_values(axis, kind="stable") if is_ordered(table[axis]) else table


def describe(table: pd.DataFrame, axes: list[str]) -> list[str]:
    """Return the sentences for each row of a diagram."""
    if table.empty:
        return []
    along, across = along_and_across(table, axes)
    if across is None:
        return _describe_row(in_order(table, along), along)
    return [
        f"With {across} {_text(label)}: {' '.join(_describe_row(in_order(row, along), along))}"
        for label, row in in_order(table, across).groupby(across, sort=False)
    ]


def _describe_row(row: pd.DataFrame, axis: str) -> list[str]:
    cells, clauses = row.to_dict("records"), []
    for phase, stretch in itertools.groupby(cells, lambda cell: cell["phase"]):
        values = [_text(cell[axis]) for cell in stretch]
        span = f"from {axis} {values[0]} to {values[-1]}"
        in_range = len(values) > 1 and is_ordered(row[axis])
        clauses.append(f"{_VERBS[phase]} {span if in_range else f'at {axis} ' + ', '.join(values)}")
    listed = f"{', '.join(clauses[:-1])} and {clauses[-1]}" if clauses[1:] else clauses[0]
    sentences = [f"The rumor {listed}."]
    bistable = any(map(is_bistable, cells))
    if is_ordered(row[axis]):
        sentences += _describe_onset(cells, axis, bistable)
    if bistable:
        sentences.append("Small rumors die far more often than by chance: the process is bistable.")
    elif DEPENDS in set(row["phase"]):
        sentences.append("Chance alone can make it depend on the start this much.")
    return sentences


def is_bistable(cell: Any) -> bool:
    """Tell whether small rumors fail far more often than chance explains, where large ones last.

    Where nothing but chance ends a small rumor, a spreader who is drawn at random starts a lasting
    one about as often as a person is a spreader in the steady state, or more often.
    """
    by_chance = 1 - (1 - cell["steady_I_low"]) ** cell["few"]
    is_clear = cell["phase"] == DEPENDS and cell["typical_start"]
    return bool(is_clear and cell["takes_off_high"] < by_chance / 2)


def _describe_onset(cells: list[Any], axis: str, bistable: bool) -> list[str]:
    """Say how the density of an established rumor leaves 0, wherever it does."""
    sentences = []
    for ordered in (cells, cells[::-1]):
        for place, (dead, first) in enumerate(itertools.pairwise(ordered)):
            if dead["phase"] != DIES or first["phase"] == DIES:
                continue
            later = [cell for cell in ordered[place + 2 : place + 3] if cell["phase"] != DIES]
            jumps = bistable or _jumps(axis, dead, first, *later)
            between = f"between {axis} {_text(dead[axis])} and {_text(first[axis])}"
            rise = f"from 0 to {first['steady_I']:.2g} {between}"
            if jumps is None:
                sentences.append(
                    f"The density goes {rise}. It takes more values there to tell if it jumps."
                )
            elif jumps:
                sentences.append(f"The density jumps {rise}.")
            else:
                sentences.append(f"The density does not jump: it rises gradually {rise}.")
    return sentences


def _jumps(axis: str, dead: Any, first: Any, second: Any = None) -> bool | None:
    """Tell whether the density jumps between two cells, or return None if the grid cannot.

    The line through the first two living cells is followed back to the dead one. There is no jump
    if it ends near 0, and there is one if even a line twice as steep ends well above 0.
    """
    density = first["steady_I"]
    near_zero = max(_CRITICAL_SIZE / math.sqrt(first["vertices"]), density / 4)
    least, most = sorted([dead[axis], first[axis]])
    if density <= near_zero:
        return False
    if second is None or most > _FINE_STEP * least:
        return None
    fall = (second["steady_I"] - density) * (most - least) / abs(second[axis] - first[axis])
    if density - fall <= near_zero:
        return False
    return True if density - 2 * fall > near_zero else None


def _text(label: Any) -> str:
    return f"{label:.4g}" if isinstance(label, float) else str(label)
