"""The moves of the chain over hidden ends.

This is data augmentation. A sweep proposes each end anew from its geometric law, then moves each
free rate; every move is accepted by Metropolis and Hastings' rule. An end matters only up to its
speaker's `horizon`, the last step at which an ignorant listens, and is summed out beyond it.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from sirqs_gt.analysis.fit.exposures import Exposures
from sirqs_gt.analysis.fit.likelihood import LOG_ZERO
from sirqs_gt.analysis.fit.scales import from_arcsine, stretched, to_arcsine
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import inline, kernel
from sirqs_gt.model.runtime.randomness import stream_of, uniform
from sirqs_gt.model.setup.parameters import attention

SAMPLED = ("beta", "background", "mu", "fading", "fading_time")
_BETA, _BACKGROUND, _MU, _FADING, _FADING_TIME = range(len(SAMPLED))
_JOINT_MOVES = 6
_attention = inline(attention)


class Known(NamedTuple):
    """What stays the same while a chain runs."""

    links: Exposures
    start: Array
    horizon: Array
    starters: Array  # Those who start after step 0.
    speakers: Array  # Those whose end can matter.
    told: Array  # Links in the order of their speakers, j's from told_from[j] on.
    told_from: Array
    heard: Array  # Links that end in a start, i's from heard_from[i] on.
    heard_from: Array
    idle: Array  # Rows of a background, a number of steps in which it missed, and how many people.
    # By vertex, with 1 in place of a free rate. beta includes c.
    beta: Array
    background: Array
    mu: Array
    fades: bool
    stretches: Array  # The scales of fading and fading_time.


class State(NamedTuple):
    """Where a chain stands."""

    end: Array
    in_time: Array  # By link: whether its speaker still spread just before the listener started.
    position: Array  # Of each of SAMPLED, on its scale.
    stride: Array  # Of its proposals; 0 if it is held.
    accepted: Array
    rates: Array  # Its value, or the factor 1 on a rate that `Known` holds.
    saved: Array  # The position before a move.
    attention: Array  # By step.
    summed_for: Array  # The one chance for which `log_missed` holds.
    log_missed: Array  # By step, the log chance that trials in all earlier steps missed.


@inline
def _take_position(known: Known, state: State) -> None:
    """Work out the rates at the present position."""
    for k in range(len(SAMPLED)):
        if state.stride[k] and k < _FADING:
            state.rates[k] = from_arcsine(state.position[k])
        elif state.stride[k]:
            scale = known.stretches[k - _FADING]
            state.rates[k] = stretched(state.position[k], scale[0], scale[1], scale[2])
    if known.fades:
        for t in range(len(state.attention)):
            state.attention[t] = _attention(t, state.rates[_FADING], state.rates[_FADING_TIME])
    state.summed_for[0] = -1


@inline
def _log_missed(known: Known, state: State, chance: float, first: int, stop: int) -> float:
    """Return the log chance that a trial misses in each of the steps [first, stop)."""
    if stop <= first:
        return 0.0
    if chance != state.summed_for[0]:  # Equal chances in a row share their logs.
        state.summed_for[0] = chance
        for t in range(len(state.attention) if known.fades else 1):
            log_miss = max(math.log1p(-chance * state.attention[t]), LOG_ZERO)
            state.log_missed[t + 1] = state.log_missed[t] + log_miss
    if known.fades:
        return float(state.log_missed[stop] - state.log_missed[first])
    return float((stop - first) * state.log_missed[1])


@inline
def _chance(known: Known, state: State, link: Any) -> float:
    """Return the chance that a link convinces in a step, before any fading."""
    beta = known.beta[known.links.listener[link]] * state.rates[_BETA]
    return float(beta * known.links.weight[link])


@inline
def _q(known: Known, state: State, i: Any) -> float:
    """Return qS of a vertex in the step before its start."""
    left = state.attention[known.start[i] - 1]
    q = known.background[i] * state.rates[_BACKGROUND] * left
    for place in range(known.heard_from[i], known.heard_from[i + 1]):
        link = known.heard[place]
        q += (1 - q) * _chance(known, state, link) * left * state.in_time[link]
    return float(q)


@inline
def _failed_until(links: Exposures, link: Any, end: Any) -> int:
    return int(max(links.first[link], min(links.last[link] - links.before_start[link], end)))


@inline
def _move_end(known: Known, state: State, j: Any, stream: Any) -> None:
    links, old = known.links, state.end[j]
    stays = math.log1p(-uniform(stream, 2 * j)) / math.log1p(-known.mu[j] * state.rates[_MU])
    new = known.horizon[j]
    if stays < new - known.start[j] - 1:
        new = known.start[j] + 1 + int(stays)
    if new == old:
        return
    ratio, exponent = 1.0, 0.0
    for place in range(known.told_from[j], known.told_from[j + 1]):
        link = known.told[place]
        was, will = _failed_until(links, link, old), _failed_until(links, link, new)
        between = _log_missed(
            known, state, _chance(known, state, link), min(was, will), max(was, will)
        )
        exponent += between if new > old else -between
        if links.before_start[link] and state.in_time[link] != (new >= links.last[link]):
            ratio /= _q(known, state, links.listener[link])
            state.in_time[link] = new >= links.last[link]
            ratio *= _q(known, state, links.listener[link])
    if uniform(stream, 2 * j + 1) < ratio * math.exp(exponent):
        state.end[j] = new
        return
    for place in range(known.told_from[j], known.told_from[j + 1]):
        link = known.told[place]
        state.in_time[link] = links.before_start[link] and old >= links.last[link]


@inline
def _log_likelihood_of_starts(known: Known, state: State) -> float:
    """Return `Likelihood.of_starts` at the present ends."""
    links, total, product = known.links, 0.0, 1.0
    for i in known.starters:
        product *= _q(known, state, i)
        if product < 1e-100:
            total += math.log(product)
            product = 1.0
    for link in range(len(links.speaker)):
        stop = _failed_until(links, link, state.end[links.speaker[link]])
        total += _log_missed(known, state, _chance(known, state, link), links.first[link], stop)
    for row in range(len(known.idle)):
        chance = known.idle[row, 0] * state.rates[_BACKGROUND]
        total += known.idle[row, 2] * _log_missed(known, state, chance, 0, int(known.idle[row, 1]))
    return total + math.log(product)


@inline
def _move_mu(known: Known, state: State, stream: Any) -> None:
    """Take several moves, as with the ends counted they cost next to nothing."""
    stops, stays, moves = 0, 0, 10
    for j in known.speakers:
        stops += state.end[j] < known.horizon[j]
        stays += state.end[j] - known.start[j] - 1
    for move in range(moves):
        tried = state.position[_MU] + state.stride[_MU] * (2 * uniform(stream, 2 * move) - 1)
        old, new = from_arcsine(state.position[_MU]), from_arcsine(tried)
        gain = stops * math.log(new / old) + stays * math.log((1 - new) / (1 - old))
        if uniform(stream, 2 * move + 1) < math.exp(gain):
            state.position[_MU] = tried
            state.accepted[_MU] += 1 / moves
    state.rates[_MU] = from_arcsine(state.position[_MU])


@inline
def _propose_together(state: State, past: Array, stream: Any, move: int) -> bool:
    """Move by part of the difference between two past positions. Tell whether it stays in range."""
    one = past[int(uniform(stream, 3 * move) * len(past))]
    other = past[int(uniform(stream, 3 * move + 1) * len(past))]
    inside, part = True, uniform(stream, 3 * move + 2)
    for k in range(len(SAMPLED)):
        if state.stride[k] and k != _MU:
            state.saved[k] = to_arcsine(from_arcsine(state.position[k]))
            state.position[k] = state.saved[k] + part * (one[k] - other[k])
            inside = inside and 0 < state.position[k] < 1
    return inside


@inline
def _move_rates(known: Known, state: State, past: Array, stream: Any, joint: Any) -> None:
    """Move each rate of the starts alone, and then, as fading trades off with them, all at once."""
    present = _log_likelihood_of_starts(known, state)
    for move in range(len(SAMPLED) + (_JOINT_MOVES if len(past) else 0)):
        alone, inside = move < len(SAMPLED), True
        if alone and (move == _MU or not state.stride[move]):
            continue
        for k in range(len(SAMPLED)):
            state.saved[k] = state.position[k]
        if alone:
            state.position[move] += state.stride[move] * (2 * uniform(stream, 2 * move) - 1)
        else:
            inside = _propose_together(state, past, joint, move)
        _take_position(known, state)
        proposed = _log_likelihood_of_starts(known, state) if inside else -math.inf
        if uniform(stream, 2 * move + 1) < math.exp(proposed - present):
            present = proposed
            if alone:
                state.accepted[move] += 1
        else:
            for k in range(len(SAMPLED)):
                state.position[k] = state.saved[k]


@kernel
def take_sweeps(
    known: Known, state: State, key: Any, done: int, past: Array, positions: Array
) -> None:
    """Fill in the position after each sweep. `past` positions guide the joint moves."""
    _take_position(known, state)
    for sweep in range(len(positions)):
        now = done + sweep
        stream = stream_of(key, now, 0)
        for j in known.speakers:
            _move_end(known, state, j, stream)
        if state.stride[_MU]:
            _move_mu(known, state, stream_of(key, now, 1))
        _move_rates(known, state, past, stream_of(key, now, 2), stream_of(key, now, 3))
        _take_position(known, state)
        for k in range(len(SAMPLED)):
            positions[sweep, k] = state.position[k]
