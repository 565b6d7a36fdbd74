"""Trivial Graph Format: lines 'id label' for vertices, '#', then 'id id label' for edges."""

from __future__ import annotations

import re

from sirqs_gt.networks.collector import Collector
from sirqs_gt.networks.decode import line_at
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_DIVIDER = re.compile(rb"[\r\n]#[ \t]*(?![^\r\n])")


def recognise(data: bytes) -> bool:
    """Tell whether a lone # stands between distinct ids and lines that mostly join them."""
    divider = None if data.startswith((b"#", b"%")) or b"#" not in data else _DIVIDER.search(data)
    if divider is None:
        return False
    vertices = [line.split() for line in data[: divider.start()].splitlines() if line.strip()]
    edges = [line.split()[:2] for line in data[divider.end() :].splitlines() if line.strip()]
    ids = {words[0] for words in vertices}
    if len(ids) < len(vertices) or 2 * sum(
        len(ends) == 2 and ids.issuperset(ends) for ends in edges
    ) <= len(edges):
        return False
    if all(words[1:] for words in vertices) and any(
        words[0] != words[1] in ids for words in vertices
    ):
        raise ReadError(
            "this # may be a comment in a list of edges, or end the vertices in Trivial Graph "
            "Format. Say which with --format edgelist or --format tgf.",
            line_at(data, divider.end()),
        )
    return True


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the graph. What follows an edge's ends is its `label`."""
    found, in_edges = Collector(), False
    for line, text in enumerate((row.decode().strip() for row in data.splitlines()), start=1):
        words = text.split(maxsplit=1 + in_edges)
        if text == "#":
            in_edges = True
        elif words and in_edges:
            edge = found.add_edge(words[0], words[1] if words[1:] else None, line, two_way=False)
            found.edge_attributes.set(edge, dict(zip(["label"], words[2:], strict=False)))
        elif words:
            vertex = found.add_vertex(words[0], line)
            found.vertex_attributes.set(vertex, dict(zip(["label"], words[1:], strict=False)))
    if not in_edges:
        raise ReadError(
            "there is no line '#' after the vertices, as Trivial Graph Format has, so the file "
            "seems cut short. If it is a list of edges, use --format edgelist."
        )
    raw = found.network(directed=None)
    raw.directed = None  # the format does not say
    label_vertices(raw, ("label",), however_few=True)
    return raw
