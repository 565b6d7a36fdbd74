"""Runs that never die: where one would, it goes on from one of its own earlier states.

The method is that of de Oliveira and Dickman (2005). A run at step t draws from its states between
the steps 3t/8 and 7t/8. Earlier ones would keep its start from being forgotten. Later ones have
just led to its death, and drawing them would make deaths too frequent.
"""

from __future__ import annotations

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import require_memory
from sirqs_gt.model.runtime.compiling import kernel
from sirqs_gt.model.runtime.randomness import RESTART, stream_of, uniform

# A run keeps the most states that fit in these bytes, within these bounds.
KEPT_BYTES, FEWEST_STATES, MOST_STATES = 2**26, 16, 512
# From this step on the states to draw from grow no older, so that a long run renews them often.
_FULL_GROWN = 4096


class EarlierStates:
    """For each replicate of a batch, some earlier states of its people and its supervisors."""

    def __init__(self, states: Array, positions: Array, living: list[int]) -> None:
        each = states.shape[1] + positions[0].nbytes
        slots = min(max(KEPT_BYTES // each, FEWEST_STATES), MOST_STATES)
        require_memory(slots * each * len(states), "Keeping the states of a quasi-stationary run")
        self._states = np.empty((slots, *states.shape), np.uint8)
        self._positions = np.empty((slots, *positions.shape), positions.dtype)
        self._steps = np.zeros(slots, np.int64)  # At which each slot was filled.
        self._kept, self._next_step = 0, 0
        self._living, self._dead = np.array(living), np.empty(len(states), np.int64)
        self.restarts = np.zeros(len(states), np.int64)
        self.keep(0, states, positions)

    def keep(self, step: int, states: Array, positions: Array) -> None:
        """Keep these living states in place of the oldest, if their step is one to be kept."""
        if step < self._next_step:
            return
        slots = len(self._steps)
        slot, self._kept = self._kept % slots, self._kept + 1
        self._states[slot], self._positions[slot], self._steps[slot] = states, positions, step
        self._next_step = step + 1 + min(step, _FULL_GROWN) // slots

    def revive(
        self, step: int, keys: Array, totals: Array, states: Array, positions: Array
    ) -> Array:
        """Give each replicate whose rumor has died an earlier state. Return their rows."""
        count = _find_dead(totals, self._living, self._dead)
        dead = self._dead[:count]
        if count:
            kept = (self._states, self._positions, self._steps, self._kept)
            _go_back(dead, keys, step, _ages(step), *kept, states, positions)
            self.restarts[dead] += 1
        return dead


def _ages(step: int) -> tuple[int, int]:
    """Return the least and the greatest age of the states from which a run draws at this step."""
    span = min(step, _FULL_GROWN)
    return span // 8, span * 5 // 8


@kernel
def _find_dead(totals: Array, living: Array, dead: Array) -> int:
    count = 0
    for r in range(len(totals)):
        alive = 0
        for code in living:
            alive += totals[r, code]
        if alive == 0:
            dead[count] = r
            count += 1
    return count


@kernel
def _go_back(
    dead: Array,
    keys: Array,
    step: int,
    ages: tuple[int, int],
    kept_states: Array,
    kept_positions: Array,
    kept_steps: Array,
    kept: int,
    states: Array,
    positions: Array,
) -> None:
    slots = len(kept_steps)
    oldest, last = max(0, kept - slots), kept - 1
    while last > oldest and step - kept_steps[last % slots] < ages[0]:
        last -= 1
    first = last
    while first > oldest and step - kept_steps[(first - 1) % slots] <= ages[1]:
        first -= 1
    for r in dead:
        draw = uniform(stream_of(keys[r], step, RESTART), 0)
        slot = (first + int(draw * (last + 1 - first))) % slots
        for i in range(np.uint64(states.shape[1])):
            states[r, i] = kept_states[slot, r, i]
        for k in range(positions.shape[1]):
            positions[r, k] = kept_positions[slot, r, k]
