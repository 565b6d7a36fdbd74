"""The record of how a graph was read, which travels with the graph."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.common.text import counted, printable
from sirqs_gt.networks.options import DELIMITER_NAMES

PROPERTY = "sirqs_reading"


@dataclass(frozen=True)
class Reading:
    """Where a graph came from, and what was done to it on the way. `reading_of` returns it.

    Attributes
    ----------
    source : str or None
        ``load_network(reading.source, **reading.options)`` gives the same graph again. It is None
        where that cannot be: for a Python object, or a vertex table given as a DataFrame.
    options : dict
        The options for reading that were given.
    name, format : str
        The source's short name, and the format in which it was read.
    vertices, edges : int
        The size of the graph that was returned.
    compression, encoding, delimiter, header
        What the file was found or said to have, where that applies.
    endpoints, labels, weights, layers, times, end_times
        The columns or properties that were used for these.
    directed, direction_dropped : bool
        Whether the graph is directed, and whether its source had a direction that was not kept.
    loops_dropped, edges_merged, vertices_dropped : int
        How much was removed to make the graph simple, or to keep its largest component.
    weights_divided_by : float or None
        The largest weight, if the weights were scaled.
    columns_not_used, notes : list of str
        The columns that no option asked for, and a sentence for each guess or repair.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> reading = sq.reading_of(sq.load_network("polblogs"))
    >>> reading.direction_dropped, reading.loops_dropped
    (True, 3)
    """

    source: str | None
    options: dict[str, Any]
    name: str
    format: str
    vertices: int
    edges: int
    compression: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    endpoints: list[str] | None = None
    labels: str | None = None
    directed: bool = False
    direction_dropped: bool = False
    loops_dropped: int = 0
    edges_merged: int = 0
    vertices_dropped: int = 0
    weights: str | None = None
    weights_divided_by: float | None = None
    layers: str | None = None
    times: str | None = None
    columns_not_used: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    end_times: str | None = None

    def as_dict(self) -> dict[str, Any]:
        """Return every field, in types that JSON can hold.

        Returns
        -------
        dict
            The attributes by name.
        """
        return asdict(self)

    def summary(self) -> str:
        """Say what was read and what was done.

        Returns
        -------
        str
            One line of text.
        """
        size = (
            f"{counted(self.vertices, 'vertex', 'vertices')}, "
            f"{counted(self.edges, 'directed edge' if self.directed else 'edge')}"
        )
        head = f"{self.name} ({', '.join(self._layout())}): {size}"
        return printable("; ".join([head, *self._changes(), *self.notes]))

    def _layout(self) -> list[str]:
        parts = [self.format, self.compression, self.encoding if self.encoding != "utf-8" else None]
        if self.delimiter:
            parts.append(DELIMITER_NAMES.get(self.delimiter, repr(self.delimiter)))
        if self.header is not None:
            parts.append("header" if self.header else "no header")
        if self.endpoints and self.directed:
            parts.append(f"edges from {' to '.join(self.endpoints)}")
        elif self.endpoints:
            parts.append(f"endpoints in {' and '.join(self.endpoints)}")
        return [part for part in parts if part]

    def _changes(self) -> list[str]:
        merged = f"{counted(self.edges_merged, 'repeated edge')} merged"
        outside = counted(self.vertices_dropped, "vertex", "vertices")
        unused = self.columns_not_used
        changes = [
            (self.direction_dropped, "direction dropped"),
            (self.loops_dropped, f"{counted(self.loops_dropped, 'loop')} dropped"),
            (self.edges_merged, merged + (", keeping the largest weight" if self.weights else "")),
            (self.vertices_dropped, f"{outside} outside the largest component dropped"),
            (self.weights, f"weights from {self.weights}"),
            (self.weights_divided_by, f"weights divided by {self.weights_divided_by or 1:g}"),
            (self.layers, f"layers from {self.layers}"),
            (self.times, f"times from {self.times}"),
            (self.end_times, f"end times from {self.end_times}"),
            (unused, f"not used: {', '.join(unused[:6])}{', ...' if unused[6:] else ''}"),
        ]
        return [words for happened, words in changes if happened]


def reading_of(g: graph_tool.Graph) -> Reading | None:
    """Return how `load_network` read a graph.

    Parameters
    ----------
    g : Graph
        The network.

    Returns
    -------
    Reading or None
        Its source and what was done to it, or None for a graph that was made another way.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> sq.reading_of(sq.load_network("karate")).edges
    78
    """
    if PROPERTY not in g.gp:
        return None
    try:
        return Reading(**json.loads(g.gp[PROPERTY]))
    except (TypeError, ValueError):
        return None


def attach(g: graph_tool.Graph, reading: Reading) -> None:
    """Store the reading as text, which survives copies, views, pickles and .gt files."""
    g.gp[PROPERTY] = g.new_gp("string", val=json.dumps(reading.as_dict()))
