"""Which two columns hold an edge's ends, and the vertices that these name."""

from __future__ import annotations

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sirqs_gt.networks.delimited.header import endpoint_names
from sirqs_gt.networks.messages import ReadError, listed
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import find_column, objects
from sirqs_gt.networks.values import as_text, distinct_cells, is_number, to_number

_ROWS_COMPARED = 50_000
_COLUMNS_COMPARED = 6
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")


def choose_endpoints(
    names: list[str], columns: list[np.ndarray], options: ReadOptions, *, first_two: bool = False
) -> tuple[int, int]:
    """Return the columns given, else those so named, else the first two unless others fit better.

    `first_two` says that the format itself puts the endpoints first.
    """
    if options.columns:
        tail, head = (find_column(wanted, names, "columns") for wanted in options.columns)
        if tail == head:
            raise ReadError(f"--columns names column {names[tail]} twice. Name two columns.")
        return tail, head
    if named := endpoint_names(names):
        return named
    taken = {find_column(name, names, role) for role, name in options.edge_roles().items()}
    free = [at for at in range(len(names)) if at not in taken]
    if len(free) < 2:
        raise ReadError(
            f"an edge needs two columns for its ends, and {len(free)} is left of {listed(names)}. "
            + ("Name other columns." if taken else "If there are more, set --delimiter.")
        )
    if weak := endpoint_names([names[at] for at in free], weak=True):
        return free[weak[0]], free[weak[1]]
    if len(free) > 2 and not first_two:
        filled = [at for at in free if any(map(as_text, columns[at]))]
        free = filled if len(filled) >= 2 else free
        _refuse_if_others_fit({names[at]: columns[at] for at in free[:_COLUMNS_COMPARED]})
    return free[0], free[1]


def _refuse_if_others_fit(columns: dict[str, np.ndarray]) -> None:
    """Refuse to take the first two columns where the values speak against them."""
    stride = len(next(iter(columns.values()))) // _ROWS_COMPARED + 1
    cells = {
        name: objects([as_text(value) for value in column[::stride].tolist()])
        for name, column in columns.items()
    }
    usual, *rivals = combinations(columns, 2)
    first, second = (cells[name] for name in usual)
    fit = _Fit.of(first, second)
    is_counter = _counts_up(columns[usual[0]])
    for rival in rivals:
        other = _Fit.of(cells[rival[0]], cells[rival[1]])
        are_words = not any(is_number(cells[name][0]) for name in rival if len(first))
        after_counter = is_counter and usual[0] not in rival and not other.loops
        if other.beats(fit) or (
            after_counter and (other.overlap >= 0.5 or (are_words and not fit.shared))
        ):
            raise ReadError(
                f"it is unclear which columns hold the endpoints: {' and '.join(rival)} look "
                f"more like them than {' and '.join(usual)}. Say which with --columns "
                f"{','.join(rival)} or --columns {','.join(usual)}, or name a column of times or "
                "layers with --times or --layers."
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


def _counts_up(column: np.ndarray) -> bool:
    """Tell whether a column starts as row numbers do."""
    start = [as_text(value) for value in column[:_ROWS_COMPARED].tolist()]
    runs = ([str(first + row) for row in range(len(start))] for first in (0, 1))
    return len(start) > 1 and start in runs


def _are_fractions(cells: np.ndarray) -> bool:
    distinct = set(cells)
    return all(map(is_number, distinct)) and any(0 < to_number(cell) % 1 < 1 for cell in distinct)


def number_vertices(tails: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return labels and edges. Integers come in their order, other labels as they first appear."""
    if tails.dtype.kind != heads.dtype.kind:
        tails, heads = (objects([str(cell) for cell in end.tolist()]) for end in (tails, heads))
    ends = np.column_stack([tails, heads]).ravel()
    if ends.dtype.kind == "i" and len(ends) and ends.min() >= 0 and ends.max() < 2 * len(ends):
        present = np.zeros(ends.max() + 1, dtype=bool)
        present[ends] = True
        index = np.cumsum(present, dtype=np.int32) - 1
        return np.flatnonzero(present), index[ends].reshape(-1, 2)
    codes, distinct = distinct_cells(ends)
    if ends.dtype.kind != "i" and not all(map(_is_int64, distinct)):
        return objects(distinct), codes.reshape(-1, 2)
    labels = objects(distinct).astype(np.int64)
    order = np.argsort(labels)
    return labels[order], np.argsort(order).astype(np.int32)[codes].reshape(-1, 2)


def _is_int64(label: str) -> bool:
    return _INTEGER.fullmatch(label) is not None and abs(int(label)) < 2**63


def unique_names(header: list[str]) -> list[str]:
    """Return a name for each column: its header, or its number where that is empty or repeated."""
    names: dict[str, None] = {}
    for number, cell in enumerate(header, start=1):
        name = cell or str(number)
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)
