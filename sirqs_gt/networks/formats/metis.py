"""METIS graphs: the counts of vertices and edges, then a line of neighbours for each vertex."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork, edge_array

_MOST_EMPTY_LINES = 100  # at the end
_HEADER = re.compile(
    rb"(?:\s|%[^\r\n]*[\r\n])*(\d{1,18})[ \t]+(\d{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,4}))?)?[ \t]*(?:\r\n?|\n)"
)


def recognise(data: bytes) -> bool:
    """Tell whether the lines agree with the counts and with each other, as no edge list's do."""
    header = _HEADER.match(data[: 2**16])
    if not header or not int(header[2]) or 4 * int(header[2]) > len(data):
        return False
    # Counting spares a long edge list the reading. Comments and empty lines are allowed for.
    lines = data.count(b"\n", header.end()) or data.count(b"\r", header.end())
    extra = data.count(b"%") if b"%" in data else 0
    if not -1 <= lines - int(header[1]) <= extra + _MOST_EMPTY_LINES:
        return False
    try:
        read(data, ReadOptions())
    except ReadError:
        return False
    return True


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the graph. Vertices are labelled from 1, and the edges' values are their `weight`."""
    header = _HEADER.match(data[: 2**16])
    if not header:
        raise ReadError("a METIS file starts with its numbers of vertices and edges.", 1)
    size, count, top = int(header[1]), int(header[2]), len(header[0].splitlines())
    has_sizes, has_weights, weighted = map(int, (header[3] or b"").decode().zfill(3))
    own, step = has_sizes + has_weights * int(header[4] or 1), 1 + weighted
    texts = [*data[header.end() :].splitlines(), b""]  # an empty last line is easily lost
    rows = [row for row in enumerate(texts, top + 1) if not row[1].startswith(b"%")]
    if len(rows) < size or any(text.strip() for _, text in rows[size:]):
        raise _miscounted(size, "vertices", len(rows) - 1, top)
    pairs, weights, lines, values = [], [], [], []
    for vertex, (line, text) in enumerate(rows[:size]):
        numbers = [int(word) if word.isdigit() and len(word) < 19 else -1 for word in text.split()]
        neighbours = numbers[own::step]
        is_whole = len(numbers) == own + step * len(neighbours) and -1 not in numbers
        if not is_whole or not all(0 < other <= size for other in neighbours):
            raise ReadError(f"METIS needs neighbours from 1 to {size:,} here. Correct it.", line)
        pairs += [(vertex, other - 1) for other in neighbours]
        weights += numbers[own + 1 :: 2] if weighted else []
        lines += [line] * len(neighbours)
        values.append(numbers[:own])
    uses = Counter(pairs)
    for (tail, head), line in zip(pairs, lines, strict=True):
        if tail == head or uses[tail, head] != uses[head, tail]:
            cause = f"{tail + 1} – {head + 1} is not listed at two ends, as METIS demands"
            raise ReadError(f"the edge {cause}. Correct it.", line)
    if len(pairs) != 2 * count:
        raise _miscounted(count, "edges", len(pairs) // 2, top)
    edges = edge_array(pairs)
    once = np.flatnonzero(edges[:, 0] < edges[:, 1])
    raw = RawNetwork(np.arange(1, size + 1), edges[once], directed=False)
    raw.place = lambda edge: lines[once[edge]]
    raw.edge_columns = {"weight": np.array(weights)[once]} if weighted else {}
    names = ["size"] * has_sizes + [f"weight{at or ''}" for at in range(own - has_sizes)]
    raw.vertex_columns = dict(zip(names, np.array(values, dtype=np.int64).T, strict=False))
    return raw


def _miscounted(stated: int, what: str, found: int, line: int) -> ReadError:
    cause = f"this METIS header counts {stated:,} {what}, but {found:,} follow"
    return ReadError(f"{cause}. Correct it; the file may be cut short.", line)
