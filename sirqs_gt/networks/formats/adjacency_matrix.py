"""Adjacency matrices as text, with labels above, at the side, in both places or in neither."""

from __future__ import annotations

from collections import Counter

import numpy as np
from scipy import sparse

from sirqs_gt.common.tables import unescape
from sirqs_gt.common.text import counted
from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.columns import Body
from sirqs_gt.networks.delimited.layout import Layout
from sirqs_gt.networks.delimited.matrix_shape import (
    NO_EDGE,
    counts_along_both_margins,
    find_margins,
    first_rows,
)
from sirqs_gt.networks.delimited.records import Record
from sirqs_gt.networks.matrices import from_matrix
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork, objects


def read(data: bytes, layout: Layout, options: ReadOptions) -> RawNetwork:
    """Read the matrix. Without labels, the vertices are numbered from 0."""
    options.refuse_parsing_options(
        "an adjacency matrix", but=("format", "header", "delimiter", "encoding")
    )
    first, *later = head = first_rows(layout)
    top, side = find_margins(layout)
    if options.header is None and counts_along_both_margins(head):
        raise ReadError(
            "the first row and column may be labels or entries. Say which with --header yes "
            "(header=True) or --header no (header=False).",
            layout.head[0].line,
        )
    if options.header is not None and options.header != top:
        top = options.header
        side = top and _starts_rows_with_labels(first, later)
    width = len(head[min(top, len(head) - 1)])
    size = width - side
    start = layout.head[0]
    rows = Body(data, layout.delimiter, width, start.start, start.line, layout.is_data).rows()
    above = [unescape(cell) for cell in first[-size:]] if top and next(rows) else []
    beside, lines, indices, entries = [], [], [], []
    for row in rows:
        found, numbers = _entries(row, width, side)
        beside.append(unescape(row.cells[0]))
        lines.append(row.line)
        indices.append(found)
        entries.append(numbers)
    if len(lines) != size or (top and len(above) != size):
        raise ReadError(
            f"the matrix has {counted(len(lines), 'row')} and {counted(size, 'column')}, so it is "
            "cut short or not square. If it is a list of edges, use --format edgelist.",
            lines[-1] if lines else start.line,
        )
    labels = beside if side else above
    _check_labels(labels, above or labels, start.line)
    columns = np.concatenate(indices)
    if top and side:  # the columns may come in another order than the rows
        position = {label: at for at, label in enumerate(labels)}
        columns = np.array([position[label] for label in above])[columns]
    starts = np.cumsum([0, *map(len, indices)])
    matrix = sparse.csr_array((np.concatenate(entries), columns, starts), shape=(size, size))
    raw = from_matrix(matrix, objects(labels) if labels else np.arange(size), options)
    raw.place = lambda edge: lines[raw.edges[edge, 0]]
    raw.facts.update(format="matrix", header=top)
    return raw


def _starts_rows_with_labels(header: list[str], rows: list[list[str]]) -> bool:
    starts = {row[0] for row in rows}
    return len(starts) == len(rows) > 0 and starts <= set(header[1 - len(rows[0]) :])


def _entries(row: Record, width: int, side: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the columns and the values of a row's edges."""
    if len(row.cells) < width or any(row.cells[width:]):
        raise ReadError(
            f"this row of the matrix has {counted(len(row.cells), 'cell')}, where the first has "
            f"{width}. Mend it; the file may be cut short.",
            row.line,
        )
    cells = row.cells[side:width]
    found = [at for at, cell in enumerate(cells) if cell not in NO_EDGE]
    numbers = np.array([values.to_number(cells[at]) for at in found], dtype=np.float64)
    for bad in np.flatnonzero(~np.isfinite(numbers)):
        raise ReadError(
            f"the matrix entry {quoted(cells[found[bad]])} is not a number. Write 0 for no edge.",
            row.line,
        )
    return np.array(found, dtype=np.int64), numbers


def _check_labels(labels: list[str], above: list[str], line: int) -> None:
    for label, uses in Counter(labels).items():
        if uses > 1 or not label:
            cause = f"the label {quoted(label)} is repeated" if label else "a label is empty"
            raise ReadError(f"{cause} in the matrix. Give each vertex its own.", line)
    for label in sorted(set(labels) ^ set(above)):
        raise ReadError(
            f"{quoted(label)} labels a row or a column of the matrix, but not both.", line
        )
