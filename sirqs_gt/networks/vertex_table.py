"""A table with a row for each vertex, whose columns become vertex properties."""

from __future__ import annotations

import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from sirqs_gt.compat import graph_tool
from sirqs_gt.errors import suggest
from sirqs_gt.networks import limits, values
from sirqs_gt.networks.decode import Text, decode
from sirqs_gt.networks.delimited.columns import Body, read_row_by_row
from sirqs_gt.networks.delimited.layout import find_layout
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.properties import vertex_property
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.unpack import unpack
from sirqs_gt.tables import unescape
from sirqs_gt.text import counted

Table = tuple[list[str], list[np.ndarray], values.Place]  # header, columns, a row's place


def add_vertex_table(g: graph_tool.Graph, raw: RawNetwork, options: ReadOptions) -> None:
    """Add the table's columns to g. It may also list vertices of `raw` that g has dropped."""
    table = options.vertex_table
    is_file = isinstance(table, str)
    try:
        header, columns, place = _read(table, raw, options) if is_file else _from_frame(table)
        known = {str(label) for label in raw.labels.tolist()}
        header, columns = _labels_first(header, columns, known)
        _check_header(header)
        rows = _row_of_each_vertex(g, known, columns[0], place)
    except ReadError as error:
        raise error.within(table if is_file else "the vertex table") from None
    for name, column in zip(header[1:], columns[1:], strict=True):
        column = _typed(name, column, place, raw) if is_file else column
        if name in g.vp:
            raw.warn(f"the vertex table's {quoted(name)} replaces the network's own")
        g.vp[name] = vertex_property(g, column[rows])


def _from_frame(frame: pd.DataFrame) -> Table:
    columns = [objects(column.astype(object).tolist()) for _, column in frame.items()]
    return [str(name) for name in frame.columns], columns, lambda row: f"row {frame.index[row]}"


def _read(path: str, raw: RawNetwork, options: ReadOptions) -> Table:
    text = _decode(unpack(Path(path)).data, options.encoding)
    if text.notice:
        raw.warn(f"in the vertex table, {text.notice}")
    limits.check_line_length(text.data)
    layout = find_layout(text.data, None)
    first = layout.head[0]
    if len(first.cells) > 1 and all(map(values.is_number, first.cells[1:])):
        raise ReadError(
            "the first row holds numbers. Put a header above it that names the columns.", first.line
        )
    body = Body(
        text.data, layout.delimiter, len(first.cells), first.start, first.line, layout.is_data
    )
    columns = [objects([unescape(cell) for cell in c]) for c in read_row_by_row(body) if any(c)]

    def place(row: int) -> int:
        return body.line_of(row + 1)

    return [column[0] for column in columns], [column[1:] for column in columns], place


def _decode(data: bytes, encoding: str | None) -> Text:
    """Use the network's --encoding only if the table does not show its own."""
    try:
        text = decode(data, None)
    except ReadError:
        if encoding is None:
            raise
        return decode(data, encoding)
    return decode(data, encoding) if text.notice and encoding else text


def _typed(name: str, cells: np.ndarray, place: values.Place, raw: RawNetwork) -> np.ndarray:
    column = values.typed(cells)
    if column.dtype == object:
        words = [row for row, cell in enumerate(cells) if cell and not values.is_number(cell)]
        commas = values.unclear_comma(cells)
        odd = words if commas is None else words or [commas]
        if odd and 2 * len(words) < np.count_nonzero(cells):
            raw.warn(
                f"the vertex table's {quoted(name)} is kept as text, as {quoted(cells[odd[0]])} on "
                f"line {place(odd[0])} is not plainly a number"
            )
    return column


def _labels_first(
    header: list[str], columns: list[np.ndarray], known: set[str]
) -> tuple[list[str], list[np.ndarray]]:
    """Move a later column called 'name' to the front if only it holds the labels."""
    if "name" not in header[1:]:
        return header, columns
    at = header.index("name", 1)
    first, named = (set(map(values.as_text, columns[i])) <= known for i in (0, at))
    if named and not (first and header[0]):
        order = [at, *(i for i, name in enumerate(header) if i != at and (i or name))]
        return [header[i] for i in order], [columns[i] for i in order]
    return [*header[:at], "original_name", *header[at + 1 :]], columns


def _check_header(header: list[str]) -> None:
    if len(header) < 2:
        raise ReadError("it needs a column of labels, then at least one column of values.")
    for number, name in enumerate(header[1:], start=2):
        if name in ("", "name", *header[1 : number - 1]):
            cause = f"repeats {quoted(name)}" if name else "is empty"
            raise ReadError(f"the header of column {number} {cause}. Give it a name of its own.")


def _row_of_each_vertex(
    g: graph_tool.Graph, known: set[str], cells: np.ndarray, place: values.Place
) -> np.ndarray:
    # Systems differ in whether an accent is part of its letter or follows it.
    composed = {
        unicodedata.normalize("NFC", label): label for label in known if not label.isascii()
    }
    row_of: dict[str, int] = {}
    for row, label in enumerate(map(values.as_text, cells)):
        if label not in known:
            label = composed.get(unicodedata.normalize("NFC", label), label)
        if label not in known:
            raise ReadError(
                f"the network has no vertex {quoted(label)}.{suggest(label, known)} The first "
                "column must hold the labels; correct or remove the row.",
                place(row),
            )
        if row_of.setdefault(label, row) != row:
            raise ReadError(f"the vertex {quoted(label)} has a second row. Remove one.", place(row))
    labels = list(g.vp["name"])
    missing = [label for label in labels if label not in row_of]
    if missing:
        raise ReadError(
            f"it has no row for {counted(len(missing), 'vertex', 'vertices')}: "
            f"{listed(missing, most=5)}. Give every vertex a row."
        )
    return np.array([row_of[label] for label in labels])
