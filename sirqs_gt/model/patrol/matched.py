"""The matched patrol: supervisors share out their neighbours for the largest total importance.

Choosing in turn lets one supervisor take the only good vertex of another. Here vertices are served
from the most important down, and supervisors already assigned swap where that frees one who is
needed. As a vertex is worth the same to all, this gives the best assignment there is.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.equations import importance
from sirqs_gt.model.patrol.importance import Scores
from sirqs_gt.model.patrol.moves import arrive, destination
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.patrol.supervisors import NOBODY, Supervisors
from sirqs_gt.model.runtime.compiling import inline, kernel
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.spreading.states import CurrentStep

_NOT_ASKED = -2


class _Assignment(NamedTuple):
    first_on: Array  # By vertex: a supervisor standing there. The rest are by supervisor.
    next_on: Array  # Another on the same vertex.
    target: Array
    asked_by: Array  # Whose target it would take over, in the search for a free supervisor.
    queue: Array


def walk_matched(
    first: int, last: int, now: CurrentStep, supervisors: Supervisors, scores: Scores, rho: Rho
) -> None:
    """Move each supervisor to its vertex in the best assignment, or else by importance."""
    r, vertices = np.nonzero(scores.listed_at == now.time)
    w_p, terms = supervisors.w_p[0], scores.terms[r, vertices]
    psi = importance(w_p, terms["ignorant"], terms["spreader"])
    r, vertices, psi = r[psi > 0], vertices[psi > 0], psi[psi > 0]
    ranked = vertices[np.lexsort((-psi, r))].astype(np.uint32)
    starts = np.searchsorted(r, np.arange(len(supervisors.position) + 1))
    assignment = _Assignment(
        np.full(now.c.shape[1], NOBODY), *np.empty((4, len(supervisors.w_p)), np.int64)
    )
    _walk(first, last, now, supervisors, scores, rho, ranked, starts, assignment)


@inline
def _find_supervisor(beat: Links, assignment: _Assignment, vertex: Any) -> bool:
    """Find a free supervisor for a vertex, through a chain of swaps if need be."""
    asked, tried, asking, wanted = 0, 0, NOBODY, np.uint32(vertex)
    while True:
        for link in links_of(beat, wanted):
            k = assignment.first_on[beat.targets[link]]
            while k != NOBODY:
                if assignment.asked_by[k] == _NOT_ASKED:
                    assignment.asked_by[k], assignment.queue[asked] = asking, k
                    asked += 1
                    if assignment.target[k] == NOBODY:
                        _swap_along(assignment, k, vertex, asked)
                        return True
                k = assignment.next_on[k]
        if tried == asked:
            return False  # None of those asked can ever be freed, so they stay marked.
        asking = assignment.queue[tried]
        tried, wanted = tried + 1, np.uint32(assignment.target[asking])


@inline
def _swap_along(assignment: _Assignment, k: int, vertex: Any, asked: int) -> None:
    while assignment.asked_by[k] != NOBODY:
        assignment.target[k] = assignment.target[assignment.asked_by[k]]
        k = assignment.asked_by[k]
    assignment.target[k] = vertex
    for place in range(asked):
        assignment.asked_by[assignment.queue[place]] = _NOT_ASKED


@kernel
def _walk(
    first: int,
    last: int,
    now: CurrentStep,
    supervisors: Supervisors,
    scores: Scores,
    rho: Rho,
    ranked: Array,
    starts: Array,
    assignment: _Assignment,
) -> None:
    for r in range(first, last):
        for k in supervisors.on_duty:
            assignment.target[k], assignment.asked_by[k] = NOBODY, _NOT_ASKED
            assignment.next_on[k] = assignment.first_on[supervisors.position[r, k]]
            assignment.first_on[supervisors.position[r, k]] = k
        free, place = len(supervisors.on_duty), starts[r]
        while free and place < starts[r + 1]:
            free -= _find_supervisor(now.beat, assignment, ranked[place])
            place += 1
        for k in supervisors.on_duty:
            assignment.first_on[supervisors.position[r, k]] = NOBODY
            if assignment.target[k] == NOBODY:
                assignment.target[k] = destination(now, supervisors, scores, r, k)
            arrive(now, supervisors, rho, r, k, np.uint32(assignment.target[k]))
