"""`allocate`: how many supervisors does it take?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.allocate.efficiency import efficiency_table
from sirqs_gt.analysis.allocate.rare_runs import early_end
from sirqs_gt.analysis.allocate.result import Allocation
from sirqs_gt.analysis.allocate.target import BASELINE, Target, point_of
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Variant
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.parallel.samples import Samples
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.simulate.ensemble import duration
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.analysis.waiting import announce_cells
from sirqs_gt.common.memory import require_room_for_runs, require_room_for_supervisors
from sirqs_gt.errors import SettingError
from sirqs_gt.model.patrol.own_patrol import Scorer, name_of
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.setup.checks import one_of, one_or_each, open_share, whole_number
from sirqs_gt.model.setup.options import takes_options
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.start import count_of
from sirqs_gt.model.spreading.engines import MONTE_CARLO, Engine

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import OptionsButPatrol

# On 1,000 vertices, these are the paper's 10 to 80 supervisors.
_DEFAULT_SHARES = (0.01, 0.02, 0.03, 0.045, 0.06, 0.08)
# A rumor that starts from this many spreaders or fewer dies out now and then, even if strong.
_FRAGILE_START = 3
_MOST_COUNTS = 100_000


@takes_options
def allocate(
    g: Graph,
    rates: Parameters | None = None,
    *,
    supervisors: Iterable[int | float | str] | None = None,
    patrol: str | Scorer | Sequence[str | Scorer] = "importance",
    target_efficiency: float | None = None,
    target_density: float | None = None,
    measure: str = "final_I",
    max_supervisors: int | None = None,
    max_replicates: int | None = None,
    confidence: float = 0.95,
    engine: Engine = "monte-carlo",
    steps: int | None = None,
    replicates: int = 20,
    seed: int | None = None,
    threads: int | None = None,
    scheduler: Any = None,
    progress: bool | None = None,
    **options: Unpack[OptionsButPatrol],
) -> Allocation:
    """Measure what some numbers of supervisors achieve, or find the fewest that reach a target.

    With p(N) the mean final spreader density under N supervisors, the control efficiency is C_E =
    (p(0) - p(N)) / p(0), the cost-effectiveness is C_e = C_E / N, and the marginal benefit is M =
    ΔC_E / ΔN.

    Parameters
    ----------
    g, rates, engine, steps, replicates, seed, threads, progress
        These are as in `simulate`.
    supervisors : list, optional
        The counts or shares to try, to which 0 is always added. The default is 1% to 8% of the
        vertices, or with a target only the counts that the search tries.
    patrol : str, function or list
        One patrol, or a list of patrols to compare.
    target_efficiency : float, optional
        Search for the fewest supervisors who reach at least this C_E.
    target_density : float, optional
        Search for the fewest who hold the final spreader density down to this.
    measure : {"final_I", "reach"}
        With "reach", the share of the vertices that ever spread takes the place of the final
        density, in the table and in both targets. That needs "monte-carlo".
    max_supervisors : int, optional
        The most that the search tries. The default is the number of vertices.
    max_replicates : int, optional
        Where the answer is unclear, the search doubles `replicates` up to this. The default is 32
        times as many, and more without supervisors if nearly all runs die out.
    confidence : float
        The confidence of the intervals, and that the number found does reach the target.
    scheduler : str or distributed.Client, optional
        A Dask scheduler on which to run, or its address.
    **options
        The keywords of `Options`.

    Returns
    -------
    Allocation
        A row for each number that was tried, and the best and the fewest among them.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> plan = sq.allocate(sq.load_network("football"), supervisors=[5, 10], spreaders=10, seed=1)
    >>> list(plan.table["supervisors"])
    [0, 5, 10]
    """
    patrols = _read_patrols(patrol)
    first = whole_number("replicates", replicates, least=2)
    confidence = open_share("confidence", confidence)
    vertices, network, settings = prepare(g, rates, engine, 0, options)
    if one_of("measure", measure, ("final_I", "reach")) == "reach" and engine != MONTE_CARLO:
        raise SettingError(
            f"Only the engine {MONTE_CARLO} has a reach: {engine} keeps probabilities, and does "
            "not know who has ever spread."
        )
    ended = early_end(measure, settings.spreaders.count, vertices.count)
    goal = (target_efficiency, target_density, max_supervisors, max_replicates)
    target = _read_target(*goal, confidence, first, vertices.count)
    if target is not None and engine == MONTE_CARLO:
        fragile = settings.spreaders.count <= _FRAGILE_START
        target = replace(target, may_die_early=fragile, may_exceed=max_replicates is None)
        target = replace(target, measure=measure, early_end=ended)
    counts = _read_counts(supervisors, vertices.count, searching=target is not None)
    runs = first * (len(counts) * len(patrols) + (100 if target else 0))
    steps = duration(network, steps)
    require_room_for_runs(first, steps)
    experiment = Experiment(
        [Variant(network, settings, steps)], choose_seed(seed), runs, only_final_spreaders=True
    )
    most = max(*counts, target.most_supervisors if target else 0)
    for each in patrols:
        experiment.settings_of({"supervisors": most, "patrol": each}).check_effect(network, steps)

    points = dict.fromkeys(point_of(each, count) for each in patrols for count in counts)
    planned, up_to = [Cell(dict(point), range(first)) for point in points], 1.0
    if target is not None:
        typical = [point_of(each, n) for each in patrols for n in target.typical(vertices.count)]
        planned += [Cell(dict(point), range(first)) for point in typical]
        up_to += target.refinement() * len(typical) / len(planned)
    announce_cells(experiment, planned, threads, scheduler, progress, up_to)
    total = None if target else len(points) * first
    with (
        open_runner(experiment, threads, scheduler) as runner,
        progress_bar(progress, "allocate", total, "runs") as advance,
    ):
        samples = Samples(runner, advance, measure)
        samples.extend(points, first)
        searches = {
            name_of(each): target.search(samples, each, vertices.count, advance)
            for each in patrols
            if target
        }

    tables = {}
    for each in patrols:
        finals = {
            point[0][1]: values
            for point, values in samples.values.items()
            if point == BASELINE or point[1][1] == each
        }
        tables[name_of(each)] = efficiency_table(finals, vertices.count, confidence, measure, ended)
    table = pd.concat(tables, names=["patrol", None]).reset_index(0).reset_index(drop=True)
    more: dict[str, Any] = {
        "steps": steps,
        "replicates": first,
        "seed": experiment.seed,
        "confidence": confidence,
    }
    more.update(supervisors=counts, patrol=list(tables))
    if measure != "final_I":
        more["measure"] = measure
    if target is not None:
        more.update(
            target_efficiency=target.efficiency,
            target_density=target.density,
            max_supervisors=target.most_supervisors,
            max_replicates=target.most_replicates,
        )
    return Allocation(
        table, searches, target, make_record("allocation", vertices, network, settings, **more)
    )


def _read_patrols(patrol: Any) -> tuple[str | Scorer, ...]:
    patrols = one_or_each("patrol", patrol, lambda _, each: _hashable(each))
    if len({name_of(each) for each in patrols}) < len(patrols):
        raise SettingError(
            "Two patrols have the same name, so the table could not tell them apart. Give each "
            "function its own __name__."
        )
    return patrols


def _hashable(patrol: Any) -> Any:
    """Wrap a callable that cannot be a key, as an instance of a dataclass cannot."""
    if isinstance(patrol, Hashable) or not callable(patrol):
        return patrol
    wrapped: Any = partial(patrol)
    wrapped.__name__ = name_of(patrol)
    return wrapped


def _read_counts(supervisors: Any, vertices: int, *, searching: bool) -> list[int]:
    if supervisors is None:
        shares = () if searching else _DEFAULT_SHARES
        return sorted({0, *(count_of("supervisors", share, vertices) for share in shares)})
    several = isinstance(supervisors, Iterable) and not isinstance(supervisors, str)
    given = list(islice(supervisors, _MOST_COUNTS + 1)) if several else [supervisors]
    if len(given) > _MOST_COUNTS:
        raise SettingError(
            f"supervisors lists more than {_MOST_COUNTS:,} numbers to try. Give fewer, or search "
            "with a target."
        )
    counts = [count_of("supervisors", n, vertices) for n in given]
    require_room_for_supervisors(max(counts, default=0))
    if not searching and not any(counts):
        raise SettingError("supervisors needs at least one number above 0.")
    return sorted({0, *counts})


def _read_target(
    efficiency: float | None,
    density: float | None,
    max_supervisors: int | None,
    max_replicates: int | None,
    confidence: float,
    replicates: int,
    vertices: int,
) -> Target | None:
    if efficiency is None and density is None:
        if max_supervisors is not None or max_replicates is not None:
            raise SettingError(
                "max_supervisors and max_replicates would be ignored with no target. "
                "Give one, or drop them."
            )
        return None
    if efficiency is not None and density is not None:
        raise SettingError("Give target_efficiency or target_density, not both.")
    most_supervisors = vertices if max_supervisors is None else max_supervisors
    most_replicates = 32 * replicates if max_replicates is None else max_replicates
    return Target(
        None if efficiency is None else open_share("target_efficiency", efficiency),
        None if density is None else open_share("target_density", density),
        confidence,
        whole_number("max_supervisors", most_supervisors, least=1),
        replicates,
        whole_number("max_replicates", most_replicates, least=replicates),
    )
