"""`sweep`: every combination of some rates and numbers of supervisors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.simulate.ensemble import duration
from sirqs_gt.analysis.storage.journal import RESULTS, open_store
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.analysis.sweep.result import Sweep, grid_of
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.files import PathLike
from sirqs_gt.memory import require_memory
from sirqs_gt.model.runtime import footprint
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.setup.checks import number, one_of, whole_number
from sirqs_gt.model.setup.parameters import RATE_NAMES, Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.start import Who
from sirqs_gt.tables import write_table

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options

AXES = (*RATE_NAMES, "supervisors")


def sweep(
    g: Graph,
    rates: Parameters | None = None,
    *,
    vary: Mapping[str, Iterable[float]],
    supervisors: Who = 0,
    engine: str = "monte-carlo",
    steps: int | None = None,
    replicates: int = 20,
    seed: int | None = None,
    threads: int | None = None,
    containment: float = 0.02,
    out: PathLike | None = None,
    force: bool = False,
    scheduler: Any = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Sweep:
    """Run a grid of settings. The numbers are the same here, on a cluster and after a resume.

    Args:
        vary: the values of each rate to vary, or of "supervisors". They replace those in `rates`.
        out: a folder in which cells are stored as they finish, and results.csv at the end. The
            same call carries on from what is there, and with no `seed` takes the stored one.
        force: replace another sweep in that folder, which is otherwise refused. With a patrol
            of your own, it always starts afresh.
        scheduler: the address of a Dask scheduler, or a `distributed.Client`. By default, the
            sweep uses this machine's cores.

    The other arguments are those of `simulate`.

    >>> import sirqs_gt as sq
    >>> g = sq.load_network("football")
    >>> grid = sq.sweep(g, vary={"beta": [0.1, 0.3], "supervisors": [0, 5, 10]}, seed=1)
    >>> len(grid.results), len(grid.summary())
    (120, 6)
    """
    axes = _read_axes(vary, rates or Parameters())
    if "supervisors" in axes and not (isinstance(supervisors, int) and supervisors == 0):
        raise SettingError("supervisors would be ignored, as their number is varied.")
    if force and out is None:
        raise SettingError("force would be ignored: there is no folder (out) to replace.")
    count = whole_number("replicates", replicates, least=1)
    runs = count * math.prod(map(len, axes.values()))
    require_memory(4 * footprint.RESULT_ROW_BYTES * runs, f"A sweep of {runs:,} runs")
    vertices, network, settings = prepare(g, rates, engine, supervisors, options)
    steps, containment = duration(network, steps), number("containment", containment)

    with ExitStack() as stack:
        store = None if out is None else stack.enter_context(open_store(out))
        if seed is None and store is not None and (stored := store.stored_record(force=force)):
            seed = stored["settings"]["seed"]
        experiment = Experiment(network, settings, choose_seed(seed), steps, runs, containment)
        _check_effect(experiment, axes)
        more = {
            "steps": steps,
            "replicates": count,
            "seed": experiment.seed,
            "containment": containment,
        }
        record = make_record("sweep", vertices, network, settings, **more, vary=list(axes.items()))
        runner = stack.enter_context(open_runner(experiment, threads, scheduler))
        done: dict[int, Measures] = {} if store is None else store.begin(record, force=force)
        grid = grid_of(axes)
        if done:
            notify(f"{len(done)} of {len(grid)} cells are already stored in {out}.")
        places = {Cell(each, range(count)): at for at, each in enumerate(grid) if at not in done}
        advance = stack.enter_context(
            progress_bar(progress, "sweep", len(grid), "cells", len(done))
        )
        for cell, measures in stack.enter_context(closing(runner.run(list(places)))):
            measures["seed"] = np.array([experiment.seed_of(experiment.settings_of(cell.changes))])
            if store is not None:
                store.add(places[cell], measures)
            done[places[cell]] = measures
            advance(1)
        result = Sweep(record, done)
        if store is not None:
            write_table(result.results, store.folder / RESULTS)
    return result


def _read_axes(vary: Any, rates: Parameters) -> dict[str, list[Any]]:
    if not isinstance(vary, Mapping) or not vary:
        raise SettingError("vary must give values for at least one setting, as {'mu': [0.1, 0.2]}.")
    axes: dict[str, list[Any]] = {}
    for name, values in vary.items():
        one_of("What is varied", name, AXES)
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise SettingError(f"vary: {name} needs a list of values, not {values!r}.")
        if name == "supervisors":
            axes[name] = [whole_number(name, value) for value in values]
        elif isinstance(getattr(rates, name, 0.0), float):
            axes[name] = [
                number(name, each, most=math.inf if name == "xi" else 1) for each in values
            ]
        else:
            raise SettingError(f"The separate values of {name} would be ignored, as it is varied.")
        if not axes[name] or len(set(axes[name])) < len(axes[name]):
            raise SettingError(f"vary: {name} needs at least one value, and none twice.")
    return axes


def _check_effect(experiment: Experiment, axes: dict[str, list[Any]]) -> None:
    most = {"supervisors": max(axes["supervisors"])} if "supervisors" in axes else {}
    settings = experiment.settings_of(most)
    settings.warn_of_unused(experiment.steps)
    if "w_p" in axes and not (settings.supervisors.count and settings.new_patrol().uses_w_p):
        raise SettingError("Varying w_p would change nothing: no supervisor here goes by it.")
