"""Matrix Market, with the one-% banners and commented size lines of Network Repository.

SciPy's reader rejects those, gives no line numbers, and in some versions reads a file in part.
"""

from __future__ import annotations

import re
from itertools import islice

import numpy as np

from sirqs_gt.common.text import counted
from sirqs_gt.networks import limits, values
from sirqs_gt.networks.delimited.columns import Body, read_columns
from sirqs_gt.networks.delimited.records import records
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import BLANKS, ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_BANNER = re.compile(rb"(?i)\s*%+\s*MatrixMarket([^\r\n]*)")
_COMMENTED_SIZE = re.compile(rb"%+[ \t]*(\d{1,18})[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*[\r\n]")
_SIZE = re.compile(r"[0-9]{1,30}")


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read a square matrix. Vertices are labelled from 1, and entry (i, j) is the edge i → j."""
    banner = _BANNER.match(data)
    words = banner[1].decode().lower().split() if banner else []
    if "complex" in words or "vector" in words:
        raise ReadError("only a matrix of real numbers, or a pattern, can be a network.", 1)
    dense = "array" in words
    symmetric = any(word in words for word in ("symmetric", "skew-symmetric", "hermitian"))
    size, declared, body = _size_and_body(data, dense=dense)
    columns = read_columns(body)
    skew = "skew-symmetric" in words
    if dense:
        declared = size * (size + (-1 if skew else 1)) // 2 if symmetric else size * size
    _check_count(len(columns[0]), declared, body)
    if dense:
        tails, heads = _dense_positions(size, symmetric=symmetric, skew=skew)
    else:
        tails, heads = (_indices(column, size, body) for column in columns[:2])
    raw = RawNetwork(np.arange(1, size + 1), np.column_stack([tails, heads]), place=body.line_of)
    raw.directed = False if symmetric else True if banner else None
    if dense or body.width > 2:
        entries = values.numbers(columns[0 if dense else 2], "entry", body.line_of)
        rows = np.flatnonzero(entries)
        if not dense and len(rows) < len(entries):
            raw.notes.append(f"{counted(len(entries) - len(rows), 'zero')} taken as no edge")
        extra = {str(number): column[rows] for number, column in enumerate(columns[3:], start=4)}
        raw.edges, raw.edge_columns = raw.edges[rows], {"weight": entries[rows], **extra}
        raw.column_order = ["row", "column", "weight", *extra]
        raw.place = lambda edge: body.line_of(int(rows[edge]))
    return raw


def _size_and_body(data: bytes, *, dense: bool) -> tuple[int, int, Body]:
    """Return the number of vertices, the number of entries, and where these stand."""
    head = list(islice((row for row in records(data, BLANKS) if not row.may_be_comment), 2))
    commented = _COMMENTED_SIZE.findall(data, 0, head[0].start if head else len(data))
    first = head[0].cells if head else []
    stated = len(first) == (2 if dense else 3) and all(map(_SIZE.fullmatch, first))
    if commented and not dense and not (stated and first[0] == first[1] != "1"):
        numbers, line = [int(number) for number in commented[-1]], None
        if numbers[0] != numbers[1] and numbers[1] == numbers[2]:  # KONECT counts edges first
            numbers.reverse()
    elif stated:
        numbers, line = [int(cell) for cell in first], head.pop(0).line
    else:
        raise ReadError(
            "the line that gives the rows, columns and entries is missing. If the file is a "
            "plain list of edges, use --format edgelist.",
            head[0].line if head else None,
        )
    if numbers[0] != numbers[1]:
        raise ReadError(
            f"the matrix is {numbers[0]:,} by {numbers[1]:,}, but a network's is square.", line
        )
    limits.check_declared_vertices(numbers[0], len(data), line)
    width = 1 if dense else max(2, len(head[0].cells)) if head else 2
    start, line = (head[0].start, head[0].line) if head else (len(data), line or 1)
    return numbers[0], numbers[-1], Body(data, BLANKS, width, start, line)


def _check_count(found: int, declared: int, body: Body) -> None:
    if found < declared:
        raise ReadError(
            f"the file ends after {found:,} of the {declared:,} entries that it declares, so it "
            "is cut short. Download or copy it again.",
            body.line_of(found - 1) if found else body.line,
        )
    if found > declared:
        raise ReadError(
            f"there are more entries than the {declared:,} declared. Correct the size line.",
            body.line_of(declared),
        )


def _indices(column: np.ndarray, size: int, body: Body) -> np.ndarray:
    numbers = values.numbers(column, "index", body.line_of)
    bad = (numbers < 1) | (numbers > size) | (numbers != np.floor(numbers))
    if bad.any():
        row = int(bad.argmax())
        raise ReadError(
            f"the index {quoted(values.as_text(column[row]))} is not from 1 to {size:,}, "
            "as the size line demands.",
            body.line_of(row),
        )
    return numbers.astype(np.int64) - 1


def _dense_positions(size: int, *, symmetric: bool, skew: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the row and column of each value. They run down the columns."""
    if symmetric:
        columns, rows = np.triu_indices(size, k=int(skew))
    else:
        columns, rows = np.divmod(np.arange(size * size), max(size, 1))
    return rows, columns
