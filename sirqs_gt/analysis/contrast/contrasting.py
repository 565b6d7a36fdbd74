"""`contrast`: named scenarios, run on the same random numbers."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.variants import Variants, reusable, settings_of
from sirqs_gt.analysis.simulate.trace import curve_measure_names
from sirqs_gt.analysis.storage.record import changes_from
from sirqs_gt.analysis.storage.resuming import open_job
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.memory import RESULT_ROW_BYTES, require_memory
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.setup.checks import number, whole_number
from sirqs_gt.model.setup.events import as_list
from sirqs_gt.model.setup.groups import Groups, read_groups
from sirqs_gt.model.setup.options import OPTIONS, SUPERVISION, Who, takes_options
from sirqs_gt.model.setup.parameters import Model, Parameters
from sirqs_gt.model.setup.preparation import read_rates
from sirqs_gt.model.setup.settings import PLAIN_DEFAULTS, Settings
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.engines import Engine

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options

# Runs pair up, step by step and person by person, only if these are the same.
SHARED = ("steps", "replicates", "seed", "containment", "groups", "window", "network", "g")


@takes_options
def contrast(
    g: Graph,
    rates: Parameters | None = None,
    *,
    scenarios: Mapping[str, Mapping[str, Any]],
    supervisors: Who = 0,
    engine: Engine = "monte-carlo",
    steps: int | None = None,
    replicates: int = 100,
    seed: int | None = None,
    threads: int | None = None,
    containment: float = 0.02,
    groups: Any = None,
    out: PathLike | None = None,
    force: bool = False,
    scheduler: Any = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Contrast:
    """Run scenarios side by side, and measure how each differs from the first.

    Replicate r of every scenario takes the same random numbers, those of `simulate` with this seed.
    So luck largely cancels in the differences, and two equal scenarios differ by exactly 0.

    Parameters
    ----------
    g, rates, supervisors, engine, steps, replicates, seed, threads, containment, groups, progress
        These are as in `simulate`, and hold for every scenario.
    scenarios : dict
        The name of each scenario, with a dict of what it changes: any rates and options,
        `supervisors`, `engine`, whole `rates`, or a `model` that takes over the shared rates.
    out : str or path, optional
        A folder in which scenarios are stored as they finish, and the tables at the end. The same
        call carries on from what is there, and with no `seed` takes the stored one.
    force : bool
        Whether to replace another contrast in that folder, which is otherwise refused. That one
        stays until this one is finished.
    scheduler : str or distributed.Client, optional
        A Dask scheduler on which to run, or its address.
    **options
        The keywords of `Options`.

    Returns
    -------
    Contrast
        Each scenario's means, and its differences from the first with their intervals.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> plans = {"none": {}, "ten": {"supervisors": 10}}
    >>> study = sq.contrast(sq.load_network("football"), scenarios=plans, spreaders=10, seed=1)
    >>> list(study.table.columns)
    ['scenario', 'measure', 'mean', 'difference', 'low', 'high']
    """
    count = whole_number("replicates", replicates, least=2)
    more: dict[str, Any] = {"containment": number("containment", containment), "replicates": count}
    if groups := read_groups(Vertices(g), groups):
        more["groups"] = groups.described()
    if "events" in options:
        options["events"] = reusable(options["events"])
    variants = Variants(rates, steps, supervisors=supervisors, engine=engine, **options)
    _prepare(g, scenarios, variants)
    _notify_of_replaced_events(scenarios, options.get("events"))
    runs = count * len(variants)
    rows = runs * (variants[0].steps + 1) * (1 + (len(groups.names) if groups else 0))
    require_memory(RESULT_ROW_BYTES * rows, f"A contrast of {runs:,} runs")

    with open_job(Contrast, out, force=force) as job:
        more["seed"] = job.seed(seed)
        records = variants.records("contrast", **more)
        changes = (changes_from(records[0]["settings"], each["settings"]) for each in records)
        record = {
            **records[0],
            "scenarios": list(map(list, zip(scenarios, changes, strict=True))),
            "fingerprints": [each["network"]["fingerprint"] for each in records],
        }
        experiment = _Paired(list(variants), more["seed"], runs, groups=groups)
        cells = [Cell({}, range(count), number) for number in range(len(variants))]
        running: dict[str, Any] = {"threads": threads, "scheduler": scheduler, "progress": progress}
        study = job.run(record, experiment, cells, in_pieces=True, **running)
    for name in scenarios:
        if study._says_nothing_sure(name):
            notify(f"Scenario {name!r}: {study._caution(name)}")
        for note in study._drift_notes(name):
            notify(f"Scenario {name!r}: {note}")
    return study


@dataclass(frozen=True)
class _Paired(Experiment):
    groups: Groups | None = None

    def seed_of(self, settings: Settings) -> int:
        return self.seed

    def measure(self, cell: Cell, threads: int, abandoned: threading.Event | None) -> Measures:
        trace = replace(self.ensemble_of(cell), groups=self.groups).run(
            threads, abandoned=abandoned
        )
        measures = trace.measures(self.containment)
        totals = np.concatenate([trace.totals[:, :, np.newaxis], trace.group_totals], axis=2)
        kept = measures.keys() - curve_measure_names(trace.model.states)
        return {"totals": totals, **{name: measures[name] for name in sorted(kept)}}


def _prepare(g: Graph, scenarios: Any, variants: Variants) -> None:
    if not isinstance(scenarios, Mapping) or len(scenarios) < 2:
        raise SettingError(
            "scenarios must name at least two scenarios, "
            "as {'now': {}, 'more': {'supervisors': 100}}."
        )
    for name, changes in scenarios.items():
        if not isinstance(name, str) or not name:
            raise SettingError(f"A scenario's name must be some text, not {name!r}.")
        with _naming(name):
            variants.add(g, _checked(changes, variants.rates.model))
            if variants[-1].steps != variants[0].steps:
                raise SettingError(
                    f"it lasts {variants[-1].steps} steps and the first {variants[0].steps}, so "
                    "they cannot be paired. Give steps."
                )
    plain = {k: v for k, v in PLAIN_DEFAULTS.items() if OPTIONS[k].topic == SUPERVISION}
    supervised = any(each.settings.supervisors.count for each in variants)
    for name, (network, settings, steps) in zip(scenarios, variants, strict=True):
        own = scenarios[name].keys() & {"w_p", *plain}
        # A scenario with no supervisors may ignore the shared options that serve the others.
        if supervised and not settings.supervisors.count and not own:
            rates = settings.rates.replace(w_p=Parameters.w_p)
            settings = replace(settings, rates=rates, supervisors=Selection(0), **plain)
        with _naming(name):
            settings.check_effect(network, steps)


def _notify_of_replaced_events(scenarios: Mapping[str, Mapping[str, Any]], shared: Any) -> None:
    for name, changes in scenarios.items():
        # Events that hold arrays cannot be compared with ==.
        own = set(map(repr, as_list(changes.get("events"))))
        if own and not own.issuperset(map(repr, as_list(shared))):
            notify(
                f"Scenario {name!r} has its own events, in place of the shared ones. Those that "
                "it should keep must be in its list too."
            )


@contextmanager
def _naming(scenario: str) -> Iterator[None]:
    try:
        yield
    except SettingError as error:
        raise SettingError(f"Scenario {scenario!r}: {error}") from None


def _checked(changes: Any, model: Model) -> Mapping[str, Any]:
    if not isinstance(changes, Mapping):
        raise SettingError(f"it must map settings to values, as {{'beta': 0.1}}, not {changes!r}.")
    if changes.get("rates") is not None:
        model = read_rates(changes["rates"]).model
    if not isinstance(model := changes.get("model", model), Model):
        raise SettingError(f"model must be a Model(...), not a {type(model).__name__}.")
    known = [*settings_of(model), "rates", "model"]
    for key in changes:
        if key in SHARED:
            raise SettingError(f"with its own {key} it cannot be paired. Give one {key} for all.")
        if key not in known:
            raise SettingError(f"there is no rate or option {key!r}.{suggest(str(key), known)}")
    return changes
