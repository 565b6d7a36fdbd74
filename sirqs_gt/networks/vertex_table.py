"""A table with a row for each vertex, whose columns become vertex properties."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.common.text import counted
from sirqs_gt.errors import suggest
from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.header import FOOTER, footer_error
from sirqs_gt.networks.delimited.numbering import without_zero_decimals
from sirqs_gt.networks.labels import warn_of_look_alikes
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.properties import column_values, vertex_property
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.small_table import Table, read_small_table

LABEL_HEADERS = ("name", "id", "label", "vertex", "node")
_ROW_NUMBERS = re.compile(
    r"(?i)|#|no\.?|nr\.?|number|s[/.]? ?no?\.?|row[ _]?(?:id|no|number)?|index|unnamed: 0|x|\.{3}1"
)
_PEOPLE = re.compile(
    r"(?i)(?:who|person|pupil|student|user|member|participant|subject|patient|actor|agent|employee"
    r"|account|node|vertex)[ _.-]?(?:id|name|no\.?|number)?"
)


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
    known = {str(label) for label in raw.labels.tolist()}
    by_spelling = {_spelling(label): label for label in sorted(known)}

    def labels_in(column: np.ndarray) -> list[str]:
        texts = map(values.as_text, column)
        return [
            text if text in known else by_spelling.get(plain := _spelling(text), plain)
            for text in texts
        ]

    if not table.columns:
        raise ReadError("it has no columns. Give it one of labels.")
    is_named = [name.casefold() in LABEL_HEADERS for name in table.header]
    # Values that happen to be labels, such as ages, count only if no likelier column holds any.
    likely = [at for at, named in enumerate(is_named) if named or at == 0]
    for candidates in (likely, range(len(is_named))):
        matches = {at: len(known.intersection(labels_in(table.columns[at]))) for at in candidates}
        best = max(candidates, key=lambda at: (matches[at], is_named[at]))
        if is_named[best] * matches[best] or matches[best] >= min(
            len(known), len(table.columns[0])
        ):
            break
    if not matches[best]:
        raise ReadError(
            f"no column holds the network's labels, such as {listed(raw.labels[:3])}. Give every "
            "vertex a row, with its label under 'name'."
        )
    if best == 0 and _ROW_NUMBERS.fullmatch(table.header[0]):
        best = _beside_row_numbers(table.header, list(map(labels_in, table.columns)), known)
    _check_header(table.header, best)
    row_of: dict[str, int] = {}
    for row, label in enumerate(labels_in(table.columns[best])):
        if not label:
            raise ReadError("the label is missing. Fill it in or remove the row.", table.place(row))
        if row_of.setdefault(label, row) != row:
            raise ReadError(
                f"the vertex {quoted(label)} has a second row. Remove one.", table.place(row)
            )
    return VertexTable(table, best, row_of, [label for label in row_of if label not in known])


def _beside_row_numbers(header: list[str], columns: list[list[str]], known: set[str]) -> int:
    """Return the column of labels, where the first holds some but may only number the rows."""
    if not all(map(str.isdigit, columns[0])):
        return 0
    found = [len(known.intersection(cells)) for cells in columns]
    is_unique = [len(set(cells)) == len(cells) for cells in columns]
    others = [at for at, cells in enumerate(columns) if cells != columns[0]]
    for at in others:
        # A column of classes may be headed 'label' too, and one of people may hold a slip.
        fits = found[at] >= found[0] or (is_unique[at] and found[at] > found[0] / 2)
        if fits and (header[at].casefold() in LABEL_HEADERS or _PEOPLE.fullmatch(header[at])):
            return at
    for at in others:
        if found[at] == len(known) and is_unique[at]:
            raise ReadError(
                f"the labels may be in the first column or in {quoted(header[at])}. Give the "
                "right one the header 'name'."
            )
    return 0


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
    column = values.typed(cells, table.delimiter)
    if column.dtype == object:
        words = [row for row, cell in enumerate(cells) if cell and not values.is_number(cell)]
        unclear = values.unclear_mark(cells.tolist(), table.delimiter)
        odd = words if unclear is None else words or [unclear]
        if odd and 2 * len(words) < np.count_nonzero(cells):
            raw.warn(
                f"the vertex table's {quoted(table.header[at])} is kept as text, as "
                f"{quoted(cells[odd[0]])} on line {table.place(odd[0])} is not plainly a number"
            )
    return column


def _spelling(label: str) -> str:
    """Return one spelling for 2 and 2.0, and for an accent as part of its letter or after it."""
    return without_zero_decimals(unicodedata.normalize("NFC", label))


def _check_header(header: list[str], label_column: int) -> None:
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
