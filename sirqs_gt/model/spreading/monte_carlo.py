"""The population of the Monte Carlo engine: each vertex draws its new state from p'."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.patrol.rho import Rho
from sirqs_gt.model.runtime.bit_sets import WORD
from sirqs_gt.model.runtime.compiling import scattered_zeros
from sirqs_gt.model.runtime.threads import BLOCK, KernelThreads, block_count
from sirqs_gt.model.setup.network import Snapshot
from sirqs_gt.model.setup.parameters import Model
from sirqs_gt.model.setup.table import IGNORANT
from sirqs_gt.model.spreading.bookkeeping import (
    AWAKE,
    CHANGES,
    EVERY_STEP,
    LAST_STEP,
    LINKS,
    REACHED,
    THIS_STEP,
    TOUCHED,
    Books,
    adopt,
    recount,
)
from sirqs_gt.model.spreading.changes import draw_changes
from sirqs_gt.model.spreading.law import Law, speakers_of
from sirqs_gt.model.spreading.mean_field import Allocate
from sirqs_gt.model.spreading.screening import Screen
from sirqs_gt.model.spreading.states import CurrentStep, Outcomes

_NO_TALLIES = np.zeros((3, 0), np.uint32)


class MonteCarlo:
    """A state for each replicate and vertex, advanced at random."""

    def __init__(
        self, model: Model, shape: tuple[int, int], allocate: Allocate, workers: KernelThreads
    ) -> None:
        bits = [1 << code for code in speakers_of(model)]
        counted = np.array(bits + [sum(bits)] * (len(bits) > 1))
        heard = scattered_zeros((len(counted), *shape), np.int32)
        self.people = Outcomes(allocate("state", np.int16), heard)
        self.books = Books(
            changing=np.empty(shape, np.uint32),
            becomes=np.empty(shape, np.uint8),
            counts=np.zeros((shape[0], block_count(shape[1]), len(model.states) + 3), np.int64),
            counted=counted,
            marks=np.zeros(shape, np.uint8),
            bits=np.zeros((2, shape[0], -(-shape[1] // WORD)), np.uint64),
            sparse=np.ones((3, shape[0]), bool),
            tallies=_NO_TALLIES,
        )
        self._workers, self._tasks = workers, self.books.counts[..., 0].size
        self._block_sizes = np.diff([*range(0, shape[1], BLOCK), shape[1]])

    def begin(self, snapshot: Snapshot, states: Array, placed: Array) -> None:
        """Start from these states, which are S but at the flat indices `placed`."""
        # Called once the changes are drawn, while the old states still stand.
        self.before_changes: list[Callable[[CurrentStep, Rho], None]] = []
        self.keep_tallies(_NO_TALLIES)
        books, touched = self.books, self.touched()
        if touched is None:
            for array in (*self.people, books.marks):
                array.fill(0)
        elif len(touched):  # Undo the last run, rather than go over the whole graph.
            self._change(snapshot, touched, IGNORANT)
            books.marks.ravel()[touched] = 0
        books.bits.fill(0)
        books.sparse.fill(True)
        books.counts.fill(0)
        books.counts[:, :, IGNORANT] = self._block_sizes
        self._change(snapshot, placed, states.ravel()[placed])
        books.sparse[LAST_STEP] = IGNORANT not in self._screen.restless
        if books.counted[-1] >> IGNORANT & 1:  # A row is by S, so nobody started with none heard.
            self.restart(snapshot, 0)

    def set_law(self, law: Law, xi: Any) -> None:
        """Take note of the rates that hold from now on."""
        self._screen = Screen(law, xi)
        self.books.sparse[LAST_STEP] = False  # Any vertex may now be able to change.

    def keep_tallies(self, tallies: Array) -> None:
        """From now on, add what each vertex does as a spreader to these sums."""
        self.books = self.books._replace(tallies=tallies)

    def put(self, where: Any, states: Any) -> None:
        """Put some vertices into these states. Call `restart` afterwards."""
        self.people.state[where] = states

    def restart(self, snapshot: Snapshot, time: int, rows: Array | None = None) -> None:
        """Take note that the network, or the states of some replicates, were changed."""
        rows = np.arange(len(self.people.state)) if rows is None else rows
        self.people.heard[:, rows] = 0
        self.books.counts[rows, :, :REACHED] = 0
        self.books.sparse[:, rows] = False
        self._workers.call(recount, rows, snapshot.tells, self.people, self.books, time)

    def spread(self, now: CurrentStep, rho: Rho, positions: Array) -> None:
        """Draw all new states from the old ones, then adopt them."""
        bounds = self._screen.bounds(now.law.attention)
        self._split(draw_changes, LAST_STEP, now, rho, positions, bounds, self.books)
        for listener in self.before_changes:
            listener(now, rho)
        shared = self._are_shared(THIS_STEP)
        self._split(adopt, THIS_STEP, now.tells, self.people, self.books, now.time + 1, shared)

    def totals(self) -> Array:
        """Return the number of vertices in each state, for each replicate."""
        counts = self.books.counts[:, :, :LINKS]
        return counts[:, 0].copy() if counts.shape[1] == 1 else counts.sum(axis=1)

    def reached(self) -> Array:
        """Return the number of vertices that have ever spread, for each replicate."""
        return self.books.counts[:, :, REACHED].sum(axis=1)

    def change_count(self) -> int:
        """Return how many vertices changed in the last step."""
        return int(self.books.counts[:, :, CHANGES].sum())

    def is_still(self) -> bool:
        """Tell whether no vertex can change any more, unless a supervisor or an event comes."""
        counts = self.books.counts  # One block's changes settle most steps without a pass over all.
        return not counts[0, 0, CHANGES] and not (
            counts[:, :, LINKS].any() or counts[:, :, self._screen.restless].any()
        )

    def probability(self, code: int) -> Array:
        """Return whether each vertex of each replicate is in this state."""
        return self.people.state == code

    def touched(self) -> Array | None:
        """Return the flat indices of all vertices that have left S, if they are few and known."""
        if not self.books.sparse[EVERY_STEP].all():
            return None
        bits = self.books.bits[TOUCHED]
        rows, words = np.divmod(np.flatnonzero(bits != 0), bits.shape[1])
        flags = np.unpackbits(bits[rows, words].view(np.uint8), bitorder="little")
        places, offsets = np.divmod(np.flatnonzero(flags.view(bool)), WORD)
        return np.asarray((rows * self.people.state.shape[1] + words * WORD)[places] + offsets)

    def awake(self) -> Array | None:
        """Return bits that include all spreaders and those who hear one, if they are few."""
        return self.books.bits[AWAKE] if self.books.sparse[LAST_STEP].all() else None

    def _change(self, snapshot: Snapshot, places: Array, states: Any) -> None:
        """Adopt these states at these flat indices, which are in order."""
        books, count = self.books, self.people.state.shape[1]
        rows, vertices = np.divmod(places, count)
        tasks = rows * books.counts.shape[1] + vertices // BLOCK
        slots = places - vertices % BLOCK + np.arange(len(tasks)) - np.searchsorted(tasks, tasks)
        books.changing.ravel()[slots], books.becomes.ravel()[slots] = vertices, states
        books.counts.reshape(self._tasks, -1)[:, CHANGES] = np.bincount(tasks, None, self._tasks)
        adopt(0, self._tasks, snapshot.tells, self.people, books, 0, False)

    def _are_shared(self, step: int) -> bool:
        """Tell whether threads share the work. Bits and tallies take no locks."""
        if self._workers.threads == 1 or self.books.sparse[step].any():
            return False
        return len(self.people.state) == 1 or not self.books.tallies.size

    def _split(self, kernel: Callable[..., None], step: int, *arguments: Any) -> None:
        if self._are_shared(step):
            self._workers.split(kernel, self._tasks, *arguments)
        else:
            self._workers.call(kernel, 0, self._tasks, *arguments)
