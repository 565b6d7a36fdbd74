"""The step of the model, taken by several replicates together.

On a small graph a kernel is over in microseconds, so a batch lets many replicates share the cost
of each call from Python. A replicate's numbers do not depend on the batch that it is in.
"""

from __future__ import annotations

import numpy as np

from sirqs_gt.arrays import Array
from sirqs_gt.model.confrontation.distance_sample import draw_turns
from sirqs_gt.model.confrontation.distance_search import WORD
from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.confrontation.update import Confrontation
from sirqs_gt.model.patrol.importance import CurrentStep, new_scores
from sirqs_gt.model.patrol.supervisors import Supervisors, new_rho, stand_on
from sirqs_gt.model.runtime.compiling import kernel, scattered_zeros
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import for_kernels
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import place_people, place_supervisors
from sirqs_gt.model.spreading.engines import ENGINES, Population
from sirqs_gt.model.spreading.mean_field import Allocate


def table_for(network: Network, settings: Settings, steps: int) -> DistanceTable | None:
    """Return the table of distances if it pays over this many steps, counting all replicates."""
    count, sample = settings.supervisors.count, settings.distance_sample
    if count == 0 or settings.evasion == "nearest" or (sample is not None and sample < count):
        return None
    return network.distance_table(searches=steps * -(-count // WORD))


class Batch:
    """Replicates of one setting, all at the same step."""

    def __init__(
        self,
        network: Network,
        settings: Settings,
        keys: Array,
        *,
        threads: int = 1,
        table: DistanceTable | None = None,
        allocate: Allocate | None = None,
    ) -> None:
        shape = (len(keys), network.vertices)
        allocate = allocate or (lambda name, kind: scattered_zeros(shape, kind))
        self.network, self.settings, self.keys, self.time = network, settings, keys, 0
        self.snapshot = network.snapshot(0)
        self.rates = for_kernels(settings.rates, network.vertices)
        self._workers = KernelThreads(threads, network.vertices)
        self._patrol = settings.new_patrol()
        self.scores, self.rho = new_scores(shape), new_rho(shape)

        states = place_people(network, settings.spreaders, settings.vigilant, keys)
        self.population: Population = ENGINES[settings.engine](
            states, allocate, self.rates, self._workers
        )
        self.population.restart(self.snapshot)

        count = settings.supervisors.count
        self._start_steps = np.resize(settings.start_step, count)
        self.supervisors = Supervisors(
            on_duty=np.empty(0, np.int64),
            w_p=np.resize(np.array(settings.rates.w_p), count),
            success=np.resize(settings.success, count),
            position=place_supervisors(network, settings.supervisors, states, keys),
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
        self.moves = len(self.supervisors.on_duty)
        if self.moves:
            self.patrol()
            self.confront()
        self.spread()
        self._move_on()

    def patrol(self) -> None:
        """Score the supervisors' neighbours, move the supervisors, and set rho."""
        snapshot, people, c = self.snapshot, self.population.people, self.confrontation.c
        now = CurrentStep(
            snapshot.hears,
            snapshot.tells,
            snapshot.beat,
            people,
            c,
            self.rates,
            self.keys,
            self.time,
        )
        self.supervisors.hits[:] = 0
        self._patrol.move(
            self.settings.engine, now, self.supervisors, self.scores, self.rho, self._workers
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
        self.population.spread(self.snapshot, self.confrontation.c, self.rho, self.keys, self.time)

    def positions(self) -> Array:
        """Return a copy of where the supervisors on duty stand, a row for each replicate."""
        return self.supervisors.position.take(self.supervisors.on_duty, axis=1)

    def catch_up_with(self, other: Batch) -> None:
        """Become a copy of a batch of the same settings, in arrays of our own."""
        self.time, self.moves, self._samples_drawn = other.time, other.moves, other._samples_drawn
        self.snapshot = self.network.snapshot(self.time)
        self.supervisors = Supervisors(*(array.copy() for array in other.supervisors))
        self.confrontation.c[:] = other.confrontation.c
        ours = (*self.population.people, *self.confrontation.distances)
        theirs = (*other.population.people, *other.confrontation.distances)
        for our, their in zip(ours, theirs, strict=True):
            our[:] = their
        self.population.restart(self.snapshot)

    def _move_on(self) -> None:
        """Turn the clock. The c just used serves the next step too, unless the scene changes."""
        self.time += 1
        before, self.snapshot = self.snapshot, self.network.snapshot(self.time)
        if self.snapshot is not before:
            self.population.restart(self.snapshot)
        if self._admit_supervisors() or (self.snapshot is not before and self.moves):
            self.confront()

    def _admit_supervisors(self) -> bool:
        """Put on duty those who start now, and tell whether there were any."""
        if self.time not in self.settings.start_step:
            return False
        self.supervisors = self.supervisors._replace(
            on_duty=np.flatnonzero(self._start_steps <= self.time)
        )
        _report_for_duty(self.supervisors)
        return True


@kernel
def _report_for_duty(supervisors: Supervisors) -> None:
    for r in range(len(supervisors.position)):
        for k in supervisors.on_duty:
            stand_on(supervisors, r, k, supervisors.position[r, k])
