"""A network as it is drawn: vertices 0..n-1, no loops, and no edge twice."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from graph_tool import EdgePropertyMap, Graph, VertexPropertyMap

from sirqs_gt.common.arrays import Array, simple_matrix
from sirqs_gt.model.setup.vertices import Vertices


@dataclass(frozen=True, eq=False)
class SimpleGraph:
    """The number of vertices, and a row of source and target for each edge."""

    count: int
    edges: Array
    directed: bool = False
    weights: Array | None = None

    @classmethod
    def of(cls, vertices: Vertices) -> SimpleGraph:
        """Return a graph or view, simplified."""
        ends = np.searchsorted(vertices.indices, vertices.graph.get_edges()[:, :2])
        return cls.from_edges(vertices.count, ends, vertices.graph.is_directed())

    @classmethod
    def from_edges(
        cls, count: int, ends: Array, directed: bool, weights: Array | None = None
    ) -> SimpleGraph:
        """Return these edges without loops or repeats, in an order that they alone decide."""
        sources, targets = (ends if directed else np.sort(ends, axis=1)).T
        matrix = simple_matrix(count, sources, targets, weights).sorted_indices().tocoo()
        edges = np.column_stack([matrix.row, matrix.col]).astype(np.int64)
        return cls(count, edges, directed, None if weights is None else matrix.data)

    @cached_property
    def undirected(self) -> SimpleGraph:
        """The same without arrows."""
        return SimpleGraph.from_edges(self.count, self.edges, False) if self.directed else self

    @cached_property
    def degrees(self) -> Array:
        """How many neighbours each vertex has, in either direction."""
        return np.bincount(self.undirected.edges.ravel(), minlength=self.count)

    @cached_property
    def relative_sizes(self) -> Array:
        """The room that a layout gives each vertex, as a multiple of a typical one's."""
        typical = max(float(np.median(self.degrees)), 1.0)
        largest = np.clip(self.count**0.25 / 3.3, 1.4, 4)
        return np.clip(((self.degrees + 1) / (typical + 1)) ** 0.25, 0.75, largest)

    @cached_property
    def graph(self) -> Graph:
        """The same as a graph-tool Graph."""
        g = Graph(directed=self.directed)
        g.add_vertex(self.count)
        if len(self.edges):
            g.add_edge_list(self.edges)
        return g

    def among(self, chosen: Array) -> SimpleGraph:
        """Return what lies among these vertices, renumbered in their order."""
        number = np.full(self.count, -1)
        number[chosen] = np.arange(len(chosen))
        ends = number[self.edges]
        kept = (ends >= 0).all(axis=1)
        weights = None if self.weights is None else self.weights[kept]
        return SimpleGraph(len(chosen), ends[kept], self.directed, weights)

    def vectors(self, rows: Array) -> VertexPropertyMap:
        """Return a row of numbers for each vertex as a map of `graph`."""
        values = self.graph.new_vertex_property("vector<double>")
        values.set_2d_array(np.ascontiguousarray(rows.T, dtype=float))
        return values

    def edge_vectors(self, rows: Array) -> EdgePropertyMap:
        """Return a row of numbers for each edge as a map of `graph`."""
        values = self.graph.new_edge_property("vector<double>")
        if len(rows):
            values.set_2d_array(np.ascontiguousarray(rows.T, dtype=float))
        return values


def points_of(pos: VertexPropertyMap) -> Array:
    """Return a row of x and y for each visible vertex."""
    return np.array(pos.get_2d_array(pos=[0, 1]), dtype=float).reshape(2, -1).T


def neighbour_tree(points: Array) -> Any:
    """Return a tree whose `query` finds the nearest of these points."""
    from scipy.spatial import KDTree  # A late import, as it would slow the start of every command.

    return KDTree(points)
