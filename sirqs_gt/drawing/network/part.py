"""The part of a network to draw."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import core_numbers, shortest_distance
from sirqs_gt.drawing.network.simple_graph import SimpleGraph
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.vertices import Vertices

CROWDED_VERTICES, CROWDED_EDGES = 10_000, 200_000  # Above either, a notice offers other pictures.
MOST_VERTICES = 200_000  # Above this, a layout takes many minutes, and has to be asked for.
_LEGIBLE_VERTICES = 2_000


class Part:
    """The whole network, or its k-core, a neighbourhood or what is in both.

    Attributes:
        chosen: the positions of its vertices among the user's.
    """

    def __init__(
        self, vertices: Vertices, k_core: int | None, around: Any, hops: int | None
    ) -> None:
        if around is None and hops is not None:
            raise SettingError("hops would be ignored: it counts from around, which is not given.")
        self.vertices, kept = vertices, np.ones(vertices.count, bool)
        if k_core is not None:
            kept &= _in_core(self._whole, whole_number("k_core", k_core))
        if around is not None:
            hops = 1 if hops is None else whole_number("hops", hops)
            kept &= _near(self._whole, vertices, around, hops)
        self.chosen = np.flatnonzero(kept)
        if not len(self.chosen):
            raise SettingError(
                f"No vertex of that neighbourhood is in the {k_core}-core. Lower k_core, or raise "
                "hops."
            )

    @cached_property
    def _whole(self) -> SimpleGraph:
        return SimpleGraph.of(self.vertices)

    @cached_property
    def simple(self) -> SimpleGraph:
        """The edges among the chosen vertices."""
        return self._whole.among(self.chosen)

    def mind_size(self, *, has_positions: bool) -> None:
        """Offer other pictures of a network that is too large for a dot at each vertex."""
        simple = self.simple
        if simple.count <= CROWDED_VERTICES and len(simple.edges) <= CROWDED_EDGES:
            return
        in_core = np.cumsum(np.bincount(_cores(simple))[::-1])[::-1]
        k = min(int(np.sum(in_core > _LEGIBLE_VERTICES)), len(in_core) - 1)
        ways = [
            "a pie for each block with --blocks --merge-blocks (blocks=True, merge_blocks=True)"
        ]
        if in_core[k] < simple.count / 2:
            ways.append(f"the {in_core[k]:,} vertices of --k-core {k} (k_core={k})")
        ways.append("or a neighbourhood with --around LABEL --hops 2 (around=, hops=)")
        size = f"{simple.count:,} vertices and {len(simple.edges):,} edges"
        if simple.count > MOST_VERTICES and not has_positions:
            raise SettingError(
                f"{size} are too many to lay out by default; the limit is {MOST_VERTICES:,} "
                f"vertices. Draw {', '.join(ways)}. "
                "To draw them all, pass pos=layout(g) in Python, with "
                "no blocks."
            )
        notify(
            f"{size} are slow to draw, and too many to tell apart (above {CROWDED_VERTICES:,} or "
            f"{CROWDED_EDGES:,}). You can draw {', '.join(ways)}."
        )


def _cores(simple: SimpleGraph) -> Array:
    return np.array(core_numbers(simple.undirected.graph).a)


def _in_core(whole: SimpleGraph, k: int) -> Array:
    cores = _cores(whole)
    if k > cores.max():
        raise SettingError(f"The {k}-core is empty. k_core can be {cores.max()} at most here.")
    return cores >= k


def _near(whole: SimpleGraph, vertices: Vertices, around: Any, hops: int) -> Array:
    g, near = whole.undirected.graph, np.zeros(whole.count, bool)
    centres = around if isinstance(around, list | tuple | np.ndarray) else [around]
    if not len(centres):
        raise SettingError("around is an empty list. Give at least one vertex.")
    for centre in centres:
        distance = shortest_distance(g, source=g.vertex(vertices.position_of("around", centre)))
        near |= np.array(distance.a) <= min(hops, whole.count)
    return near
