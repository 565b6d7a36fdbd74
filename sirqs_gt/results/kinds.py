"""The registration of each kind of result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sirqs_gt.analysis import repetition
from sirqs_gt.analysis.allocate.result import Allocation
from sirqs_gt.analysis.compare.comparison import Comparison
from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.analysis.fit.forecast_result import Forecast
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.fit.shared_result import SharedFit
from sirqs_gt.analysis.influence.result import Influence
from sirqs_gt.analysis.phases.result import Phases
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.drawing import (
    Drawing,
    plot_allocation,
    plot_comparison,
    plot_contrast,
    plot_densities,
    plot_fit,
    plot_forecast,
    plot_groups,
    plot_influence,
    plot_phases,
    plot_survival,
    plot_sweep,
)
from sirqs_gt.paper import Reproduction


@dataclass(frozen=True)
class Kind:
    """A kind of result.

    Attributes:
        result: its class. `_load` opens a folder, which the last of its `FILES` marks.
        plots: what its command draws, by file name. A function may return None for no plot.
        repeat: runs its record again, as those in `analysis.repetition` do.
        by_vertex: whether it has a use for the network when it is loaded.
        marked_by: the setting that tells it from a later kind with the same files.
    """

    result: Any
    plots: Mapping[str, Callable[..., Drawing | None]] = field(default_factory=dict)
    repeat: Callable[..., Any] | None = None
    by_vertex: bool = False
    marked_by: str | None = None

    @property
    def marker(self) -> str:
        """The name of the file that marks its folder."""
        return str(self.result._marker())


def _plot_any_groups(result: Result) -> Drawing | None:
    return plot_groups(result) if "groups" in result.record["settings"] else None


def _plot_any_survival(found: Threshold) -> Drawing | None:
    return None if found.survival is None else plot_survival(found)


# What `repeat` and `load_result` return. The other kinds are derived from these.
Repeated = Result | Contrast | Sweep | Phases | Influence | Fit
Loaded = Repeated | Comparison | Threshold | Allocation | Reproduction

_OF_A_RUN = {"densities.png": plot_densities, "groups.png": _plot_any_groups}

KINDS = (
    Kind(
        Forecast,
        {**_OF_A_RUN, "forecast.png": plot_forecast},
        repetition.refuse_forecast,
        by_vertex=True,
        marked_by="forecast_from",
    ),
    Kind(Result, _OF_A_RUN, repetition.repeat_run, by_vertex=True),
    Kind(Contrast, {"contrast.png": plot_contrast}, repetition.repeat_contrast),
    Kind(Sweep, {"sweep.png": plot_sweep}, repetition.repeat_sweep),
    Kind(Phases, {"phases.png": plot_phases}, repetition.repeat_sweep),
    Kind(Influence, {"influence.png": plot_influence}, repetition.repeat_influence, by_vertex=True),
    Kind(Comparison, {"comparison.png": plot_comparison}),
    Kind(Threshold, {"survival.png": _plot_any_survival}, by_vertex=True),
    Kind(Allocation, {"allocation.png": plot_allocation}),
    Kind(SharedFit, {"fit.png": plot_fit}, repetition.repeat_fit, True, marked_by="cascades"),
    Kind(Fit, {"fit.png": plot_fit}, repetition.repeat_fit, by_vertex=True),
    Kind(Reproduction),
)


def kind_of(result: type) -> Kind:
    """Return the registration of a class of result."""
    return next(kind for kind in KINDS if kind.result is result)
