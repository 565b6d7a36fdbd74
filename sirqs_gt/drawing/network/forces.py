"""The layout of one connected network, by graph-tool's `sfdp_layout`.

Its own start, a random one refined through coarser graphs, takes over ten minutes on email-Enron
with the one thread that makes it repeat. From a start that has the overall shape, it takes seconds.
"""

from __future__ import annotations

import math

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import from_draw, shortest_distance
from sirqs_gt.drawing.network.simple_graph import SimpleGraph, neighbour_tree, points_of

_PIVOTS = 30
_REPULSION, _FALLOFF = 0.2, 2.0  # sfdp's C and p.
_MOVES = 700_000  # Vertices times iterations, which sets the time that a large layout takes.
_CLEARANCE = 0.58  # Between typical vertices, where each has a unit of area.


def spread_out(simple: SimpleGraph, relative_sizes: Array, rng: np.random.Generator) -> Array:
    """Return positions that cover about a unit of area for each vertex, the long way across."""
    count = simple.count
    if count <= 3:
        turn = 2 * np.pi * np.arange(count) / count
        return 0.55 * np.column_stack([np.cos(turn), np.sin(turn)])
    return settle(_compact(_relax(simple, _sketch(simple, rng), rng)), relative_sizes)


def settle(points: Array, relative_sizes: Array) -> Array:
    """Scale positions around the origin to a unit of area each, and part those that touch."""
    radius = math.sqrt(2 * np.mean(np.sum(points**2, axis=1)))  # That of an evenly filled disc.
    scale = math.sqrt(len(points) / math.pi) / radius
    return _separate(points * scale, _CLEARANCE * relative_sizes / 2)


def place_discs(contacts: Array, people: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return the centres and radii of a disc for each block, near those that it has contacts with.

    `sfdp_layout` is made for sparse graphs, and nearly all blocks touch each other. This minimises
    stress instead (Gansner, Koren and North, 2004), with a length for each pair.
    """
    from scipy.sparse.csgraph import shortest_path

    count, radii = len(people), np.sqrt(people / people.sum())
    between = contacts * (1 - np.eye(count))
    ends = np.sqrt(between.sum(axis=1)) + 1e-9
    lengths = shortest_path(np.where(between, (between / np.outer(ends, ends) + 1e-9) ** -0.5, 0))
    known = lengths[np.isfinite(lengths) & (lengths > 0)]
    lengths = np.minimum(lengths / np.median(known), 1.6) if len(known) else np.ones_like(lengths)
    rooms = 1.3 * radii + 0.3 / math.sqrt(count)
    lengths = np.maximum(2.2 * lengths, 1.1 * (rooms + rooms[:, np.newaxis]))
    pulls = (1 - np.eye(count)) * (lengths**-2 + 0.3 * count * between / np.outer(ends, ends))
    squares = lengths**2 * (1 - np.eye(count))
    squares -= squares.mean(axis=0)
    points = np.zeros((count, 2))
    points[:, : min(count, 2)] = np.linalg.eigh(squares - squares.mean(axis=1)[:, None])[1][:, :2]
    places = (np.round(points, 4) + rng.normal(scale=0.005, size=(count, 2))) @ [1, 1j]
    for _ in range(120 if count > 1 else 0):
        away = np.exp(1j * np.angle(places[:, np.newaxis] - places))
        places = (places + (pulls * (places + lengths * away)).sum(axis=1) / pulls.sum(axis=1)) / 2
    if count == 1:
        return np.zeros((1, 2)), radii
    points = _compact(np.column_stack([places.real, places.imag]))
    # A few blocks with hardly any contacts would take half of the page.
    reach = np.linalg.norm(points, axis=1, keepdims=True) + 1e-9
    points *= np.minimum(1.1 * np.quantile(reach[radii >= np.median(radii)], 0.9) / reach, 1)
    points *= 1.75 / math.sqrt(np.mean(np.sum(points**2, axis=1)))
    return _separate(points, rooms), radii


def _sketch(simple: SimpleGraph, rng: np.random.Generator) -> Array:
    """Place vertices by their distances to a few of them: pivot MDS (Brandes and Pich, 2007)."""
    g = simple.graph
    pivots = rng.choice(simple.count, min(_PIVOTS, simple.count), replace=False)
    columns = [np.array(shortest_distance(g, source=g.vertex(pivot)).a, float) for pivot in pivots]
    squares = np.column_stack(columns) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points = squares @ np.linalg.eigh(squares.T @ squares)[1][:, -2:]
    # Rounding keeps the last bits, which depend on the BLAS and its threads, out of the forces.
    points = np.round(points / points.std(), 4)
    # Vertices with the same distances would stay on one spot.
    return points + rng.normal(
        scale=0.15 * np.median(_lengths(points, simple.edges)) + 1e-3, size=points.shape
    )


def _relax(simple: SimpleGraph, points: Array, rng: np.random.Generator) -> Array:
    count, edges = simple.count, simple.edges
    # Weak springs between hubs open up a dense core, and strong ones keep the leaves close.
    springs = 1 / simple.degrees[edges].min(axis=1)
    # The natural length at which push and pull balance at the sketch's size.
    apart = _lengths(points, rng.integers(count, size=(4000, 2)))
    push = _REPULSION * count * (count - 1) / 2 * np.mean(apart[apart > 0] ** (1 - _FALLOFF))
    length = (np.sum(springs * _lengths(points, edges) ** 3) / push) ** (1 / (2 + _FALLOFF))
    rounds = int(np.clip(_MOVES // count, 25, min(150, 15 * count)))
    pos = from_draw("sfdp_layout")(
        simple.graph,
        pos=simple.vectors(points / length),
        eweight=simple.graph.new_edge_property("double", vals=springs),
        C=_REPULSION,
        K=1.0,
        p=_FALLOFF,
        theta=0.9 if count < 5000 else 1.3,
        init_step=0.4 / length,
        cooling_step=0.01 ** (1 / rounds),
        adaptive_cooling=False,
        epsilon=1e-9,
        max_iter=rounds,
        multilevel=False,
    )
    return points_of(pos)


def _lengths(points: Array, pairs: Array) -> Array:
    return np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)


def _compact(points: Array) -> Array:
    """Lay the long way across, round off a thin shape, and draw in the tails that waste room."""
    x, y = (points - points.mean(axis=0)).T
    flat = x + 1j * y
    flat *= np.exp(-0.5j * np.angle(np.sum(flat**2)))
    points = np.column_stack([flat.real, flat.imag])
    spread = np.maximum(points.std(axis=0), 0.2 * points[:, 0].std())
    radii = np.maximum(np.linalg.norm(points / spread, axis=1), 1e-9)
    rim = np.quantile(radii, 0.9)
    reach = 0.12 * rim
    drawn_in = np.minimum(radii, rim) + reach * np.log1p(np.maximum(radii - rim, 0) / reach)
    return points * (drawn_in / radii)[:, np.newaxis] / np.sqrt(spread)


def _separate(points: Array, radii: Array) -> Array:
    """Nudge apart the discs that overlap."""
    near = min(7, len(points))
    for _ in range(int(np.clip(_MOVES // len(points), 10, 60))):
        gaps, others = (each[:, 1:] for each in neighbour_tree(points).query(points, k=near))
        overlap = np.maximum(radii[:, np.newaxis] + radii[others] - gaps, 0)
        if overlap.max() < 0.02:
            break
        away = (points[:, np.newaxis] - points[others]) / np.maximum(gaps, 1e-9)[..., np.newaxis]
        points = points + 0.45 * np.sum(overlap[..., np.newaxis] * away, axis=1)
    return points
