"""Running the replicates of one setting, in batches and threads."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from sirqs_gt.analysis.parallel.threads import AbandonedError, in_threads
from sirqs_gt.analysis.progress import Advance, unseen
from sirqs_gt.analysis.simulate.trace import Trace
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import RESULT_ROW_BYTES, SUPERVISOR_BYTES, VERTEX_BYTES, require_memory
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.group_totals import GroupTotals
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.states import SPREADER, STATES
from sirqs_gt.model.spreading.transitions import TransitionLog
from sirqs_gt.model.state import SIRQSState, start_replicate
from sirqs_gt.model.step import Batch, table_for

Observer = Callable[[SIRQSState], object]

# Replicates × vertices in a batch: enough to hide Python's share, few enough to stay in the cache.
BATCH_VERTICES = 2**16
# With fewer in a batch, kernels are so brief that threads only queue for the GIL.
THREAD_WORTHY_VERTICES = 2**15
# Up to this many vertices in all, each thread takes whole replicates. Above it they share one.
_SIDE_BY_SIDE_VERTICES = 2**21


def duration(network: Network, steps: object) -> int:
    """Return the user's number of steps, checked. A temporal network's default is all."""
    count = network.default_steps if steps is None else whole_number("steps", steps)
    network.check_duration(count)
    return count


def side_by_side(network: Network, tasks: int, threads: int) -> int:
    """Return how many tasks to run at once. If one, it should use all the threads itself."""
    return min(tasks, threads) if network.vertices * threads <= _SIDE_BY_SIDE_VERTICES else 1


@dataclass(frozen=True)
class Ensemble:
    """Replicates of one setting. Their numbers depend on nothing but these fields."""

    network: Network
    settings: Settings
    seed: int
    replicates: range
    steps: int
    per_vertex: bool = False  # Keep each vertex's final probabilities.
    transitions: bool = False
    groups: Groups | None = None
    until_extinct: bool = False  # Stop a batch with no spreader left, if only final I is wanted.
    check_sample: bool = False  # Measure the error of a `distance_sample`, in the first replicate.

    def run(
        self, threads: int, advance: Advance = unseen, abandoned: threading.Event | None = None
    ) -> Trace:
        """Run all the replicates, calling `advance` with the steps taken."""
        count = len(self.replicates)
        worthwhile = max(1, count * self.network.vertices // THREAD_WORTHY_VERTICES)
        lanes = side_by_side(self.network, min(count, worthwhile), threads)
        rounds = -(-count // (lanes * max(1, BATCH_VERTICES // self.network.vertices)))
        size = -(-count // (lanes * rounds))
        trace = self._new_trace(held=size * lanes)
        table = table_for(self.network, self.settings, count * self.steps, threads)

        def work(rows: slice, dropped: threading.Event) -> tuple[list[Array], list[Array]]:
            keys = replicate_keys(self.seed, self.replicates[rows])
            batch = Batch(self.network, self.settings, keys, threads=threads // lanes, table=table)

            def step() -> bool:
                if dropped.is_set() or (abandoned is not None and abandoned.is_set()):
                    raise AbandonedError
                if self.until_extinct and not trace.totals[rows, batch.time, SPREADER].any():
                    return False
                batch.step()
                return True

            return self._follow(batch, rows, trace, step, advance)

        batches = (slice(first, first + size) for first in range(0, count, size))
        with closing(in_threads(work, batches, lanes, in_order=True)) as finished:
            for _, ending in finished:
                self._keep(trace, *ending)
        return trace

    def observe(
        self, vertices: Vertices, observer: Observer, threads: int, advance: Advance
    ) -> Trace:
        """Run the replicates one by one as states, showing each step to the observer."""
        trace = self._new_trace(held=1)
        table_for(self.network, self.settings, len(self.replicates) * self.steps, threads)
        for row, replicate in enumerate(self.replicates):
            state, batch = start_replicate(
                vertices, self.network, self.settings, self.seed, replicate, threads
            )

            def step(state: SIRQSState = state) -> bool:
                if observer(state):
                    return False
                state.iterate_sync()
                return True

            self._keep(trace, *self._follow(batch, slice(row, row + 1), trace, step, advance))
            trace.steered |= state.step < self.steps or batch.edited
            if state.step == self.steps:
                observer(state)
        return trace

    def _new_trace(self, held: int) -> Trace:
        count, vertices = len(self.replicates), self.network.vertices
        supervisors = self.settings.supervisors.count
        groups = len(self.groups.names) if self.groups else 0
        require_memory(
            held * (VERTEX_BYTES * vertices + SUPERVISOR_BYTES * supervisors)
            + RESULT_ROW_BYTES * count * (self.steps + 1) * (1 + groups),
            f"Running {count:,} replicates of {self.steps:,} steps on {vertices:,} vertices",
        )
        return Trace(count, self.steps, vertices, groups)

    def _follow(
        self, batch: Batch, rows: slice, trace: Trace, step: Callable[[], bool], advance: Advance
    ) -> tuple[list[Array], list[Array]]:
        """Step a batch to its end. Return its final probabilities and transitions, if wanted."""
        logs = [TransitionLog(batch, self.replicates[rows].start)] if self.transitions else []
        by_group = GroupTotals(batch, self.groups) if self.groups else None
        checked = self._checked_step() if self.check_sample and rows.start == 0 else None
        while True:
            trace.note(rows, batch)
            if batch.time == checked:
                trace.check_sample(batch)
            if by_group:
                trace.group_totals[rows, batch.time] = by_group.totals()
            if batch.time == self.steps or not step():
                break
            advance(len(batch.keys))
        if checked is not None and batch.time < checked:  # An observer ended the run.
            trace.check_sample(batch)
        advance(len(batch.keys) * (self.steps - batch.time))
        if isinstance(batch.population, MonteCarlo):  # Listeners would keep the batch in memory.
            batch.population.before_changes.clear()
            batch.before_state_event.clear()
        codes = range(len(STATES) if self.per_vertex else 0)
        return [batch.population.probability(code) for code in codes], [log.rows() for log in logs]

    def _checked_step(self) -> int:
        """Return the last step with the most supervisors on duty: a sample leaves out most then."""
        starts, ends = self.settings.shifts()
        last_steps = {min(end - 1, self.steps) for end in self.settings.end_step if end is not None}
        return max((self.steps, *last_steps), key=lambda t: (((starts <= t) & (t < ends)).sum(), t))

    @staticmethod
    def _keep(trace: Trace, final: list[Array], transitions: list[Array]) -> None:
        if final:
            trace.add_final(final)
        trace.transitions += transitions
