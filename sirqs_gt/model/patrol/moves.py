"""How supervisors move on their scores, and which rho each engine takes from that.

Every walk has the same arguments, and moves the supervisors on duty in a range of replicates.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.equations import move_chance
from sirqs_gt.model.patrol.importance import Scores, psi
from sirqs_gt.model.patrol.rho import Rho, supervise
from sirqs_gt.model.patrol.supervisors import NOBODY, Supervisors, queue_up, stand_on
from sirqs_gt.model.runtime.compiling import inline, kernel
from sirqs_gt.model.runtime.intrinsics import opaque
from sirqs_gt.model.runtime.randomness import MOVE, stream_of, uniform
from sirqs_gt.model.setup.links import Links, degree_of, fetch_queued, links_of, target_of
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.states import CurrentStep, chance_of

_ONE = np.uint64(1)


@inline
def move_draw(now: CurrentStep, r: int, k: Any) -> float:
    """Return the number that decides supervisor k's move in this step."""
    return uniform(stream_of(now.keys[r], now.time, MOVE), k)


@inline
def total_psi(beat: Links, scores: Scores, r: int, here: Any, w_p: float) -> float:
    """Return W, the sum of Psi over a vertex's neighbours, and keep the running sums."""
    total, first = 0.0, np.uint64(beat.offsets[here])
    for link in links_of(beat, here):
        total += psi(scores, r, target_of(beat, link), w_p)
        scores.running[np.uint64(link) - first] = total
    return total


@inline
def any_neighbour(beat: Links, here: Any, draw: float) -> Any:
    """Return a neighbour drawn uniformly, or an isolated vertex itself."""
    degree = degree_of(beat, here)
    return beat.targets[beat.offsets[here] + int(draw * degree)] if degree else here


@inline
def place_by_running_sums(count: Any, running: Array, draw: float) -> Any:
    """Return a place drawn in proportion to its step in the running sums, by bisection."""
    left, place = np.uint64(count), np.uint64(0)
    # Rounding must not carry the mark past the last neighbour that has any chance.
    total = running[left - _ONE]
    mark = draw * total if draw * total < total else 0.0
    while left > _ONE:
        half = left >> _ONE
        # The sign bit, spread over the word, picks the half. An `if` would often be mispredicted.
        lower = np.float64(mark - running[place + half - _ONE]).view(np.int64) >> 63
        place += half & opaque(~np.uint64(lower))
        left -= half
    return place


@inline
def choose(now: CurrentStep, scores: Scores, r: int, k: Any, here: Any, total: float) -> Any:
    """After `total_psi`, draw a neighbour with the chances of Eq. 6."""
    draw = move_draw(now, r, k)
    if total > 0:
        place = place_by_running_sums(degree_of(now.beat, here), scores.running, draw)
        return now.beat.targets[now.beat.offsets[here] + place]
    return any_neighbour(now.beat, here, draw)


@inline
def destination(now: CurrentStep, supervisors: Supervisors, scores: Scores, r: int, k: Any) -> Any:
    """Return where supervisor k goes."""
    here = supervisors.position[r, k]
    return choose(now, scores, r, k, here, total_psi(now.beat, scores, r, here, supervisors.w_p[k]))


@inline
def _choose_together(
    now: CurrentStep, supervisors: Supervisors, scores: Scores, r: int, here: Any
) -> None:
    """Set the destinations of those who queue on a vertex. With equal w_p, they share its sums."""
    queues, w_p, total = scores.queues, np.nan, 0.0
    waiting, queues.first[here] = queues.first[here], NOBODY
    while waiting != NOBODY:
        k = np.uint32(waiting)
        if supervisors.w_p[k] != w_p:
            w_p = supervisors.w_p[k]
            total = total_psi(now.beat, scores, r, here, w_p)
        queues.destination[k] = choose(now, scores, r, k, here, total)
        waiting = queues.following[k]


@inline
def go(now: CurrentStep, supervisors: Supervisors, r: int, k: Any, vertex: Any) -> None:
    """Move supervisor k, and count the chance that it lands on a spreader."""
    stand_on(supervisors, r, k, vertex)
    supervisors.hits[r] += chance_of(now.people, SPREADER, r, vertex)


@inline
def arrive(
    now: CurrentStep, supervisors: Supervisors, rho: Rho, r: int, k: Any, vertex: Any
) -> None:
    """Move supervisor k, and supervise the vertex at which it arrives."""
    go(now, supervisors, r, k, vertex)
    supervise(rho, r, vertex, 1.0, supervisors.success[k])


@inline
def _walk_averaged(
    now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho, r: int, k: Any
) -> None:
    """Move supervisor k, and supervise each neighbour i with w_i, the chance of moving there."""
    beat, here, w_p = now.beat, supervisors.position[r, k], supervisors.w_p[k]
    degree, total = degree_of(beat, here), total_psi(beat, scores, r, here, w_p)
    if degree == 0:
        arrive(now, supervisors, rho, r, k, here)
        return
    for link in links_of(beat, here):
        i = beat.targets[link]
        w = move_chance(psi(scores, r, i, w_p), total, degree)
        supervise(rho, r, i, w, supervisors.success[k])
    go(now, supervisors, r, k, choose(now, scores, r, k, here, total))


@kernel
def walk_mmca(
    first: int, last: int, now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho
) -> None:
    """The paper's equations: Eq. 7 takes each supervisor's chance of moving to a vertex."""
    for r in range(first, last):
        for k in supervisors.on_duty:
            _walk_averaged(now, supervisors, scores, rho, r, k)


@kernel
def walk_process(
    first: int, last: int, now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho
) -> None:
    """The process itself: rho is 1 where a supervisor has just arrived."""
    queues = scores.queues
    for r in range(first, last):
        occupied = queues.occupied[: queue_up(supervisors.on_duty, supervisors.position[r], queues)]
        for place in range(len(occupied)):
            fetch_queued(now.beat, occupied, place, len(occupied))
            _choose_together(now, supervisors, scores, r, occupied[place])
        for place in range(len(supervisors.on_duty)):
            k = np.uint32(opaque(supervisors.on_duty[place]))
            arrive(now, supervisors, rho, r, k, queues.destination[k])


@kernel
def walk_coordinated(
    first: int, last: int, now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho
) -> None:
    """Supervisors choose in turn, and a vertex already chosen counts as Psi = 0."""
    for r in range(first, last):
        for k in supervisors.on_duty:
            vertex = destination(now, supervisors, scores, r, k)
            scores.terms[r, vertex].ignorant = scores.terms[r, vertex].spreader = 0.0
            arrive(now, supervisors, rho, r, k, vertex)
