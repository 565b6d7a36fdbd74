"""How `influence` will run a setting: in which loop, and in cells of what size.

The choices rest on counts of draws, never on a clock, so every machine makes the same ones.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from sirqs_gt.analysis.influence.outbreaks import (
    Process,
    new_workspace,
    process_of,
    run_outbreaks,
    stays_near_outbreak,
)
from sirqs_gt.analysis.parallel.cells import Variant
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.setup.links import to_matrix

_SAMPLE = 16
# What the engine's step costs for a rumor that fills the network, in draws of the compiled loop.
_DRAWS_PER_VERTEX_AND_STEP, _DRAWS_PER_CALL = 1, 10_000
_MOST_DRAWS_PER_CELL = 2**26  # Under a second, so that a bar moves and a kill loses little.
_MOST_CELLS = 1024  # Or as many more as there are vertices, if runs are slow.


class Plan(NamedTuple):
    """What is settled before the runs."""

    process: Process | None  # For the compiled loop. Without it, runs go through the engine.
    runs_per_cell: int
    pilot_starts: Array  # Vertices that would start a large outbreak if any can.


def plan_runs(variant: Variant, starts: int, replicates: int) -> Plan:
    """Plan the runs from this many vertices. Only the size of the cells depends on that number."""
    network, settings, steps = variant
    order = _by_strength(variant)
    typical = order[(2 * np.arange(_SAMPLE) + 1) * len(order) // (2 * _SAMPLE)].astype(np.uint32)
    per_step = _DRAWS_PER_VERTEX_AND_STEP * network.vertices + _DRAWS_PER_CALL / replicates
    process, draws = None, max(steps, 1) * per_step
    if stays_near_outbreak(network, settings):
        compiled = process_of(network, settings)
        if (own := _mean_draws(variant, compiled, typical, give_up_at=draws)) < draws:
            process, draws = compiled, own

    runs = starts * replicates
    # This much work hides the fixed cost of a cell.
    size = max(4 * math.isqrt(runs), -(-runs // _MOST_CELLS))
    brief = max(int(_MOST_DRAWS_PER_CELL / max(draws, 1)), -(-runs // (starts + _MOST_CELLS)))
    return Plan(process, min(size, brief), np.append(order[:_SAMPLE].astype(np.uint32), typical))


def _by_strength(variant: Variant) -> Array:
    """Return the vertices, from the one that convinces the most ignorants in a step."""
    network, rates = variant.network, variant.settings.rates
    tells, listening = network.whole.tells, rates.beta * np.minimum(1.0, np.asarray(rates.xi))
    if not (np.ndim(tells.weights) or np.ndim(listening)):
        return network.hubs
    strength = to_matrix(tells) @ np.broadcast_to(listening, network.vertices)
    return np.argsort(-strength, kind="stable")


def _mean_draws(variant: Variant, process: Process, starts: Array, give_up_at: float) -> float:
    """Return the draws of a run in the compiled loop, from trial runs that no result sees."""
    space, sizes = new_workspace(variant.network.vertices), np.empty(len(starts))
    given = (process, space, np.uint64(0), variant.steps, starts, 1)
    done, mean = 0, 0.0
    while done < len(starts) and mean < give_up_at:
        count, draws = run_outbreaks(*given, done, sizes[done:])
        done, mean = done + count, mean + draws / len(starts)
    return mean
