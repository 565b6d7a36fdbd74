"""The part of a network to draw, and where its vertices go."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import core_numbers, shortest_distance
from sirqs_gt.drawing.network.layout import arrange, given_points
from sirqs_gt.drawing.network.simple_graph import SimpleGraph
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.vertices import Vertices

CROWDED_VERTICES, CROWDED_EDGES = 10_000, 200_000  # Above either, a notice offers a part.
MOST_VERTICES = 200_000  # Above this, a layout takes many minutes, and has to be asked for.
_LEGIBLE_VERTICES = 2_000


@dataclass(frozen=True, eq=False)
class Part:
    """The `chosen` of the user's vertices, the edges among them, and their `points`."""

    vertices: Vertices
    chosen: Array
    simple: SimpleGraph
    points: Array
    seed: int | None


def choose_part(
    vertices: Vertices,
    *,
    pos: Any,
    seed: int | None,
    k_core: int | None,
    around: Any,
    hops: int | None,
) -> Part:
    """Return the whole network, or its k-core, a neighbourhood or what is in both, laid out."""
    if pos is not None and seed is not None:
        raise SettingError("seed would be ignored: it fixes the layout, and pos is given.")
    if around is None and hops is not None:
        raise SettingError("hops would be ignored: it counts from around, which is not given.")
    whole, kept = SimpleGraph.of(vertices), np.ones(vertices.count, bool)
    if k_core is not None:
        kept &= _in_core(whole, whole_number("k_core", k_core))
    if around is not None:
        kept &= _near(whole, vertices, around, 1 if hops is None else whole_number("hops", hops))
    chosen = np.flatnonzero(kept)
    if not len(chosen):
        raise SettingError(
            f"No vertex of that neighbourhood is in the {k_core}-core. Lower k_core, or raise hops."
        )
    simple = whole.among(chosen)
    _mind_size(simple, has_positions=pos is not None)
    if pos is not None:
        return Part(vertices, chosen, simple, given_points(vertices, pos, chosen), None)
    seed = choose_seed(seed)
    return Part(vertices, chosen, simple, arrange(simple, seed), seed)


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


def _mind_size(simple: SimpleGraph, *, has_positions: bool) -> None:
    if simple.count <= CROWDED_VERTICES and len(simple.edges) <= CROWDED_EDGES:
        return
    in_core = np.cumsum(np.bincount(_cores(simple))[::-1])[::-1]
    k = min(int(np.sum(in_core > _LEGIBLE_VERTICES)), len(in_core) - 1)
    way_out = "a neighbourhood with --around LABEL --hops 2 (around=, hops=)"
    if in_core[k] < simple.count / 2:
        way_out = f"the {in_core[k]:,} vertices of --k-core {k} (k_core={k}), or {way_out}"
    size = f"{simple.count:,} vertices and {len(simple.edges):,} edges"
    if simple.count > MOST_VERTICES and not has_positions:
        raise SettingError(
            f"{size} are too many to lay out unasked; the limit is {MOST_VERTICES:,} vertices. "
            f"Draw {way_out}. To draw them all, pass pos=layout(g) in Python."
        )
    notify(
        f"{size} are slow to draw, and too many to tell apart (above {CROWDED_VERTICES:,} or "
        f"{CROWDED_EDGES:,}). For detail, draw {way_out}."
    )
