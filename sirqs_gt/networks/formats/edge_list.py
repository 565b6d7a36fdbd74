"""Edge lists and edge tables: a row for each edge, with or without a header."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from sirqs_gt.networks.delimited.columns import Body, read_columns
from sirqs_gt.networks.delimited.declarations import Declarations, declarations, honour_declarations
from sirqs_gt.networks.delimited.endpoints import choose_endpoints, number_vertices, unique_names
from sirqs_gt.networks.delimited.header import endpoint_names, has_names, is_header
from sirqs_gt.networks.delimited.layout import Layout
from sirqs_gt.networks.delimited.records import split
from sirqs_gt.networks.labels import warn_of_look_alikes
from sirqs_gt.networks.messages import ReadError, listed
from sirqs_gt.networks.options import BLANKS, ReadOptions
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.values import as_text
from sirqs_gt.tables import unescape

_ASK = "Say which with --header yes (header=True) or --header no (header=False)."


def read(data: bytes, layout: Layout, options: ReadOptions, wanted: list[str]) -> RawNetwork:
    """Read the edges. `wanted` are the columns that the options name."""
    first, *later = layout.head
    declared = declarations(layout.comments)
    commented = _commented_header(layout, wanted)
    header = options.header
    if header is None:
        rows = [row.cells for row in later]
        header = False if commented or declared.konect else is_header(first.cells, rows, wanted)
    cells = _header_cells(layout) if header else commented or [""] * _width(layout)
    start, line = (first.start, first.line)
    if header:
        start, line = (later[0].start, later[0].line) if later else (len(data), line)
        if not later and not layout.whole:
            raise ReadError("the row below the header cannot be split into cells.", line + 1)
    body = Body(data, layout.delimiter, len(cells), start, line, layout.is_data)
    body = replace(body, ragged=options.columns is not None)
    columns = read_columns(body)
    _check_count(len(columns[0]), declared, body)
    names = unique_names([unescape(cell) for cell in cells])
    if declared.konect and not header:
        names[2:4] = ["weight", "time"][: len(names[2:4])]
    _unfold_attributes(names, columns, wanted)
    # pandas and R put the row numbers first, under no name.
    skip = int(bool(header) and cells[0] == "" and len(cells) > 2 and not options.columns)
    ends = _endpoints(names, columns, options, skip, declared)
    raw = RawNetwork(*number_vertices(columns[ends[0]], columns[ends[1]]), declared.directed)
    raw.column_order, raw.place = names, body.line_of
    raw.edge_columns = {names[at]: column for at, column in enumerate(columns) if at not in ends}
    raw.facts.update(format="edgelist", header=bool(header), endpoints=[names[at] for at in ends])
    _clean_labels(raw)
    if options.header is None:
        _check_first_row(raw, header, [first.cells[at : at + 1] for at in ends], first.line)
    warn_of_look_alikes(raw, raw.labels, "vertices")
    honour_declarations(raw, declared, len(data))
    _honour_type_column(raw)
    if options.layers and b"'" in data:
        for name, column in raw.edge_columns.items():
            raw.edge_columns[name] = objects([unescape(as_text(cell)) for cell in column])
    return raw


def _endpoints(
    names: list[str],
    columns: list[np.ndarray],
    options: ReadOptions,
    skip: int,
    declared: Declarations,
) -> tuple[int, int]:
    if skip:  # an empty column is never taken, and the others keep their numbers
        columns = [objects([""] * len(columns[0])), *columns[1:]]
    return choose_endpoints(names, columns, options, first_two=declared.konect)


def _width(layout: Layout) -> int:
    if layout.delimiter == "\t":  # rows may have lost the tabs of their empty cells
        return max(len(row.cells) for row in layout.head)
    return layout.width


def _header_cells(layout: Layout) -> list[str]:
    """Return a header cell for each column."""
    first, *later = layout.head
    cells = list(first.cells)
    numbered = all(row.cells[0] == str(number) for number, row in enumerate(later, start=1))
    if later and len(cells) == layout.width - 1 and numbered and all(r.cells[-1] for r in later):
        return ["", *cells]  # R's write.table gives the row names no header cell
    while len(cells) > layout.width and not cells[-1]:
        cells.pop()
    return cells


def _commented_header(layout: Layout, wanted: list[str]) -> list[str] | None:
    """Return the last comment's words if they name the columns, as in '# time source target'."""
    if not layout.comments or '"' in layout.comments[-1]:
        return None
    for delimiter in (layout.delimiter, BLANKS):
        cells = split(layout.comments[-1].lstrip("#% "), delimiter, 0) or []
        is_names = endpoint_names(cells, weak=True) or has_names(cells, wanted)
        if len(cells) == layout.width and is_names and not endpoint_names(layout.head[0].cells):
            return cells
    return None


def _unfold_attributes(names: list[str], columns: list[np.ndarray], wanted: list[str]) -> None:
    """Make a column of each wanted key of NetworkX's `{'weight': 0.5}`, with nothing evaluated."""
    last = columns[-1]
    if len(names) < 3 or not len(last) or not as_text(last[0]).startswith("{"):
        return
    for key in wanted:
        value = re.compile(rf"""[{{ ]'{re.escape(key)}': (?:np\.\w+\()?(?:'([^']*)'|([^,}})]*))""")
        found = [value.search(as_text(cell)) for cell in last]
        if key not in names and any(found):
            names.append(key)
            columns.append(
                objects([(match[1] or match[2] or "") if match else "" for match in found])
            )


def _check_count(rows: int, declared: Declarations, body: Body) -> None:
    if not rows:
        raise ReadError("it has a header and no edges. If that row is an edge, use --header no.")
    if declared.rows is not None and rows < declared.rows:
        raise ReadError(
            f"the file ends after {rows:,} of the {declared.rows:,} edges that it declares, so it "
            "is cut short. Download it again; if you shortened it, delete the comment with that "
            "count.",
            body.line_of(rows - 1),
        )


def _first_edge_at(raw: RawNetwork, vertex: int) -> int | str:
    return raw.place_of(int(np.argmax((raw.edges == vertex).any(axis=1))))


def _clean_labels(raw: RawNetwork) -> None:
    """Refuse an empty endpoint, and undo the escape against spreadsheet formulas."""
    if raw.labels.dtype != object:
        return
    for vertex in np.flatnonzero(raw.labels == ""):
        raise ReadError(
            "an edge has an empty endpoint. Fill it in or remove the row.",
            _first_edge_at(raw, vertex),
        )
    if any(label[0] == "'" for label in raw.labels):
        plain = objects([unescape(label) for label in raw.labels])
        raw.labels, raw.edges = number_vertices(*plain[raw.edges].T)


def _check_first_row(
    raw: RawNetwork, header: bool | None, ends: list[list[str]], line: int
) -> None:
    """With every row in view, refuse where the first may be other than it was taken for."""
    cells = [unescape(cell) for end in ends for cell in end]
    if raw.labels.dtype != object:
        counts = [str(len(raw.labels)), str(len(raw.edges) - 1)]
        if header is False and len(raw.edges) > 5 and cells[1:] == counts[1:]:
            rest = raw.labels[raw.edges[1:]]
            if rest.max() <= int(cells[0]) <= rest.max() + 1 < int(cells[1]):
                raise ReadError(
                    f"{listed(cells)} may be an edge, or a header that counts the vertices and "
                    f"edges. {_ASK}",
                    line,
                )
        return
    if header is None and not np.isin(raw.edges[0], raw.edges[1:]).any():
        raise ReadError(f"{listed(cells)} may be a header or the first edge. {_ASK}", line)
    again = [int(vertex) for cell in cells for vertex in np.flatnonzero(raw.labels == cell)]
    if [cell.lower() for cell in cells] == ["source", "target"]:  # a header, unless repeated
        again = again if len(again) == 2 and (raw.edges == again).all(axis=1).any() else []
    if header and again and not cells[0].isdigit():
        raise ReadError(
            f"the header's {listed(raw.labels[again])} is a label here too. Remove a repeated "
            f"header; otherwise it is unclear whether line {line} is a header. {_ASK}",
            _first_edge_at(raw, again[0]),
        )


def _honour_type_column(raw: RawNetwork) -> None:
    """Take the direction from Gephi's Type column."""
    for name, column in raw.edge_columns.items():
        if name.lower() == "type" and as_text(column[0]).lower() in ("directed", "undirected"):
            raw.set_direction(
                [as_text(cell).lower() == "undirected" for cell in column], default=None
            )
