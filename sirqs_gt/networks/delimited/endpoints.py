"""Which two columns hold an edge's ends."""

from __future__ import annotations

import re
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from sirqs_gt.networks.dates import is_date
from sirqs_gt.networks.delimited.header import MEASURES, endpoint_names, is_value
from sirqs_gt.networks.delimited.numbering import INTEGER_ID, without_zero_decimals
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import find_column, objects
from sirqs_gt.networks.times import end_column, is_start
from sirqs_gt.networks.values import ABSENT, as_text, is_number, to_number

_ROWS_COMPARED = 50_000
_COLUMNS_COMPARED = 6
_FEWEST_JOINED = 8
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?")
_NOT_PEOPLE = {word.casefold() for word in (*ABSENT, "none", "yes", "no", "true", "false")}
_OF_AN_EDGE = re.compile(r"(?i)time|date|year|wave|weight|count|rating|score|type|kind|layer")
_NOMINATIONS = re.compile(r"(?i)(?:friend|neighbou?r|alter|choice|nominee|nomination)[ _.]?1")
_ONE_FRIEND = " A row holds one edge, so several friends need a row each."


def choose_endpoints(
    names: list[str],
    columns: list[np.ndarray],
    options: ReadOptions,
    *,
    first_two: bool = False,
    indexed: bool = False,
) -> tuple[int, int]:
    """Return the columns given, else those so named, else the first two unless others fit better.

    `first_two` says that the format itself puts the endpoints first, and `indexed` that the
    first column numbers the rows.
    """
    if options.columns:
        tail, head = (find_column(wanted, names, "columns") for wanted in options.columns)
        if tail == head:
            raise ReadError(f"--columns names column {names[tail]} twice. Name two columns.")
        return tail, head
    taken = _taken_by_options(names, options)
    free = [at for at in range(indexed, len(names)) if at not in taken]
    if named := endpoint_names(names):
        times = find_column(options.times, names, "times") if options.times else None
        if len(names) < 4 or not _is_period(names, columns, named, times):
            return named
        free = [at for at in free if at not in named]
    # Beside a column 'start' that is not the times, 'end' is an endpoint.
    if options.times and options.end_times is None and not any(is_start(names[at]) for at in free):
        start = names[find_column(options.times, names, "times")]
        if len(free) > 2 or is_start(start):
            ends = end_column(start, [names[at] for at in free])
            free = [at for at in free if names[at] != ends]
    if len(free) < 2:
        raise ReadError(
            f"an edge needs two columns for its ends, and {len(free)} is left of {listed(names)}. "
            + ("Name other columns." if taken else "If there are more, set --delimiter.")
        )
    if weak := endpoint_names([names[at] for at in free], weak=True):
        earlier, pair = free[: min(weak)], (free[weak[0]], free[weak[1]])
        if len(earlier) < 2 or not _is_measure(names[pair[0]], columns[pair[0]]):
            _refuse_if_people_come_earlier(names, columns, earlier, pair)
            return pair
    if len(free) > 2 and not first_two:
        filled = [at for at in free if any(map(as_text, columns[at]))]
        free = filled if len(filled) >= 2 else free
        _refuse_if_others_fit({names[at]: columns[at] for at in free[:_COLUMNS_COMPARED]})
    return free[0], free[1]


def _taken_by_options(names: list[str], options: ReadOptions) -> set[int]:
    return {find_column(name, names, role) for role, name in options.edge_roles().items()}


def _texts(column: np.ndarray, rows: int = _ROWS_COMPARED) -> np.ndarray:
    return objects([as_text(cell) for cell in column[:rows].tolist()])


def _is_measure(name: str, column: np.ndarray) -> bool:
    """Tell whether a column such as 't1' or 'start' holds numbers or dates."""
    is_so_named = bool(MEASURES.fullmatch(name)) or is_start(name)
    return is_so_named and all(map(is_value, _texts(column, 1)))


def _is_period(
    names: list[str], columns: list[np.ndarray], pair: tuple[int, int], times: int | None
) -> bool:
    """Tell whether columns such as 'from' and 'to' say when a contact was, and not between whom."""
    firsts = [cell for at in pair for cell in _texts(columns[at], 1)]
    if times == pair[0] >= 2 or (
        firsts and all(_CLOCK.fullmatch(c) or (is_date(c) and not is_number(c)) for c in firsts)
    ):
        return True
    weak = endpoint_names(names[: pair[0]], weak=True)
    if not weak or MEASURES.fullmatch(names[weak[0]]) or names[pair[0]].casefold() != "from":
        return False
    if not all(map(is_number, firsts)):
        return False
    one, other = ([cell for at in two for cell in _texts(columns[at])] for two in (weak, pair))
    are_same_people = len(set(zip(one, other, strict=True))) == len(set(one)) == len(set(other))
    if not are_same_people:
        raise _unclear([names[at] for at in weak], [names[at] for at in pair])
    return False


def _refuse_if_people_come_earlier(
    names: list[str], columns: list[np.ndarray], earlier: list[int], pair: tuple[int, int]
) -> None:
    """Refuse to take a pair such as 'Friend 1' and 'Friend 2' past a column of people."""
    earlier = [
        at
        for at in earlier
        if not (_OF_AN_EDGE.fullmatch(names[at]) or _is_measure(names[at], columns[at]))
    ]
    cells = {at: _texts(columns[at]) for at in (*earlier, *pair) if earlier}
    people = {at: {c for c in cells[at] if c.casefold() not in _NOT_PEOPLE} for at in cells}
    for one, other in combinations(cells, 2):
        # A column such as 'winner' repeats one of the pair.
        if one in pair or np.mean([cells[one] == cells[at] for at in pair]) > 0.25:
            continue
        fit, shared = _Fit.of(cells[one], cells[other]), people[one] & people[other]
        shares_words = any(cell[:1].isalpha() for cell in shared)
        is_survey = other in pair and bool(_NOMINATIONS.fullmatch(names[pair[0]]))
        if is_survey and len(people[one]) > fit.rows / 2:  # a row for each person who was asked
            fits = bool(shared) or cells[one][0][:1].isalpha()
        else:
            fits = shares_words or (other in earlier and len(shared) > 2 and fit.overlap >= 0.3)
        if fits and fit.loops <= fit.rows / 10:
            more = _ONE_FRIEND if is_survey else ""
            raise _unclear([names[one], names[other]], [names[at] for at in pair], more)


def _unclear(one: list[str], other: list[str], more: str = "") -> ReadError:
    return ReadError(
        "it is unclear which columns hold the endpoints. Say which with --columns "
        f"{quoted(','.join(one))} or --columns {quoted(','.join(other))}.{more}"
    )


def _refuse_if_others_fit(columns: dict[str, np.ndarray]) -> None:
    """Refuse to take the first two columns where the values speak against them."""
    stride = len(next(iter(columns.values()))) // _ROWS_COMPARED + 1
    cells = {name: _texts(column[::stride]) for name, column in columns.items()}
    usual, *rivals = combinations(columns, 2)
    first, second = (cells[name] for name in usual)
    fit = _Fit.of(first, second)
    ids = _texts(columns[usual[0]]).tolist()
    # Every parent but the root has a row of its own, or each row is named once.
    roots = len(set(second)) - fit.shared
    is_tree_or_ring = not fit.loops and (fit.shared >= roots == 1 or fit.shared == fit.rows)

    def follows_row_numbers(rival: tuple[str, str], other: _Fit) -> bool:
        ends = [_texts(columns[name]).tolist() for name in rival]
        whole = other
        if rival[1] != list(columns)[-1]:  # In the last column, 2.0 is more likely a weight.
            ends = [list(map(without_zero_decimals, end)) for end in ends]
            whole = _Fit.of(*map(objects, ends))
        is_beside_tree = is_tree_or_ring and usual[1] not in rival and whole.overlap < 0.5
        return not is_beside_tree and _follow_row_numbers(ids, ends, whole, fit)

    for rival in rivals:
        other = _Fit.of(cells[rival[0]], cells[rival[1]])
        if other.beats(fit) or (usual[0] not in rival and follows_row_numbers(rival, other)):
            raise ReadError(
                f"it is unclear which columns hold the endpoints: {' and '.join(rival)} look "
                f"more like them than {' and '.join(usual)}. Say which with --columns "
                f"{','.join(rival)} or --columns {','.join(usual)}, or name a column of times or "
                "layers with --times or --layers."
                + (f" Column {usual[0]} may number the rows." if len(set(ids)) == len(ids) else "")
            )
    only_bits = len(first) > 2 and {*first, *second} <= {"0", "1"}
    if only_bits or _are_fractions(first) or _are_fractions(second):
        raise ReadError(
            f"columns {' and '.join(usual)} hold {'only 0 and 1' if only_bits else 'fractions'}, "
            "which are seldom labels. Name the endpoints with --columns, or use --format matrix "
            "with any labels in the first column."
        )


class _Fit(NamedTuple):
    """Endpoint columns share many of their values, and seldom agree within a row."""

    shared: int
    overlap: float
    loops: int
    rows: int

    @classmethod
    def of(cls, tails: np.ndarray, heads: np.ndarray) -> _Fit:
        one, other = set(tails) - {""}, set(heads) - {""}
        overlap = len(one & other) / max(1, len(one | other))
        return cls(len(one & other), overlap, int((tails == heads).sum()), len(tails))

    def beats(self, usual: _Fit) -> bool:
        if usual.loops >= 3 and not self.loops and self.overlap >= max(0.5, usual.overlap):
            return True
        shares_more = self.overlap > 2 * usual.overlap and self.shared > max(usual.shared, 1)
        return usual.overlap < 0.3 and shares_more and self.loops <= self.rows / 10


def _follow_row_numbers(ids: list[str], pair: list[list[str]], fit: _Fit, usual: _Fit) -> bool:
    """Tell whether `ids` may number the rows, with this later pair of columns as the endpoints.

    The other reading is a list with one edge from each vertex, such as a path or a tree.
    """
    if len(ids) < 2 or not all(map(INTEGER_ID.fullmatch, ids)):
        return False
    if fit.loops > max(usual.loops, fit.rows / 10):
        return False
    rows, (tails, heads) = list(map(int, ids)), pair
    # The numbers start again where tables were joined, but also in each wave of a survey.
    may_be_joined = (
        len(set(heads)) > rows.count(rows[0]) and fit.overlap >= 0.2 and usual.overlap < 0.9
    )
    counts_up = rows[0] in (0, 1) and all(
        after == before + 1 or (may_be_joined and after == rows[0] and before >= _FEWEST_JOINED)
        for before, after in pairwise(rows)
    )
    if not counts_up and len(set(rows)) < len(rows):
        return False
    if counts_up and fit.overlap >= 0.5:
        return True
    if not any(map(is_value, (tails[0], heads[0]))):
        return not usual.shared
    if len(rows) < (3 if counts_up else 8) or not all(map(INTEGER_ID.fullmatch, tails + heads)):
        return False
    if tails[:-1] == ids[1:] or set(heads) <= {"0", "1"}:  # a path, or weights of 1
        return False
    # In a tree, every parent but the root has a row of its own.
    low, high = min(rows), max(rows)
    if usual.loops > fit.loops or sum(not low <= int(tail) <= high for tail in set(tails)) > 1:
        return True
    is_sorted = all(int(tail) < int(head) for tail, head in zip(tails, heads, strict=True))
    return fit.shared > 1 and (fit.overlap >= 0.2 or is_sorted)


def row_number_notice(
    names: list[str], columns: list[np.ndarray], options: ReadOptions
) -> str | None:
    """Return a notice if the first column, taken as an endpoint, may still number the rows.

    No values tell every such table from a tree with a further column, so both stay readable.
    """
    if len(names) < 3 or options.columns or 0 in (endpoint_names(names, weak=True) or ()):
        return None
    ids = columns[0][:_ROWS_COMPARED].tolist()
    if len(ids) < 3 or (first := as_text(ids[0])) not in ("0", "1"):
        return None
    if any(as_text(cell) != str(row) for row, cell in enumerate(ids, start=int(first))):
        return None
    taken = _taken_by_options(names, options)
    cells = {at: _texts(columns[at]) for at in range(1, len(names)) if at not in taken}
    others = [names[at] for at in cells if all(cells[at]) and not _are_fractions(cells[at])]
    if len(others) < 2:
        return None
    return (
        f"column {quoted(names[0])} is read as an endpoint, but may only number the rows (if so, "
        f"name two of {listed(others)} with --columns; if not, use --columns "
        f"{quoted(f'{names[0]},{others[0]}')})"
    )


def _are_fractions(cells: np.ndarray) -> bool:
    distinct = set(cells)
    return all(map(is_number, distinct)) and any(0 < to_number(cell) % 1 < 1 for cell in distinct)


def unique_names(header: list[str]) -> list[str]:
    """Return a name for each column: its header, or its number where that is empty or repeated."""
    names: dict[str, None] = {}
    for number, cell in enumerate(header, start=1):
        name = cell or str(number)
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)
