"""The runs of `influence`, cut into cells that keep a few sums for each vertex.

The runs are numbered vertex by vertex, and a cell is a range of those numbers. A run's random
numbers depend on the seed, its vertex and its replicate alone.
"""

from __future__ import annotations

import math
import threading
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from sirqs_gt.analysis.influence.outbreaks import Workspace, new_workspace, run_outbreaks
from sirqs_gt.analysis.influence.planning import Plan
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.threads import AbandonedError, in_threads
from sirqs_gt.analysis.simulate.ensemble import Ensemble
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.links import to_matrix
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.parameters import code_of, living_states
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.setup.table import IGNORANT
from sirqs_gt.model.step import table_for

# The journal's number for the pilot: the runs that find how large an outbreak can be.
PILOT = -1
# So many runs are held at a time: as sizes alone, or with their counts at every step.
_HELD_SIZES, _HELD_STEPS = 2**16, 2**17


def cell_numbers(runs: int, size: int) -> list[int]:
    """Return the cells in a scattered order, so that their pace tells the time that is left."""
    numbers = np.arange(-(-runs // size))
    return [PILOT, *np.argsort(numbers * (math.sqrt(5) - 1) / 2 % 1, kind="stable").tolist()]


@dataclass(frozen=True)
class FromEachVertex(Experiment):
    """One variant, run `replicates` times from each of the positions in `starts`."""

    starts: Array = field(kw_only=True)
    replicates: int = field(kw_only=True)
    plan: Plan = field(kw_only=True)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def cells(self) -> list[Cell]:
        """Return a cell for each of the `cell_numbers`. The pilot has none of the table's runs."""
        runs, size = range(len(self.starts) * self.replicates), self.plan.runs_per_cell
        return [
            Cell({}, range(0) if number == PILOT else runs[number * size : (number + 1) * size])
            for number in cell_numbers(len(runs), size)
        ]

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        """Return the sum, the sum of squares and the largest of each vertex's runs in a cell."""
        runs, count = cell.replicates, self.replicates
        if not runs:
            return self._pilot(threads, abandoned)
        first_row = runs.start // count
        total, squares, largest = np.zeros((3, runs[-1] // count + 1 - first_row))
        for head in range(0, len(runs), _HELD_SIZES):
            part = runs[head : head + _HELD_SIZES]
            sizes = self._sizes(self.starts, count, part, threads, abandoned)
            rows = np.arange(part.start // count, part[-1] // count + 1)
            cuts, own = np.maximum(rows * count - part.start, 0), rows - first_row
            total[own] += np.add.reduceat(sizes, cuts)
            squares[own] += np.add.reduceat(sizes**2, cuts)
            largest[own] = np.maximum(largest[own], np.maximum.reduceat(sizes, cuts))
        return {"total": total, "squares": squares, "largest": largest}

    def _pilot(self, threads: int, abandoned: threading.Event | None) -> Measures:
        """Return, for each start, the size of an outbreak that its own runs may have missed."""
        network, settings, _ = self.variants[0]
        largest = network.vertices
        if settings.observer is None:  # It should see no runs but those that were asked for.
            starts, count = self.plan.pilot_starts, min(8, 1 + self.replicates // 25)
            runs = range(len(starts) * count)
            largest = self._sizes(starts, count, runs, threads, abandoned).max()
        return {"possible": np.minimum(_within_reach(network, settings)[self.starts], largest)}

    def _sizes(
        self, starts: Array, count: int, runs: range, threads: int, stop: threading.Event | None
    ) -> Array:
        """Return how many ever spread in these runs, of which each start has `count`."""
        sizes = np.empty(len(runs))
        process, steps = self.plan.process, self.variants[0].steps
        if process is None:
            self._by_steps(starts, count, runs, threads, stop, sizes)
            return sizes
        size = -(-len(runs) // (8 * threads - 7))

        def work(head: int, dropped: threading.Event) -> None:
            try:
                space = self._spare.pop()
            except IndexError:
                space = new_workspace(self.variants[0].network.vertices)
            given, end = (process, space, self._key, steps, starts, count), head + size
            while len(left := sizes[head:end]):
                if dropped.is_set() or (stop is not None and stop.is_set()):
                    raise AbandonedError
                head += run_outbreaks(*given, runs.start + head, left)[0]
            self._spare.append(space)

        with closing(in_threads(work, range(0, len(runs), size), threads, in_order=False)) as done:
            list(done)
        return sizes

    def _by_steps(
        self,
        starts: Array,
        count: int,
        runs: range,
        threads: int,
        stop: threading.Event | None,
        sizes: Array,
    ) -> None:
        """Fill `sizes` from the loop that `simulate` uses, which takes any setting."""
        network, settings, steps = self.variants[0]
        table_for(network, settings, self.planned_runs * steps, threads)
        done = 0
        while done < len(runs):
            row, first = divmod(runs.start + done, count)
            taken = min(count - first, len(runs) - done, max(1, _HELD_STEPS // (steps + 1)))
            start, own = int(starts[row]), range(first, first + taken)
            seed, started = self.seed << 32 | start, _started_at(settings, start)
            ensemble = Ensemble(network, started, seed, own, steps, until_extinct=True)
            sizes[done : done + taken] = ensemble.run(threads, abandoned=stop).ever_spread
            done += taken

    @cached_property
    def _key(self) -> Any:
        return replicate_keys(self.seed, range(1))[0]

    @cached_property
    def _spare(self) -> list[Workspace]:
        return []


def _started_at(settings: Settings, start: int) -> Settings:
    """Return the settings with this first spreader, even if it is named as vigilant."""
    vigilant = settings.vigilant
    if start in (named := vigilant.positions or ()):
        vigilant = Selection(len(named) - 1, positions=tuple(i for i in named if i != start))
    return replace(settings, spreaders=Selection(1, positions=(start,)), vigilant=vigilant)


def _within_reach(network: Network, settings: Settings) -> Array:
    """Return, for each vertex, a number of spreaders that no run from it can exceed."""
    from scipy.sparse.csgraph import connected_components

    at_first = {IGNORANT, *([code_of(settings.model, "Q")] if settings.vigilant.count else [])}
    if settings.rumor_can_return() or at_first.intersection(living_states(settings.model)):
        return np.full(network.vertices, network.vertices)  # The rumor may begin anywhere.
    # With links both ways, the strong components are the same, and need no transpose.
    connection = "weak" if network.directed else "strong"
    component = connected_components(to_matrix(network.whole.tells), connection=connection)[1]
    return np.where(network.degrees > 0, np.bincount(component)[component], 1)
