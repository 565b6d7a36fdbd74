"""Netzschleuder's .csv.zip: edges.csv, with the vertices that it joins in nodes.csv."""

from __future__ import annotations

import numpy as np

from sirqs_gt.networks.delimited.header import LABEL_HEADERS
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.small_table import parse_table
from sirqs_gt.networks.vertex_table import match_rows, typed_column


def add_nodes(raw: RawNetwork, data: bytes, options: ReadOptions) -> None:
    """Give the edges the vertices of nodes.csv: its order, its attributes and its names."""
    try:
        table = parse_table(data, ("index", *LABEL_HEADERS), encoding=options.encoding)
        if table.header[0] == "index":
            table.header[0] = "node"  # so that it goes before a column of names that are numbers
        _, label_column, row_of, _ = match_rows(table, raw)
    except ReadError as error:
        raise ReadError(str(error), ", ".join(filter(None, ["nodes.csv", error.place]))) from None
    if table.notice:
        raw.warn(f"in nodes.csv, {table.notice}")
    rows = np.array([row_of.get(str(label), -1) for label in raw.labels.tolist()])
    for vertex in np.flatnonzero(rows < 0):
        raise ReadError(
            f"edges.csv names the vertex {quoted(raw.labels[vertex])}, which nodes.csv does not "
            "list. Add it there, or correct the edge.",
            raw.place_of_vertex(vertex),
        )
    raw.labels, raw.edges = objects(list(row_of)), rows[raw.edges]
    for at, name in enumerate(table.header):
        if at != label_column and name:
            is_text = name.lower() in LABEL_HEADERS
            raw.vertex_columns[name] = (
                table.columns[at] if is_text else typed_column(table, at, raw)
            )
    label_vertices(raw)
