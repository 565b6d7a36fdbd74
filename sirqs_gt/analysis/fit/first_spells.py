"""Cascades drawn from the likelihood's own law, at a cost that does not grow with the network.

A cascade among many may touch a hundred people of a million, and the engine would visit them all
at every step. Here the trials that succeed are found by jumping over those that fail.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.analysis.fit.likelihood import unsupervised_c
from sirqs_gt.analysis.fit.problem import Problem
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import at, inline, kernel
from sirqs_gt.model.runtime.randomness import replicate_keys, uniform
from sirqs_gt.model.setup.links import Links, links_of
from sirqs_gt.model.setup.parameters import attention


class _Law(NamedTuple):
    tells: Links
    first: Array  # Those who spread at step 0.
    # By vertex, or one value for all. beta includes c.
    beta: Array
    background: Array
    mu: Array
    attention: Array  # By step.


class _Run(NamedTuple):
    started_in: Array  # By vertex, the last run in which it started, counting from 1.
    links: Array  # Those of everyone who has started.
    ends: Array  # The end of each one's speaker.
    used: Array  # How many links, and how many random numbers.


def draw_first_spells(problem: Problem, seed: int, replicates: int) -> dict[str, Array]:
    """Return the `spreaders` and the `new_spreaders` by replicate and step."""
    rates, steps, tells = problem.settings.rates, problem.spells.steps, problem.network.whole.tells
    own = unsupervised_c(rates.xi) * rates.beta, rates.background, rates.mu
    beta, background, mu = (np.array(rate, float, ndmin=1) for rate in own)
    left = attention(np.arange(steps), rates.fading, rates.fading_time)
    law = _Law(tells, np.flatnonzero(problem.spells.start == 0), beta, background, mu, left)
    size = len(tells.targets)  # Only the pages that are written take memory.
    run = _Run(
        np.zeros(problem.network.vertices, np.int32),
        np.empty(size, np.uint32),
        np.empty(size, np.int32),
        np.zeros(2, np.int64),
    )
    starts, stops = np.zeros((2, replicates, steps + 2), np.int32)
    keys = replicate_keys(seed, range(replicates))
    _draw(law, run, beta.max(), background.max(), keys, starts, stops)
    return {"spreaders": (starts - stops).cumsum(axis=1)[:, :-1], "new_spreaders": starts[:, :-1]}


@inline
def _of(rate: Array, i: Any) -> float:
    return float(rate[i if len(rate) > 1 else 0])


@inline
def _uniform(run: _Run, key: Any) -> float:
    run.used[1] += 1
    return uniform(key, run.used[1])


@inline
def _misses(chance: float, most: int, draw: float) -> int:
    """Return how many trials fail before one succeeds, or `most` if that is fewer."""
    misses = math.log1p(-draw) / math.log1p(-chance)
    return int(misses) if misses < most else most


@inline
def _start(law: _Law, run: _Run, key: Any, i: Any, step: int, starts: Array, stops: Array) -> None:
    never = len(starts) - 1
    end = step + 1 + _misses(_of(law.mu, i), never - step - 1, _uniform(run, key))
    starts[step] += 1
    stops[end] += 1
    for link in links_of(law.tells, i):
        run.links[run.used[0]], run.ends[run.used[0]] = link, end
        run.used[0] += 1


@kernel
def _draw(
    law: _Law, run: _Run, beta: float, background: float, keys: Array, starts: Array, stops: Array
) -> None:
    """Trials succeed at the largest chance, and each is then kept by its own share of that."""
    for r, key in enumerate(keys):
        run.used[0] = run.used[1] = 0
        for i in law.first:
            run.started_in[i] = r + 1
            _start(law, run, key, i, 0, starts[r], stops[r])
        for t, left in enumerate(law.attention):
            for by_link, most, trials in (
                (1, beta, run.used[0]),
                (0, background, len(run.started_in)),
            ):
                trial = _misses(most * left, trials, _uniform(run, key))
                while trial < trials:
                    i, chance = trial, 0.0
                    if not by_link:
                        chance = _of(law.background, i)
                    elif t < run.ends[trial]:
                        i = np.int64(law.tells.targets[run.links[trial]])
                        chance = _of(law.beta, i) * at(law.tells.weights, run.links[trial])
                    if most * _uniform(run, key) < chance and run.started_in[i] <= r:
                        run.started_in[i] = r + 1
                        _start(law, run, key, i, t + 1, starts[r], stops[r])
                    trial += 1 + _misses(most * left, trials, _uniform(run, key))
