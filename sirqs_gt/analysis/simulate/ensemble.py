"""The one loop over runs: the replicates of a setting, in batches and threads."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from sirqs_gt.analysis.parallel.threads import AbandonedError, in_threads
from sirqs_gt.analysis.progress import Advance, unseen
from sirqs_gt.analysis.simulate.listeners import ByGroup, Listener, SteadyState
from sirqs_gt.analysis.simulate.trace import Trace
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import RESULT_ROW_BYTES, SUPERVISOR_BYTES, VERTEX_BYTES, require_memory
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.groups import Groups
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import Observer
from sirqs_gt.model.setup.parameters import living_states
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.state import SIRQSState, start_replicate
from sirqs_gt.model.step import Batch, table_for

# Replicates × vertices in a batch: enough to hide Python's share, few enough to stay in the cache.
BATCH_VERTICES = 2**16
# With fewer in a batch, kernels are so brief that threads only queue for the GIL.
THREAD_WORTHY_VERTICES = 2**15
# Up to this many vertices in all, each thread takes whole replicates. Above it they share one.
_SIDE_BY_SIDE_VERTICES = 2**21
# Copying the living replicates into a smaller batch costs about so many of their steps, and pays
# only if it drops so many vertices.
_COPY_STEPS, _FEWEST_DROPPED = 6, 2**11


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
    listeners: Sequence[Callable[[Batch, slice, Trace], Listener]] = ()
    groups: Groups | None = None
    # Stop a run once its rumor has died for good, if only the counts of I are wanted.
    until_extinct: bool = False
    starts: Iterable[Settings] | None = None  # Each replicate's own settings, if they differ.
    one_batch: bool = False  # For a listener that mixes the replicates.

    def run(
        self, threads: int, advance: Advance = unseen, abandoned: threading.Event | None = None
    ) -> Trace:
        """Run all the replicates, calling `advance` with the steps taken."""
        count = len(self.replicates)
        size, lanes = self._batching(threads)
        trace = self._new_trace(held=size * lanes)
        table = table_for(self.network, self.settings, count * self.steps, threads)
        spare: dict[int, Batch] = {}

        def work(
            task: tuple[int, Settings], dropped: threading.Event
        ) -> list[Callable[[], object]]:
            rows, settings, own = slice(task[0], task[0] + size), task[1], threads // lanes
            replicates, state = self.replicates[rows], None
            if settings.observer is None:
                keys = replicate_keys(self.seed, replicates)
                batch = spare.pop(threading.get_ident(), None)
                if (
                    batch is not None
                    and batch.settings is settings
                    and len(batch.keys) == len(keys)
                ):
                    batch.begin(keys)
                else:
                    batch = Batch(self.network, settings, keys, threads=own, table=table)
                if isinstance(batch.population, MonteCarlo):  # It need not clear the whole graph.
                    spare[threading.get_ident()] = batch
            else:
                state, batch = start_replicate(
                    self.network, settings, self.seed, replicates[0], own
                )
            stops = [dropped] if abandoned is None else [dropped, abandoned]
            return self._follow(batch, state, rows, trace, advance, stops)

        tasks = zip(range(0, count, size), self.starts or repeat(self.settings), strict=False)
        with closing(in_threads(work, tasks, lanes, in_order=True)) as finished:
            for _, in_order in finished:
                for finish in in_order:
                    finish()
        return trace

    def _batching(self, threads: int) -> tuple[int, int]:
        """Return how many replicates make a batch, and how many batches run at once."""
        count, vertices = len(self.replicates), self.network.vertices
        if self.settings.observer is not None:  # It sees the replicates one by one, and in order.
            return 1, 1
        if self.one_batch:
            return count, 1
        together = count if self.starts is None else min(count, vertices // THREAD_WORTHY_VERTICES)
        worthwhile = max(1, together * vertices // THREAD_WORTHY_VERTICES)
        lanes = side_by_side(self.network, min(count, worthwhile), threads)
        rounds = -(-count // (lanes * max(1, BATCH_VERTICES // vertices)))
        return (-(-count // (lanes * rounds)) if self.starts is None else 1), lanes

    def _new_trace(self, held: int) -> Trace:
        count, vertices, model = len(self.replicates), self.network.vertices, self.settings.model
        supervisors = self.settings.supervisors.count
        groups = len(self.groups.names) if self.groups else 0
        states = max(1, len(model.states) / 4)  # The sizes are those of four states.
        require_memory(
            held * (states * VERTEX_BYTES * vertices + SUPERVISOR_BYTES * supervisors)
            + states * RESULT_ROW_BYTES * count * (self.steps + 1) * (1 + groups),
            f"Running {count:,} replicates of {self.steps:,} steps on {vertices:,} vertices",
        )
        return Trace(model, count, self.steps, vertices, groups)

    def _follow(
        self,
        batch: Batch,
        state: SIRQSState | None,
        own: slice,
        trace: Trace,
        advance: Advance,
        stops: list[threading.Event],
    ) -> list[Callable[[], object]]:
        """Step a batch to its end. Return what its listeners have left to do."""
        listeners: list[Listener] = [make(batch, own, trace) for make in self.listeners]
        if self.groups:
            listeners.append(ByGroup(self.groups, batch, own, trace))
        if batch.settings.burn_in is not None or batch.settings.quasi_stationary:
            listeners.append(SteadyState(batch, own, trace))
        observer, living = batch.settings.observer, living_states(batch.settings.model)
        may_stop = self.until_extinct and not batch.settings.rumor_can_return()
        rows: slice | Array = own
        wasted = 0  # The steps of dead replicates, since the batch was last made smaller.
        while True:
            trace.note(rows, batch)
            for listener in listeners:
                listener.note()
            if batch.time == self.steps:
                break
            if may_stop:
                alive: Any = trace.totals[rows, batch.time][:, living].any(axis=1)
                if not (count := int(np.count_nonzero(alive))):
                    break
                wasted += len(alive) - count
                if wasted > _COPY_STEPS * count and not listeners and _dead_cost_time(batch, count):
                    trace.finish(rows, batch, batch.time, self.steps)
                    advance((len(alive) - count) * (self.steps - batch.time))
                    rows = np.arange(len(trace.totals))[rows][alive]
                    batch, wasted = batch.only(np.flatnonzero(alive)), 0
            if observer is None and batch.is_still():
                break
            if any(stop.is_set() for stop in stops):
                raise AbandonedError
            if observer is None or state is None:
                batch.step()
            elif observer(state):
                break
            else:
                state.iterate_sync()
            advance(len(batch.keys))
        advance(len(batch.keys) * (self.steps - batch.time))
        noted = batch.time
        if observer is None:  # The steps that were left out would have changed nothing of use.
            batch.time = self.steps
        trace.finish(rows, batch, noted, batch.time)
        in_order = [work for listener in listeners if (work := listener.finish())]
        if isinstance(batch.population, MonteCarlo):  # Listeners would keep the batch in memory.
            batch.population.before_changes.clear()
            batch.before_state_event.clear()
        if observer is not None and state is not None:
            trace.steered |= batch.time < self.steps or batch.edited
            if batch.time == self.steps:
                # The last states must be kept before the observer can write to them.
                in_order.append(partial(_show_last_step, observer, state))
        return in_order


def _dead_cost_time(batch: Batch, alive: int) -> bool:
    """Tell whether the steps of a batch would be faster without its dead replicates."""
    is_dense = bool(batch.settings.supervisors.count) or batch.population.awake() is None
    return is_dense and (len(batch.keys) - alive) * batch.network.vertices >= _FEWEST_DROPPED


def _show_last_step(observer: Observer, state: SIRQSState) -> None:
    observer(state)
    state.iterate_sync(0)  # A write that is refused at other steps is refused here too.
