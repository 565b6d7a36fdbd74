"""What every reader returns: a network as its source states it, before it is made simple."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sirqs_gt.common.text import printable
from sirqs_gt.errors import notify, suggest
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.options import flag


@dataclass
class RawNetwork:
    """Vertices and edges in the source's order, with loops and repeats."""

    labels: np.ndarray  # distinct; text, or integers that stand for their digits
    edges: np.ndarray  # a row of two vertex indices for each edge
    directed: bool | None = None  # None where the source does not say
    two_way: np.ndarray | None = None  # the undirected edges of a mixed graph
    simple: bool = False  # known to have no loops and no repeats
    # Values are arrays or graph-tool property maps.
    vertex_columns: dict[str, Any] = field(default_factory=dict)
    edge_columns: dict[str, Any] = field(default_factory=dict)
    graph_properties: dict[str, Any] = field(default_factory=dict)
    graph: Any = None  # keeps alive the graph of those maps, which hold it weakly
    # Every column of a table, endpoints included, so that a number can name one.
    column_order: list[str] | None = None
    place: Callable[[int], int | str] | None = None  # the line that holds an edge
    facts: dict[str, Any] = field(default_factory=dict)  # fields of the Reading
    notes: list[str] = field(default_factory=list)

    def place_of(self, edge: int) -> int | str:
        """Return where an edge stands in the source, for a message."""
        if self.place is not None:
            return self.place(edge)
        source, target = self.labels[self.edges[edge]]
        return f"edge {quoted(source)} – {quoted(target)}"

    def place_of_vertex(self, vertex: int | np.integer) -> int | str:
        """Return where the first edge of a vertex stands in the source."""
        return self.place_of(int(np.argmax((self.edges == vertex).any(axis=1))))

    def set_direction(self, two_way: Sequence[bool] | np.ndarray, *, default: bool | None) -> None:
        """Record which edges are undirected. The default is for a graph without edges."""
        self.two_way = np.asarray(two_way, dtype=bool)
        self.directed = not self.two_way.all() if len(self.two_way) else default

    def warn(self, note: str) -> None:
        """Tell the user now, and keep the note in the reading."""
        self.notes.append(note)
        notify(printable(f"{note[0].upper()}{note[1:]}."))


def objects(values: Sequence[Any]) -> np.ndarray:
    """Return a flat array of Python objects, even if they are lists or tuples."""
    return np.fromiter(values, dtype=object, count=len(values))


def edge_array(ends: Sequence[Any]) -> np.ndarray:
    """Return edges from a flat list of their endpoints."""
    return np.array(ends, dtype=np.int64).reshape(-1, 2)


def find_column(wanted: str, names: Sequence[str], option: str, *, numbered: bool = True) -> int:
    """Return the position of a column, named exactly, in another case, or by number from 1."""
    if wanted in names:
        return names.index(wanted)
    alike = [i for i, name in enumerate(names) if name.casefold() == wanted.casefold()]
    if len(alike) == 1:
        return alike[0]
    if numbered and wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    if not names:
        raise ReadError(
            f"its edges carry no values, so there is no {quoted(wanted)}. Drop {flag(option)}."
        )
    raise ReadError(
        f"there is no column {quoted(wanted)} for {flag(option)}.{suggest(wanted, names)} "
        f"It has {listed(names)}."
    )
