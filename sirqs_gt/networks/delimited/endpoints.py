"""Which two columns hold an edge's ends. docs/input.md states the rule, under Tables."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sirqs_gt.networks import values
from sirqs_gt.networks.dates import is_date
from sirqs_gt.networks.delimited.header import MEASURES, endpoint_names, is_value, names_people
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import find_column, objects
from sirqs_gt.networks.times import end_column, is_start
from sirqs_gt.networks.values import INTEGER_ID, as_text, is_number

_ROWS_COMPARED = 50_000
_COLUMNS_COMPARED = 6
_FEWEST_ROWS = 8  # that make it no accident if a column counts up or never repeats
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?")
_FLAGS = {word.casefold() for word in (*values.NOBODY, "yes", "no", "true", "false")}
_COUNTS = re.compile(r"(?i).*(?:[^aisu]s|count)|(?:n|num)_.*")  # likes, reply_count, n_calls
_NOMINATIONS = re.compile(r"(?i)(?:friend|neighbou?r|alter|choice|nominee|nomination)[ _.]?1")


class _Column:
    """A column's name, and as many of its cells as tell what it holds."""

    def __init__(self, at: int, name: str, column: np.ndarray) -> None:
        self.at, self.name, self._column = at, name, column
        self.first = first = next(filter(None, map(as_text, column[:100].tolist())), "")
        self.has_times = not is_number(first) and (is_date(first) or bool(_CLOCK.fullmatch(first)))
        self.is_named_measure = is_value(first) and bool(MEASURES.fullmatch(name) or is_start(name))

    @cached_property
    def cells(self) -> np.ndarray:
        """Rows from the whole length of the table, as text."""
        some = self._column[:: len(self._column) // _ROWS_COMPARED + 1].tolist()
        return objects([as_text(cell) for cell in some])

    @cached_property
    def labels(self) -> set[str]:
        return {cell for cell in set(self.cells) if cell.casefold() not in _FLAGS}

    @cached_property
    def has_fractions(self) -> bool:
        are_numbers = all(map(is_number, self.labels))
        return are_numbers and any(0 < values.to_number(n) % 1 < 1 for n in self.labels)

    @property
    def is_measure(self) -> bool:
        """Whether it holds times, fractions, or numbers headed as a time, a weight or a count."""
        is_count = is_number(self.first) and bool(_COUNTS.fullmatch(self.name))
        return self.has_times or self.is_named_measure or is_count or self.has_fractions

    @cached_property
    def may_number_rows(self) -> bool:
        """Whether it counts up, perhaps anew where tables were joined, or never repeats."""
        top = [as_text(cell) for cell in self._column[:_ROWS_COMPARED].tolist()]
        if names_people(self.name, but="id") or not all(map(INTEGER_ID.fullmatch, top)):
            return False
        ids = np.array(top, float)
        goes_on = (np.diff(ids) == 1) | ((ids[1:] == ids[0]) & (ids[:-1] >= _FEWEST_ROWS))
        counts_up = bool(goes_on.size and ids[0] in (0, 1) and goes_on.all())
        return counts_up or len(set(top)) == len(top) >= _FEWEST_ROWS

    def without_zero_decimals(self) -> _Column:
        cells = [values.without_zero_decimals(cell) for cell in self.cells]
        return _Column(self.at, self.name, objects(cells))


class _Pair(NamedTuple):
    """Endpoints share many of their labels, and seldom agree within a row."""

    tail: _Column
    head: _Column
    shared: int
    overlap: float
    loops: int

    @classmethod
    def of(cls, tail: _Column, head: _Column) -> _Pair:
        shared, loops = len(tail.labels & head.labels), int((tail.cells == head.cells).sum())
        return cls(tail, head, shared, shared / max(1, len(tail.labels | head.labels)), loops)

    @property
    def option(self) -> str:
        both = f"{self.tail.name},{self.head.name}"
        return "--columns " + (both if re.fullmatch(r"[\w,.-]+", both) else quoted(both))


def choose_endpoints(
    names: list[str],
    columns: list[np.ndarray],
    options: ReadOptions,
    warn: Callable[[str], None],
    *,
    first_two: bool = False,
    indexed: bool = False,
) -> tuple[int, int]:
    """Return the columns given, else those so named, else the first two. Refuse if others fit.

    `first_two` says that the format itself puts the endpoints first, and `indexed` that the
    first column numbers the rows.
    """
    if options.columns:
        one, other = (find_column(wanted, names, "columns") for wanted in options.endpoints())
        if one == other:
            raise ReadError(f"--columns names column {names[one]} twice. Name two columns.")
        return one, other
    every = [_Column(at, *named) for at, named in enumerate(zip(names, columns, strict=True))]
    taken = {role: find_column(name, names, role) for role, name in options.edge_roles().items()}
    free = [column for column in every[indexed:] if column.at not in taken.values()]
    if named := endpoint_names(names):
        tail, head = (every[at] for at in named)
        is_period = (tail.has_times and head.has_times) or taken.get("times", -1) == tail.at >= 2
        if len(names) < 4 or not is_period:
            _check_from_and_to(every, tail, head)
            return named
        free = [column for column in free if column.at not in named]
    # Beside a column 'start' that is not the times, 'end' is an endpoint.
    if options.times and options.end_times is None and not any(is_start(c.name) for c in free):
        start = names[taken["times"]]
        if len(free) > 2 or is_start(start):
            ends = end_column(start, [column.name for column in free])
            free = [column for column in free if column.name != ends]
    if len(free) < 2:
        raise ReadError(
            f"an edge needs two columns for its ends, and {len(free)} is left of {listed(names)}. "
            + ("Name other columns." if taken else "If there are more, set --delimiter.")
        )
    if numbered := endpoint_names([column.name for column in free], weak=True):
        earlier, (tail, head) = free[: min(numbered)], (free[at] for at in numbered)
        if len(earlier) < 2 or not tail.is_named_measure:
            _check_numbered_pair(earlier, tail, head)
            return tail.at, head.at
    if len(free) > 2 and not first_two:
        filled = [column for column in free[:100] if column.first or any(column.cells)]
        free = filled if len(filled) >= 2 else free
        _check_first_two(free[:_COLUMNS_COMPARED], warn)
    return free[0].at, free[1].at


def _unclear(rival: _Pair, chosen: _Pair, more: str = "") -> ReadError:
    return ReadError(
        f"it is unclear which columns hold the endpoints. Say which with {rival.option} or "
        f"{chosen.option}, or name a column of times or layers with --times or --layers.{more}"
    )


def _check_from_and_to(every: list[_Column], tail: _Column, head: _Column) -> None:
    """Refuse numbers that may be a period, unless they are the ids of an earlier named pair."""
    earlier = endpoint_names([column.name for column in every[: tail.at]], weak=True)
    if earlier and tail.name.casefold() == "from" and is_number(tail.first):
        rival = _Pair.of(*(every[at] for at in earlier))
        names, ids = [*rival.tail.cells, *rival.head.cells], [*tail.cells, *head.cells]
        same = len(set(zip(names, ids, strict=True))) == len(set(names)) == len(set(ids))
        if not same and not rival.tail.is_measure:
            raise _unclear(rival, _Pair.of(tail, head))


def _check_numbered_pair(earlier: list[_Column], tail: _Column, head: _Column) -> None:
    """Refuse to take a pair such as 'Friend 1' and 'Friend 2' past a column of people."""
    earlier = [column for column in earlier if not column.is_measure]
    for one, other in combinations([*earlier, tail, head], 2):
        # A column such as 'winner' repeats one of the pair.
        if one not in earlier or np.mean([one.cells == end.cells for end in (tail, head)]) > 0.25:
            continue
        rival, rows, are_words = _Pair.of(one, other), len(one.cells), one.first[:1].isalpha()
        is_survey = other not in earlier and bool(_NOMINATIONS.fullmatch(tail.name))
        if is_survey and len(one.labels) > rows / 2:  # a row for each person who was asked
            fits = rival.shared or are_words
        elif are_words:
            fits = rival.shared
        else:
            fits = other in earlier and rival.shared > 2 and rival.overlap >= 0.3
        if fits and rival.loops <= rows / 10:
            more = " A row holds one edge, so several friends need a row each." * is_survey
            raise _unclear(rival, _Pair.of(tail, head), more)


def _fits_better(rival: _Pair, chosen: _Pair) -> bool:
    """Tell whether the rival shares far more labels, or as many and without the others' loops."""
    if chosen.loops >= 3 and not rival.loops and rival.overlap >= max(0.5, chosen.overlap):
        return True
    shares_more = rival.overlap > 2 * chosen.overlap and rival.shared > max(chosen.shared, 1)
    return chosen.overlap < 0.3 and shares_more and rival.loops <= len(rival.tail.cells) / 10


def _follows_row_numbers(rival: _Pair, chosen: _Pair) -> bool:
    """Tell whether a later pair is likelier than a tree, or a path, in the first two columns."""
    first, second, rows = chosen.tail, chosen.head, len(chosen.tail.cells)
    # In a tree every parent but the root has a row. In a path or a ring, every row is a parent too.
    is_tree = not chosen.loops and len(second.labels) - chosen.shared <= 1
    is_path = is_tree and chosen.shared >= len(first.labels) - 1
    least = 0.5 if is_path or (is_tree and rival.tail.at != second.at) else 0.2
    if rival.loops > max(chosen.loops, rows / 10):
        return False
    if rival.shared > 1 and rival.overlap >= least:
        return True
    if len(first.labels) < rows:
        return False
    if not is_number(rival.tail.first) and not is_number(rival.head.first):
        return not chosen.shared
    are_ids = all(map(INTEGER_ID.fullmatch, rival.tail.labels | rival.head.labels))
    return are_ids and rows > 2 and not is_tree and not rival.head.labels <= {"0", "1"}


def _check_first_two(free: list[_Column], warn: Callable[[str], None]) -> None:
    """Refuse the first two columns if others fit better, and point out a lesser doubt."""
    first, second = free[:2]
    chosen, rows = _Pair.of(first, second), len(first.cells)
    doubted = [column for column in (first, second) if column.is_measure]
    plain = [column for column in free if not column.is_measure]
    if doubted or first.may_number_rows:  # Then a plural may head the endpoints, too.
        plain = [c for c in free if not (c.has_times or c.is_named_measure or c.has_fractions)]
    rivals = [_Pair.of(*two) for two in combinations(plain, 2) if two != (first, second)]
    # pandas writes ids as floats once they have held a gap. In the last column, 2.0 is a weight.
    others = [c for c in plain if c is not first] if first.may_number_rows else []
    others = [c if c is free[-1] else c.without_zero_decimals() for c in others]
    later = [_Pair.of(*two) for two in combinations(others, 2)]
    fitting = [rival for rival in rivals if _fits_better(rival, chosen)]
    fitting += [rival for rival in later if _follows_row_numbers(rival, chosen)]
    if fitting:
        more = f" Column {first.name} may number the rows." * first.may_number_rows
        raise _unclear(max(fitting, key=lambda rival: rival.overlap), chosen, more)
    only_bits = rows > 2 and first.labels | second.labels <= {"0", "1"}
    if only_bits or first.has_fractions or second.has_fractions:
        raise ReadError(
            f"columns {first.name} and {second.name} hold "
            f"{'only 0 and 1' if only_bits else 'fractions'}, which are seldom labels. Name the "
            "endpoints with --columns, or use --format matrix with any labels in the first column."
        )
    if rivals and doubted:
        column, doubt = doubted[0], "hold times, weights or counts"
        rival = min(rivals, key=lambda pair: pair.tail.is_measure + pair.head.is_measure)
    elif later and rows > 2 and first.first in ("0", "1"):
        column, doubt, rival = first, "only number the rows", later[0]
    else:
        return
    warn(
        f"column {quoted(column.name)} is read as an endpoint, but may {doubt} (if so, use "
        f"{rival.option}; if not, use {chosen.option})"
    )
