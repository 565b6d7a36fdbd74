"""Adjacency lists: a vertex and its neighbours on a line, or on several as NetworkX can write."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import islice

from sirqs_gt.networks.delimited.numbering import number_vertices
from sirqs_gt.networks.delimited.records import Record, records
from sirqs_gt.networks.formats.edge_list import attribute_columns
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import BLANKS, ReadOptions
from sirqs_gt.networks.raw import RawNetwork, objects

# The command line, the time and the graph's name.
NETWORKX_HEADER = rb"#[^\r\n]*[\r\n]+# GMT \w{3} \w{3} [^\r\n]*[\r\n]+#[^\r\n]*"
_MULTILINE = re.compile(rb"\{(?:'.*)?\}[,;\t ]*\r?$", re.MULTILINE)

# A vertex, a colon or an arrow, and its neighbours, perhaps in brackets as Python prints them.
_MARKED = re.compile(
    r"\{? *(?P<vertex>[^\t,;:\[{]+?)(?: *(?:-+>|=>|→|:(?![^\s\[{(]))|(?<=\d):(?=[\d, ]*$))\s*"
    r"(?:[\[{(](?P<list>[^\[\]{}()]*)[\]})][,}]?|set\(\)[,}]?|(?P<rest>[^\[\]{}:]*))"
)


def _marked_rows(data: bytes, delimiter: str | None = None) -> list[tuple[int, list[str], bool]]:
    """Return each row's line, its labels and whether it has brackets, if rows are `_MARKED`."""
    rows: list[tuple[int, list[str], bool]] = []
    for line, text in enumerate(io.TextIOWrapper(io.BytesIO(data), "utf-8"), start=1):
        if not (text := text.strip()) or text[0] in "#%" or text in ("{", "}"):
            continue
        if not (found := _MARKED.fullmatch(text)):
            if not rows or re.search(r"[\s,;]", text):
                return []
            rows.append((line, [text], False))  # a vertex alone
            continue
        rest = re.sub(r"-+>|→", ",", found["list"] or found["rest"] or "")
        if found["list"] and re.fullmatch(r"[\d\s]+", rest):  # as NumPy prints an array
            rest = ",".join(rest.split())
        rows.append((line, [found["vertex"], rest], found["rest"] is None))
    # Names may hold blanks wherever another mark parts the neighbours.
    has_marks = any(
        in_brackets or (row[-1] and (" " in row[0] or re.search(r"[,;\t]", row[-1])))
        for _, row, in_brackets in rows
    )
    if not has_marks and any(" " in row[0] for _, row, _ in rows):
        return []
    between = re.escape(delimiter) if delimiter else r"[,;\t]" if has_marks else " "
    for _, row, _ in rows:
        cells = [row[0], *re.split(between, "".join(row[1:]))]
        row[:] = [re.sub(r"""^(['"])(.*)\1$""", r"\2", cell.strip()) for cell in cells]
    return rows


def recognise(data: bytes) -> bool:
    """Tell rows such as '0: [1, 2]' from a table. Refuse those that may be either."""
    rows = _marked_rows(
        data[: data.rfind(b"\n", 0, 2**16) + 1] if data[2**16 : 2**16 + 1] else data
    )
    if rows and all(in_brackets for _, _, in_brackets in rows):
        return True
    if {row[0] for _, row, _ in rows} & {label for _, row, _ in rows for label in row[1:]}:
        raise ReadError(
            "each row seems to hold a vertex, a colon or an arrow, and its neighbours. If so, use "
            "--format adjlist; if it is a table, name the endpoints with --columns.",
            rows[0][0],
        )
    return False


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the list. A vertex alone on its line may have no edge."""
    header = re.match(NETWORKX_HEADER, data)
    start, line = (header.end(), len(header[0].splitlines())) if header else (0, 1)
    multiline = _MULTILINE.search(data, start) is not None
    delimiter = options.delimiter or _delimiter(data, start)
    # NetworkX writes no comment below its header, so there #rumor is a label.
    rows = (
        row for row in records(data, delimiter, start, line) if header or not row.may_be_comment
    )
    if marked := [] if header else _marked_rows(data, options.delimiter):
        rows, multiline = (Record(at, 0, cells, False) for at, cells, _ in marked), False
    owners, lines, attributes = [], [], []
    ends: list[str] = []
    for row in rows:
        vertex, *neighbours = filter(None, row.cells)
        owners.append(vertex)
        beside = [(neighbour, row.line, "") for neighbour in neighbours]
        for neighbour, at, given in _below(row, rows, delimiter) if multiline else beside:
            ends += (vertex, neighbour)
            lines.append(at)
            attributes.append(given)
    for end, label in enumerate(() if header or marked else ends):
        if re.search(r"^(?:-+>|=>|→|:)$|^[\[{][^\]}]*$|: ", label):
            raise ReadError(
                f"{quoted(label)} seems to be no label, but a part of the list's notation. Write "
                "every row in one way, as 'a b c', 'a: b, c', 'a: [b, c]' or 'a -> b c'.",
                lines[end // 2],
            )
    listed = set(owners)
    for end, label in enumerate(ends if header else ()):
        if label not in listed:
            raise ReadError(
                f"{quoted(label)} has no line of its own, as NetworkX gives every vertex. The file "
                "is cut short, or its labels hold the delimiter: set --delimiter or use GraphML.",
                lines[end // 2],
            )
    # Each line's own vertex comes first as a loop, so that it is numbered even if it has no edge.
    labels, edges = number_vertices(objects(owners + ends[::2]), objects(owners + ends[1::2]))
    raw = RawNetwork(labels, edges[len(owners) :], place=lines.__getitem__)
    raw.edge_columns = attribute_columns(attributes, options)
    raw.facts["delimiter"] = None if marked else delimiter
    return raw


def _delimiter(data: bytes, start: int) -> str:
    """Return the mark that stands in the first rows, outside any attributes, or else blanks."""
    rows = re.compile(rb"(?m)^[^#%\r\n{][^\r\n{]*").findall(data, start, start + 2**16)
    return next((mark for mark in "\t;|," if any(mark.encode() in row for row in rows)), BLANKS)


def _below(row: Record, rows: Iterator[Record], delimiter: str) -> list[tuple[str, int, str]]:
    """Return the neighbour, line and attributes of each row that a row like 'ida 2' announces."""
    if len(row.cells) != 2 or not re.fullmatch(r"[0-9]{1,9}", row.cells[1]):
        raise ReadError("a vertex and the number of its neighbours should stand here.", row.line)
    below = list(islice(rows, int(row.cells[1])))
    if len(below) < int(row.cells[1]):
        raise ReadError(
            "fewer neighbours follow than this line counts, so the file is cut short.", row.line
        )
    return [
        (other.cells[0], other.line, (delimiter.strip() + " ").join(other.cells[1:]))
        for other in below
    ]
