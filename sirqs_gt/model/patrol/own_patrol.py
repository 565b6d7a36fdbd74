"""A user's own patrol: a Python function that scores a supervisor's neighbours."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError
from sirqs_gt.model.patrol.equations import importance
from sirqs_gt.model.patrol.importance import Scores, score_importance
from sirqs_gt.model.patrol.moves import walk_mmca, walk_process
from sirqs_gt.model.patrol.patrols import Patrol
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.patrol.supervisors import Supervisors
from sirqs_gt.model.setup.parameters import Model, code_of
from sirqs_gt.model.spreading.engines import MMCA, MONTE_CARLO
from sirqs_gt.model.spreading.states import CurrentStep, Outcomes


class Neighbourhood:
    """What one supervisor sees as it chooses its move. Arrays have an entry for each neighbour.

    A patrol is a function that takes this, and returns a score of 0 or more for each neighbour. The
    supervisor moves in proportion to the scores, or uniformly if all are 0. Supervisors choose in
    turn, but replicates may run in several threads, so pass ``threads=1`` if your function
    remembers anything between calls.

    Attributes
    ----------
    step : int
        The step that is being taken, from 1.
    supervisor : int
        The supervisor's number, from 0.
    w_p : float
        Its preference for spreaders.
    vertex : int
        The index of the vertex on which it stands.
    neighbours : array
        The indices of the vertices to which it can move.
    importance : array
        The paper's Psi.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> def explore(here):
    ...     return ~here.visited
    >>> g = sq.load_network("karate")
    >>> result = sq.simulate(g, supervisors=2, patrol=explore, engine="monte-carlo", steps=5)
    """

    def __init__(
        self,
        now: CurrentStep,
        supervisors: Supervisors,
        scores: Scores,
        indices: Array,
        model: Model,
        r: int,
        k: int,
    ) -> None:
        self._now, self._supervisors, self._model, self._r = now, supervisors, model, r
        here = supervisors.position[r, k]
        self._around = around = _neighbours(now, here)
        self.step, self.supervisor, self.w_p = now.time + 1, k, float(supervisors.w_p[k])
        self.vertex, self.neighbours = int(indices[here]), indices[around]
        terms = scores.terms[r, around]
        self.importance = importance(self.w_p, terms["ignorant"], terms["spreader"])

    def probability(self, state: str) -> Array:
        """Return each neighbour's chance of being in a state.

        Parameters
        ----------
        state : str
            A state of the model, such as "I".

        Returns
        -------
        array
            The chances, which are 0 or 1 in "monte-carlo".
        """
        code, people = code_of(self._model, state), self._now.people
        if isinstance(people, Outcomes):
            return np.asarray(people.state[self._r, self._around] == code, dtype=float)
        return np.asarray(people[code][self._r, self._around])

    @property
    def degree(self) -> Array:
        """Each neighbour's degree in the graph that supervisors walk."""
        offsets = self._now.beat.offsets
        return np.asarray(offsets[self._around + 1] - offsets[self._around], dtype=np.int64)

    @property
    def confrontation(self) -> Array:
        """The confrontation c, from where the supervisors stood as the step began."""
        return np.asarray(self._now.c[self._r, self._around])

    @property
    def taken(self) -> Array:
        """Whether a supervisor has already moved there in this step."""
        on_duty = self._supervisors.on_duty
        earlier = self._supervisors.position[self._r, on_duty[on_duty < self.supervisor]]
        return np.isin(self._around, earlier)

    @property
    def visited(self) -> Array:
        """Whether any supervisor has ever stood there."""
        return np.asarray(self._supervisors.visited[self._r, self._around] > 0)


Scorer = Callable[[Neighbourhood], ArrayLike]


def _neighbours(now: CurrentStep, vertex: Any) -> Array:
    return now.beat.targets[now.beat.offsets[vertex] : now.beat.offsets[vertex + 1]]


def name_of(patrol: object) -> str:
    """Return what tables and records call a patrol."""
    return patrol if isinstance(patrol, str) else getattr(patrol, "__name__", type(patrol).__name__)


def own_patrol(scorer: Scorer, indices: Array, model: Model) -> Patrol:
    """Return the patrol that moves on a user's scores."""
    walks = {MMCA: walk_mmca, MONTE_CARLO: walk_process}
    return Patrol(
        score_importance,
        {engine: _OwnWalk(walk, scorer, indices, model) for engine, walk in walks.items()},
        "conditioning needs each neighbour's score in each of its states",
    )


class _OwnWalk:
    """Asks a function for each supervisor's scores, then walks as the built-in patrols do."""

    def __init__(
        self, walk: Callable[..., None], scorer: Scorer, indices: Array, model: Model
    ) -> None:
        self._walk, self._scorer, self._indices, self._model = walk, scorer, indices, model

    def __call__(
        self,
        first: int,
        last: int,
        now: CurrentStep,
        supervisors: Supervisors,
        scores: Scores,
        rho: Rho,
    ) -> None:
        own = np.empty_like(scores.terms)  # A score fills both terms, so that w_p drops out.
        own_scores = scores._replace(terms=own)
        for r in range(first, last):
            for turn, k in enumerate(supervisors.on_duty.tolist()):
                around = _neighbours(now, supervisors.position[r, k])
                if len(around):
                    view = Neighbourhood(now, supervisors, scores, self._indices, self._model, r, k)
                    own[r, around] = self._ask(view, len(around))
                alone = supervisors._replace(on_duty=supervisors.on_duty[turn : turn + 1])
                self._walk(r, r + 1, now, alone, own_scores, rho)

    def _ask(self, view: Neighbourhood, count: int) -> Array:
        answer = self._scorer(view)
        try:
            values = np.asarray(answer, dtype=float)
        except (TypeError, ValueError):
            values = np.empty(0)
        if values.shape != (count,) or not (values.min() >= 0 and np.isfinite(values.sum())):
            raise SettingError(
                f"The patrol {name_of(self._scorer)} must return a finite score, 0 or more, for "
                f"each of the {count} neighbours of vertex {view.vertex}. It gave {answer!r:.200}."
            )
        return values
