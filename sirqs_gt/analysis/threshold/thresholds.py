"""`threshold`: will the rumor spread?"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from graph_tool import Graph

from sirqs_gt.analysis.parallel.cells import Variant
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.analysis.threshold.formulas import solve
from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.analysis.threshold.scope import beyond_the_formulas
from sirqs_gt.analysis.threshold.searches import Searches, check_search
from sirqs_gt.analysis.threshold.survival import OVER, require_rumor_free_state
from sirqs_gt.common.memory import require_room_for_runs
from sirqs_gt.errors import SettingError
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import number, whole_number
from sirqs_gt.model.setup.options import OPTIONS, START, Who, takes_options
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.spreading.engines import MONTE_CARLO

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options

_START_OPTIONS = [name for name, option in OPTIONS.items() if option.topic == START]


@takes_options
def threshold(
    g: Graph,
    rates: Parameters | None = None,
    *,
    supervisors: Who = 0,
    rho_star: float | None = None,
    simulate: bool = False,
    over: Literal["beta", "spreaders", "supervisors"] = "beta",
    steps: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Threshold:
    """Return the beta above which the rumor persists, or the tipping point of another setting.

    **With supervisors, both formulas are far too low,** because they ignore the chase.
    ``simulate=True`` finds the threshold of the process itself, and takes every model, network,
    patrol and observer. The formulas take the paper's model, with equal people, on a fixed and
    undirected network. They are left out of any other simulation, and without a simulation anything
    else is refused.

    Parameters
    ----------
    g, rates, seed, threads, progress
        These are as in `simulate`.
    supervisors : int, float, str or list
        A count or a share, which the formulas put where random walkers settle, or their vertices.
    rho_star : float, optional
        The chance that a vertex is supervised, in the paper's formula. The default is ``1 - (1 -
        1/N) ** supervisors``.
    simulate : bool
        Whether also to find where half of the runs keep the rumor alive for `steps` steps. That
        depends on `steps`, so a third and a ninth of them are tried too.
    over : {"beta", "spreaders", "supervisors"}
        What the simulation searches. "beta" ignores the beta of `rates`, and also finds the
        threshold of an established rumor. "spreaders" finds the fewest first spreaders whose rumor
        lasts, and "supervisors" the fewest supervisors who stop it.
    steps : int, optional
        How long a rumor must last. The default is 300.
    replicates : int, optional
        How many runs to make of each value near the threshold. The default is 100.
    **options
        The keywords of `Options`.

    Returns
    -------
    Threshold
        The values of the two formulas, and the simulated threshold if it was asked for.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> round(sq.threshold(sq.load_network("karate")).paper, 4)
    0.0198
    """
    seed, threads = choose_seed(seed), thread_count(threads)
    _check_over(over, supervisors, options)
    asked = {"steps": steps, "replicates": replicates, "over": None if over == "beta" else over}
    _check_simulation_options(simulate, {**options, **asked})
    steps = whole_number("steps", 300 if steps is None else steps, least=1)
    replicates = whole_number("replicates", 100 if replicates is None else replicates, least=10)
    require_room_for_runs(replicates, steps)
    rho = None if rho_star is None else number("rho_star", rho_star)
    is_temporal = isinstance(g, Graph) and "sirqs_times" in g.gp
    if is_temporal and options.get("times") is not False and not simulate:
        # This is checked before the user is asked for a window.
        raise _not_covered("a temporal network")
    start: dict[str, Any] = {"spreaders": 1} if over == "spreaders" else {}
    vertices, network, settings = prepare(g, rates, MONTE_CARLO, supervisors, {**options, **start})
    require_rumor_free_state(settings)

    beyond = beyond_the_formulas(network, settings)
    if beyond and not simulate:
        raise _not_covered(beyond)
    beyond = beyond or ("a search over supervisors" if over == "supervisors" else None)
    if beyond and rho is not None:
        raise SettingError(f"rho_star would be ignored: the formulas do not cover {beyond}.")
    more: dict[str, Any] = {"seed": seed, "rho_star": rho, "simulate": bool(simulate)}
    if simulate:
        network.check_duration(steps)
        check_search(over, settings, steps)
        most = replace(settings.supervisors, count=vertices.count)
        largest = replace(settings, supervisors=most) if over == "supervisors" else settings
        largest.check_effect(network, steps)
        more.update(
            steps=steps, replicates=replicates, **({} if over == "beta" else {"over": over})
        )
    record = make_record("threshold", vertices, network, settings, **more)
    formulas = beyond or solve(g, network, settings, rho, seed, threads)
    if not simulate:
        return Threshold._found(formulas, {}, None, vertices, record)
    with progress_bar(progress, "threshold", None, "runs") as advance:
        guess = 0.1 if isinstance(formulas, str) else formulas.paper
        variant = Variant(network, settings, steps)
        searches = Searches(variant, over, replicates, seed, threads, guess, advance)
        found = searches.by_horizon()
        large = (searches.of_established_rumor() or found[steps]) if over == "beta" else None
    return Threshold._found(formulas, found, large, vertices, record)


def _check_over(over: object, supervisors: Who, options: Mapping[str, Any]) -> None:
    if over not in OVER:
        raise SettingError(
            f"over must be beta, spreaders or supervisors, not {over!r}: the search needs a "
            "setting that moves the rumor one way, from dying to lasting or back. phases takes "
            "any rate."
        )
    given = {"spreaders": "spreaders" in options, "supervisors": repr(supervisors) != "0"}
    if given.get(str(over)):
        raise SettingError(f"{over} would be ignored: their number is what the search finds.")


def _check_simulation_options(simulate: bool, given: Mapping[str, Any]) -> None:
    of_runs = (*_START_OPTIONS, "steps", "replicates", "over")
    unused = [name for name in of_runs if given.get(name) is not None]
    if unused and not simulate:
        raise SettingError(
            f"{', '.join(unused)} would be ignored: the formulas do not depend on a run. "
            "Add --simulate (simulate=True)."
        )


def _not_covered(extension: str) -> SettingError:
    return SettingError(
        f"The threshold formulas do not cover {extension}: they are derived for the paper's model, "
        "with equal people and its supervisors, on one fixed, undirected network. The simulated "
        "threshold does: add --simulate (simulate=True). So does phases."
    )
