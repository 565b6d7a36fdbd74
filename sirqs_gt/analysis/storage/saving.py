"""Writing a result's files into a folder, and taking them up again."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.storage.record import Record, write_record
from sirqs_gt.common.files import PathLike, claim_output, whole_file
from sirqs_gt.common.tables import is_missing, write_table
from sirqs_gt.errors import NetworkError
from sirqs_gt.model.setup.vertices import Vertices

WITHOUT_EDGES = "sirqs_without_edges"  # Marks a graph that stands in for a network not at hand.


def save_files(
    folder: PathLike, names: tuple[str, ...], contents: list[Any], force: bool
) -> list[Path]:
    """Write a table, a record or a graph under each name, and return the paths.

    Where the content is None, an earlier result's file is removed, lest it pass for this one's.
    """
    home, written = claim_output(folder, names, force=force), []
    for name, content in zip(names, contents, strict=True):
        if content is None:
            (home / name).unlink(missing_ok=True)
            continue
        if isinstance(content, pd.DataFrame):
            write_table(content, home / name)
        elif isinstance(content, Mapping):
            write_record(dict(content), home / name)
        else:
            with whole_file(home / name) as partial:
                content.save(str(partial))
        written.append(home / name)
    return written


def stored_vertices(record: Record, names: Any, g: Graph | None) -> Vertices:
    """Return the vertices of a stored result: the user's network's, or else bare named ones."""
    labels = ["" if is_missing(name) else name for name in names]
    if g is None:
        g = Graph(directed=False)
        g.add_vertex(len(labels))
        g.vp["name"] = g.new_vp("string", vals=labels)
        g.gp[WITHOUT_EDGES] = g.new_gp("bool", val=True)
    elif Vertices(g).labels != labels or g.num_edges() != record["network"]["edges"]:
        raise NetworkError(
            "This is not the network of the stored result: its vertices or edges differ."
        )
    return Vertices(g)
