"""Starts alone: a Markov chain over the rates and the hidden ends together.

This is data augmentation. A sweep proposes each end anew from its geometric law, then moves each
free rate; every move is accepted by Metropolis and Hastings' rule. An end matters only up to its
speaker's `horizon`, the last step at which an ignorant listens, and is summed out beyond it.
"""

from __future__ import annotations

import math
import threading
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.exposures import Exposures
from sirqs_gt.analysis.fit.likelihood import LOG_ZERO, unsupervised_c
from sirqs_gt.analysis.fit.problem import SEARCH, Problem, from_arcsine, seed_for, to_arcsine
from sirqs_gt.analysis.parallel.threads import AbandonedError, in_threads
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import inline, kernel
from sirqs_gt.model.runtime.randomness import replicate_keys, stream_of, uniform
from sirqs_gt.model.setup.rates import Rates
from sirqs_gt.model.spreading.equations import convinced, convinced_from_outside, spreading_rates

_SAMPLED = ("beta", "background", "mu")
_CHAINS, _STAGES, _WARM_UP_STAGES = 4, 100, 20
_FEWEST_EFFECTIVE_DRAWS = 100


class _Cascade(NamedTuple):
    links: Exposures
    start: Array
    horizon: Array
    starters: Array  # Those who start after step 0.
    speakers: Array  # Those whose end can matter.
    told: Array  # Links in the order of their speakers, j's from told_from[j] on.
    told_from: Array
    heard: Array  # Links that end in a start, i's from heard_from[i] on.
    heard_from: Array
    c: Array


class _State(NamedTuple):
    rates: Rates  # Arrays by vertex.
    end: Array
    in_time: Array  # By link: whether its speaker still spread just before the listener started.
    position: Array  # Of each of _SAMPLED, on the arcsine scale.
    stride: Array  # Of its proposals; 0 if it is held.
    accepted: Array


class Chain:
    """One chain. It starts with the longest spells, which make no start impossible."""

    def __init__(self, problem: Problem, key: Any, rates: dict[str, float]) -> None:
        links, start, count = problem.exposures, problem.spells.start, problem.vertices.count
        self._steps, self._key, self._sweeps = problem.spells.steps, key, 0
        self._columns = [_SAMPLED.index(name) for name in problem.free]
        given = problem.settings.rates.replace(**rates)
        arrays = Rates(*(np.full(count, getattr(given, name)) for name in Rates._fields))
        horizon = start + 1
        np.maximum.at(horizon, links.speaker, links.last)
        told, heard = np.argsort(links.speaker, kind="stable"), np.flatnonzero(links.before_start)
        self._cascade = _Cascade(
            links,
            start,
            horizon,
            np.flatnonzero((start > 0) & (start <= self._steps)),
            np.flatnonzero(horizon > start + 1),
            told,
            np.searchsorted(links.speaker[told], np.arange(count + 1)),
            heard,
            np.searchsorted(links.listener[heard], np.arange(count + 1)),
            unsupervised_c(arrays.xi),
        )
        position, stride = np.zeros((2, len(_SAMPLED)))
        position[self._columns] = [to_arcsine(rates[name]) for name in problem.free]
        stride[self._columns] = 1 / math.sqrt(len(told) + 4)
        self._state = _State(
            arrays, horizon.copy(), links.before_start.copy(), position, stride, 0 * stride
        )

    def run(self, sweeps: int, *, adapt: bool = False) -> Array:
        """Return the free rates after each of some sweeps. While warming up, `adapt` the moves."""
        state, positions = self._state, np.empty((sweeps, len(_SAMPLED)))
        state.accepted[:] = 0
        _sweep(self._cascade, state, self._key, self._sweeps, positions)
        self._sweeps += sweeps
        if adapt:
            state.stride[:] = np.minimum(1, state.stride * (0.4 + 1.5 * state.accepted / sweeps))
        return np.asarray(from_arcsine(positions[:, self._columns]))

    def still_spreading(self, draws: Array) -> Array:
        """Return who spreads at the last step, given a uniform number for each vertex."""
        cascade, state = self._cascade, self._state
        lasts = (1 - state.rates.mu) ** np.maximum(self._steps + 1 - cascade.horizon, 0)
        started = cascade.start <= self._steps
        return np.asarray(started & (state.end == cascade.horizon) & (draws < lasts))


def sample_rates(
    problem: Problem, budget: int, seed: int, threads: int, advance: Advance
) -> tuple[pd.DataFrame, bool]:
    """Return draws from the posterior, and whether chains from far apart came to agree."""
    sweeps = total_sweeps(budget) // (_CHAINS * _STAGES)
    keys = replicate_keys(seed_for(seed, SEARCH), range(_CHAINS))

    def work(number: int, abandoned: threading.Event) -> Array:
        chain = Chain(problem, keys[number], dict.fromkeys(problem.free, 0.3 / 3**number))
        stages = []
        for stage in range(_STAGES):
            if abandoned.is_set():
                raise AbandonedError
            stages.append(chain.run(sweeps, adapt=stage < _WARM_UP_STAGES))
            advance(sweeps)
        return np.concatenate(stages[_WARM_UP_STAGES:])

    problem.exposures  # noqa: B018 (Found once, before the threads ask for them.)
    with closing(in_threads(work, range(_CHAINS), threads, in_order=True)) as finished:
        draws = np.concatenate([chain for _, chain in finished])
    # Batch means: were the draws independent, half a chain's mean would vary by 1 / its length.
    ranks = pd.DataFrame(draws).rank().to_numpy()
    halves = ranks.reshape(2 * _CHAINS, -1, len(problem.free)).mean(axis=1)
    spread = halves.var(axis=0, ddof=1) / len(halves)
    settled = (ranks.var(axis=0) > _FEWEST_EFFECTIVE_DRAWS * spread).all()
    thinned = draws[:: max(1, len(draws) // 4000)]
    return pd.DataFrame(thinned, columns=list(problem.free)), bool(settled)


def total_sweeps(budget: int) -> int:
    """Return how many sweeps `sample_rates` takes. One costs no more than a run of the process."""
    return budget - budget % (_CHAINS * _STAGES)


@inline
def _beta_of(cascade: _Cascade, state: _State, i: Any) -> float:
    return float(spreading_rates(cascade.c[i], state.rates, i)[0])


@inline
def _q(cascade: _Cascade, state: _State, i: Any) -> float:
    """Return qS of a vertex in the step before its start."""
    q, beta_i = convinced_from_outside(state.rates, i)[0], _beta_of(cascade, state, i)
    for place in range(cascade.heard_from[i], cascade.heard_from[i + 1]):
        link = cascade.heard[place]
        q = convinced(q, beta_i, cascade.links.weight[link], state.in_time[link])
    return float(q)


@inline
def _failures(links: Exposures, link: Any, end: Any) -> int:
    last = links.last[link] - links.before_start[link]
    return int(max(0, min(last, end) - links.first[link]))


@inline
def _move_end(cascade: _Cascade, state: _State, j: Any, stream: Any) -> None:
    links, old = cascade.links, state.end[j]
    stays = math.log1p(-uniform(stream, 2 * j)) / math.log1p(-state.rates.mu[j])
    new = cascade.horizon[j]
    if stays < new - cascade.start[j] - 1:
        new = cascade.start[j] + 1 + int(stays)
    if new == old:
        return
    ratio, exponent = 1.0, 0.0
    for place in range(cascade.told_from[j], cascade.told_from[j + 1]):
        link = cascade.told[place]
        i, more = links.listener[link], _failures(links, link, new) - _failures(links, link, old)
        if more:
            chance = convinced(0.0, _beta_of(cascade, state, i), links.weight[link], 1.0)
            exponent += more * math.log1p(-chance)
        if links.before_start[link] and state.in_time[link] != (new >= links.last[link]):
            ratio /= _q(cascade, state, i)
            state.in_time[link] = new >= links.last[link]
            ratio *= _q(cascade, state, i)
    if uniform(stream, 2 * j + 1) < ratio * math.exp(exponent):
        state.end[j] = new
        return
    for place in range(cascade.told_from[j], cascade.told_from[j + 1]):
        link = cascade.told[place]
        state.in_time[link] = links.before_start[link] and old >= links.last[link]


@inline
def _log_likelihood_of_starts(cascade: _Cascade, state: _State) -> float:
    """Return `Likelihood.of_starts` at the present ends. Equal chances in a row share a log."""
    links, total, product, known, log_miss = cascade.links, 0.0, 1.0, 0.0, 0.0
    for i in cascade.starters:
        product *= _q(cascade, state, i)
        if product < 1e-100:
            total += math.log(product)
            product = 1.0
    for link in range(len(links.speaker)):
        beta_i = _beta_of(cascade, state, links.listener[link])
        chance = convinced(0.0, beta_i, links.weight[link], 1.0)
        if chance != known:
            known = chance
            log_miss = max(math.log1p(-chance), LOG_ZERO)
        total += _failures(links, link, state.end[links.speaker[link]]) * log_miss
    for i in range(len(cascade.start)):
        chance = convinced_from_outside(state.rates, i)[0]
        if chance != known:
            known = chance
            log_miss = max(math.log1p(-chance), LOG_ZERO)
        total += max(0, cascade.start[i] - 1) * log_miss
    return total + math.log(product)


@inline
def _fill(rate: Array, position: float) -> None:
    value = from_arcsine(position)
    for i in range(len(rate)):
        rate[i] = value


@inline
def _move_mu(cascade: _Cascade, state: _State, stream: Any) -> None:
    """Take several moves, as with the ends counted they cost next to nothing."""
    stops, stays, moves = 0, 0, 10
    for j in cascade.speakers:
        stops += state.end[j] < cascade.horizon[j]
        stays += state.end[j] - cascade.start[j] - 1
    for move in range(moves):
        tried = state.position[2] + state.stride[2] * (2 * uniform(stream, 2 * move) - 1)
        old, new = from_arcsine(state.position[2]), from_arcsine(tried)
        gain = stops * math.log(new / old) + stays * math.log((1 - new) / (1 - old))
        if uniform(stream, 2 * move + 1) < math.exp(gain):
            state.position[2] = tried
            state.accepted[2] += 1 / moves
    _fill(state.rates.mu, state.position[2])


@kernel
def _sweep(cascade: _Cascade, state: _State, key: Any, done: int, positions: Array) -> None:
    for sweep in range(len(positions)):
        stream = stream_of(key, done + sweep, 0)
        for j in cascade.speakers:
            _move_end(cascade, state, j, stream)
        if state.stride[2]:
            _move_mu(cascade, state, stream_of(key, done + sweep, 1))
        stream = stream_of(key, done + sweep, 2)
        present = _log_likelihood_of_starts(cascade, state)
        for k, rate in enumerate((state.rates.beta, state.rates.background)):
            if state.stride[k]:
                tried = state.position[k] + state.stride[k] * (2 * uniform(stream, 2 * k) - 1)
                _fill(rate, tried)
                proposed = _log_likelihood_of_starts(cascade, state)
                if uniform(stream, 2 * k + 1) < math.exp(proposed - present):
                    state.position[k], present = tried, proposed
                    state.accepted[k] += 1
                _fill(rate, state.position[k])
        for k in range(len(_SAMPLED)):
            positions[sweep, k] = state.position[k]
