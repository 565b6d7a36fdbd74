"""Everyone's state at the last observed step, drawn with the rates where the data hide it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.hidden_ends import Chain
from sirqs_gt.analysis.fit.observations import Curve
from sirqs_gt.analysis.fit.problem import CURVE, EXACT, LAST_STATE, Problem, generator, seed_for
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.analysis.simulate.listeners import Listener
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.parameters import Model, code_of, rates_of
from sirqs_gt.model.setup.table import IGNORANT, SPREADER
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.step import table_for

Random = Callable[[int], Array]
_TRIES = 6
_SWEEPS_BETWEEN = 10


class LastState(NamedTuple):
    """One way in which things may stand."""

    rates: dict[str, float]
    states: Array
    supervisors: Array | None = None  # Where the fit's supervisors stand.
    steered: Mapping[str, Any] = MappingProxyType({})  # The rates that an observer has set.


def last_states(
    problem: Problem, draws: pd.DataFrame, count: int, seed: int
) -> Iterator[LastState]:
    """Yield this many draws of the free rates and the states together."""
    random, own_seed = generator(seed, LAST_STATE).random, seed_for(seed, LAST_STATE)
    chosen = draws.iloc[(random(count) * len(draws)).astype(int)].to_dict("records")
    if problem.kind == CURVE:
        table_for(problem.network, problem.settings, count * _TRIES * problem.curve.steps)
        for number, rates in enumerate(chosen):
            yield _follow_curve(problem, rates, own_seed, number, random)
        return
    spells, stifler = problem.spells, code_of(problem.settings.model, "R")

    def states(spreading: Array) -> Array:
        return np.where(
            spells.start > spells.steps, IGNORANT, np.where(spreading, SPREADER, stifler)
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
    problem: Problem, rates: dict[str, float], seed: int, number: int, random: Random
) -> LastState:
    """Run the process held to the curve: from each observed step, several tries go on."""
    settings, first, found = problem.settings_at(rates), number * _TRIES, list[LastState]()
    # An observer sees one run at a time.
    tries = range(first, first + (1 if settings.observer else _TRIES))
    listener = partial(_HeldToCurve, problem.curve, random, found.append)
    runs = (seed, tries, problem.curve.steps, [listener])
    Ensemble(problem.network, settings, *runs, one_batch=True).run(threads=1)
    return found[0]._replace(rates=rates)


class _HeldToCurve(Listener):
    """Makes all tries of a batch the one that comes nearest to each observed count."""

    def __init__(
        self, curve: Curve, random: Random, keep: Callable[[LastState], None], *following: Any
    ) -> None:
        super().__init__(*following)
        assert isinstance(self.batch.population, MonteCarlo)
        self._curve, self._random, self._keep = curve, random, keep
        self._people = self.batch.population.people
        self._before = self._people.state.copy()

    def note(self) -> None:
        batch, states, before = self.batch, self._people.state, self._before
        if batch.time and not np.isnan(count := self._curve.counts[batch.time]):
            is_new = (before != SPREADER) | (self._curve.name == "spreaders")
            counted = (states == SPREADER) & is_new
            best = int(np.abs(counted.sum(axis=1) - count).argmin())
            states[:] = self._with_count(counted, best, int(count))
            batch.supervisors.position[:] = batch.supervisors.position[best]
            batch.restart()
            if batch.moves:
                batch.confront()
        self._before = states.copy()

    def finish(self) -> None:
        batch, steered = self.batch, {}
        if batch.edited:
            planned = batch.settings.rates_over_time()[-1]
            for name in rates_of(batch.settings.model):
                if not np.array_equal(
                    rate := getattr(batch.parameters, name), getattr(planned, name)
                ):
                    steered[name] = rate
        states, positions = self._people.state[0].copy(), batch.supervisors.position[0].copy()
        self._keep(LastState({}, states, positions, steered))

    def _with_count(self, counted: Array, best: int, count: int) -> Array:
        """Return the nearest try, with as few people changed as make its count the observed one.

        People move independently in a step, so they take their outcomes from other tries in which
        they had the same state before. Only where those offer too few is anyone else changed.
        """
        before, states, random = self._before, self._people.state, self._random
        own, lacking = states[best].copy(), count - int(counted[best].sum())
        changeable = counted[best] != (lacking > 0)
        differs = changeable & (counted != counted[best]) & (before == before[best])
        tries, people = np.nonzero(differs)
        order = np.argsort(random(len(people)))
        chosen = order[np.sort(np.unique(people[order], return_index=True)[1])][: abs(lacking)]
        own[people[chosen]] = states[tries[chosen], people[chosen]]
        if not (rest := abs(lacking) - len(chosen)):
            return np.asarray(own)
        can_start, after_spreading = _around_spreading(self.batch.settings.model)
        others = np.flatnonzero(changeable & ((own == SPREADER) != (lacking > 0)))
        unlikely = 2 * ~np.isin(own[others], can_start)
        if len(states) == 1:  # With no other tries, this is all that keeps the rumor to the edges.
            unlikely += self._people.heard[0, 0, others] == 0
        others = others[np.argsort(random(len(others)) + unlikely * (lacking > 0))[:rest]]
        stopped = np.where(before[best, others] == SPREADER, after_spreading, before[best, others])
        own[others] = SPREADER if lacking > 0 else stopped
        return np.asarray(own)


def _around_spreading(model: Model) -> tuple[list[int], int]:
    """Return the states from which a row leads to I, and one to which spreaders go."""
    rows = [row for row in model.transitions if row.source != row.target]
    leaving = sorted((row for row in rows if row.source == "I"), key=lambda row: bool(row.by))
    into = [code_of(model, row.source) for row in rows if row.target == "I"]
    return into, code_of(model, leaving[0].target) if leaving else IGNORANT
