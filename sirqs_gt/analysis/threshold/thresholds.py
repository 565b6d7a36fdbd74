"""`threshold`: will the rumor spread?"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from graph_tool import Graph

from sirqs_gt.analysis.parallel.cells import Experiment, Variant
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.parallel.samples import Samples
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.storage.record import make_record
from sirqs_gt.analysis.threshold.formulas import solve
from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.analysis.threshold.survival import SimulatedThreshold, simulate_threshold
from sirqs_gt.common.memory import require_room_for_runs
from sirqs_gt.errors import SettingError
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import number, whole_number
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import OPTIONS, START, Who, takes_options
from sirqs_gt.model.setup.parameters import SIRQS, Parameters, unequal_rates
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.rates import has_background
from sirqs_gt.model.setup.settings import Settings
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
    steps: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Threshold:
    """Return the beta above which the rumor persists. That of `rates` plays no part.

    **With supervisors, both formulas are far too low,** because they ignore the chase. `simulate`
    finds the threshold of the process itself.

    Args:
        supervisors: a count or share, taken to be where random walkers settle; or their vertices.
        rho_star: the chance that a vertex is supervised, in the paper's formula; by default
            1 - (1 - 1/N) ** supervisors.
        simulate: also find the beta at which half of the runs keep a spreader for `steps` steps.
            That depends on `steps`, so a third and a ninth of them are tried too.
        steps: 300 by default.
        replicates: for each beta near the threshold; 100 by default.
        **options

    Of these it takes `weights`, and with `simulate` the start. The formulas are derived for the
    base model, so the others are refused.

    >>> import sirqs_gt as sq
    >>> round(sq.threshold(sq.load_network("karate")).paper, 4)
    0.0198
    """
    seed, threads = choose_seed(seed), thread_count(threads)
    _check_simulation_options(simulate, {**options, "steps": steps, "replicates": replicates})
    steps = whole_number("steps", 300 if steps is None else steps, least=1)
    replicates = whole_number("replicates", 100 if replicates is None else replicates, least=10)
    require_room_for_runs(replicates, steps)
    rho = None if rho_star is None else number("rho_star", rho_star)
    if isinstance(g, Graph) and "sirqs_times" in g.gp and options.get("times") is not False:
        raise _not_covered("a temporal network")
    vertices, network, settings = prepare(g, rates, MONTE_CARLO, supervisors, options)
    _check_base_model(network, settings)
    if simulate and settings.spreaders.count == 0:
        raise SettingError("The simulated threshold needs at least one spreader.")
    formulas = solve(g, network, settings, rho, seed, threads)
    more: dict[str, Any] = {"seed": seed, "rho_star": rho, "simulate": bool(simulate)}
    by_horizon: dict[int, SimulatedThreshold] = {}
    if simulate:
        with progress_bar(progress, "threshold", None, "runs") as advance:
            for horizon in sorted({steps // 9, steps // 3, steps} - {0}):
                variants = [Variant(network, settings, horizon)]
                experiment = Experiment(variants, seed, 8 * replicates, only_final_spreaders=True)
                with open_runner(experiment, threads) as runner:
                    samples = Samples(runner, advance)
                    by_horizon[horizon] = simulate_threshold(samples, formulas.paper, replicates)
        more.update(steps=steps, replicates=replicates)
    record = make_record("threshold", vertices, network, settings, **more)
    return Threshold._found(formulas, by_horizon, vertices, record)


def _check_simulation_options(simulate: bool, given: Mapping[str, Any]) -> None:
    unused = [
        name for name in (*_START_OPTIONS, "steps", "replicates") if given.get(name) is not None
    ]
    if unused and not simulate:
        raise SettingError(
            f"{', '.join(unused)} would be ignored: the formulas do not depend on a run. "
            "Add --simulate (simulate=True)."
        )


def _check_base_model(network: Network, settings: Settings) -> None:
    if has_background(settings.rates):
        raise SettingError(
            "With a background above 0 there is no threshold: the rumor keeps coming from outside, "
            "so no state is free of it. Set background to 0, or sweep over beta."
        )
    extensions = {
        "a directed network": network.directed,
        "a multiplex network": network.options["layers"],
        "a temporal network": network.options["times"],
        "rates that differ between vertices": unequal_rates(settings.rates),
        "supervisors with their own w_p": not isinstance(settings.rates.w_p, float),
        "visits that can fail (success)": set(settings.success) != {1.0},
        "supervisors who start late (start_step)": any(settings.start_step),
        "supervisors who leave (end_step)": any(settings.end_step),
        "events": settings.events,
        "another model than SIRQS": settings.model != SIRQS,
        "an observer": settings.observer,
        "a fading rumor": settings.rates.fading,
        "another patrol": settings.patrol != OPTIONS["patrol"].default,
        "evasion of the nearest supervisor": settings.evasion != OPTIONS["evasion"].default,
        "distance_sample": settings.distance_sample,
    }
    for extension, used in extensions.items():
        if used:
            raise _not_covered(extension)


def _not_covered(extension: str) -> SettingError:
    return SettingError(
        f"threshold does not cover {extension}: its formulas are derived for equal people and the "
        "paper's supervisors on one fixed, undirected network. Sweep over beta instead."
    )
