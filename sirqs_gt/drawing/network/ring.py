"""Vertices around a circle of radius 1, block by block, and the tree along which edges bundle."""

from __future__ import annotations

import math

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.blocks import Blocks

_PITCH, _WIDEST_PITCH = 0.034, 0.11  # Of typical vertices: in several rows, and at most.
_BAND = 0.22  # How thick the rows of vertices may be together.
_GAP, _ALL_GAPS = 0.035, 0.8  # The angle between two blocks, and that of all gaps at most.
_FILLED = 0.9  # A vertex's diameter, over the room that it has.


class Ring:
    """Each block has a sector, in which its largest vertices lie innermost.

    Attributes:
        typical: the diameter of a vertex whose relative size is 1.
        angles, radii: where each vertex lies.
        sectors: a row for each block, with the angles of its two ends.
        outer: the radius that holds all vertices.
    """

    def __init__(self, blocks: Blocks, relative: Array, *, prefer_one_row: bool) -> None:
        self._blocks, count = blocks, len(blocks.names)
        parted = 1.0 + sum(level != np.roll(level, -1) for level in blocks.levels)
        gaps = np.broadcast_to(parted * _GAP, count) * (count > 1)
        gaps = gaps * min(1, _ALL_GAPS / max(gaps.sum(), 1e-9))
        free, codes = 2 * math.pi - gaps.sum(), blocks.of_vertex
        pitch = min(free / relative.sum(), _WIDEST_PITCH)
        self.one_row = pitch >= _PITCH * (0.75 if prefer_one_row else 1)
        widths = np.bincount(codes, relative, count)
        if not self.one_row:
            areas, largest = np.bincount(codes, relative**2, count), np.zeros(count)
            np.maximum.at(largest, codes, relative)
            pitch = min(_PITCH, math.sqrt(_BAND * free / areas.sum()), 0.6 * free / largest.sum())
            widths = areas * free / areas.sum()
            for _ in range(8):  # Every block is at least as wide as its largest vertex.
                widths = np.maximum(widths * free / widths.sum(), pitch * largest)
        widths = widths * free / widths.sum()
        starts = np.cumsum(widths + gaps) - widths - gaps / 2 - (gaps - gaps[-1]) / 2
        self.sectors = math.pi / 2 - np.column_stack([starts, starts + widths])  # As on a clock.
        self.typical, self.angles, self.radii = _FILLED * pitch, *np.empty((2, len(codes)))
        order = np.lexsort((-relative, codes))
        members = np.split(order, np.cumsum(blocks.sizes)[:-1])
        for own, sector in zip(members, self.sectors, strict=True):
            self._fill(own, pitch * relative[own], sector, pitch * relative.max())
        self.outer = float(np.max(self.radii + pitch * relative / 2))

    def _fill(self, members: Array, rooms: Array, sector: Array, largest: float) -> None:
        """Lay vertices of falling size in rows, from the inside."""
        ends, first, inner = np.concatenate([[0], np.cumsum(rooms)]), 0, 1.0
        while first < len(members):
            radius = inner + (largest if self.one_row else rooms[first]) / 2
            length = radius * (sector[0] - sector[1])
            fitting = np.searchsorted(ends, ends[first] + length + 0.1 * rooms[first], "right") - 1
            last = len(members) if self.one_row else max(int(fitting), first + 1)
            along = (ends[first:last] + ends[first + 1 : last + 1] - ends[first] - ends[last]) / 2
            stretch = length / (ends[last] - ends[first])
            if last == len(members) and first:  # A last row that is short stays together.
                stretch = min(stretch, 1.1)
            self.angles[members[first:last]] = sector.mean() - along * stretch / radius
            self.radii[members[first:last]] = radius
            first, inner = last, inner + (rooms[first] + rooms[first:last].mean()) / 2 * 0.97

    @property
    def points(self) -> Array:
        """Each vertex's x and y."""
        return on_circle(self.angles) * self.radii[:, np.newaxis]

    def tree(self) -> tuple[Array, Array]:
        """Return the points of a tree whose first nodes are the edges' ends, and its branches.

        Where vertices lie in several rows, their edges end at the innermost.
        """
        rim = on_circle(self.angles)
        points, branches = [self.points if self.one_row else 0.995 * rim], []
        levels = [np.arange(len(self.sectors)), *self._blocks.levels]
        nodes, first, weights = np.arange(len(rim)), len(rim), 1 / self._blocks.sizes
        widths = (self.sectors[:, 0] - self.sectors[:, 1]) * weights
        of_vertex = self._blocks.of_vertex
        for depth, level in enumerate(levels, start=1):
            codes = np.unique(level, return_inverse=True)[1][of_vertex]
            sums = [np.bincount(codes, widths[of_vertex] * each) for each in (*rim.T, 1)]
            inwards = (1 - depth / (len(levels) + 1)) ** 0.8
            points.append(np.column_stack(sums[:2]) / sums[2][:, np.newaxis] * inwards)
            branches.append(np.unique(np.column_stack([first + codes, nodes]), axis=0))
            nodes, first = first + codes, first + len(points[-1])
        branches.append(np.column_stack([np.full(len(points[-1]), first), np.unique(nodes)]))
        return np.concatenate([*points, [[0, 0]]]), np.concatenate(branches)


def on_circle(angles: Array) -> Array:
    """Return a row of x and y for each angle, at a radius of 1."""
    return np.column_stack([np.cos(angles), np.sin(angles)])
