"""Everyone's state at the last observed step, drawn with the rates where the data hide it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.hidden_ends import Chain
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, LAST_STATE, Problem, generator, seed_for
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.table import IGNORANT, SPREADER
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.states import STIFLER
from sirqs_gt.model.step import Batch, table_for

Random = Callable[[int], Array]
_TRIES = 6
_SWEEPS_BETWEEN = 10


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
            keys = replicate_keys(own_seed, range(number * _TRIES, (number + 1) * _TRIES))
            yield _follow_curve(problem, rates, keys, count, random)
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
    problem: Problem, rates: dict[str, float], keys: Array, planned: int, random: Random
) -> LastState:
    """Run the process held to the curve: from each observed step, several tries go on."""
    curve, settings = problem.curve, problem.settings_at(rates)
    table = table_for(problem.network, settings, planned * len(keys) * curve.steps)
    batch = Batch(problem.network, settings, keys, table=table)
    assert isinstance(batch.population, MonteCarlo)
    states, positions = batch.population.people.state, batch.supervisors.position
    for count in curve.counts[1:]:
        before = states.copy()
        batch.step()
        if np.isnan(count):
            continue
        counted = (states == SPREADER) & ((before != SPREADER) | (curve.name == "spreaders"))
        best = int(np.abs(counted.sum(axis=1) - count).argmin())
        states[:] = _with_count(before, states, counted, best, int(count), random)
        positions[:] = positions[best]
        batch.restart()
        if batch.moves:
            batch.confront()
    return LastState(rates, states[0].copy(), positions[0].copy())


def _with_count(
    before: Array, states: Array, counted: Array, best: int, count: int, random: Random
) -> Array:
    """Return the nearest try, with as few people changed as make its count the observed one.

    People move independently in a step, so they take their outcomes from other tries in which
    they had the same state before. Only where those offer too few is anyone else changed.
    """
    own, lacking = states[best].copy(), count - int(counted[best].sum())
    changeable = counted[best] != (lacking > 0)
    tries, people = np.nonzero(changeable & (counted != counted[best]) & (before == before[best]))
    order = np.argsort(random(len(people)))
    chosen = order[np.sort(np.unique(people[order], return_index=True)[1])][: abs(lacking)]
    own[people[chosen]] = states[tries[chosen], people[chosen]]
    if rest := abs(lacking) - len(chosen):
        others = np.flatnonzero(changeable & ((own == SPREADER) != (lacking > 0)))
        others = others[np.argsort(random(len(others)) + (own[others] == STIFLER))[:rest]]
        stopped = np.where(before[best, others] == SPREADER, STIFLER, before[best, others])
        own[others] = SPREADER if lacking > 0 else stopped
    return np.asarray(own)
