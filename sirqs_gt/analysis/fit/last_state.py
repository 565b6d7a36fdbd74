"""Everyone's state at the last observed step, drawn with the rates where the data hide it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.hidden_ends import Chain
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, LAST_STATE, Problem, generator, seed_for
from sirqs_gt.arrays import Array
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.states import IGNORANT, SPREADER, STIFLER
from sirqs_gt.model.step import Batch, table_for

_PARTICLES, _KEPT = 12, 4
_SWEEPS_BETWEEN = 20


class LastState(NamedTuple):
    """One way in which things may stand."""

    rates: dict[str, float]
    states: Array
    supervisors: Array | None = None  # Where the fit's supervisors stand.


def last_states(
    problem: Problem, draws: pd.DataFrame, count: int, seed: int
) -> Iterator[LastState]:
    """Yield this many draws of the free rates and the states together."""
    random, own_seed = generator(seed, LAST_STATE).random, seed_for(seed, LAST_STATE)
    chosen = draws.iloc[(random(count) * len(draws)).astype(int)].to_dict("records")
    if problem.kind == CURVE:
        for number, rates in enumerate(chosen):
            keys = replicate_keys(own_seed, range(number * _PARTICLES, (number + 1) * _PARTICLES))
            yield _follow_curve(problem, rates, keys, count, random(problem.vertices.count))
        return
    spells = problem.spells

    def states(spreading: Array) -> Array:
        return np.where(
            spells.start > spells.steps, IGNORANT, np.where(spreading, SPREADER, STIFLER)
        )

    if problem.kind == EXACT:
        known = states(spells.ends_or_never > spells.steps)
        yield from (LastState(rates, known) for rates in chosen)
        return
    chain = Chain(problem, replicate_keys(own_seed, range(1))[0], draws.median().to_dict())
    for _ in range(20):
        chain.run(2 * _SWEEPS_BETWEEN, adapt=True)
    for _ in range(count):
        rates = dict(zip(problem.free, chain.run(_SWEEPS_BETWEEN)[-1].tolist(), strict=True))
        yield LastState(rates, states(chain.still_spreading(random(problem.vertices.count))))


def _follow_curve(
    problem: Problem, rates: dict[str, float], keys: Array, planned: int, order: Array
) -> LastState:
    """Filter particles: at each observed step, copies of the nearest runs replace the others."""
    curve, settings = problem.curve, problem.settings_at(rates)
    table = table_for(problem.network, settings, planned * len(keys) * curve.steps)
    batch = Batch(problem.network, settings, keys, table=table)
    assert isinstance(batch.population, MonteCarlo)
    states, positions = batch.population.people.state, batch.supervisors.position
    surplus = np.zeros(len(keys))
    for count in curve.counts[1:]:
        before = states == SPREADER
        batch.step()
        if np.isnan(count):
            continue
        if curve.name == "spreaders":
            surplus = batch.population.totals()[:, SPREADER] - count
        else:  # Added up, so that a run may make good what it missed.
            surplus = surplus + ((states == SPREADER) > before).sum(axis=1) - count
        parents = np.argsort(np.abs(surplus), kind="stable")[np.arange(len(keys)) % _KEPT]
        states[:], positions[:], surplus = states[parents], positions[parents], surplus[parents]
        batch.restart()
        if batch.moves:
            batch.confront()
    last = states[0].copy()
    if not np.isnan(curve.counts[-1]):  # The few people by which the best run still differs.
        old, new = (SPREADER, IGNORANT) if surplus[0] > 0 else (IGNORANT, SPREADER)
        among = np.flatnonzero(last == old)
        last[among[np.argsort(order[among])[: int(abs(surplus[0]))]]] = new
    return LastState(rates, last, positions[0].copy())
