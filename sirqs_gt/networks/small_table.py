"""A whole table with a header, from a file or a DataFrame, with the tolerance of an edge table."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from sirqs_gt.common.files import PathLike
from sirqs_gt.common.tables import unescape
from sirqs_gt.networks import limits, values
from sirqs_gt.networks.decode import Text, decode
from sirqs_gt.networks.delimited.columns import read_columns
from sirqs_gt.networks.delimited.header import endpoint_names, has_names
from sirqs_gt.networks.delimited.layout import Layout, find_layout
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.options import BLANKS
from sirqs_gt.networks.raw import objects
from sirqs_gt.networks.unpack import unpack
from sirqs_gt.networks.workbook import sheet_as_csv


@dataclass
class Table:
    """Columns: a file's cells as text, a DataFrame's as they are."""

    header: list[str]
    columns: list[np.ndarray]
    place: values.Place  # of a row, for ReadError
    delimiter: str | None = None  # None for a DataFrame
    notes: list[str] = field(default_factory=list)  # what was skipped
    notice: str | None = None  # for the caller to pass on to the user
    source: str = "the table"  # for ReadError.within

    def reading(self, roles: Mapping[str, int]) -> str:
        """Return which column was read as what, and which were not used."""
        read = ", ".join(f"{quoted(self.header[at])} as {role}" for role, at in roles.items())
        unused = [name for at, name in enumerate(self.header) if at not in roles.values()]
        return read + (f" (not used: {listed(unused)})" if unused else "")


def read_small_table(
    source: PathLike | pd.DataFrame,
    expected: Sequence[str],
    *,
    encoding: str | None = None,
    what: str = "the table",
) -> Table:
    """Read a table, or raise a NetworkError that names it.

    `expected` are names that its header may hold: they tell the header from a title, and pick a
    workbook's sheet. `encoding` serves only if the file does not show its own. `what` stands for
    a DataFrame in messages.
    """
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, what)
    try:
        file = unpack(Path(os.path.expanduser(source)))
        if file.is_workbook:
            data, note = sheet_as_csv(
                file.data, lambda row: has_names(row, expected) and not endpoint_names(row)
            )
            table = parse_table(data, expected, delimiter=",")
            table.notes.insert(0, note)
        else:
            table = parse_table(file.data, expected, encoding=encoding)
    except ReadError as error:
        raise error.within(os.fspath(source)) from None
    table.source = os.fspath(source)
    return table


def parse_table(
    data: bytes,
    expected: Sequence[str],
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
) -> Table:
    """Read a table from the bytes of a text file, or raise ReadError."""
    text = _decode(data, encoding)
    limits.check_line_length(text.data)
    layout = find_layout(text.data, delimiter, expected)
    top_lines = text.data[:1000].decode(errors="ignore").strip().splitlines()[:4]
    if layout.delimiter == BLANKS and has_names([line.strip(' "') for line in top_lines], expected):
        layout = find_layout(text.data, "\t", expected)  # one column, whose cells may hold blanks
    is_named = has_names(layout.head[0].cells, expected)
    is_split = any(layout.delimiter in comment for comment in layout.comments[-1:])
    commented = layout.commented_header(expected) if is_split and not is_named else None
    header = commented or _header(layout, expected)
    body = layout.body(text.data, len(header), header=not commented)
    named = [
        (unescape(name), objects([unescape(values.as_text(cell)) for cell in cells.tolist()]))
        for name, cells in zip(header, read_columns(body), strict=True)
    ]
    names, columns = zip(*(pair for pair in named if pair[0] or any(pair[1])), strict=True)
    return Table(
        list(names), list(columns), body.line_of, layout.delimiter, layout.notes, text.notice
    )


def _header(layout: Layout, expected: Sequence[str]) -> list[str]:
    """Return the header, and take titles and units out of the layout."""
    while layout.head[2:] and layout.width > 1:
        top, below = (row.cells for row in layout.head[:2])
        if any(top[1:]) or not any(below[1:]) or has_names(top, expected):
            break
        layout.notes.append(f"the title on line {layout.head.pop(0).line} skipped")
    first = layout.head[0]
    if (
        first.cells[1:]
        and all(map(values.is_number, first.cells[1:]))
        and not has_names(first.cells, expected)
    ):
        raise ReadError(
            "the first row holds numbers. Put a header above it that names the columns.", first.line
        )
    layout.skip_units()
    return layout.header_cells()


def _from_frame(frame: pd.DataFrame, what: str) -> Table:
    """Return the columns. An index of labels is one more, called 'name' if it has no name."""
    is_labelled = pd.api.types.is_string_dtype(frame.index) or frame.index.name is not None
    header = [str(name) for name in frame.columns]
    columns = frame_columns(frame)
    if is_labelled and not has_names(header, [name := str(frame.index.name or "name")]):
        header.append(name)
        columns.append(objects(frame.index.tolist()))
    return Table(header, columns, lambda row: f"row {frame.index[row]}", source=what)


def frame_columns(frame: pd.DataFrame) -> list[np.ndarray]:
    """Return the columns, with no integer passing through a float."""
    return [
        column.to_numpy()
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "bif"
        else objects(column.astype(object).tolist())
        for _, column in frame.items()
    ]


def _decode(data: bytes, encoding: str | None) -> Text:
    try:
        text = decode(data, None)
    except ReadError:
        if encoding is None:
            raise
        return decode(data, encoding)
    return decode(data, encoding) if text.notice and encoding else text
