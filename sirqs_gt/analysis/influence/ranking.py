"""`influence`: the rumor, started many times from each vertex."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.analysis.influence.cells import FromEachVertex
from sirqs_gt.analysis.influence.planning import plan_runs
from sirqs_gt.analysis.influence.result import Influence
from sirqs_gt.analysis.parallel.cells import Variant
from sirqs_gt.analysis.simulate.ensemble import duration
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.analysis.storage.resuming import open_job
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.keywords import spelling_out
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import is_property_map, one_of, whole_number
from sirqs_gt.model.setup.options import OPTIONS, STEADY_STATE, Who
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.start import refuse_marks
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.engines import ENGINES, MONTE_CARLO, Engine

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options

FIRST_SPREADERS = ("spreaders", "spreader_placement")
_OPTIONS = {
    name: each
    for name, each in OPTIONS.items()
    if name not in FIRST_SPREADERS and each.topic != STEADY_STATE
}
_MOST_RUNS = 2**53  # Up to here, floats count exactly.


@spelling_out(_OPTIONS)
def influence(
    g: Graph,
    rates: Parameters | None = None,
    *,
    vertices: Iterable[Any] | None = None,
    supervisors: Who = 0,
    engine: Engine = "monte-carlo",
    steps: int | None = None,
    replicates: int = 100,
    seed: int | None = None,
    threads: int | None = None,
    out: PathLike | None = None,
    force: bool = False,
    scheduler: Any = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Influence:
    """Rank vertices by how many people ever spread the rumor when each is the only first spreader.

    A vertex's row depends on the seed, but not on the threads or on the other vertices in the list.

    Parameters
    ----------
    g : Graph or GraphView
        The network.
    rates : Parameters, optional
        The rates, of any model. By default they are the paper's.
    vertices : list, optional
        The labels, indices or vertices to start from. By default, all are.
    supervisors : int, float or list, optional
        A count, a share of the vertices, or the vertices on which they start.
    engine : str, optional
        Only "monte-carlo", since a mean field does not know who ever spread.
    steps : int, optional
        The most steps that a run takes: 34, or every window of a temporal network.
    replicates : int, optional
        How many runs start from each vertex.
    seed : int, optional
        It fixes every number. By default it is the one stored in `out`, or else a new one.
    threads : int, optional
        How many cores to use. By default, all are.
    out : path, optional
        A folder in which runs are stored as they finish, and the tables at the end. The same call
        carries on from what is there.
    force : bool, optional
        Whether to replace another ranking in that folder, which is otherwise refused.
    scheduler : str or distributed.Client, optional
        A Dask cluster to run on.
    progress : bool, optional
        Whether to show a bar. By default it is shown only on a terminal.
    **options

    Returns
    -------
    Influence
        Each vertex's mean, with its 95% interval.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g, rates = sq.load_network("lesmis"), sq.Parameters(beta=0.1, mu=1, gamma2=0, xi=1)
    >>> table = sq.influence(g, rates, replicates=1000, seed=1).table
    >>> table.nlargest(1, "reached")["name"].item()
    'Valjean'
    """
    count = whole_number("replicates", replicates, least=1)
    _check_start(engine, options)
    everyone, network, settings = prepare(
        g, rates, engine, supervisors, {**options, "spreaders": 1}
    )
    variant = Variant(network, settings, duration(network, steps))
    settings.check_effect(network, variant.steps)
    starts = _read_starts(vertices, everyone).astype(np.uint32)
    runs = len(starts) * count
    if max(runs, variant.steps) > _MOST_RUNS:
        raise SettingError(
            f"{runs:,} runs of {variant.steps:,} steps are too many to count. Take fewer "
            "replicates or steps."
        )
    plan = plan_runs(variant, len(starts), count)

    with open_job(Influence, out, force=force) as job:
        seed, listed = job.seed(seed), None if vertices is None else starts.tolist()
        more = {"steps": variant.steps, "replicates": count, "seed": seed}
        record = make_record("influence", everyone, network, settings, **more)
        record["settings"].update(vertices=listed, runs_per_cell=plan.runs_per_cell)
        if "name" in g.vp or not everyone.all_visible:
            record["names"] = everyone.labels if listed is None else [*map(everyone.label, listed)]
        experiment = FromEachVertex(
            [variant], seed, runs, starts=starts, replicates=count, plan=plan
        )
        return job.run(
            record,
            experiment,
            experiment.cells(),
            threads=threads,
            scheduler=scheduler,
            progress=progress,
            make=partial(Influence, on=(everyone, network)),
            by_pace=True,
        )


def _check_start(engine: str, options: Mapping[str, Any]) -> None:
    if one_of("engine", engine, ENGINES) != MONTE_CARLO:
        raise SettingError(
            f"influence needs the monte-carlo engine: {engine} is a mean field, which does not "
            "know who ever spread. Leave the engine out."
        )
    if given := [name for name in FIRST_SPREADERS if name in options]:
        raise SettingError(
            f"{given[0]} would be ignored: each vertex in turn is the only first spreader. Choose "
            "those to rank with --vertices (vertices=...)."
        )


def _read_starts(given: Any, everyone: Vertices) -> Array:
    """Return the positions of the vertices to rank, in their order."""
    if given is None:
        return np.arange(everyone.count)
    if isinstance(given, str | bytes) or is_property_map(given) or not isinstance(given, Iterable):
        raise SettingError(
            f"vertices must be a list of labels, indices or vertices, not {given!r}. Leave it out "
            "to rank all."
        )
    refuse_marks("vertices", given, everyone.count)
    listed = given.tolist() if isinstance(given, np.ndarray) else list(given)
    if not listed:
        raise SettingError("vertices is an empty list. Name some, or leave it out to rank all.")
    # Looking up an index takes longer than a hundred runs that reach nobody.
    plain = everyone.all_visible and all(type(each) is int for each in listed)
    if plain and min(listed) >= 0 and max(listed) < everyone.count:
        return np.array(listed)
    return np.array([everyone.position_of("vertices", each) for each in listed])
