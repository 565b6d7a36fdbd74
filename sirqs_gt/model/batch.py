"""The step of the model, taken by several replicates together.

On a small graph a kernel is over in microseconds, so a batch lets many replicates share the cost
of each call from Python. A replicate's numbers do not depend on the batch that it is in.
"""

from __future__ import annotations

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.arena import Arena
from sirqs_gt.model.compiled import kernel, scattered_zeros
from sirqs_gt.model.confrontation import Confrontation
from sirqs_gt.model.distance_sample import draw_turns
from sirqs_gt.model.distance_search import WORD
from sirqs_gt.model.distance_table import DistanceTable
from sirqs_gt.model.engines import ENGINES, Population
from sirqs_gt.model.importance import Sight, new_scores
from sirqs_gt.model.mean_field import Allocate
from sirqs_gt.model.parameters import for_kernels
from sirqs_gt.model.settings import Settings
from sirqs_gt.model.start import place_people, place_supervisors
from sirqs_gt.model.supervision import Squad, new_watch, stand_on
from sirqs_gt.model.workers import Workers


def table_for(arena: Arena, settings: Settings, steps: int) -> DistanceTable | None:
    """Return the table of distances if it pays over this many steps, counting all replicates."""
    count, sample = settings.supervisors.count, settings.distance_sample
    if count == 0 or settings.evasion == "nearest" or (sample is not None and sample < count):
        return None
    return arena.distance_table(searches=steps * -(-count // WORD))


class Batch:
    """Replicates of one setting, all at the same step."""

    def __init__(
        self,
        arena: Arena,
        settings: Settings,
        keys: Array,
        *,
        threads: int = 1,
        table: DistanceTable | None = None,
        allocate: Allocate | None = None,
    ) -> None:
        shape = (len(keys), arena.vertices)
        allocate = allocate or (lambda name, kind: scattered_zeros(shape, kind))
        self.arena, self.settings, self.keys, self.time = arena, settings, keys, 0
        self.snapshot = arena.snapshot(0)
        self.rates = for_kernels(settings.rates, arena.vertices)
        self._workers = Workers(threads, arena.vertices)
        self._patrol = settings.new_patrol()
        self.scores, self.watch = new_scores(shape), new_watch(shape)

        states = place_people(arena, settings.spreaders, settings.vigilant, keys)
        self.population: Population = ENGINES[settings.engine](
            states, allocate, self.rates, self._workers
        )
        self.population.restart(self.snapshot)

        count = settings.supervisors.count
        self._start_steps = np.resize(settings.start_step, count)
        self.squad = Squad(
            on_duty=np.empty(0, np.int64),
            w_p=np.resize(np.array(settings.rates.w_p), count),
            success=np.resize(settings.success, count),
            position=place_supervisors(arena, settings.supervisors, states, keys),
            visited=np.zeros(shape, np.uint8),
            coverage=np.zeros(len(keys), np.int64),
            hits=np.zeros(len(keys)),
        )
        self.confrontation = Confrontation(
            allocate("c", np.float64), self.rates.xi, settings.evasion, table, self._workers
        )
        self.moves = 0  # How many supervisors moved in the last step.
        self.edited = False  # Whether a user has set states by hand.
        self._samples_drawn = 0
        self._admit_supervisors()
        self.confront()

    def step(self) -> None:
        """Advance every replicate by one step."""
        self.moves = len(self.squad.on_duty)
        if self.moves:
            self.patrol()
            self.confront()
        self.spread()
        self._move_on()

    def patrol(self) -> None:
        """Score the supervisors' neighbours, move the supervisors, and set rho."""
        now, people, c = self.snapshot, self.population.people, self.confrontation.c
        sight = Sight(now.hears, now.tells, now.beat, people, c, self.rates, self.keys, self.time)
        self.squad.hits[:] = 0
        self._patrol.move(
            self.settings.engine, sight, self.squad, self.scores, self.watch, self._workers
        )

    def confront(self) -> None:
        """Set c from where the supervisors stand."""
        beat, sources, size = self.snapshot.beat, self.positions(), self.settings.distance_sample
        if size is None or size >= sources.shape[1]:
            self.confrontation.update(beat, sources)
        else:
            turns = draw_turns(sources, self.snapshot.components, self.keys, self._samples_drawn)
            self._samples_drawn += 1
            self.confrontation.estimate(beat, sources, turns, size)

    def spread(self) -> None:
        """Give every vertex its new state, all at once from the old ones."""
        self.population.spread(
            self.snapshot, self.confrontation.c, self.watch, self.keys, self.time
        )

    def positions(self) -> Array:
        """Return a copy of where the supervisors on duty stand, a row for each replicate."""
        return self.squad.position.take(self.squad.on_duty, axis=1)

    def catch_up_with(self, other: Batch) -> None:
        """Become a copy of a batch of the same settings, in arrays of our own."""
        self.time, self.moves, self._samples_drawn = other.time, other.moves, other._samples_drawn
        self.snapshot = self.arena.snapshot(self.time)
        self.squad = Squad(*(array.copy() for array in other.squad))
        self.confrontation.c[:] = other.confrontation.c
        ours = (*self.population.people, *self.confrontation.distances)
        theirs = (*other.population.people, *other.confrontation.distances)
        for our, their in zip(ours, theirs, strict=True):
            our[:] = their
        self.population.restart(self.snapshot)

    def _move_on(self) -> None:
        """Turn the clock. The c just used serves the next step too, unless the scene changes."""
        self.time += 1
        before, self.snapshot = self.snapshot, self.arena.snapshot(self.time)
        if self.snapshot is not before:
            self.population.restart(self.snapshot)
        if self._admit_supervisors() or (self.snapshot is not before and self.moves):
            self.confront()

    def _admit_supervisors(self) -> bool:
        """Put on duty those who start now, and tell whether there were any."""
        if self.time not in self.settings.start_step:
            return False
        self.squad = self.squad._replace(on_duty=np.flatnonzero(self._start_steps <= self.time))
        _report_for_duty(self.squad)
        return True


@kernel
def _report_for_duty(squad: Squad) -> None:
    for r in range(len(squad.position)):
        for k in squad.on_duty:
            stand_on(squad, r, k, squad.position[r, k])
