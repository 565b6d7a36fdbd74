"""How much each vertex attracts a supervisor. Only the supervisors' neighbours are scored."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.compiled import at, inline, kernel
from sirqs_gt.model.links import Links, degree_of, links_of
from sirqs_gt.model.parameters import Rates
from sirqs_gt.model.people import People, audience, chances, exposure
from sirqs_gt.model.supervision import Squad
from sirqs_gt.model.workers import Workers

TERMS = np.dtype([("ignorant", np.float64), ("spreader", np.float64)], align=True)


class Scores(NamedTuple):
    """The two terms of Psi, by replicate and vertex, before a supervisor's own w_p weighs them."""

    terms: Array  # pS A / (1 - w_p) and pI B / w_p, side by side so that one load brings both.
    listed: Array  # The vertices to score in this step,
    listed_count: Array  # how many they are,
    listed_at: Array  # and when each vertex was last among them.
    running: Array  # Room for the running sums over one supervisor's neighbours.


class Sight(NamedTuple):
    """What supervisors go by, in one step."""

    hears: Links
    tells: Links
    beat: Links
    people: Any
    c: Array
    rates: Rates
    keys: Array
    time: int


def new_scores(shape: tuple[int, int]) -> Scores:
    """Return scores of 0, by which supervisors move uniformly."""
    return Scores(
        terms=np.zeros(shape, TERMS),
        listed=np.empty((shape[0], shape[1] + 1), np.uint32),
        listed_count=np.zeros(shape[0], np.int64),
        listed_at=np.full(shape, -1, np.int32),
        running=np.empty(shape[1]),
    )


@inline
def psi(scores: Scores, r: int, j: Any, w_p: float) -> float:
    """Return Psi_j = pS_j A_j + pI_j B_j."""
    return float((1.0 - w_p) * scores.terms[r, j].ignorant + w_p * scores.terms[r, j].spreader)


@kernel
def list_neighbours(sight: Sight, squad: Squad, scores: Scores) -> None:
    """List each vertex next to a supervisor once, however many of them are near it."""
    for r in range(len(squad.position)):
        listed, listed_at, count = scores.listed[r], scores.listed_at[r], np.uint32(0)
        for k in squad.on_duty:
            for link in links_of(sight.beat, squad.position[r, k]):
                j = listed[count] = sight.beat.targets[link]
                count = np.uint32(count + (listed_at[j] != sight.time))
                listed_at[j] = sight.time
        scores.listed_count[r] = count


@inline
def _share_of(task: int, scores: Scores, pieces: int) -> tuple[int, Array]:
    """Return a task's replicate, and its piece of that replicate's list."""
    r, piece = divmod(task, pieces)
    count = scores.listed_count[r]
    return r, scores.listed[r, count * piece // pieces : count * (piece + 1) // pieces]


@kernel
def score_importance(first: int, last: int, pieces: int, sight: Sight, scores: Scores) -> None:
    """A_j = (1 - w_p) c_j beta × exposure, and B_j = w_p c_j beta × audience."""
    people: People = sight.people
    for task in range(first, last):
        r, vertices = _share_of(task, scores, pieces)
        spreaders = np.uint32(0)
        for j in vertices:
            p_s, p_i, _, _ = chances(people, r, j)
            contagion = sight.c[r, j] * at(sight.rates.beta, j)
            scores.terms[r, j].ignorant = p_s * contagion * exposure(people, sight.hears, r, j)
            scores.terms[r, j].spreader = p_i * contagion
            # Only a spreader's audience counts. Keep those at the front of the list, unbranching.
            vertices[spreaders] = j
            spreaders = np.uint32(spreaders + (p_i > 0))
        for j in vertices[:spreaders]:
            scores.terms[r, j].spreader *= audience(
                people, sight.tells, r, j, at(sight.rates.theta, j)
            )


@kernel
def score_degree(first: int, last: int, pieces: int, sight: Sight, scores: Scores) -> None:
    """A neighbour attracts by its degree on the beat, whatever its state."""
    for task in range(first, last):
        r, vertices = _share_of(task, scores, pieces)
        for j in vertices:
            scores.terms[r, j].ignorant = scores.terms[r, j].spreader = degree_of(sight.beat, j)


def score_neighbours(
    score: Callable[..., None], sight: Sight, squad: Squad, scores: Scores, workers: Workers
) -> None:
    """Run a scoring kernel on the vertices to which a supervisor could move."""
    list_neighbours(sight, squad, scores)
    pieces = workers.threads * 2 - 1
    workers.split(score, len(squad.position) * pieces, pieces, sight, scores)
