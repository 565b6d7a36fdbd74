"""The body of a table as columns: in bulk where it is regular, else row by row."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from sirqs_gt.common.text import counted
from sirqs_gt.networks import limits
from sirqs_gt.networks.delimited.bulk import read_in_bulk
from sirqs_gt.networks.delimited.records import Record, records
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import BLANKS
from sirqs_gt.networks.raw import objects


@dataclass(frozen=True)
class Body:
    """Where the rows of a table start, and what they look like."""

    data: bytes
    delimiter: str
    width: int
    start: int = 0
    line: int = 1
    # Whether a row that starts with # or % is data. If not, it is a comment.
    is_data: Callable[[Record], bool] = lambda record: False
    ragged: bool = False  # rows may differ in length, since the user named the columns

    def rows(self) -> Iterator[Record]:
        """Yield the rows that hold data."""
        found = records(self.data, self.delimiter, self.start, self.line)
        return (row for row in found if not row.may_be_comment or self.is_data(row))

    def line_of(self, row: int) -> int:
        """Return the line of a row. Only messages need it, so it is not stored."""
        return next(islice(self.rows(), row, None)).line


def read_columns(body: Body) -> list[np.ndarray]:
    """Return each column as text, as UTF-8 bytes, or as integers that spell the text exactly."""
    if body.width > limits.TABLE_COLUMNS:
        raise ReadError(
            f"the table is wider than the limit of {limits.TABLE_COLUMNS:,} columns.", body.line
        )
    in_bulk = read_in_bulk(body.data[body.start :], body.delimiter, body.width)
    return in_bulk or read_row_by_row(body)


def read_row_by_row(body: Body) -> list[np.ndarray]:
    """Read any table, and refuse a faulty row with its line."""
    cells: list[str] = []
    for row in body.rows():
        cells += row.cells if len(row.cells) == body.width else _fitted(row, body)
    return list(objects(cells).reshape(-1, body.width).T)


def _fitted(row: Record, body: Body) -> list[str]:
    """Return a row of another length padded or trimmed, where that loses and shifts nothing."""
    cells, missing = row.cells, body.width - len(row.cells)
    if missing < 0 and (body.ragged or not any(cells[body.width :])):
        return cells[: body.width]
    is_cut = missing > 0 and not re.compile(rb"[\r\n]").search(body.data, row.start)
    # Editors trim the tabs of empty cells from the end of a line.
    if missing > 0 and not is_cut and (body.ragged or body.delimiter == "\t"):
        return cells + [""] * missing
    way_out = (
        "The file seems cut short."
        if is_cut
        else "Mend the row, and quote any label that holds the delimiter; if only columns that "
        "you do not need vary, name the endpoints with --columns."
    )
    if body.delimiter == BLANKS:
        way_out += " If each row lists a vertex and its neighbours, use --format adjlist or metis."
    raise ReadError(
        f"the row that starts {quoted(cells[0])} has {counted(len(cells), 'cell')}, where the "
        f"table has {body.width}. {way_out}",
        row.line,
    )
