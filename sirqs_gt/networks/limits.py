"""Limits that real data stays far below, so that a damaged or hostile file is refused quickly."""

from __future__ import annotations

import string

from sirqs_gt.common.memory import require_memory
from sirqs_gt.errors import ResourceError
from sirqs_gt.networks.messages import ReadError

MIB = 2**20
LINE_BYTES = 16 * MIB
TABLE_COLUMNS = 10_000
FREE_ATTRIBUTE_CELLS = 5_000_000
FREELY_IMPLIED_EDGES = 2_000_000
NESTING = 100
ARCHIVE_NESTING = 3
VERTICES = 2**31 - 1
# Isolated vertices take no room in a file, so a small file may declare this many.
FREELY_DECLARED_VERTICES = 10_000_000
FREELY_UNPACKED_BYTES = 128 * MIB
FREELY_UNPACKED_PARTS = 1_000_000
UNPACKED_RATIO = 200
UNPACKED_BYTES = 16 * 1024 * MIB


def most_unpacked(packed_bytes: int) -> int:
    """Return the size to which a compressed file may grow."""
    return min(UNPACKED_BYTES, max(FREELY_UNPACKED_BYTES, UNPACKED_RATIO * packed_bytes))


def check_unpacked(size: int, most: int) -> None:
    """Refuse a file that has grown beyond what `most_unpacked` allows."""
    if size > most:
        raise ReadError(
            f"it unpacks to more than {most // MIB:,} MiB, the limit for so few packed bytes. "
            "If you trust it, unpack it first, or save it as plain text."
        )


def check_parts(data: bytes, packed_bytes: int) -> None:
    """Refuse text that packs too well to be a network, and would cost far more than its bytes.

    Its blanks and marks bound its cells, lines and elements. A sparse matrix packs as well, but
    is cheap to read.
    """
    if len(data) <= max(FREELY_UNPACKED_PARTS, UNPACKED_RATIO * packed_bytes):
        return
    parts = len(data) - len(data.translate(None, (string.punctuation + string.whitespace).encode()))
    lines = max(data.count(b"\n"), data.count(b"\r"))
    is_square = lines**2 / 4 < parts < 8 * lines**2 or b"matrix array" in data[:100].lower()
    is_matrix = is_square and len(data.translate(None, b"\n\r\t ,;|0.eE+-")) < len(data) / 10
    if parts > max(FREELY_UNPACKED_PARTS, 20 * packed_bytes) and not is_matrix:
        raise ReadError(
            f"it unpacks to {parts:,} marks between cells, lines or elements, above the limit for "
            "so few packed bytes. If you trust it, unpack it first, or save it as plain text."
        )


def check_declared_vertices(count: int, file_bytes: int, line: int | None = None) -> None:
    """Refuse a number of vertices out of all proportion to the file."""
    most = min(VERTICES, max(FREELY_DECLARED_VERTICES, file_bytes))
    if count > most:
        raise ReadError(
            f"it declares {count:,} vertices, above the limit of {most:,} for a file of this "
            "size. Check that number.",
            line,
        )


def check_implied_edges(count: int, file_bytes: int, line: int) -> None:
    """Refuse edges between whole groups, if they are out of all proportion to the file."""
    most = max(FREELY_IMPLIED_EDGES, file_bytes)
    if count > most:
        raise ReadError(f"it implies more than the limit of {most:,} edges for its size.", line)


def check_attribute_cells(cells: int, filled: int) -> None:
    """Refuse a vast table of attributes that is nearly all gaps."""
    if cells > max(FREE_ATTRIBUTE_CELLS, 50 * filled):
        raise ReadError(
            f"its attributes would fill {cells:,} cells, nearly all empty, which is above the "
            "limit. Remove the attributes that few vertices or edges have."
        )


def check_nesting(depth: int, line: int | None = None) -> None:
    """Refuse brackets or elements nested deeper than any network needs."""
    if depth > NESTING:
        raise ReadError(f"nesting goes deeper than the limit of {NESTING} levels.", line)


def check_line_length(data: bytes) -> None:
    """Refuse an overlong line, in strides of the limit rather than line by line."""
    start = 0
    while len(data) - start > LINE_BYTES:
        stop = start + LINE_BYTES + 1
        end = max(data.rfind(b"\n", start, stop), data.rfind(b"\r", start, stop))
        if end < 0:
            raise ReadError(
                f"the line is longer than the limit of {LINE_BYTES // MIB} MiB. "
                "Check that this is a network file.",
                data.count(b"\n", 0, start) + 1,
            )
        start = end + 1


def check_memory(needed: float, purpose: str) -> None:
    """Refuse what could not be held in memory."""
    try:
        require_memory(needed, purpose)
    except ResourceError as error:
        raise ReadError(str(error)) from None


def check_graph_memory(vertices: int, edges: float) -> None:
    """Refuse a graph that graph-tool could not hold in memory."""
    check_memory(
        80 * vertices + 56 * edges, f"a graph of {vertices:,} vertices and {edges:,.0f} edges"
    )
