"""Saying how long long work will take, from a few trial steps that no result ever sees."""

from __future__ import annotations

import random
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from sirqs_gt.analysis.parallel.cells import Cell, Experiment
from sirqs_gt.analysis.simulate.ensemble import BATCH_VERTICES
from sirqs_gt.common.memory import require_room_for_runs
from sirqs_gt.model.confrontation.distance_search import WIDE, by_powers_of_two, search_cost
from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.runtime.bit_sets import WORD
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.runtime.threads import SMALLEST_SHARED_GRAPH, thread_count
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.step import Batch, table_for

LONG_WAIT = 60.0
# Work that is short even at this pace gets no trial.
_SLOW_SECONDS_PER_LINK, _SLOW_SECONDS_PER_STEP = 1e-8, 1e-4
_MOST_TRIALS = 6


class Runs(NamedTuple):
    """Some replicates of one setting."""

    network: Network
    settings: Settings
    steps: int
    replicates: int


def announce_runs(runs: Runs, threads: int, progress: bool | None) -> None:
    """Say on stderr how long these runs will take, if that is over a minute.

    Runs that cannot fit in memory are refused first, with no trial.
    """
    require_room_for_runs(runs.replicates, runs.steps)
    if progress is not False:
        _announce([runs], 1, runs.replicates, threads, 1)


def announce_cells(
    experiment: Experiment,
    cells: Sequence[Cell],
    threads: int | None,
    scheduler: object,
    progress: bool | None,
    up_to: float = 1,
) -> None:
    """Do the same for cells, of which a search may need `up_to` times as many.

    Nothing is said of a cluster, whose pace a trial here cannot tell.
    """
    if scheduler is not None or not cells:
        return
    largest = max(cells, key=lambda cell: len(cell.replicates))
    require_room_for_runs(len(largest.replicates), experiment.variants[largest.variant].steps)
    if progress is False:
        return
    tried = []
    for cell in random.Random(0).sample(cells, min(len(cells), _MOST_TRIALS)):
        network, _, steps = experiment.variants[cell.variant]
        tried.append(Runs(network, experiment.dearest_settings(cell), steps, len(cell.replicates)))
    scale = sum(len(cell.replicates) for cell in cells) / sum(runs.replicates for runs in tried)
    _announce(tried, scale, experiment.planned_runs, thread_count(threads), up_to)


def announce_by_pace(runs: int, progress: bool | None) -> Callable[[int], None]:
    """Return a function to call with finished runs, which soon says how long all will take.

    It says nothing where a bar shows that. The clock starts at the first call, after any compiling.
    """
    silent = progress is not None or sys.stderr is None or sys.stderr.isatty()
    began, done = 0.0, 0

    def note(finished: int) -> None:
        nonlocal silent, began, done
        if not began:
            began = perf_counter()
            return
        done, spent = done + finished, perf_counter() - began
        if not silent and done and spent >= LONG_WAIT / 6:
            silent = True
            if spent * runs / done >= LONG_WAIT:
                print(notice(spent * runs / done, None), file=sys.stderr)

    return note


def _announce(tried: list[Runs], scale: float, planned: int, threads: int, up_to: float) -> None:
    if sys.stderr is None or scale * up_to * sum(map(_at_most, tried)) < LONG_WAIT:
        return
    cores = max(
        scale * sum(runs.replicates for runs in tried),
        tried[0].network.vertices // SMALLEST_SHARED_GRAPH,
    )
    seconds = np.sum([_seconds(runs, planned, threads) for runs in tried], axis=0)
    as_given, sampled = seconds * scale / min(threads, cores)
    if as_given * up_to >= LONG_WAIT:
        could_sample = any(_could_sample(runs.settings) for runs in tried)
        print(notice(as_given, sampled if could_sample else None, up_to), file=sys.stderr)


def notice(seconds: float, sampled: float | None, up_to: float = 1) -> str:
    """Return the notice, from the seconds as asked for and with a sample, if one could be drawn."""

    def span(least: float) -> str:
        if up_to == 1:
            return f"about {_in_words(least)}"
        return f"from about {_in_words(least)} to {_in_words(least * up_to)}"

    said = f"Note: This will take {span(seconds)}."
    if sampled is None:
        return said
    option = f"--distance-sample {WORD} (distance_sample={WORD})"
    if sampled > 0.8 * seconds:
        return f"{said} {option} would save little."
    return f"{said} With {option}, which estimates c, it would take {span(sampled)}."


def _in_words(seconds: float) -> str:
    units = (("days", 86400), ("hours", 3600), ("minutes", 60))
    unit, size = next((each for each in units if seconds >= 2 * each[1]), ("seconds", 1))
    return f"{max(2, round(float(f'{seconds / size:.2g}'))):,} {unit}"


def _could_sample(settings: Settings) -> bool:
    return settings.evasion == "mean" and _sources(settings) > WORD


def _sources(settings: Settings) -> int:
    return min(settings.supervisors.count, settings.distance_sample or settings.supervisors.count)


def _at_most(runs: Runs) -> float:
    """Return a generous bound on the seconds, as if each source needed a search of its own."""
    links = int(runs.network.whole.hears.offsets[-1]) + runs.network.vertices
    shared = runs.network.window_count is None and _sources(runs.settings) > 0
    each = 1 / 16 if shared and not runs.network.whole.search_graph.is_long else 1
    step = _SLOW_SECONDS_PER_LINK * links * (1 + each * _sources(runs.settings))
    batches = -(-runs.replicates * runs.network.vertices // BATCH_VERTICES)
    return runs.steps * (runs.replicates * step + batches * _SLOW_SECONDS_PER_STEP)


def _seconds(runs: Runs, planned: int, threads: int) -> tuple[float, float]:
    """Return the runs' seconds on one core: as they are, and with a sample of one word."""
    table = table_for(runs.network, runs.settings, planned * runs.steps, threads)
    # All are on duty from the start. A user's own patrol must not be called out of turn.
    settings = replace(runs.settings, events=(), start_step=(0,), end_step=(None,))
    settings = replace(settings, patrol="importance") if callable(settings.patrol) else settings
    if not _could_sample(settings):
        return (_trial(runs, settings, table)[0],) * 2
    sampled = _trial(runs, replace(settings, distance_sample=WORD), table)[0]
    graph = runs.network.snapshot(0).search_graph
    size = WORD if graph.is_long else WIDE * WORD
    if table is not None or _sources(settings) <= size:
        return _trial(runs, settings, table)[0], sampled
    # One exact step could take an hour, so time one search of its kind, and count the others.
    steps, searching, bits = _trial(runs, replace(settings, distance_sample=size), table)
    searches = search_cost(graph, min(bits, _sources(settings))) / search_cost(graph, size)
    return steps + searching * max(0, searches - 1), sampled


def _trial(runs: Runs, settings: Settings, table: DistanceTable | None) -> tuple[float, float, int]:
    """Return the seconds of all the steps, those of their distances, and a search's sources."""
    size = min(runs.replicates, max(1, BATCH_VERTICES // runs.network.vertices))
    batch = Batch(runs.network, settings, replicate_keys(0, range(size)), table=table)
    batch.step()  # It may have to compile.
    scale = runs.steps * runs.replicates / size
    step, distances = _timed(batch.step), _timed(batch.confront)
    sources = sum(len(chosen) for _, chosen in by_powers_of_two(batch.positions()[0]))
    return scale * step, scale * distances, sources


def _timed(work: Callable[[], None]) -> float:
    """Return the median seconds of five calls, or of fewer if they are slow."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.1:
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return float(np.median(times))
