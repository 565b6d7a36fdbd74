"""The walk of the conditioned engine, which keeps the link between a state and being visited."""

from __future__ import annotations

from typing import Any

from sirqs_gt.model.current import CurrentStep
from sirqs_gt.model.patrol.equations import importance
from sirqs_gt.model.patrol.importance import Scores, psi
from sirqs_gt.model.patrol.moves import by_running_sums, move_draw, total_psi, walk_averaged
from sirqs_gt.model.patrol.rho import Rho, supervise
from sirqs_gt.model.patrol.supervisors import Supervisors, stand_on
from sirqs_gt.model.runtime.chances import at_least_one
from sirqs_gt.model.runtime.compiling import inline, kernel
from sirqs_gt.model.setup.links import degree_of, links_of
from sirqs_gt.model.spreading.states import chances


@inline
def _visit_chance(term: float, p: float, rest: float) -> float:
    """Return f = A / (A + rest) from the term p A of Psi, or 0 where the term is."""
    return (term / p) / (term / p + rest) if term > 0 else 0.0


@inline
def _visits(
    now: CurrentStep, scores: Scores, r: int, j: Any, w_p: float, split: tuple[Any, float, float]
) -> tuple[float, float, float, float]:
    """Return pS_j, pI_j, and fS_j and fI_j before they are scaled."""
    heaviest, total, others = split
    p_s, p_i, _, _ = chances(now.people, r, j)
    rest = others if j == heaviest else total - psi(scores, r, j, w_p)
    f_s = _visit_chance(importance(w_p, scores.terms[r, j].ignorant, 0.0), p_s, rest)
    f_i = _visit_chance(importance(w_p, 0.0, scores.terms[r, j].spreader), p_i, rest)
    return p_s, p_i, f_s, f_i


@inline
def _split(
    now: CurrentStep, scores: Scores, r: int, here: Any, w_p: float, total: float
) -> tuple[Any, float, float]:
    """Return the neighbour of the largest Psi, W, and the sum over the others.

    For that neighbour alone, W - Psi could cancel to nothing but rounding.
    """
    heaviest, largest, others = here, 0.0, 0.0
    for link in links_of(now.beat, here):
        j = now.beat.targets[link]
        score = psi(scores, r, j, w_p)
        others += min(score, largest)
        if score > largest:
            heaviest, largest = j, score
    return heaviest, total, others


@inline
def _walk(
    now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho, r: int, k: int
) -> None:
    beat, here, w_p = now.beat, supervisors.position[r, k], supervisors.w_p[k]
    total = total_psi(beat, scores, r, here, w_p)
    if total == 0:
        walk_averaged(now, supervisors, scores, rho, r, k)
        return
    split = _split(now, scores, r, here, w_p, total)

    attracted = visited = 0.0  # 1 - idle, and Σ_j (pS_j fS_j + pI_j fI_j).
    for link in links_of(beat, here):
        p_s, p_i, f_s, f_i = _visits(now, scores, r, beat.targets[link], w_p, split)
        attracted = at_least_one(attracted, min(1.0, p_s * (f_s > 0) + p_i * (f_i > 0)))
        visited += p_s * f_s + p_i * f_i
    scale, uniform_move = attracted / visited, (1.0 - attracted) / degree_of(beat, here)

    all_moves = 0.0
    for place, link in enumerate(links_of(beat, here)):
        j = beat.targets[link]
        p_s, p_i, f_s, f_i = _visits(now, scores, r, j, w_p, split)
        f_s, f_i = min(1.0, scale * f_s), min(1.0, scale * f_i)
        supervise(rho, r, j, (f_s, f_i), supervisors.success[k])
        all_moves += p_s * f_s + p_i * f_i + uniform_move
        scores.running[place] = all_moves

    j = by_running_sums(beat, here, scores.running, move_draw(now, r, k))
    stand_on(supervisors, r, k, j)
    p_s, p_i, f_s, f_i = _visits(now, scores, r, j, w_p, split)
    f_s, f_i = min(1.0, scale * f_s), min(1.0, scale * f_i)
    # A spreader is found by its importance; or by a uniform move, if it has none.
    supervisors.hits[r] += (
        p_i * (f_i if f_i > 0 else uniform_move) / (p_s * f_s + p_i * f_i + uniform_move)
    )


@kernel
def walk_conditioned(
    first: int, last: int, now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho
) -> None:
    """rhoS = 1 - Π_k (1 - fS^k) and rhoI = 1 - Π_k (1 - fI^k)."""
    for r in range(first, last):
        for k in supervisors.on_duty:
            _walk(now, supervisors, scores, rho, r, k)
