"""The matched patrol: supervisors share out their neighbours for the largest total importance.

Choosing in turn lets one supervisor take the only good vertex of another. Here vertices are served
from the most important down, and supervisors already assigned swap where that frees one who is
needed. As a vertex is worth the same to all, this gives the best assignment there is.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.compiled import inline, kernel
from sirqs_gt.model.importance import Scores, Sight
from sirqs_gt.model.links import Links, links_of
from sirqs_gt.model.supervision import Squad, Watch
from sirqs_gt.model.walks import arrive, destination

_NOBODY, _NOT_ASKED = -1, -2


class _Rota(NamedTuple):
    first_on: Array  # By vertex: a supervisor standing there. The rest are by supervisor.
    next_on: Array  # Another on the same vertex.
    target: Array
    asked_by: Array  # Whose target it would take over, in the search for a free supervisor.
    queue: Array


def walk_matched(
    first: int, last: int, sight: Sight, squad: Squad, scores: Scores, watch: Watch
) -> None:
    """Move each supervisor to its vertex in the best assignment, or else by importance."""
    r, vertices = np.nonzero(scores.listed_at == sight.time)
    w_p, terms = squad.w_p[0], scores.terms[r, vertices]
    psi = (1.0 - w_p) * terms["ignorant"] + w_p * terms["spreader"]
    r, vertices, psi = r[psi > 0], vertices[psi > 0], psi[psi > 0]
    ranked = vertices[np.lexsort((-psi, r))].astype(np.uint32)
    starts = np.searchsorted(r, np.arange(len(squad.position) + 1))
    rota = _Rota(np.full(sight.c.shape[1], _NOBODY), *np.empty((4, len(squad.w_p)), np.int64))
    _walk(first, last, sight, squad, scores, watch, ranked, starts, rota)


@inline
def _serve(beat: Links, rota: _Rota, vertex: Any) -> bool:
    """Find a free supervisor for a vertex, through a chain of swaps if need be."""
    asked, heard, asking, wanted = 0, 0, _NOBODY, np.uint32(vertex)
    while True:
        for link in links_of(beat, wanted):
            k = rota.first_on[beat.targets[link]]
            while k != _NOBODY:
                if rota.asked_by[k] == _NOT_ASKED:
                    rota.asked_by[k], rota.queue[asked] = asking, k
                    asked += 1
                    if rota.target[k] == _NOBODY:
                        _swap_along(rota, k, vertex, asked)
                        return True
                k = rota.next_on[k]
        if heard == asked:
            return False  # None of those asked can ever be freed, so they stay marked.
        asking = rota.queue[heard]
        heard, wanted = heard + 1, np.uint32(rota.target[asking])


@inline
def _swap_along(rota: _Rota, k: int, vertex: Any, asked: int) -> None:
    while rota.asked_by[k] != _NOBODY:
        rota.target[k] = rota.target[rota.asked_by[k]]
        k = rota.asked_by[k]
    rota.target[k] = vertex
    for place in range(asked):
        rota.asked_by[rota.queue[place]] = _NOT_ASKED


@kernel
def _walk(
    first: int,
    last: int,
    sight: Sight,
    squad: Squad,
    scores: Scores,
    watch: Watch,
    ranked: Array,
    starts: Array,
    rota: _Rota,
) -> None:
    for r in range(first, last):
        for k in squad.on_duty:
            rota.target[k], rota.asked_by[k] = _NOBODY, _NOT_ASKED
            rota.next_on[k] = rota.first_on[squad.position[r, k]]
            rota.first_on[squad.position[r, k]] = k
        free, place = len(squad.on_duty), starts[r]
        while free and place < starts[r + 1]:
            free -= _serve(sight.beat, rota, ranked[place])
            place += 1
        for k in squad.on_duty:
            rota.first_on[squad.position[r, k]] = _NOBODY
            if rota.target[k] == _NOBODY:
                rota.target[k] = destination(sight, squad, scores, r, k)
            arrive(sight, squad, watch, r, k, np.uint32(rota.target[k]))
