"""The link between a user's graph and the positions 0..n-1 that kernels use."""

from __future__ import annotations

from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from graph_tool import Graph, PropertyMap, VertexBase, VertexPropertyMap

from sirqs_gt.arrays import Array
from sirqs_gt.errors import NetworkError, SettingError, suggest


class Vertices:
    """The visible vertices of a graph or view, in the order of their indices."""

    def __init__(self, graph: Graph) -> None:
        if not isinstance(graph, Graph):
            raise NetworkError(
                f"Expected a graph-tool Graph or GraphView, not a {type(graph).__name__}. "
                "load_network(...) makes one from a file, a name or another library's graph."
            )
        self.graph = graph
        self.count = int(graph.num_vertices())
        if self.count == 0:
            raise NetworkError("The network is empty: it has no vertices.")
        self.all_visible = self.count == graph.num_vertices(ignore_filter=True)
        self.indices = (
            np.arange(self.count, dtype=np.int32)
            if self.all_visible
            else graph.get_vertices().astype(np.int32)
        )

    @cached_property
    def labels(self) -> list[str]:
        """Each vertex's label: its `name` property, or else its index."""
        if "name" not in self.graph.vp:
            return [str(index) for index in self.indices.tolist()]
        names = self.graph.vp["name"]
        return [str(names[index]) for index in self.indices.tolist()]

    def label(self, position: int) -> str:
        """Return one vertex's label."""
        index = int(self.indices[position])
        return str(self.graph.vp["name"][index] if "name" in self.graph.vp else index)

    @cached_property
    def _by_label(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for position, label in enumerate(self.labels):
            found[label] = None if label in found else position
        return found

    def position_of(self, setting: str, vertex: object) -> int:
        """Return the position of a vertex given as a label, an index or itself."""
        if isinstance(vertex, str):
            if vertex not in self._by_label:
                raise SettingError(
                    f"{setting}: no vertex has the label {vertex!r}.{suggest(vertex, self.labels)}"
                )
            position = self._by_label[vertex]
            if position is None:
                raise SettingError(
                    f"{setting}: several vertices have the label {vertex!r}. Give an index."
                )
            return position
        if isinstance(vertex, bool) or not isinstance(vertex, Integral | VertexBase):
            raise SettingError(f"{setting}: {vertex!r} is not a label, an index or a vertex.")
        index = int(vertex)
        if 0 <= index <= self.indices[-1]:
            position = int(np.searchsorted(self.indices, np.int32(index)))
            if self.indices[position] == index:
                return position
        raise SettingError(
            f"{setting}: the network has no vertex of index {index}. Labels are given as strings."
        )

    def own(self, setting: str, values: PropertyMap) -> PropertyMap:
        """Return a property map of this graph, or of a view of it, as this graph sees it."""
        owner = values.get_graph()
        if owner is not None and owner.base is not self.graph.base:
            raise SettingError(f"{setting} is a property map of another graph.")
        return self.graph.own_property(values)

    def values_of(self, setting: str, values: VertexPropertyMap | Array) -> Array:
        """Return a copy, as floats, of one value for each visible vertex."""
        if isinstance(values, PropertyMap):
            values = self.own(setting, values).a[self.indices]
        if len(values) != self.count:
            raise SettingError(
                f"{setting} has {len(values)} values, but the network has {self.count} vertices."
            )
        return np.array(values, dtype=np.float64)

    def new_map(self, kind: str, values: Any) -> VertexPropertyMap:
        """Return a property map with these values, without adding it to the graph."""
        result = self.graph.new_vertex_property(kind)
        result.a[self.indices] = values
        return result
