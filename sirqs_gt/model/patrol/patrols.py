"""The built-in patrols: how each scores the neighbours, and how it walks in each engine."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sirqs_gt.model.patrol.conditioned import walk_conditioned
from sirqs_gt.model.patrol.importance import score_degree, score_importance
from sirqs_gt.model.patrol.matched import walk_matched
from sirqs_gt.model.patrol.moves import walk_coordinated, walk_mmca, walk_process
from sirqs_gt.model.spreading.engines import CONDITIONED, MMCA, MONTE_CARLO

Walks = Mapping[str, Callable[..., None]]


@dataclass(frozen=True)
class Patrol:
    """A way to move supervisors."""

    score: Callable[..., None] | None
    walks: Walks
    limit: str = ""  # Why the engines missing from `walks` cannot run it.
    uses_w_p: bool = True
    shares_w_p: bool = False

    def conditions_rho(self, engine: str) -> bool:
        """Tell whether, in this engine, a vertex's rho depends on its state."""
        return self.walks[engine] is walk_conditioned


# Moves that ignore the states tell nothing about them, so there is nothing to condition on.
_STATE_BLIND: Walks = {MMCA: walk_mmca, CONDITIONED: walk_mmca, MONTE_CARLO: walk_process}
_IN_TURN = "its supervisors divide the actual spreaders among them, and a mean field has none"

PATROLS = {
    "importance": Patrol(score_importance, {**_STATE_BLIND, CONDITIONED: walk_conditioned}),
    "uniform": Patrol(None, _STATE_BLIND, uses_w_p=False),
    "degree": Patrol(score_degree, _STATE_BLIND, uses_w_p=False),
    "coordinated": Patrol(score_importance, {MONTE_CARLO: walk_coordinated}, _IN_TURN),
    "matched": Patrol(score_importance, {MONTE_CARLO: walk_matched}, _IN_TURN, shares_w_p=True),
}
