"""A table with a row for each vertex, whose columns become vertex properties."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.common.text import counted
from sirqs_gt.errors import suggest
from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.header import FOOTER, LABEL_HEADERS, footer_error, names_people
from sirqs_gt.networks.label_column import Labels
from sirqs_gt.networks.labels import warn_of_look_alikes
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.properties import column_values, vertex_property
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.small_table import Table, read_small_table


class VertexTable(NamedTuple):
    """A table, and how its rows go with the vertices."""

    table: Table
    label_column: int
    row_of: dict[str, int]
    without_edges: list[str]


def read_vertex_table(raw: RawNetwork, options: ReadOptions) -> VertexTable:
    """Read the table, and add to `raw` those of its vertices that the network does not name."""
    table = read_small_table(
        options.vertex_table, LABEL_HEADERS, encoding=options.encoding, what="the vertex table"
    )
    raw.notes += [f"in the vertex table, {note}" for note in table.notes]
    if table.notice:
        raw.warn(f"in the vertex table, {table.notice}")
    try:
        found = match_rows(table, raw)
    except ReadError as error:
        raise error.within(table.source) from None
    raw.notes.append(
        f"labels in the vertex table's {quoted(table.header[found.label_column] or 'first column')}"
    )
    for label in found.without_edges[-1:]:
        if FOOTER.fullmatch(label) and found.row_of[label] == len(found.row_of) - 1:
            raise footer_error(label, table.place(found.row_of[label])).within(table.source)
    if found.without_edges:
        add_vertices(raw, found.without_edges)
        raw.notes.append(
            f"{counted(len(found.without_edges), 'vertex', 'vertices')} with no edge added from "
            f"the vertex table: {listed(found.without_edges, most=3)}"
        )
    return found


def match_rows(table: Table, raw: RawNetwork) -> VertexTable:
    """Find the column of labels, and the row of each label."""
    if not table.columns:
        raise ReadError("it has no columns. Give it one of labels.")
    labels = Labels(raw.labels.tolist())
    best = labels.choose_column(
        table, list(range(len(table.header))), lambda note: raw.warn(f"in the vertex table, {note}")
    )
    _check_header(table, best, raw)
    row_of: dict[str, int] = {}
    for row, label in enumerate(labels.read(table, best)):
        if row_of.setdefault(label, row) != row:
            raise ReadError(
                f"the vertex {quoted(label)} has a second row. Remove one.", table.place(row)
            )
    return VertexTable(
        table, best, row_of, [label for label in row_of if label not in labels.known]
    )


def add_vertices(raw: RawNetwork, labels: list[str]) -> None:
    """Put isolated vertices after the others, with gaps for the network's own attributes."""
    raw.labels = objects([*map(str, raw.labels.tolist()), *labels])
    for name, column in raw.vertex_columns.items():
        raw.vertex_columns[name] = objects([*column_values(column).tolist(), *[None] * len(labels)])


def add_vertex_columns(g: graph_tool.Graph, raw: RawNetwork, found: VertexTable) -> None:
    """Add the table's columns to g, which may have fewer vertices than the table has rows."""
    table, labels = found.table, list(g.vp["name"])
    if missing := [label for label in labels if label not in found.row_of]:
        raise _no_row(missing, found).within(table.source)
    if found.without_edges:
        warn_of_look_alikes(raw, raw.labels, "vertices")
    rows = np.array([found.row_of[label] for label in labels])
    for at, name in enumerate(table.header):
        if at == found.label_column or not name:
            continue
        key = "original_name" if name == "name" else name
        if key in g.vp:
            raw.warn(f"the vertex table's {quoted(key)} replaces the network's own")
        g.vp[key] = vertex_property(g, typed_column(table, at, raw)[rows])


def typed_column(table: Table, at: int, raw: RawNetwork) -> np.ndarray:
    """Return a file's column as numbers if it is, and point out a slip that keeps it text."""
    cells = table.columns[at]
    if table.delimiter is None:
        return cells
    column, fault = values.typed(cells, table.delimiter)
    if fault:
        raw.warn(
            f"the vertex table's {quoted(table.header[at])} is kept as text, as {quoted(fault[0])} "
            f"on line {table.place(int(np.argmax(cells == fault[0])))} {fault[1]}"
        )
    return column


def _check_header(table: Table, label_column: int, raw: RawNetwork) -> None:
    header, top = table.header, table.header[label_column]
    if table.delimiter and top and not names_people(top):
        way_out = "put a header above it, with 'name' over the labels"
        if top != "0" and all(map(values.is_number, [top, *table.columns[label_column][:9]])):
            raise ReadError(
                f"the first row, {quoted(top)}, seems to be a vertex. If so, {way_out}."
            )
        pairs = zip(header, table.columns, strict=True)
        if len(header) == 1 or top == "0" or any(name in cells for name, cells in pairs if name):
            raw.warn(
                f"the vertex table's first row, {quoted(top)}, is read as its header (if it is a "
                f"vertex, {way_out})"
            )
    for at, name in enumerate(header):
        # pandas and R put the row numbers first, under no name.
        if name in header[:at] or (not name and at not in (0, label_column)):
            cause = f"repeats {quoted(name)}" if name else "is empty"
            raise ReadError(f"the header of column {at + 1} {cause}. Give it a name of its own.")


def _no_row(missing: list[str], found: VertexTable) -> ReadError:
    """Return the error for vertices without a row, at a row that may be one of them misspelt."""
    count = counted(len(missing), "vertex", "vertices")
    cause = f"it has no row for {count}: {listed(missing, most=5)}."
    for label in found.without_edges[:20]:
        if near := suggest(label, missing[:1000]):
            place = found.table.place(found.row_of[label])
            return ReadError(
                f"the network has no vertex {quoted(label)}.{near} As it is, {cause}", place
            )
    return ReadError(f"{cause} Give every vertex a row.")
