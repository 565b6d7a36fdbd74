"""`sweep`: every combination of some rates, options and networks."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from inspect import signature
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from graph_tool import Graph

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.variants import Variants
from sirqs_gt.analysis.storage.record import (
    NEWEST_FORMAT_VERSION,
    Record,
    changes_from,
)
from sirqs_gt.analysis.storage.resuming import open_job
from sirqs_gt.analysis.sweep.axes import Axis, grid_of, is_cell_change, network_for, read_axes
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.memory import RESULT_ROW_BYTES, require_memory
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.setup.checks import number, whole_number
from sirqs_gt.model.setup.options import Who, takes_options
from sirqs_gt.model.setup.parameters import Parameters, rates_of, unused_rates
from sirqs_gt.model.setup.preparation import read_rates
from sirqs_gt.model.spreading.engines import Engine

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options

Made = TypeVar("Made", bound=Sweep)


@takes_options
def sweep(
    g: Graph | None,
    rates: Parameters | None = None,
    *,
    vary: Mapping[str, Iterable[Any]],
    supervisors: Who = 0,
    engine: Engine = "monte-carlo",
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

    Parameters
    ----------
    g : Graph, GraphView or None
        The network, or None if `vary` gives the networks.
    rates, supervisors, engine, steps, replicates, seed, threads, containment, progress
        These are as in `simulate`.
    vary : dict
        The values of each rate or option to vary, or of "supervisors" or "engine". Values are a
        list, or a dict that names them. "network" takes graphs or whatever `load_network` takes,
        and "network.m" is the parameter m of the generator that made `g`.
    out : str or path, optional
        A folder in which cells are stored as they finish, and results.csv at the end. The same call
        carries on from what is there, and with no `seed` takes the stored one. With more values on
        an axis, it runs only the new cells.
    force : bool
        Whether to replace another sweep in that folder, which is otherwise refused. That one stays
        until this one is finished. A sweep with a patrol of your own always starts afresh.
    scheduler : str or distributed.Client, optional
        A Dask scheduler on which to run, or its address. By default, the sweep uses this machine's
        cores.
    **options
        The keywords of `Options`.

    Returns
    -------
    Sweep
        The outcomes of every run in every cell.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g = sq.load_network("football")
    >>> grid = sq.sweep(g, vary={"beta": [0.1, 0.3], "supervisors": [0, 5, 10]}, seed=1)
    >>> len(grid.results), len(grid.summary())
    (120, 6)
    """
    given = {"supervisors": supervisors, "engine": engine, **options}
    axes, variants, add_variant = prepare_grid(sweep, g, rates, vary, steps, given, {})
    run = (replicates, seed, containment, threads, progress, out, force, scheduler)
    return run_grid(axes, variants, add_variant, *run, kind=Sweep, measuring=SweepCells)


def prepare_grid(
    caller: Callable[..., Any],
    g: Graph | None,
    rates: Parameters | None,
    vary: Any,
    steps: int | None,
    given: Mapping[str, Any],
    fixed: Mapping[str, Any],
) -> tuple[dict[str, Axis], Variants, Callable[[dict[str, Any]], None]]:
    """Return the first arguments of `run_grid`, from what a user has `given` to the caller."""
    rates = read_rates(rates)
    axes = read_axes(vary, g, rates.model)
    _check_not_given(axes, g, rates, given, signature(caller).parameters)
    variants = Variants(rates, steps, **{**given, **fixed})
    graphs: dict[tuple[Any, ...], Graph] = {}

    def add_variant(labels: dict[str, Any]) -> None:
        values = {name: axes[name][label] for name, label in labels.items()}
        which = {name: values.pop(name) for name in labels if name.startswith("network")}
        if (key := tuple(labels[name] for name in which)) not in graphs:
            graphs[key] = network_for(g, which)
        variants.add(graphs[key], values)

    return axes, variants, add_variant


def run_grid(
    axes: Mapping[str, Collection[Any]],
    variants: Variants,
    add_variant: Callable[[dict[str, Any]], None],
    replicates: int,
    seed: int | None,
    containment: float,
    threads: int | None,
    progress: bool | None,
    out: PathLike | None = None,
    force: bool = False,
    scheduler: Any = None,
    *,
    kind: type[Made],
    measuring: type[SweepCells],
) -> Made:
    """Run the cells of these labels. `add_variant` prepares one combination of options."""
    count = whole_number("replicates", replicates, least=1)
    runs = count * math.prod(map(len, axes.values()))
    require_memory(4 * RESULT_ROW_BYTES * runs, f"A sweep of {runs:,} runs")
    containment = number("containment", containment)
    in_cell = [name for name, axis in axes.items() if is_cell_change(name, axis)]
    numbers: dict[tuple[Any, ...], int] = {}
    cells = []
    for labels in grid_of(axes):
        changes = {name: labels.pop(name) for name in in_cell}
        if (key := tuple(labels.values())) not in numbers:
            numbers[key] = len(variants)
            add_variant(labels)
        cells.append(Cell(changes, range(count), numbers[key]))

    with open_job(kind, out, force=force) as job:
        seed = job.seed(seed)
        experiment = measuring(list(variants), seed, runs, containment)
        for cell in cells:  # A value that the other settings rule out must not wait for its turn.
            experiment.settings_of(cell.changes, cell.variant)
        _check_effect(experiment, axes)
        more = {"replicates": count, "seed": seed, "containment": containment}
        grid = [(name, list(axis)) for name, axis in axes.items()]
        record = _record(variants.records(kind._FORMAT, **more, vary=grid), list(numbers))
        result = job.run(
            record, experiment, cells, threads=threads, scheduler=scheduler, progress=progress
        )
    for note in result._drift_notes():
        notify(note)
    return result


class SweepCells(Experiment):
    """Cells that keep their seeds beside their measures."""

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        seed = self.seed_of(self.settings_of(cell.changes, cell.variant))
        return {**super().measure(cell, threads, abandoned), "seed": np.array([seed])}


def _check_not_given(
    axes: Mapping[str, Axis],
    g: Graph | None,
    rates: Parameters,
    given: Mapping[str, Any],
    defaults: Mapping[str, Any],
) -> None:
    for name in axes:
        if name in rates_of(rates.model) and not isinstance(getattr(rates, name), float):
            raise SettingError(f"The separate values of {name} would be ignored, as it is varied.")
        default = defaults[name].default if name in given else None
        if name in given and not (type(given[name]) is type(default) and given[name] == default):
            raise SettingError(f"{name} would be ignored, as it is varied.")
    if "network" in axes and g is not None and all(g is not n for n in axes["network"].values()):
        notify("g is not run, as the network is varied. Give None in its place.")


def _record(records: list[Record], labels: list[tuple[Any, ...]]) -> Record:
    """Return the first variant's record, with how each variant differs from it."""
    first = records[0]
    if labels == [()]:
        return first
    variants = [
        {
            "labels": list(key),
            **{p: changes_from(first[p], each[p]) for p in ("network", "settings")},
        }
        for key, each in zip(labels, records, strict=True)
    ]
    return {**first, "format_version": NEWEST_FORMAT_VERSION, "variants": variants}


def _check_effect(experiment: Experiment, axes: Mapping[str, Collection[Any]]) -> None:
    counts = [each.settings.supervisors.count for each in experiment.variants]
    if "supervisors" in axes and is_cell_change("supervisors", axes["supervisors"]):
        counts = list(axes["supervisors"])
    uses_w_p = False
    for variant, (network, own, steps) in enumerate(experiment.variants):
        # Cells with no supervisors may ignore the options that serve the others.
        borrows = "supervisors" in axes and not own.supervisors.count
        settings = experiment.settings_of({"supervisors": max(counts)} if borrows else {}, variant)
        settings.check_effect(network, steps)
        uses_w_p |= bool(settings.supervisors.count and settings.new_patrol().uses_w_p)
    if unused := sorted(axes.keys() & unused_rates(settings.model)):
        notify(f"No row of the model uses {unused[0]}, so it has no effect.")
    if "w_p" in axes and not uses_w_p:
        raise SettingError("Varying w_p would change nothing: no supervisor here uses it.")
