"""Starts alone: Markov chains over the rates and the hidden ends together."""

from __future__ import annotations

import math
import threading
from contextlib import closing
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.chain_moves import SAMPLED, Known, State, take_sweeps
from sirqs_gt.analysis.fit.convergence import Convergence, convergence
from sirqs_gt.analysis.fit.likelihood import unsupervised_c
from sirqs_gt.analysis.fit.problem import SEARCH, Problem, seed_for
from sirqs_gt.analysis.fit.scales import (
    FADING,
    as_rates,
    from_arcsine,
    position_of,
    rate_at,
    stretch_of,
    to_arcsine,
)
from sirqs_gt.analysis.parallel.threads import AbandonedError, in_threads
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.randomness import replicate_keys

_CHAINS, _STAGES, _WARM_UP_STAGES = 4, 100, 20


class Chain:
    """One chain. It starts with the longest spells, which make no start impossible."""

    def __init__(self, problem: Problem, key: Any, rates: dict[str, float]) -> None:
        self._known, self._free = _known(problem), problem.free
        self._steps, self._key, self._sweeps = problem.spells.steps, key, 0
        self._columns = [SAMPLED.index(name) for name in problem.free]
        position, stride = np.zeros((2, len(SAMPLED)))
        position[self._columns] = [position_of(name, rates[name]) for name in problem.free]
        stride[self._columns] = 1 / math.sqrt(len(self._known.told) + 4)
        given = problem.settings.rates
        self._state = State(
            end=self._known.horizon.copy(),
            in_time=self._known.links.before_start.copy(),
            position=position,
            stride=stride,
            accepted=0 * stride,
            rates=np.array([getattr(given, name) if name in FADING else 1.0 for name in SAMPLED]),
            saved=0 * stride,
            attention=np.ones(self._steps),
            summed_for=np.zeros(1),
            log_missed=np.zeros(self._steps + 1),
        )
        self._past = np.empty((0, len(SAMPLED)))

    def run(self, sweeps: int, *, adapt: bool = False) -> Array:
        """Return the free rates after each of some sweeps. While warming up, `adapt` the moves."""
        state, positions = self._state, np.empty((sweeps, len(SAMPLED)))
        state.accepted[:] = 0
        recent = self._past[len(self._past) // 2 :]
        take_sweeps(self._known, state, self._key, self._sweeps, recent, positions)
        self._sweeps += sweeps
        if adapt:
            state.stride[:] = np.minimum(1, state.stride * (0.4 + 1.5 * state.accepted / sweeps))
            if "fading" in self._free:
                self._past = np.vstack([self._past, to_arcsine(from_arcsine(positions))])
        return as_rates(self._free, positions[:, self._columns])

    def still_spreading(self, draws: Array) -> Array:
        """Return who spreads at the last step, given a uniform number for each vertex."""
        known, state = self._known, self._state
        mu = known.mu * state.rates[SAMPLED.index("mu")]
        lasts = (1 - mu) ** np.maximum(self._steps + 1 - known.horizon, 0)
        started = known.start <= self._steps
        return np.asarray(started & (state.end == known.horizon) & (draws < lasts))


def _known(problem: Problem) -> Known:
    links, start = problem.exposures.by_listener(), problem.spells.start
    held = problem.settings.rates.replace(**dict.fromkeys(problem.free, 1))
    beta, background, mu = (
        np.full(len(start), rate)
        for rate in (unsupervised_c(held.xi) * held.beta, held.background, held.mu)
    )
    horizon, vertices = start + 1, np.arange(len(start) + 1)
    np.maximum.at(horizon, links.speaker, links.last)
    told, heard = np.argsort(links.speaker, kind="stable"), np.flatnonzero(links.before_start)
    idle = pd.DataFrame({"background": background, "steps": np.maximum(start - 1, 0)})
    return Known(
        links=links,
        start=start,
        horizon=horizon,
        starters=np.flatnonzero((start > 0) & (start <= problem.spells.steps)),
        speakers=np.flatnonzero(horizon > start + 1),
        told=told,
        told_from=np.searchsorted(links.speaker[told], vertices),
        heard=heard,
        heard_from=np.searchsorted(links.listener[heard], vertices),
        idle=np.array(idle.groupby(list(idle)).size().reset_index(), float, order="C"),
        beta=beta,
        background=background,
        mu=mu,
        fades=problem.can_be("fading"),
        stretches=np.array([stretch_of(name) for name in FADING]),
    )


def sample_rates(
    problem: Problem, budget: int, seed: int, threads: int, advance: Advance
) -> tuple[pd.DataFrame, Convergence]:
    """Return draws from the posterior, and how well chains from far apart came to agree."""
    sweeps = total_sweeps(budget) // (_CHAINS * _STAGES)
    keys = replicate_keys(seed_for(seed, SEARCH), range(_CHAINS))

    def work(number: int, abandoned: threading.Event) -> Array:
        first = {
            name: rate_at(name, 0.3 + 0.12 * number) if name in FADING else 0.3 / 3**number
            for name in problem.free
        }
        chain, stages = Chain(problem, keys[number], first), []
        for stage in range(_STAGES):
            if abandoned.is_set():
                raise AbandonedError
            stages.append(chain.run(sweeps, adapt=stage < _WARM_UP_STAGES))
            advance(sweeps)
        return np.concatenate(stages[_WARM_UP_STAGES:])

    problem.exposures  # noqa: B018 (Found once, before the threads ask for them.)
    with closing(in_threads(work, range(_CHAINS), threads, in_order=True)) as finished:
        chains = np.array([chain for _, chain in finished])
    draws = np.concatenate(chains)
    thinned = draws[:: max(1, len(draws) // 4000)]
    return pd.DataFrame(thinned, columns=list(problem.free)), convergence(chains)


def total_sweeps(budget: int) -> int:
    """Return how many sweeps `sample_rates` takes. One costs about a run of the process."""
    return budget - budget % (_CHAINS * _STAGES)
