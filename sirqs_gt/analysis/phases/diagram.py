"""`phases`: a sweep in which every cell is run from a small start and from a large one."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.analysis.parallel.cells import Cell, Measures
from sirqs_gt.analysis.phases.result import Phases
from sirqs_gt.analysis.simulate.listeners import Listener
from sirqs_gt.analysis.simulate.trace import Trace
from sirqs_gt.analysis.sweep.sweeping import SweepCells, prepare_grid, run_grid
from sirqs_gt.analysis.threshold.formulas import paper_threshold, solve
from sirqs_gt.analysis.threshold.scope import beyond_the_formulas
from sirqs_gt.analysis.threshold.survival import established, require_rumor_free_state
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.keywords import spelling_out
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import OPTIONS, Who
from sirqs_gt.model.setup.parameters import Parameters
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.spreading.engines import MONTE_CARLO

_TRIALS = 12  # Where half of the large rumors last, so many all die once in 4,096 cells.
_FIXED = {
    "engine": f"phases runs {MONTE_CARLO}, as a rumor cannot die in a mean field",
    "quasi_stationary": "phases makes both kinds of run in every cell",
}


@spelling_out({name: each for name, each in OPTIONS.items() if name not in _FIXED})
def phases(
    g: Graph | None,
    rates: Parameters | None = None,
    *,
    vary: Mapping[str, Iterable[Any]],
    supervisors: Who = 0,
    spreaders: Who = 5,
    steps: int = 300,
    burn_in: int | None = None,
    replicates: int = 20,
    seed: int | None = None,
    threads: int | None = None,
    out: PathLike | None = None,
    force: bool = False,
    scheduler: Any = None,
    progress: bool | None = None,
    **options: Any,
) -> Phases:
    """Find where a rumor dies, where it spreads, and where that depends on its start.

    Each cell has plain runs from a few spreaders, and quasi-stationary runs from half of the
    people. The rumor dies if `extinction_rate` × `steps` > ln 2, so that even an established one
    is gone more often than not. Otherwise it spreads if at least half of the plain runs last.
    Where a dozen large rumors all die, the quasi-stationary runs start small too.

    Parameters
    ----------
    g : Graph, GraphView or None
        The network, or None if that is varied.
    rates : Parameters, optional
        The rates, of any model. By default they are the paper's.
    vary : dict
        The values of one or two settings, as for `sweep`: rates, options, "supervisors",
        "network", or "network.n" for the size of a generated network.
    supervisors : int, float or list, optional
        A count, a share of the vertices, or the vertices on which they start.
    spreaders : int, float or list, optional
        The small start, likewise.
    steps : int, optional
        The horizon, which is the length of every run.
    burn_in : int, optional
        The step after which the steady state is measured. By default it is half of `steps`.
    replicates : int, optional
        How many runs of each kind a cell has.
    seed : int, optional
        It fixes every number. By default it is the one stored in `out`, or else a new one.
    threads : int, optional
        How many cores to use. By default, all are.
    out : path, optional
        A folder in which cells are stored as they finish, and the tables at the end. The same call
        carries on from what is there, and with more values on an axis it runs only the new cells.
    force : bool, optional
        Whether to replace another diagram in that folder, which is otherwise refused.
    scheduler : str or distributed.Client, optional
        A Dask cluster to run on.
    progress : bool, optional
        Whether to show a bar. By default it is shown only on a terminal.
    **options

    Returns
    -------
    Phases
        Each cell's phase, with the measures that decide it.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> found = sq.phases(sq.load_network("football"), vary={"beta": [0.005, 0.2]}, seed=1)
    >>> list(found.table["phase"])
    ['dies', 'spreads']
    """
    varied = list(vary) if isinstance(vary, Mapping) else []
    for name, reason in _FIXED.items():
        if name in options or name in varied:
            raise SettingError(f"{name} cannot be chosen: {reason}.")
    if len(varied) > 2:
        raise SettingError(
            f"phases takes one or two axes, and vary has {len(varied)}. Make a diagram for each "
            f"value of {varied[2]}."
        )
    steps = whole_number("steps", steps, least=1)
    count = whole_number("replicates", replicates, least=2)
    given = {"supervisors": supervisors, "spreaders": spreaders, "burn_in": burn_in, **options}
    fixed = {"engine": MONTE_CARLO, "burn_in": steps // 2 if burn_in is None else burn_in}
    axes, variants, add_variant = prepare_grid(phases, g, rates, vary, steps, given, fixed)
    run = (count, seed, 0.02, threads, progress, out, force, scheduler)
    return run_grid(axes, variants, add_variant, *run, kind=Phases, measuring=PhaseCells)


class _Unbroken(Listener):
    """Whether each quasi-stationary run came through its burn-in without a restart."""

    def begin(self) -> None:
        self.trace.more.setdefault("unbroken", np.ones(len(self.trace.totals), bool))

    def note(self) -> None:
        batch = self.batch
        if batch.time == batch.settings.burn_in and batch.earlier is not None:
            self.trace.more["unbroken"][self.rows] = batch.earlier.restarts == 0


@dataclass(frozen=True)
class PhaseCells(SweepCells):
    """Cells that are run from both starts. Their settings have the small one."""

    _eigenvalues: dict[tuple[Any, ...], float] = field(default_factory=dict)

    def settings_of(self, changes: Mapping[str, Any], variant: int = 0) -> Settings:
        settings = super().settings_of(changes, variant)
        require_rumor_free_state(settings)
        if not settings.spreaders.count:
            raise SettingError("phases needs at least one spreader, for the runs that start small.")
        return settings

    def dearest_settings(self, cell: Cell) -> Settings:
        vertices = self.variants[cell.variant].network.vertices
        return established(super().dearest_settings(cell), vertices)

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        runs = self.ensemble_of(cell)
        network, few, burn_in = runs.network, runs.settings, runs.settings.burn_in or 0

        def run(settings: Settings, **changes: Any) -> Trace:
            ensemble = replace(runs, settings=settings, until_extinct=True, **changes)
            return ensemble.run(threads, abandoned=abandoned)

        plain, start = run(replace(few, burn_in=None)), established(few, network.vertices)
        if not plain.alive().any():
            # A rumor that only falls would keep going back to its fall, and forget it too slowly.
            trial = run(replace(start, burn_in=None), replicates=range(_TRIALS))
            start = start if trial.alive().any() else few
        density = plain.totals[:, burn_in + 1 :, SPREADER].mean(axis=1) / network.vertices
        steady = run(replace(start, quasi_stationary=True), listeners=[_Unbroken])
        # Runs that lived through the burn-in are true samples of a rumor that lasts. One that died
        # early may remember nothing but its fall, and repeat it.
        if (unbroken := steady.more["unbroken"]).sum() >= max(2, len(unbroken) / 4):
            for values in steady.steady.values():
                values[~unbroken] = np.nan
        return {
            **{
                name: each.astype(float) for name, each in steady.measures(self.containment).items()
            },
            "seed": np.array([runs.seed], float),
            "took_off": plain.alive().astype(float),
            "from_few_I": plain.alive() * density,
            "paper_threshold": np.array([self._paper(cell, network, few, threads)]),
        }

    def _paper(self, cell: Cell, network: Network, settings: Settings, threads: int) -> float:
        """Return the paper's threshold for a cell, or NaN where the formula does not hold."""
        if beyond_the_formulas(network, settings):
            return np.nan
        same_c = (cell.variant, settings.rates.xi, settings.supervisors.count > 0)
        if same_c not in self._eigenvalues:
            found = solve(None, network, settings, None, self.seed, threads)
            # The last digits of an eigenvalue depend on the machine.
            self._eigenvalues[same_c] = float(f"{found.lambda_max_L:.7g}")
        return paper_threshold(network, settings, self._eigenvalues[same_c])
