"""`simulate`: replicates of one setting."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from graph_tool import Graph

from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.simulate.ensemble import Ensemble, duration
from sirqs_gt.analysis.simulate.listeners import FinalStates, Listener, SampleError, Transitions
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.steady_state import drift_notes
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.analysis.waiting import Runs, announce_runs
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import number, whole_number
from sirqs_gt.model.setup.groups import read_groups
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import Who, takes_options
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.engines import Engine
from sirqs_gt.model.spreading.transitions import check_recordable

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options


@takes_options
def simulate(
    g: Graph,
    rates: Parameters | None = None,
    *,
    supervisors: Who = 0,
    engine: Engine = "mmca",
    steps: int | None = None,
    replicates: int = 1,
    seed: int | None = None,
    threads: int | None = None,
    containment: float = 0.02,
    transitions: bool = False,
    groups: Any = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Result:
    """Run the model, and return its curves, outcomes and record.

    The default engine, "mmca", is the paper's equations. **With supervisors, they understate
    supervision.** "monte-carlo" is the process itself, and "conditioned" a mean field that follows
    it; `compare` shows the difference on your network.

    Parameters
    ----------
    g : Graph or GraphView
        The network. On a directed one, the rumor follows the arrows.
    rates : Parameters, optional
        The rates, of SIRQS or of another `Model`. The default is the paper's.
    supervisors : int, float, str or list
        A count, a share of the vertices, or a list of labels, indices or vertices.
    engine : {"mmca", "conditioned", "monte-carlo"}
        How the model is run.
    steps : int, optional
        How many steps a run takes. The default is 34, or every window of a temporal network.
    replicates : int
        How many independent runs to make.
    seed : int, optional
        Fixes every number, at any number of threads. Without a seed, one is drawn and recorded.
    threads : int, optional
        How many threads to use. The default is all cores.
    containment : float
        The spreader density below which the rumor counts as contained.
    transitions : bool
        Whether to record every change of state, and who told whom. It needs "monte-carlo".
    groups : optional
        A partition of the people, whose groups are also followed one by one. It is a vertex
        property or its name, a value for each vertex, or one of graph-tool's block states.
    progress : bool, optional
        Whether to show a bar. By default one is shown only on a terminal. False also silences the
        notice on stderr that work will take over a minute.
    **options
        The keywords of `Options`.

    Returns
    -------
    Result
        The densities at each step, the outcomes of each run, and what happened to each vertex.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g = sq.load_network("karate")
    >>> result = sq.simulate(g, supervisors=3, engine="monte-carlo", steps=10, replicates=5, seed=1)
    >>> list(result.densities.columns), len(result.densities)
    (['replicate', 'step', 'S', 'I', 'R', 'Q'], 55)
    """
    prepared = prepare(g, rates, engine, supervisors, options, steady_state=True)
    return run_prepared(
        *prepared,
        steps=steps,
        replicates=replicates,
        seed=seed,
        threads=threads,
        containment=containment,
        transitions=transitions,
        groups=groups,
        progress=progress,
    )


def run_prepared(
    vertices: Vertices,
    network: Network,
    settings: Settings,
    *,
    steps: int | None,
    replicates: int,
    seed: int | None,
    threads: int | None,
    progress: bool | None,
    containment: float = 0.02,
    transitions: bool = False,
    groups: Any = None,
) -> Result:
    """Do what `simulate` does, on a network that is already arrays."""
    seed, threads, steps = choose_seed(seed), thread_count(threads), duration(network, steps)
    count = whole_number("replicates", replicates, least=1)
    more: dict[str, Any] = {"steps": steps, "replicates": count, "seed": seed}
    more.update(containment=number("containment", containment), transitions=bool(transitions))
    listeners: list[type[Listener]] = [FinalStates]
    if transitions:
        check_recordable(settings.engine)
        if settings.quasi_stationary:
            raise SettingError(
                "The transitions of a quasi-stationary run would not add up to its states, as it "
                "jumps back where it would die. Leave out one of the two."
            )
        listeners.append(Transitions)
    if settings.distance_sample is not None:
        listeners.append(SampleError)
    settings.check_effect(network, steps)
    if groups := read_groups(vertices, groups):
        more["groups"] = groups.described()
    ensemble = Ensemble(network, settings, seed, range(count), steps, listeners, groups)
    announce_runs(Runs(network, settings, steps, count), threads, progress)
    with progress_bar(progress, settings.engine, count * steps, "steps") as advance:
        trace = ensemble.run(threads, advance)
    if not trace.steered:  # An observer that only watched is not needed to repeat the run.
        settings = replace(settings, observer=None)
    record = make_record("run", vertices, network, settings, **more)
    if trace.sample_error:
        record["sample_error"] = trace.sample_error
    for note in drift_notes(trace.steady) if trace.steady else ():
        notify(note)
    return Result(record, vertices, trace)
