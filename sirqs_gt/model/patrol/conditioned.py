"""The walk of the conditioned engine, which keeps the link between a state and being visited."""

from __future__ import annotations

from typing import Any

import numpy as np

from sirqs_gt.model.patrol.equations import importance, supervised
from sirqs_gt.model.patrol.importance import Scores, psi
from sirqs_gt.model.patrol.moves import (
    any_neighbour,
    go,
    move_draw,
    place_by_running_sums,
    total_psi,
)
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.patrol.supervisors import Supervisors, stand_on
from sirqs_gt.model.runtime.compiling import inline, kernel
from sirqs_gt.model.setup.links import degree_of, links_of
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.equations import at_least_one
from sirqs_gt.model.spreading.law import rate_at
from sirqs_gt.model.spreading.states import CurrentStep

_P, _F = range(2)


@inline
def _find_visits(
    now: CurrentStep, scores: Scores, r: int, here: Any, w_p: float, split: tuple[Any, float, float]
) -> None:
    """Keep each neighbour's p and its unscaled f = A / (A + rest), for I and each sought state."""
    law, beat, (heaviest, total, others) = now.law, now.beat, split
    for line in range(law.sought + 1):
        chances = now.people[law.told[line - 1].state if line else SPREADER][r]
        for link in links_of(beat, here):
            j, place = beat.targets[link], link - beat.offsets[here]
            p, rest = chances[j], others if j == heaviest else total - psi(scores, r, j, w_p)
            if line:
                factor = rate_at(law, law.told[line - 1].rate, j)
                weight = importance(w_p, factor * scores.if_told[r, j], 0.0)
            else:
                weight = importance(w_p, 0.0, scores.terms[r, j].spreader) / p
            scores.visits[place, line, _P] = p
            scores.visits[place, line, _F] = weight / (weight + rest) if weight * p > 0 else 0.0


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
def _walk_uniformly(
    now: CurrentStep, supervisors: Supervisors, rho: Rho, r: int, k: int, here: Any
) -> None:
    """Where nothing attracts a supervisor, its visit does not depend on any state."""
    beat, degree = now.beat, degree_of(now.beat, here)
    for place in range(max(degree, 1)):
        j = beat.targets[beat.offsets[here] + place] if degree else here
        for line in range(rho.chance.shape[2]):
            before = rho.chance[r, j, line] * rho.is_set[r, j]
            rho.chance[r, j, line] = supervised(before, 1 / max(degree, 1), supervisors.success[k])
        rho.is_set[r, j] = 1
    go(now, supervisors, r, k, any_neighbour(beat, here, move_draw(now, r, k)))


@inline
def _walk(
    now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho, r: int, k: int
) -> None:
    beat, here, w_p = now.beat, supervisors.position[r, k], supervisors.w_p[k]
    total = total_psi(beat, scores, r, here, w_p)
    if total == 0:
        _walk_uniformly(now, supervisors, rho, r, k, here)
        return
    _find_visits(now, scores, r, here, w_p, _split(now, scores, r, here, w_p, total))
    visits, degree = scores.visits, np.uint64(degree_of(beat, here))
    lines = np.uint64(visits.shape[1])

    attracted = visited = 0.0  # 1 - idle, and Σ_j (pS_j fS_j + pI_j fI_j).
    for place in range(degree):
        attracts = visit = 0.0
        for line in range(lines):
            p, f = visits[place, line, _P], visits[place, line, _F]
            attracts, visit = attracts + p * (f > 0), visit + p * f
        attracted, visited = at_least_one(attracted, min(1.0, attracts)), visited + visit
    scale, uniform_move = attracted / visited, (1.0 - attracted) / degree

    all_moves, success = 0.0, supervisors.success[k]
    for place in range(degree):
        j, move = beat.targets[beat.offsets[here] + place], 0.0
        for line in range(lines):
            visits[place, line, _F] = f = min(1.0, scale * visits[place, line, _F])
            before = rho.chance[r, j, line] * rho.is_set[r, j]
            rho.chance[r, j, line] = supervised(before, f, success)
            move += visits[place, line, _P] * f
        rho.is_set[r, j] = 1
        all_moves += move + uniform_move
        scores.running[place] = all_moves

    place = place_by_running_sums(degree, scores.running, move_draw(now, r, k))
    stand_on(supervisors, r, k, beat.targets[beat.offsets[here] + place])
    move = uniform_move
    for line in range(lines):
        move += visits[place, line, _P] * visits[place, line, _F]
    # A spreader is found by its importance; or by a uniform move, if it has none.
    p_i, f_i = visits[place, 0, _P], visits[place, 0, _F]
    supervisors.hits[r] += p_i * (f_i if f_i > 0 else uniform_move) / move


@kernel
def walk_conditioned(
    first: int, last: int, now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho
) -> None:
    """rhoS = 1 - Π_k (1 - fS^k) and rhoI = 1 - Π_k (1 - fI^k)."""
    for r in range(first, last):
        for k in supervisors.on_duty:
            _walk(now, supervisors, scores, rho, r, k)
