"""The link between a user's graph and the positions 0..n-1 that kernels use."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, PropertyMap, VertexBase, VertexPropertyMap

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import NetworkError, SettingError, notify, suggest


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

    def values(self, setting: str, given: Any) -> Array:
        """Return a value for each visible vertex, from a map, a list, or a Series or dict by label.

        A vertex that a Series or dict leaves out gets NaN.
        """
        if isinstance(given, PropertyMap):
            kind, own = given.value_type(), self.own(setting, given)
            if given.key_type() != "v" or kind.startswith(("vector", "python")):
                raise SettingError(
                    f"{setting} must be a map of vertices to numbers or text, not to {kind}."
                )
            if kind == "string":
                return np.array([own[index] for index in self.indices.tolist()], dtype=object)
            values = np.array(own.copy().a)[self.indices]  # The index map has no array of its own.
            return values.astype(bool) if kind == "bool" else values
        if isinstance(given, Mapping):
            keys = [int(key) if isinstance(key, VertexBase) else key for key in given]
            name = "vertex" if any(isinstance(key, VertexBase) for key in given) else "name"
            given = pd.Series(
                list(given.values()), pd.Index(keys, dtype=object, name=name, tupleize_cols=False)
            )
        if isinstance(given, pd.Series | pd.DataFrame):
            given = self._in_order(setting, given)
            if given.ndim == 1 and given.dtype.kind in "iuf" and given.hasnans:
                given = given.to_numpy(float, na_value=np.nan)
        try:
            values = np.array(given, dtype=None if np.iterable(given) else object)
        except ValueError:  # Lists of unequal lengths.
            raise SettingError(f"{setting} must have one value for each vertex.") from None
        if values.shape[:1] != (self.count,):
            found = f"has {len(values):,} values" if values.ndim else f"is {given!r}"
            raise SettingError(f"{setting} {found}, but the network has {self.count:,} vertices.")
        return values

    def numbers(self, setting: str, given: Any) -> Array:
        """Return `values` as floats."""
        values = self.values(setting, given)
        try:
            return values.astype(np.float64).reshape(self.count)
        except (TypeError, ValueError):
            raise SettingError(f"{setting} must hold one number for each vertex.") from None

    def _in_order(self, setting: str, table: Any) -> Any:
        """Return the rows of a Series or DataFrame in the order of the vertices."""
        index = table.index
        if index.name is None and index.equals(pd.RangeIndex(len(index))):
            if self._has_shuffled_numbers():
                notify(
                    f"{setting}: a default index goes by position, but the vertices are labelled "
                    "0, 1, ... in another order. Name the index 'name' to go by label, or give an "
                    "array to go by position."
                )
            return table
        # Whole numbers are labels where they can be, as they are in a file of numbered people.
        keys, known = pd.Index([str(key) for key in index]), pd.Index(self.labels)
        whole = all(isinstance(key, Integral) for key in index)
        as_indices = index.isin(self.indices).sum() if whole else -1
        if whole and (index.name == "vertex" or as_indices > keys.isin(known).sum()):
            keys, known = index, pd.Index(self.indices)
        elif as_indices == len(index) and not known.equals(pd.Index(self.indices.astype(str))):
            notify(
                f"{setting}: the index holds numbers, which are taken as labels. If they are "
                "vertex indices, name the index 'vertex'."
            )
        if keys.has_duplicates:
            raise SettingError(f"{setting} has several values for {keys[keys.duplicated()][0]!r}.")
        if len(strangers := keys[~keys.isin(known)]):
            first = str(strangers[0])
            words = f"no vertex has the label {first!r}.{suggest(first, self.labels)}"
            if len(strangers) == len(keys):
                raise SettingError(f"{setting}: {words}")
            notify(
                f"{setting}: {len(strangers):,} of {len(keys):,} values are not used, as {words}"
            )
        return table.set_axis(keys, axis=0).reindex(known)

    def _has_shuffled_numbers(self) -> bool:
        if "name" not in self.graph.vp or not self.label(0).isdigit():
            return False
        in_order = list(map(str, range(self.count)))
        return self.labels != in_order and set(self.labels) == set(in_order)

    def new_map(self, kind: str, values: Any) -> VertexPropertyMap:
        """Return a property map with these values, without adding it to the graph."""
        result = self.graph.new_vertex_property(kind)
        result.a[self.indices] = values
        return result


def attribute_named(graph: Graph, name: str) -> Any:
    """Return the vertex property of this name, or else the only one that differs just in case."""
    names = list(graph.vp.keys())
    found = [name] if name in names else [each for each in names if each.lower() == name.lower()]
    return graph.vp[found[0]] if len(found) == 1 else None
