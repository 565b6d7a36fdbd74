"""Telling an adjacency matrix from an edge list, and finding where its labels stand."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.layout import Layout
from sirqs_gt.networks.messages import ReadError

NO_EDGE = frozenset({"", "0", "0.0", "0,0", "-"})
_WIDEST_EDGE_LIST = 5  # of numbers alone, with as many rows as columns


class Margins(NamedTuple):
    """Whether labels stand along the top, and down the side."""

    top: bool
    side: bool


def first_rows(layout: Layout) -> list[list[str]]:
    """Return the first rows, without the empty cell of a delimiter that ends every line."""
    rows = [record.cells for record in layout.head]
    while all(len(row) > 1 and not row[-1] for row in rows):
        rows = [row[:-1] for row in rows]
    return rows


def find_margins(layout: Layout) -> Margins:
    """Return where the labels stand, if the table is a matrix."""
    rows = first_rows(layout)
    if _has_side_and_top(rows[0], rows[1:]):
        return Margins(top=True, side=True)
    top = not all(map(_is_entry, rows[0][1:]))
    side = bool(rows[top:]) and not any(_is_entry(row[0]) for row in rows[top:])
    return Margins(top, side) if top or side else _numbered_margins(_grid(rows), layout.whole)


def looks_like_matrix(layout: Layout) -> bool:
    """Tell a matrix, whole or cut short, from an edge list. Refuse where it could be either."""
    rows = first_rows(layout)
    if _has_side_and_top(rows[0], rows[1:]):
        return True
    top, side = find_margins(layout)
    grid = _grid([row[side:] for row in rows[top:]])
    height, width = grid.shape
    if width < 3 or np.isnan(grid[[0, -1]]).any():
        return False
    is_square = layout.whole and height == width
    has_fractions = bool((grid[:, :2] % 1 != 0).any(axis=0).all())
    if np.isin(grid, (0, 1)).all() and (is_square or (width > 3 and height > 1)):
        return True
    if width > _WIDEST_EDGE_LIST:
        has_many_loops = (grid[:, :2] == 0).all(axis=1).mean() > 0.2
        return (
            (is_square and not top) or has_many_loops or has_fractions or _has_zero_diagonal(grid)
        )
    if not is_square or not _has_zero_diagonal(grid):
        return is_square and has_fractions
    if (grid == grid.T).all() or (grid[:, 0] % 1 != 0).any() or top or side:
        return True
    raise ReadError(
        "this square of numbers may be an adjacency matrix or a list of edges. Say which with "
        "--format matrix or --format edgelist."
    )


def counts_along_both_margins(rows: list[list[str]]) -> bool:
    """Tell whether the first row and column both run 0, 1, 2, ..., as labels or as weights."""
    run = [str(number) for number in range(len(rows[0]))]
    return len(run) > 2 and rows[0] == run and [row[0] for row in rows] == run[: len(rows)]


def _is_entry(cell: str) -> bool:
    return cell in NO_EDGE or values.is_number(cell)


def _grid(rows: list[list[str]]) -> np.ndarray:
    """Return the rows that are as long as the first, as numbers."""
    full = [row for row in rows if len(row) == len(rows[0])]
    numbers = [[0 if cell in NO_EDGE else values.to_number(cell) for cell in row] for row in full]
    return np.nan_to_num(np.array(numbers, dtype=np.float64, ndmin=2), nan=np.nan)


def _has_zero_diagonal(grid: np.ndarray) -> bool:
    """Tell whether these could be the first rows of a matrix without loops."""
    return 2 < len(grid) <= grid.shape[1] and not grid.diagonal().any()


def _numbered_margins(grid: np.ndarray, whole: bool) -> Margins:
    """Find labels that are numbers: distinct integers beside what is then a matrix."""

    def are_labels(margin: np.ndarray, rest: np.ndarray) -> bool:
        is_square = rest.shape[0] == rest.shape[1] > 2
        is_matrix = _has_zero_diagonal(rest) or (is_square and np.isin(rest, (0, 1)).all())
        distinct = len(set(margin)) == len(margin) and not (margin % 1).any()
        return bool(is_matrix and distinct and (is_square or not whole))

    if _has_zero_diagonal(grid) or not grid.size:
        return Margins(top=False, side=False)
    top = are_labels(grid[0], grid[1:])
    return Margins(top, side=not top and are_labels(grid[:, 0], grid[:, 1:]))


def _has_side_and_top(first: list[str], later: list[list[str]]) -> bool:
    """Tell whether the labels that start the rows are those that head the columns."""
    if not later or len(first) not in (len(later[0]), len(later[0]) - 1) or len(later[0]) < 2:
        return False
    names = first[1 - len(later[0]) :]
    starts = [row[0] for row in later]
    distinct = len(set(names)) == len(names) and len(set(starts)) == len(starts)
    if 2 * sum(map(_is_entry, later[0][1:])) < len(names):
        return False
    if all(map(values.is_number, first)) and len(first) == len(later[0]):
        return False  # any symmetric matrix starts its rows as it starts its columns
    if first[0] == "" and not all(map(values.is_number, names)):
        return 2 * len(set(starts) & set(names)) > len(set(starts))
    complete = len(starts) == len(names) or len(names) > _WIDEST_EDGE_LIST
    return len(names) > (first[0] != "") and set(starts) <= set(names) and distinct and complete
