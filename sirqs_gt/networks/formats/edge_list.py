"""Edge lists and edge tables: a row for each edge, with or without a header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from sirqs_gt.common.tables import unescape
from sirqs_gt.networks.delimited.columns import Body, read_columns
from sirqs_gt.networks.delimited.declarations import Declarations, apply_declarations, declarations
from sirqs_gt.networks.delimited.header import FOOTER, footer_error, is_header, words_over_values
from sirqs_gt.networks.delimited.layout import Layout
from sirqs_gt.networks.edge_table import from_columns, unique_names
from sirqs_gt.networks.messages import ReadError, listed
from sirqs_gt.networks.options import BLANKS, ReadOptions
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.times import end_column
from sirqs_gt.networks.values import as_text, is_number

_ASK = "Say which with --header yes (header=True) or --header no (header=False)."


def read(data: bytes, layout: Layout, options: ReadOptions) -> RawNetwork:
    """Read the edges."""
    wanted = options.named_columns()
    declared = declarations(layout.comments)
    commented = layout.commented_header(wanted)
    header = False if options.header is None and (commented or declared.konect) else options.header
    if header is not False and layout.skip_units():
        header = True
    first, *later = (row.cells for row in layout.head)
    if options.columns is None and options.delimiter is None:
        _check_split(first, layout.delimiter, layout.head[0].line)
    if header is None:
        header = is_header(first, later, wanted)
    cells = layout.header_cells() if header else commented or [""] * _width(layout)
    body = layout.body(data, len(cells), header=bool(header), ragged=options.columns is not None)
    columns = read_columns(body)
    _check_count(len(columns[0]), declared, body)
    names = unique_names([unescape(cell) for cell in cells])
    if declared.konect and not header:
        names[2:4] = ["weight", "time"][: len(names[2:4])]
    has_dicts = len(names) > 2 and as_text(columns[-1][0]).startswith("{")
    if has_dicts:
        for key, column in attribute_columns(columns[-1].tolist(), options).items():
            if key not in names:
                names.append(key)
                columns.append(column)
    # pandas and R put the row numbers first, under no name.
    indexed = bool(header) and cells[0] == "" and len(cells) > 2
    first_two = declared.konect or (has_dicts and len(cells) == 3)
    raw = from_columns(
        names, columns, options, body.line_of, escaped=True, first_two=first_two, indexed=indexed
    )
    raw.directed = declared.directed
    raw.facts.update(format="edgelist", header=bool(header))
    ends = [names.index(name) for name in raw.facts["endpoints"]]
    _refuse_footer(raw)
    if options.header is None:
        _check_first_row(raw, header, [first[at : at + 1] for at in ends], layout.head[0].line)
    if header and words_over_values(later[0], later[1:]) and _first_edge_is_apart(raw):
        raise ReadError(
            f"{listed(later[0])} seems to be a row of units or descriptions. Remove it; if it is "
            "an edge, move it further down.",
            body.line,
        )
    apply_declarations(raw, declared, len(data))
    _apply_type_column(raw)
    if options.layers and b"'" in data:
        for name, column in raw.edge_columns.items():
            raw.edge_columns[name] = objects([unescape(as_text(cell)) for cell in column])
    return raw


def _check_split(first: list[str], delimiter: str, line: int) -> None:
    """Refuse a row whose labels fell apart, as '(0, 1)' does, or 'Ida Moss' before attributes."""
    if len(first) > 2 and first[-1].startswith("{") and delimiter == BLANKS:
        first, is_apart = first[:-1], not all(map(is_number, first[2:-1]))
    else:
        is_apart = False
    is_apart |= any(
        cell.count(opening) > cell.count(closing) and closing in "".join(first[at + 1 :])
        for at, cell in enumerate(first[:2])
        for opening, closing in ("()", "[]", "{}")
    )
    if is_apart:
        raise ReadError(
            f"the row falls into {listed(first)}, so its labels seem to hold the delimiter, or to "
            "be lists. Write a row with two labels for each edge, with tabs between them; if it is "
            "right as it is, name the endpoints with --columns.",
            line,
        )


def _refuse_footer(raw: RawNetwork) -> None:
    """Refuse a last row of totals or notes."""
    if raw.labels.dtype != object:
        return
    tail, head = raw.labels[raw.edges[-1]]
    if FOOTER.fullmatch(tail) and len(raw.edges) > 1 and raw.edges[-1, 0] not in raw.edges[:-1]:
        # Among other words, 'Total' may be a firm.
        is_edge = raw.edges[-1, 1] in raw.edges[:-1] and not is_number(raw.labels[raw.edges[0, 0]])
        if ":" in tail or (is_number(head) and not is_edge):
            raise footer_error(tail, raw.place_of(len(raw.edges) - 1))


def _width(layout: Layout) -> int:
    if layout.delimiter == "\t":  # rows may have lost the tabs of their empty cells
        return max(len(row.cells) for row in layout.head)
    return layout.width


def attribute_columns(dicts: Sequence[Any], options: ReadOptions) -> dict[str, np.ndarray]:
    """Return a column for each wanted key of NetworkX's `{'weight': 0.5}`, evaluating nothing."""
    wanted = options.named_columns()
    texts = [as_text(cell) for cell in dicts] if wanted else []
    if options.times and options.end_times is None and texts:
        wanted += filter(None, [end_column(str(options.times), re.findall(r"'(\w+)': ", texts[0]))])
    columns = {}
    for key in wanted:
        value = re.compile(rf"""[{{ ]'{re.escape(key)}': (?:np\.\w+\()?(?:'([^']*)'|([^,}})]*))""")
        found = [value.search(text) for text in texts]
        if any(found):
            columns[key] = objects(
                [(match[1] or match[2] or "") if match else "" for match in found]
            )
    return columns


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


def _first_edge_is_apart(raw: RawNetwork) -> bool:
    return not np.isin(raw.edges[1:], raw.edges[0]).any()


def _check_first_row(
    raw: RawNetwork, header: bool | None, ends: list[list[str]], line: int
) -> None:
    """Refuse a first row that may be a header as well as an edge, now that all rows are read."""
    cells = [unescape(cell) for end in ends for cell in end]
    if raw.labels.dtype != object:
        if (
            not header
            and cells == ["0", "1"]
            and any(raw.labels[2:3] > 2)
            and _first_edge_is_apart(raw)
        ):
            raw.warn(
                f"line {line} is read as the edge 0 – 1, but may be pandas' header for columns "
                "without names (if so, use --header yes)"
            )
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
    if header is None and _first_edge_is_apart(raw):
        raise ReadError(f"{listed(cells)} may be a header or the first edge. {_ASK}", line)
    again = [int(vertex) for cell in cells for vertex in np.flatnonzero(raw.labels == cell)]
    if [cell.lower() for cell in cells] == ["source", "target"]:  # a header, unless repeated
        again = again if len(again) == 2 and (raw.edges == again).all(axis=1).any() else []
    if header and again and not cells[0].isdigit():
        raise ReadError(
            f"the header's {listed(raw.labels[again])} is a label here too. Remove a repeated "
            f"header; otherwise it is unclear whether line {line} is a header. {_ASK}",
            raw.place_of_vertex(again[0]),
        )


def _apply_type_column(raw: RawNetwork) -> None:
    """Take the direction from Gephi's Type column."""
    for name, column in raw.edge_columns.items():
        if name.lower() == "type" and as_text(column[0]).lower() in ("directed", "undirected"):
            raw.set_direction(
                [as_text(cell).lower() == "undirected" for cell in column], default=None
            )
