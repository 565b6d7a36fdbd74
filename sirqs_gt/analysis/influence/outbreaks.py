"""Whole runs from one spreader inside one compiled loop, at a cost that follows the outbreak.

The loop reads the same `Law` as the engines. Where they give each listener one draw, it draws for
contacts, and jumps from one that may succeed to the next. So its runs follow the same distribution
with other random numbers. It serves only settings in which nothing changes away from the outbreak.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.runtime.compiling import at, by_type, inline, kernel, scattered_zeros
from sirqs_gt.model.runtime.randomness import OUTBREAK, stream_of, uniform
from sirqs_gt.model.setup.links import Links
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import attention, living_states
from sirqs_gt.model.setup.rates import has_background
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.table import IGNORANT, SPREADER
from sirqs_gt.model.spreading.law import (
    BY_ITSELF,
    BY_RUMOR,
    BY_SUPERVISOR,
    Law,
    contact_chances,
    law_of,
    rate_at,
    speaker_of,
)

# All zeros stand for an ignorant whom the run has not met. `becomes` is a state's code plus 1.
_PERSON = np.dtype([(name, np.uint8) for name in ("state", "becomes", "listed", "has_spread")])
_UNMET, _ACTIVE, _RESTING = range(3)  # The values of `listed`.
_LARGEST_JUMPED = 0.15  # Above this chance, trying every contact is quicker than jumping.
_WORK_PER_CALL = 2**22  # The loop returns after about so many draws, so that Ctrl-C is heard.

_attention = inline(attention)


class Process(NamedTuple):
    """What the loop reads. `c`, `bounds` and `hazards` go by vertex only where they differ."""

    tells: Links
    law: Law
    c: Any
    turns: Array  # Those of the law's turns in which a row can fire.
    bounds: Array  # By turn and speaker: no contact has a greater chance.
    hazards: Array  # -log(1 - bounds), where the bound is below 1.
    acting: int  # A bit for each state that speaks, changes by itself, or keeps the rumor alive.
    living: int  # A bit for each of the `living_states`.
    fading: tuple[float, ...]  # With its time; empty without any.


class Workspace(NamedTuple):
    """One thread's arrays, which each run leaves as it found them."""

    people: Array
    active: Array  # The vertices that act in a step, and after them those that it changes.
    met: Array  # All that the run has changed.


def new_workspace(vertices: int) -> Workspace:
    """Return arrays for the runs of one thread."""
    people = scattered_zeros(vertices, np.uint32).view(_PERSON)
    return Workspace(people, *np.empty((2, vertices), np.uint32))


def stays_near_outbreak(network: Network, settings: Settings) -> bool:
    """Tell whether the loop can run a setting: all else stays ignorant, and c stays as it is."""
    ignorants_act = any(
        row.by == "S" or (row.source == "S" and row.by is None)
        for row in settings.model.transitions
    )
    return not (
        settings.supervisors.count
        or settings.vigilant.count
        or settings.events
        or settings.observer
        or network.window_count
        or has_background(settings.rates)
        or ignorants_act
    )


def process_of(network: Network, settings: Settings) -> Process:
    """Prepare a setting that `stays_near_outbreak`."""
    rates, tells = settings.rates, network.whole.tells
    law, c = law_of(rates, network.vertices), confrontation(rates.xi, logistic(math.inf))
    bounds = np.zeros((len(law.by), network.vertices if law.rates.ndim > 1 else 1))
    _largest_chances(law, c, bounds)
    turns = np.flatnonzero(bounds.any(axis=1))
    acting = set(living := living_states(settings.model))
    for turn in turns:
        if law.by[turn] == BY_ITSELF:
            lines = enumerate(law.rows["rate"][:, turn])
            acting.update(state for state, line in lines if law.rates[line].any())
        else:
            acting.add(int(speaker_of(law.by[turn])))
    alike = law.rates.ndim == 1 and np.ndim(tells.weights) == 0
    bounds = bounds[:, 0].copy() if alike else _by_speaker(tells, bounds)
    hazards = -np.log1p(-np.minimum(bounds, _LARGEST_JUMPED))
    bounds[bounds > _LARGEST_JUMPED] = 1
    acting_bits, living_bits = (sum(1 << k for k in each) for each in (acting - {IGNORANT}, living))
    fading = (rates.fading, rates.fading_time) if rates.fading else ()
    return Process(tells, law, c, turns, bounds, hazards, acting_bits, living_bits, fading)


def _by_speaker(tells: Links, by_listener: Array) -> Array:
    """Return, for each turn and speaker, the largest chance of any of its contacts."""
    vertices, links = len(tells.offsets) - 1, int(tells.offsets[-1])
    bounds = np.zeros((len(by_listener), vertices))
    speakers = np.flatnonzero(np.diff(tells.offsets))
    for turn in np.flatnonzero(by_listener.any(axis=1)) if links else ():
        chances = np.broadcast_to(by_listener[turn], vertices)[tells.targets[:links]]
        starts = tells.offsets[speakers].astype(np.int64)
        bounds[turn, speakers] = np.maximum.reduceat(chances * tells.weights, starts)
    return bounds


@inline
def _chance(law: Law, c: Any, turn: int, state: int, i: Any) -> float:
    """Return the chance of a turn's row at vertex i; if it is by neighbours, that of one."""
    rate = rate_at(law, law.rows[state, turn].rate, i)
    return contact_chances(law, law.by[turn], rate, at(c, i), i)[0]


@kernel
def _largest_chances(law: Law, c: Any, largest: Array) -> None:
    for turn in range(len(law.by)):
        for state in range(len(law.rows) * (law.by[turn] != BY_SUPERVISOR)):
            for i in range(largest.shape[1]):
                largest[turn, i] = max(largest[turn, i], _chance(law, c, turn, state, i))


class _Run(NamedTuple):
    stream: Any
    draws: int
    active: int  # The lengths of the workspace's two lists.
    met: int


@by_type
def _faded(step: Any, fading: Any) -> Callable[..., float]:
    if len(fading):
        return lambda step, fading: _attention(step, *fading)
    return lambda step, fading: 1.0


@inline
def _exponential(stream: Any, index: int) -> float:
    return -math.log(1.0 - uniform(stream, index))


@inline
def _try_own_rows(process: Process, space: Workspace, run: _Run, count: int, turn: int) -> _Run:
    """Try a turn whose rows fire by themselves, at the first `count` active vertices."""
    for place in range(np.uint64(count)):
        i = space.active[place]
        person = space.people[i]
        row = process.law.rows[person.state, turn]
        fires = uniform(run.stream, run.draws + np.int64(place)) < rate_at(process.law, row.rate, i)
        person.becomes += (fires & (person.becomes == 0)) * (row.target + 1)
    return _Run(run.stream, run.draws + count, run.active, run.met)


@inline
def _try_contacts(
    process: Process, space: Workspace, run: _Run, count: int, turn: int, faded: float
) -> _Run:
    """Try a turn that is by neighbours, from the first `count` active vertices.

    Laid end to end, the contacts' hazards make a line, on which an exponential draw leads to the
    next contact that passes its speaker's bound. That one then succeeds with chance / bound.
    """
    tells, law, (stream, draws, active, met) = process.tells, process.law, run
    speaker, ahead = speaker_of(law.by[turn]), _exponential(stream, draws)
    factor, draws = faded if law.by[turn] == BY_RUMOR else 1.0, draws + 1
    for place in range(np.uint64(count)):
        i = space.active[place]
        if space.people[i].state != speaker:
            continue
        link, end = np.int64(tells.offsets[i]), np.int64(tells.offsets[i + np.uint32(1)])
        bound, hazard = at(process.bounds[turn], i), at(process.hazards[turn], i)
        while ahead < (end - link) * hazard if bound < 1 else link < end:
            if bound < 1:
                link = min(link + np.int64(ahead / hazard), end - 1)
                ahead, draws = _exponential(stream, draws), draws + 1
            j, weight = tells.targets[np.uint64(link)], at(tells.weights, np.uint64(link))
            person, luck = space.people[j], uniform(stream, draws) * bound
            link, draws = link + 1, draws + 1
            chance = _chance(law, process.c, turn, person.state, j) * factor * weight
            if luck < chance and person.becomes == 0:
                person.becomes = law.rows[person.state, turn].target + 1
                if person.listed == _UNMET:
                    space.met[np.uint64(met)], met = j, met + 1
                if person.listed != _ACTIVE:
                    space.active[np.uint64(active)], active = j, active + 1
                    person.listed = _ACTIVE
        ahead -= (end - link) * hazard
    return _Run(stream, draws, active, met)


@inline
def _adopt(process: Process, space: Workspace, run: _Run) -> tuple[_Run, bool]:
    """Give all their new states, keep those who still act, and tell whether the rumor lives."""
    kept, present = 0, 1 << IGNORANT
    for place in range(np.uint64(run.active)):
        i = space.active[place]
        person = space.people[i]
        state = person.becomes - 1 if person.becomes else np.int64(person.state)
        acts = process.acting >> state & 1
        person.state, person.becomes, person.listed = state, 0, _ACTIVE if acts else _RESTING
        person.has_spread |= state == SPREADER
        space.active[np.uint64(kept)] = i
        kept, present = kept + acts, present | 1 << state
    return _Run(run.stream, run.draws, kept, run.met), kept > 0 and present & process.living != 0


@inline
def _outbreak(
    process: Process, space: Workspace, start: Any, stream: Any, steps: int
) -> tuple[int, int]:
    """Return how many ever spread in one run, and how many draws that took."""
    first = space.people[start]
    first.state, first.listed, first.has_spread = SPREADER, _ACTIVE, 1
    space.active[0] = space.met[0] = start
    run = _Run(stream, 0, 1, 1)
    for step in range(steps):
        faded, count = _faded(step, process.fading), run.active
        # A vertex takes the first row that fires, so a later turn leaves a `becomes` as it is.
        for turn in process.turns:
            if process.law.by[turn] == BY_ITSELF:
                run = _try_own_rows(process, space, run, count, turn)
            else:
                run = _try_contacts(process, space, run, count, turn, faded)
        run, lives = _adopt(process, space, run)
        if not lives:
            break
    reached = 0
    for place in range(np.uint64(run.met)):
        person = space.people[space.met[place]]
        reached += person.has_spread
        person.state, person.listed, person.has_spread = IGNORANT, _UNMET, 0
    return reached, run.draws


@kernel
def run_outbreaks(
    process: Process,
    space: Workspace,
    key: Any,
    steps: int,
    starts: Array,
    replicates: int,
    first: int,
    reached: Array,
) -> tuple[int, int]:
    """Fill `reached` for the runs from number `first` on. Return how many were done, and the draws.

    Each vertex of `starts` has `replicates` consecutive numbers.
    """
    (row, replicate), work = divmod(first, replicates), 0
    for done in range(len(reached)):
        if work > _WORK_PER_CALL:
            return done, work
        start = starts[row]
        stream = stream_of(stream_of(key, np.int64(start), OUTBREAK), replicate, OUTBREAK)
        reached[done], draws = _outbreak(process, space, start, stream, steps)
        work, replicate = work + draws, replicate + 1
        if replicate == replicates:
            row, replicate = row + 1, 0
    return len(reached), work
