"""The step of the model, taken by several replicates together.

On a small graph a kernel is over in microseconds, so a batch lets many replicates share the cost
of each call from Python. A replicate's numbers do not depend on the batch that it is in.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.distance_sample import draw_sample
from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.confrontation.update import Confrontation, ignores_distance
from sirqs_gt.model.patrol.importance import new_scores, score_neighbours
from sirqs_gt.model.patrol.rho import new_rho
from sirqs_gt.model.patrol.supervisors import Supervisors
from sirqs_gt.model.quasi_stationary import EarlierStates
from sirqs_gt.model.runtime.compiling import scattered_zeros
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import Parameters, attention, living_states
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import choose_people, place_people, place_supervisors
from sirqs_gt.model.setup.table import IGNORANT
from sirqs_gt.model.spreading.engines import ENGINES, Population
from sirqs_gt.model.spreading.law import law_of, lines_of_rho
from sirqs_gt.model.spreading.mean_field import Allocate
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.states import CurrentStep


def table_for(
    network: Network, settings: Settings, steps: int, threads: int = 1
) -> DistanceTable | None:
    """Return the table of distances if it pays over this many steps, counting all replicates."""
    count = min(settings.supervisors.count, settings.distance_sample or settings.supervisors.count)
    if count == 0 or settings.evasion == "nearest":
        return None
    if all(ignores_distance(rates.xi) for rates in settings.rates_over_time()):
        return None
    return network.distance_table(count, steps, threads)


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
        shape, count = (len(keys), network.vertices), settings.supervisors.count
        allocate = allocate or (lambda name, kind: scattered_zeros(shape, kind))
        self.network, self.settings = network, settings
        self._workers = workers = KernelThreads(threads, network.vertices)
        self._patrol, self._shifts = settings.new_patrol(), settings.shifts()
        self.population: Population = ENGINES[settings.engine](
            settings.model, shape, allocate, workers
        )
        self._take_rates(settings.rates)
        lines = lines_of_rho(self.law) if self._patrol.conditions_rho(settings.engine) else 0
        self.scores, self.rho = new_scores(shape, count, lines), new_rho(shape, max(lines, 1))
        c = scattered_zeros(shape, np.float64)
        self.confrontation = Confrontation(c, settings.rates.xi, settings.evasion, table, workers)
        self._ignorants = np.zeros(shape, np.int16)  # Room in which to place the first people.
        self.begin(keys)

    def begin(self, keys: Array) -> None:
        """Start as many other replicates, in the same arrays."""
        network, settings, count = self.network, self.settings, self.settings.supervisors.count
        self.keys, self.time, self.snapshot = keys, 0, network.snapshot(settings.age)
        self.moves = 0  # How many supervisors moved in the last step.
        self.restarts = 0  # How often the states or the network were changed between steps.
        self.edited = False  # Whether a user has set states or rates by hand.
        # Called with those whom an event takes, and their new state, while the old ones stand.
        self.before_state_event: list[Callable[[Array, int], None]] = []
        self._samples_drawn = 0
        if self.parameters is not settings.rates:
            self._take_rates(settings.rates)
            self.confrontation.set_xi(settings.rates.xi)

        states = self._ignorants
        if settings.first_states is None:
            starts = (settings.model, settings.spreaders, settings.vigilant)
            placed = place_people(network, *starts, keys, states)
        else:
            states[:] = settings.first_states
            placed = np.flatnonzero(states)
        self.population.begin(self.snapshot, states, placed)
        self.supervisors = Supervisors(
            on_duty=np.empty(0, np.int64),
            w_p=np.resize(np.array(self.parameters.w_p), count),
            success=np.resize(settings.success, count),
            position=place_supervisors(network, settings.supervisors, states, keys),
            visited=np.zeros((len(keys), network.vertices if count else 0), np.uint8),
            coverage=np.zeros(len(keys), np.int64),
            hits=np.zeros(len(keys)),
        )
        self.scores.listed_at.fill(-1)
        self.earlier: EarlierStates | None = None
        if settings.quasi_stationary:
            living = living_states(settings.model)
            self.earlier = EarlierStates(states, self.supervisors.position, living)
        states.ravel()[placed] = IGNORANT
        self._change_shifts()
        self.confront(self._needing_c())

    def step(self) -> None:
        """Advance every replicate by one step."""
        self._apply_events()
        now, self.moves = self.now(), len(self.supervisors.on_duty)
        if self.moves:
            # 1. Confrontation (Eqs. 1 to 3) is that of part 4 of the step before.
            self.confrontation.provide(wanted := self._needing_c())
            self.score(now)  # 2. Importance (Eq. 5).
            self.move(now)  # 3. Patrol (Eqs. 6 and 7).
            self.confront(wanted)  # 4. Confrontation again, from the new vertices.
        # 5. Spreading and supervision (Eqs. 4, 8 and 9).
        self.population.spread(now, self.rho, self.supervisors.position)
        if self.moves:
            self.rho.is_set[:] = 0
        self._advance_clock()
        if self.earlier is not None:
            self._keep_alive(self.earlier)

    def is_still(self) -> bool:
        """Tell whether all further steps would leave everything as it is."""
        settings, process = self.settings, self.population
        if settings.supervisors.count or self.network.window_count or self.earlier is not None:
            return False
        return (
            isinstance(process, MonteCarlo)
            and process.is_still()
            and all(event.step < self.time for event in settings.events)
        )

    def now(self) -> CurrentStep:
        """Return what the kernels read. Its arrays are the live ones."""
        links, people, c = self.snapshot, self.population.people, self.confrontation.partial_c
        law, rates = self.law, self.parameters
        if rates.fading:
            age = self.settings.age + self.time
            law = law._replace(attention=attention(age, rates.fading, rates.fading_time))
        return CurrentStep(
            links.hears, links.tells, links.beat, people, c, law, self.keys, self.time
        )

    def score(self, now: CurrentStep) -> None:
        """Score the vertices to which a supervisor could move."""
        if self._patrol.score is not None:
            score_neighbours(self._patrol.score, now, self.supervisors, self.scores, self._workers)

    def move(self, now: CurrentStep) -> None:
        """Move the supervisors, and set rho."""
        self.supervisors.hits[:] = 0
        walk = self._patrol.walks[self.settings.engine]
        self._workers.call(walk, 0, len(self.keys), now, self.supervisors, self.scores, self.rho)

    def confront(self, wanted: Array | None = None) -> None:
        """Set c from where the supervisors stand, at least where `wanted` has a bit."""
        sources, size = self.positions(), self.settings.distance_sample
        if size is None or size >= sources.shape[1]:
            size = sources.shape[1]
        else:
            graph = self.snapshot.search_graph
            sources = draw_sample(graph, sources, size, self.keys, self._samples_drawn)
            self._samples_drawn += 1
        self.confrontation.update(self.snapshot, sources, size, wanted)

    def positions(self) -> Array:
        """Return a copy of where the supervisors on duty stand, a row for each replicate."""
        position, on_duty = self.supervisors.position, self.supervisors.on_duty
        return position.copy() if len(on_duty) == position.shape[1] else position.take(on_duty, 1)

    def restart(self) -> None:
        """Take note that the states or the network were changed between steps."""
        self.restarts += 1
        self.population.restart(self.snapshot, self.time)

    def set_rates(self, rates: Mapping[str, Any]) -> None:
        """Change some rates, given as numbers or arrays, from now on."""
        self._take_rates(self.parameters.replace(**rates))
        self.supervisors.w_p[:] = np.resize(
            np.array(self.parameters.w_p), len(self.supervisors.w_p)
        )
        self.confrontation.set_xi(self.parameters.xi)

    def put_supervisors(self, positions: Array) -> None:
        """Put the supervisors on duty on these vertices. As at their start, that is no visit."""
        self.supervisors.position[:, self.supervisors.on_duty] = positions
        self._note_coverage()
        self.confront()

    def only(self, rows: Array) -> Batch:
        """Return a batch of some of our replicates, at the same step."""
        shared: dict[str, Any] = {
            "threads": self._workers.threads,
            "table": self.confrontation.table,
        }
        part = Batch(self.network, self.settings, self.keys[rows], **shared)
        part.catch_up_with(self, rows)
        return part

    def catch_up_with(self, other: Batch, rows: Array | slice = slice(None)) -> None:
        """Become a copy of some replicates of a batch of the same settings, in our own arrays."""
        self.time, self.moves, self._samples_drawn = other.time, other.moves, other._samples_drawn
        self.snapshot = self.network.snapshot(self.settings.age + self.time)
        self._take_rates(other.parameters)
        self.supervisors = Supervisors(*(array.copy() for array in other.supervisors.only(rows)))
        self.confrontation.copy_from(other.confrontation, rows)
        for ours, theirs in zip(self.population.people, other.population.people, strict=True):
            ours[:] = theirs[..., rows, :]
        if isinstance(self.population, MonteCarlo) and isinstance(other.population, MonteCarlo):
            self.population.books.marks[:] = other.population.books.marks[rows]
            self.population.books.counts[:] = other.population.books.counts[rows]
        self.restart()

    def _needing_c(self) -> Array | None:
        """Return bits for the vertices whose c a step reads, if they are few."""
        if self.confrontation.table is None or callable(self.settings.patrol):
            return None
        return self.population.awake()

    def _take_rates(self, rates: Parameters) -> None:
        self.parameters, self.law = rates, law_of(rates, self.network.vertices)
        self.population.set_law(self.law, rates.xi)

    def _apply_events(self) -> None:
        turn = 0
        for event in self.settings.events:
            if event.step != self.time:
                continue
            if isinstance(event, SetRates):
                self.set_rates(event.rates)
                continue
            chosen = choose_people(self.network, event.who, self.keys, self.time, turn)
            for listener in self.before_state_event:
                listener(chosen, event.state)
            self.population.put(chosen, event.state)
            self.restart()
            turn += 1

    def _advance_clock(self) -> None:
        """The c just used serves the next step too, unless the beat or those on duty change."""
        self.time += 1
        before, self.snapshot = self.snapshot, self.network.snapshot(self.settings.age + self.time)
        if self.snapshot is not before:
            self.restart()
        if self._change_shifts() or (self.snapshot is not before and self.moves):
            self.confront()

    def _keep_alive(self, earlier: EarlierStates) -> None:
        """Let the replicates whose rumor has just died go on from an earlier state."""
        assert isinstance(self.population, MonteCarlo)
        now = (self.population.people.state, self.supervisors.position)
        rows = earlier.revive(self.time, self.keys, self.population.totals(), *now)
        if len(rows):
            self.restarts += 1
            self.population.restart(self.snapshot, self.time, rows)
            sources, size = self.positions()[rows], self.settings.distance_sample
            if size is not None and size < sources.shape[1]:
                graph, draw = self.snapshot.search_graph, self._samples_drawn - 1
                sources = draw_sample(graph, sources, size, self.keys[rows], draw)
            self.confrontation.update_some(rows, sources)
        earlier.keep(self.time, *now)

    def _change_shifts(self) -> bool:
        """Put supervisors on duty and off it, and tell whether this is a step for that."""
        if self.time not in self.settings.start_step and self.time not in self.settings.end_step:
            return False
        starts, ends = self._shifts
        on_duty = np.flatnonzero((starts <= self.time) & (self.time < ends))
        self.supervisors = self.supervisors._replace(on_duty=on_duty)
        self._note_coverage()
        return True

    def _note_coverage(self) -> None:
        visited = self.supervisors.visited
        if visited.size:
            np.put_along_axis(visited, self.positions(), 1, axis=1)
            self.supervisors.coverage[:] = [np.count_nonzero(row) for row in visited]
