"""Text in rows and columns, which is an edge list or an adjacency matrix."""

from __future__ import annotations

from sirqs_gt.networks.delimited.layout import find_layout
from sirqs_gt.networks.delimited.matrix_shape import looks_like_matrix
from sirqs_gt.networks.formats import adjacency_matrix, edge_list
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the table as the format given, else as its shape suggests."""
    layout = find_layout(data, options.delimiter, options.named_columns())
    undecided = options.format is None and options.columns is None
    if options.format == "matrix" or (undecided and looks_like_matrix(layout)):
        raw = adjacency_matrix.read(data, layout, options)
    else:
        raw = edge_list.read(data, layout, options)
    raw.facts["delimiter"] = layout.delimiter
    raw.notes[:0] = layout.notes
    return raw
