"""Adjacency lists: a vertex and its neighbours on a line, or on several as NetworkX can write."""

from __future__ import annotations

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
    has_colon = [len(label) > 1 and label.endswith(":") for label in ends]
    if not header and all(has_colon[::2]) and not any(has_colon[1::2]):  # As in 'ida: omar yuki'.
        owners, ends = ([label.removesuffix(":") or label for label in it] for it in (owners, ends))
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
    raw.facts["delimiter"] = delimiter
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
