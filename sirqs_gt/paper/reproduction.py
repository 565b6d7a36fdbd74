"""`reproduce`: run the parts, and write their figures, tables and verdicts."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, cast

import pandas as pd

from sirqs_gt.analysis.display import Summarised
from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.common.files import PathLike, claim_output, whole_folder, write_text
from sirqs_gt.common.memory import require_room_for_runs
from sirqs_gt.common.tables import write_table
from sirqs_gt.common.text import counted
from sirqs_gt.drawing import save_figure, styled
from sirqs_gt.errors import NetworkError, SettingError, SIRQSWarning, notify
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import one_of, whole_number
from sirqs_gt.model.spreading.engines import ENGINES, MONTE_CARLO, Engine
from sirqs_gt.networks import load_network
from sirqs_gt.paper.plan import Plan, Tables
from sirqs_gt.paper.report import (
    QUICK_CAUTION,
    checks_table,
    claims_page,
    claims_table,
    read_checks,
    read_heading,
    tally,
)

_OUR_OWN = ("engines", "thresholds", "bistability")  # They choose their own engines.
# Each is a module here, with TITLE, FILES, measure(plan), tables(runs), claims(runs) and, if it is
# a figure, plot(runs). They are imported late, as they bring in matplotlib.
PARTS = ("fig1", "fig2", "fig3", "fig4", "fig5", "fig6", "table2", *_OUR_OWN)
_ON_CALTECH = ("fig6", "engines", "bistability")
_TYPICAL_STEPS = 34
_REPORTS = ("claims.md", "claims.csv")

REPLICATES, QUICK_REPLICATES = 20, 3


class Reproduction(Summarised):
    """What `reproduce` made, and which claims hold.

    Attributes
    ----------
    files : list of Path
        The files that were written.
    claims : DataFrame
        A row for each claim, with its `part`, `number`, `source` ("paper" or "ours"), `claim` and
        `verdict` ("holds", "does not hold" or "unclear").
    checks : DataFrame
        The tests behind the claims, as in claims.csv. Each also has its `statistic`, the `estimate`
        with its interval from `low` to `high`, the range that the claim `needs`, and its
        `check_verdict`.
    missing : list of str
        The parts that could not be made, for want of the Caltech network.
    seed : int
        The seed that was given or drawn.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     made = sq.reproduce(folder, only="table2", quick=True, replicates=2)
    >>> set(made.claims["part"]), made.missing
    ({'table2'}, [])
    """

    _FORMAT = None  # Its folder has no record.

    def __init__(
        self, files: list[Path], checks: pd.DataFrame, missing: list[str], seed: int, quick: bool
    ) -> None:
        self.files, self.checks, self.missing = files, checks, missing
        self.seed, self._quick = seed, quick
        self.claims = claims_table(checks)

    @classmethod
    def _marker(cls) -> str:
        return _REPORTS[0]

    @classmethod
    def _load(cls, folder: Folder, g: None) -> Reproduction:
        home, page = folder.path, folder.file(_REPORTS[0]).read_text("utf-8")
        seed, parts, missing, quick = read_heading(page)
        modules = (import_module(f"{__package__}.{name}") for name in PARTS if name in parts)
        files = [home / file for names in (*(m.FILES for m in modules), _REPORTS) for file in names]
        return cls(files, read_checks(folder, page), missing, seed, quick)

    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        lines = [f"Wrote {counted(len(self.files), 'file')} to {self.files[0].parent}."]
        if self.missing:
            lines.append(f"Not made, for want of the Caltech network: {', '.join(self.missing)}.")
        if self.claims.empty:
            return lines, pd.DataFrame({"file": [path.name for path in self.files]})
        if self._quick:
            lines.append(QUICK_CAUTION)
        return [*lines, tally(self.claims)], self.claims[["part", "claim", "verdict"]]


def reproduce(
    out: PathLike,
    *,
    only: str | Iterable[str] | None = None,
    engine: Engine = MONTE_CARLO,
    quick: bool = False,
    replicates: int | None = None,
    seed: int | None = 1,
    threads: int | None = None,
    force: bool = False,
    progress: bool | None = None,
) -> Reproduction:
    """Make the paper's figures and table, and three figures of our own, and test their claims.

    Each figure is written as PDF and PNG, with its data as CSV. claims.md and claims.csv cover the
    parts made in this call. If the Caltech network cannot be had, the rest is made without it.

    Parameters
    ----------
    out : str or path
        The folder to write to.
    only : str or list of str, optional
        The parts to make, from "fig1" to "fig6", "table2", "engines" and "thresholds". The default
        is all. A part's numbers are the same either way.
    engine : {"monte-carlo", "conditioned", "mmca"}
        The engine for the paper's parts. The paper's own figures come from "monte-carlo".
    quick : bool
        Whether to use few replicates and coarse grids. Those are too few to judge claims by.
    replicates : int, optional
        How many runs to make of each setting. The default is 20, or 3 if `quick`.
    seed : int or None
        Fixes every number, at any number of threads. With None, a seed is drawn and recorded.
    threads, progress
        These are as in `simulate`.
    force : bool
        Whether to replace files of the same names, which is otherwise refused before any work.

    Returns
    -------
    Reproduction
        The files that were written, and the verdict on each claim.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in sq.reproduce(folder, only="table2", quick=True).files]
    ['table2.csv', 'claims.md', 'claims.csv']
    """
    names = _read_parts(only)
    usual = QUICK_REPLICATES if quick else REPLICATES
    plan = Plan(
        engine=cast(Engine, one_of("engine", engine, ENGINES)),
        quick=bool(quick),
        replicates=whole_number("replicates", usual if replicates is None else replicates, least=2),
        seed=choose_seed(seed),
        threads=thread_count(threads),
        progress=progress,
    )
    require_room_for_runs(plan.replicates, _TYPICAL_STEPS)
    parts = {name: import_module(f"{__package__}.{name}") for name in names}
    wanted = [file for part in parts.values() for file in part.FILES]
    home = claim_output(out, [*wanted, *_REPORTS], force=force)
    _warn_of_unused(names, plan.engine, replicates)
    plan, missing = _with_caltech(plan, names)
    parts = {name: part for name, part in parts.items() if name not in missing}

    written = [file for part in parts.values() for file in part.FILES]
    with whole_folder(home, [*written, *reversed(_REPORTS)]) as partial:
        checks = _write_parts(parts, plan, missing, partial)
    files = [home / file for file in (*written, *_REPORTS)]
    return Reproduction(files, checks, missing, plan.seed, plan.quick)


def _write_parts(
    parts: dict[str, ModuleType], plan: Plan, missing: list[str], home: Path
) -> pd.DataFrame:
    """Run the parts and write their files, and return the checks of their claims."""
    measured: dict[Callable[[Plan], Any], Any] = {}  # Figure 5 and Table II share their runs.
    claims = {}
    for name, part in parts.items():
        if part.measure not in measured:
            with warnings.catch_warnings():
                # The advice to drop isolated vertices is for a user's network, not the paper's.
                warnings.filterwarnings("ignore", ".* at random are stranded", SIRQSWarning)
                measured[part.measure] = part.measure(plan)
        runs = measured[part.measure]
        _write_part(name, part, runs, home)
        claims[name] = part.claims(runs)
    checks = checks_table(claims)
    titles = {name: part.TITLE for name, part in parts.items()}
    write_text(home / "claims.md", claims_page(checks, titles, plan, missing))
    write_table(checks, home / "claims.csv")
    return checks


def _read_parts(only: object) -> list[str]:
    if only is None:
        return list(PARTS)
    given = list(only) if isinstance(only, Iterable) and not isinstance(only, str) else [only]
    if not given:
        raise SettingError(f"only is an empty list. Name some of {', '.join(PARTS)}.")
    chosen = {one_of("only", name, PARTS) for name in given}
    return [name for name in PARTS if name in chosen]


def _warn_of_unused(names: list[str], engine: str, replicates: int | None) -> None:
    fixed = [name for name in names if name in _OUR_OWN]
    if fixed and engine != MONTE_CARLO:
        notify(f"engine has no effect on these parts, which choose their own: {', '.join(fixed)}.")
    if names == ["fig1"] and replicates is not None:
        notify("replicates has no effect on fig1, which shows one run.")


def _with_caltech(plan: Plan, names: list[str]) -> tuple[Plan, list[str]]:
    """Return the plan with the Caltech network if it is needed, or else what must be left out."""
    needing = [name for name in names if name in _ON_CALTECH]
    if not needing:
        return plan, []
    try:
        return replace(plan, caltech=load_network("caltech", largest_component=True)), []
    except NetworkError as error:
        if names == ["fig6"]:
            raise
        missing = [name if name == "fig6" else f"the Caltech panel of {name}" for name in needing]
        notify(f"Leaving out {', '.join(missing)}. {error}")
        return plan, missing


def _write_part(name: str, part: ModuleType, runs: Any, home: Path) -> None:
    tables: Tables = part.tables(runs)
    for stem, table in tables.items():
        write_table(table, home / f"{stem}.csv")
    if hasattr(part, "plot"):
        with styled():
            figure = part.plot(runs)
        for kind in ("pdf", "png"):
            save_figure(figure, home / f"{name}.{kind}")
