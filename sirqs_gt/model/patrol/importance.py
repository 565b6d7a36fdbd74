"""How much each vertex attracts a supervisor. Only the supervisors' neighbours are scored."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.equations import (
    importance,
    importance_if_ignorant,
    importance_if_spreader,
)
from sirqs_gt.model.patrol.neighbour_sums import audience, exposure, listeners
from sirqs_gt.model.patrol.supervisors import NOBODY, Queues, Supervisors, new_queues, queue_up
from sirqs_gt.model.runtime.compiling import inline, kernel, scattered_zeros
from sirqs_gt.model.runtime.intrinsics import scratch
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links, degree_of, fetch_queued, links_of, target_of
from sirqs_gt.model.setup.table import MOST_STATES, SPREADER
from sirqs_gt.model.spreading.equations import spreading_rate
from sirqs_gt.model.spreading.law import BETA, NEVER, rate_at
from sirqs_gt.model.spreading.states import CurrentStep, chance_of

TERMS = np.dtype([("ignorant", np.float64), ("spreader", np.float64)], align=True)


class Scores(NamedTuple):
    """The two terms of Psi, by replicate and vertex, before a supervisor's own w_p weighs them."""

    terms: Array  # pS A / (1 - w_p) and pI B / w_p, side by side so that one load brings both.
    listed: Array  # The vertices to score in this step,
    listed_count: Array  # how many they are,
    listed_at: Array  # and when each vertex was last among them.
    running: Array  # Room for the running sums over one supervisor's neighbours.
    queues: Queues
    # Only for the conditioned walk:
    if_told: (
        Array  # the first term for a vertex that is sure to be ignorant, by replicate and vertex,
    )
    visits: Array  # and room for p and f, by one supervisor's neighbour and by line of rho.


def new_scores(shape: tuple[int, int], supervisors: int, lines: int) -> Scores:
    """Return scores of 0, by which supervisors move uniformly. `lines` is for a conditioned rho."""
    shape = shape if supervisors else (0, 0)
    return Scores(
        terms=scattered_zeros(shape, TERMS),
        listed=np.empty((shape[0], shape[1] + 1), np.uint32),
        listed_count=np.zeros(shape[0], np.int64),
        listed_at=np.full(shape, -1, np.int32),
        running=np.empty(shape[1]),
        queues=new_queues(shape[1], supervisors),
        if_told=np.empty(shape if lines else (0, 0)),
        visits=np.zeros((shape[1], lines, 2)),
    )


@inline
def psi(scores: Scores, r: int, j: Any, w_p: float) -> float:
    """Return Psi_j for a supervisor with this w_p."""
    return float(importance(w_p, scores.terms[r, j].ignorant, scores.terms[r, j].spreader))


@kernel
def list_neighbours(
    beat: Links, time: int, on_duty: Array, position: Array, scores: Scores
) -> None:
    """List each vertex next to a supervisor once.

    Scoring is faster in order, which takes a pass over all vertices. For a few, that does not pay.
    """
    vertices = scores.listed_at.shape[1]
    in_order = 32.0 * len(on_duty) * len(beat.targets) > float(vertices) * vertices
    for r in range(len(position)):
        listed, listed_at, count = scores.listed[r], scores.listed_at[r], np.uint32(0)
        occupied = scores.queues.occupied[: queue_up(on_duty, position[r], scores.queues)]
        for place in range(len(occupied)):
            fetch_queued(beat, occupied, place, len(occupied))
            scores.queues.first[occupied[place]] = NOBODY
            for link in links_of(beat, occupied[place]):
                j = target_of(beat, link)
                if not in_order:
                    listed[count], count = j, np.uint32(count + (listed_at[j] != time))
                listed_at[j] = time
        for i in range(vertices if in_order else 0):
            listed[count] = i
            count = np.uint32(count + (listed_at[i] == time))
        scores.listed_count[r] = count


@inline
def _share_of(task: int, scores: Scores, pieces: int) -> tuple[int, Array]:
    """Return a task's replicate, and its piece of that replicate's list."""
    r, piece = divmod(task, pieces)
    count = scores.listed_count[r]
    return r, scores.listed[r][count * piece // pieces : count * (piece + 1) // pieces]


@kernel
def score_importance(first: int, last: int, pieces: int, now: CurrentStep, scores: Scores) -> None:
    """Set the two terms of Eq. 5."""
    law, people, told = now.law, now.people, now.law.told
    room = scratch(1, MOST_STATES, np.int64)[0]
    for task in range(first, last):
        r, vertices = _share_of(task, scores, pieces)
        terms, c, spreaders = scores.terms[r], now.c[r], np.uint32(0)
        # Most models have one state that supervisors seek, and two that can be told the rumor.
        state, line = told[0].state, told[0].rate if law.sought else NEVER
        for place in range(len(vertices)):
            j = vertices[place]
            p_s = rate_at(law, line, j) * chance_of(people, state, r, j)
            for other in range(1, law.sought):
                p_s += rate_at(law, told[other].rate, j) * chance_of(
                    people, told[other].state, r, j
                )
            beta_s = spreading_rate(c[j], law.attention * rate_at(law, BETA, j), 1.0)
            heard = exposure(people, now.hears, r, j)
            terms[j].ignorant, terms[j].spreader = importance_if_ignorant(p_s, beta_s, heard), 0.0
            if len(scores.if_told):
                scores.if_told[r, j] = importance_if_ignorant(1.0, beta_s, heard)
            # Only a spreader's audience counts, so those move to the front of the list.
            vertices[spreaders] = j
            spreaders = np.uint32(spreaders + (chance_of(people, SPREADER, r, j) > 0))
        for pair in range(0, len(told), 2):
            who = listeners(people, r, (told[pair].state, told[pair + 1].state), room)
            lines = told[pair].rate, told[pair + 1].rate
            for place in range(spreaders):
                j = vertices[place]
                factors = rate_at(law, lines[0], j), rate_at(law, lines[1], j)
                hearing = audience(who, now.tells, j, factors)
                p_i = chance_of(people, SPREADER, r, j)
                beta_s = spreading_rate(c[j], law.attention * rate_at(law, BETA, j), 1.0)
                terms[j].spreader += importance_if_spreader(p_i, beta_s, hearing)


@kernel
def score_degree(first: int, last: int, pieces: int, now: CurrentStep, scores: Scores) -> None:
    """A neighbour attracts by its degree on the beat, whatever its state."""
    for task in range(first, last):
        r, vertices = _share_of(task, scores, pieces)
        for j in vertices:
            scores.terms[r, j].ignorant = scores.terms[r, j].spreader = degree_of(now.beat, j)


def score_neighbours(
    score: Callable[..., None],
    now: CurrentStep,
    supervisors: Supervisors,
    scores: Scores,
    workers: KernelThreads,
) -> None:
    """Run a scoring kernel on the vertices to which a supervisor could move."""
    list_neighbours(now.beat, now.time, supervisors.on_duty, supervisors.position, scores)
    pieces = workers.threads * 2 - 1
    workers.split(score, len(supervisors.position) * pieces, pieces, now, scores)
