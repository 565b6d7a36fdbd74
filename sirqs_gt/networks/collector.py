"""Gathering vertices and edges one at a time, for formats that declare each with attributes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.raw import RawNetwork, objects


class Attributes:
    """Named values, each of which only some vertices or edges may have."""

    def __init__(self) -> None:
        self.values: dict[str, dict[int, Any]] = defaultdict(dict)
        self.defaults: dict[str, Any] = {}

    def set(self, index: int, given: Mapping[str, Any]) -> None:
        for name, value in given.items():
            self.values[name][index] = value

    def columns(self, count: int) -> dict[str, np.ndarray]:
        """Return a full column for each name, with its default or None in the gaps."""
        names = list({**self.values, **self.defaults})
        limits.check_attribute_cells(len(names) * count, sum(map(len, self.values.values())))
        columns = {}
        for name in names:
            known, default = self.values[name], self.defaults.get(name)
            columns[name] = objects([known.get(index, default) for index in range(count)])
        return columns


class Collector:
    """A network in the making. An edge may come before the vertices that it joins."""

    def __init__(self) -> None:
        self.index: dict[Hashable, int] = {}
        self.vertex_attributes, self.edge_attributes = Attributes(), Attributes()
        self.ends: list[Hashable] = []
        self.two_way: list[bool] = []
        self.lines: list[int | str] = []  # or other places, in a format without lines

    def add_vertex(self, key: Hashable | None, line: int | str) -> int:
        """Declare a vertex, and return its index."""
        if key is None or key == "":
            raise ReadError("a vertex has no id. Give it one.", line)
        if key in self.index:
            raise ReadError(
                f"the vertex {quoted(key)} is declared twice. Give each its own id.", line
            )
        return self.index.setdefault(key, len(self.index))

    def add_edge(self, tail: Any, head: Any, line: int | str, *, two_way: bool) -> int:
        """Add an edge between two ids, and return its index."""
        if tail is None or head is None:
            raise ReadError(
                "an edge lacks its source or its target. Fill it in or remove it.", line
            )
        self.ends += (tail, head)
        self.two_way.append(two_way)
        self.lines.append(line)
        return len(self.lines) - 1

    def network(self, *, directed: bool | None) -> RawNetwork:
        """Return the whole, labelled by id. `directed` counts only if there are no edges."""
        ends = np.array([self.index.get(key, -1) for key in self.ends], dtype=np.int64)
        for at in np.flatnonzero(ends < 0):
            raise ReadError(
                f"an edge names the vertex {quoted(self.ends[at])}, which is not declared. "
                "Declare it, or correct the edge.",
                self.lines[at // 2],
            )
        raw = RawNetwork(
            objects([str(key) for key in self.index]),
            ends.reshape(-1, 2),
            vertex_columns=self.vertex_attributes.columns(len(self.index)),
            edge_columns=self.edge_attributes.columns(len(self.lines)),
            place=self.lines.__getitem__,
        )
        raw.set_direction(self.two_way, default=directed)
        return raw
