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
from sirqs_gt.model.runtime.compiling import by_type, inline, kernel, scattered_zeros
from sirqs_gt.model.runtime.intrinsics import opaque, scratch
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import Links, degree_of, fetch_queued, links_of, target_of
from sirqs_gt.model.setup.table import MOST_STATES, SPREADER
from sirqs_gt.model.spreading.equations import spreading_rate
from sirqs_gt.model.spreading.law import BETA, NEVER, rate_at
from sirqs_gt.model.spreading.states import CurrentStep, chance_of, countable

TERMS = np.dtype([("ignorant", np.float64), ("spreader", np.float64)], align=True)


class Scores(NamedTuple):
    """The two terms of Psi, by replicate and vertex, before a supervisor's own w_p weighs them."""

    terms: Array  # pS A / (1 - w_p) and pI B / w_p, side by side so that one load brings both.
    listed_at: Array  # When each vertex was last next to a supervisor.
    listed: Array  # Those who are now, if they are few,
    listed_count: Array  # and how many they are. If they are many, it is the number of vertices.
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
        listed=np.empty(shape, np.uint32),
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
    """Mark the vertices next to a supervisor, and list each of them once if they are few."""
    vertices = scores.listed_at.shape[1]
    are_few = 32.0 * len(on_duty) * len(beat.targets) <= float(vertices) * vertices
    for r in range(len(position)):
        listed, listed_at, count = scores.listed[r], scores.listed_at[r], np.uint64(0)
        occupied = scores.queues.occupied[: queue_up(on_duty, position[r], scores.queues)]
        for place in range(len(occupied)):
            fetch_queued(beat, occupied, place, len(occupied))
            scores.queues.first[occupied[place]] = NOBODY
            for link in links_of(beat, occupied[place]):
                j = target_of(beat, link)
                if are_few and listed_at[j] != time:
                    listed[count], count = j, count + np.uint64(1)
                listed_at[j] = time
        scores.listed_count[r] = count if are_few else vertices


@inline
def _share_of(task: int, scores: Scores, pieces: int) -> tuple[int, Any, Any, bool]:
    """Return a task's replicate, its range, and whether that is of vertices or of the list."""
    r, piece = divmod(task, pieces)
    count = scores.listed_count[r]
    start, stop = np.uint64(count * piece // pieces), np.uint64(count * (piece + 1) // pieces)
    return r, start, stop, count == scores.listed.shape[1]


@by_type
def _begin_range(now: Any, scores: Any, r: Any, start: Any, stop: Any) -> Callable[..., Any]:
    """List a range's marked vertices. Return from where to where they lack their first term."""

    def list_marked(now: Any, scores: Any, r: Any, start: Any, stop: Any) -> Any:
        listed, listed_at, end = scores.listed[r], scores.listed_at[r], start
        for j in range(start, stop):
            listed[end] = j
            end += np.uint64(listed_at[j] == now.time)
        return start, end

    def list_spreaders(now: Any, scores: Any, r: Any, start: Any, stop: Any) -> Any:
        """From counts, vector instructions score a whole range sooner than it could be listed."""
        law, states, heard, c = now.law, now.people.state[r], now.people.heard[0, r], now.c[r]
        terms, listed, listed_at = scores.terms[r], scores.listed[r], scores.listed_at[r]
        sought, line = law.told[0].state, law.told[0].rate if law.sought else NEVER
        several, end = law.sought > 1, start
        for j in range(start, stop):
            p_s = rate_at(law, line, j) * (states[j] == sought)
            beta_s = spreading_rate(c[j], law.attention * rate_at(law, BETA, j), 1.0)
            terms[j].ignorant = importance_if_ignorant(p_s, beta_s, heard[j])
            terms[j].spreader = 0.0
            listed[j] = (listed_at[j] == now.time) & ((states[j] == SPREADER) | several)
        for j in range(start, stop):
            is_wanted, listed[end] = listed[j], j
            end += is_wanted
        return start if several else end, end

    people, hears = (now[CurrentStep._fields.index(name)] for name in ("people", "hears"))
    return list_spreaders if countable(people, hears) else list_marked


@kernel
def score_importance(first: int, last: int, pieces: int, now: CurrentStep, scores: Scores) -> None:
    """Set the two terms of Eq. 5."""
    law, people, told = now.law, now.people, now.law.told
    room = scratch(1, MOST_STATES, np.int64)[0]
    for task in range(first, last):
        r, start, stop, is_range = _share_of(task, scores, pieces)
        spreaders, stop = _begin_range(now, scores, r, start, stop) if is_range else (start, stop)
        vertices, terms, c = scores.listed[r], scores.terms[r], now.c[r]
        # Most models have one state that supervisors seek, and two that can be told the rumor.
        state, line = told[0].state, told[0].rate if law.sought else NEVER
        for place in range(spreaders, stop):
            j = vertices[place]
            p_s = rate_at(law, line, j) * chance_of(people, state, r, j)
            for other in range(1, law.sought):
                own = told[opaque(other)]
                p_s += rate_at(law, own.rate, j) * chance_of(people, own.state, r, j)
            beta_s = spreading_rate(c[j], law.attention * rate_at(law, BETA, j), 1.0)
            heard = exposure(people, now.hears, r, j)
            terms[j].ignorant, terms[j].spreader = importance_if_ignorant(p_s, beta_s, heard), 0.0
            if len(scores.if_told):
                scores.if_told[r, j] = importance_if_ignorant(1.0, beta_s, heard)
            # Only a spreader's audience counts, so those move to the front of the list.
            vertices[spreaders] = j
            spreaders += np.uint64(chance_of(people, SPREADER, r, j) > 0)
        for pair in range(0, len(told), 2):
            who = listeners(people, r, (told[pair].state, told[pair + 1].state), room)
            lines = told[pair].rate, told[pair + 1].rate
            for place in range(start, spreaders):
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
        r, start, stop, is_range = _share_of(task, scores, pieces)
        for place in range(start, stop):
            j = np.uint32(place) if is_range else scores.listed[r, place]
            scores.terms[r, j].ignorant = scores.terms[r, j].spreader = degree_of(now.beat, j)


def score_neighbours(
    score: Callable[..., None],
    now: CurrentStep,
    supervisors: Supervisors,
    scores: Scores,
    workers: KernelThreads,
) -> None:
    """Run a scoring kernel on the vertices to which a supervisor could move."""
    on_duty, position = supervisors.on_duty, supervisors.position
    workers.call(list_neighbours, now.beat, now.time, on_duty, position, scores)
    pieces = workers.threads * 2 - 1
    workers.split(score, len(position) * pieces, pieces, now, scores)
