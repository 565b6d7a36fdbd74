"""The public names. Use them as `sirqs_gt.NAME`; everything else may change."""

from sirqs_gt.analysis.allocate.allocation import allocate
from sirqs_gt.analysis.allocate.result import Allocation
from sirqs_gt.analysis.compare.comparison import Comparison, compare
from sirqs_gt.analysis.contrast.contrasting import contrast
from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.analysis.fit.fitting import fit
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.influence.ranking import influence
from sirqs_gt.analysis.influence.result import Influence
from sirqs_gt.analysis.phases.diagram import phases
from sirqs_gt.analysis.phases.result import Phases
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.simulate.simulation import simulate
from sirqs_gt.analysis.sweep.result import Sweep, load_sweep
from sirqs_gt.analysis.sweep.sweeping import sweep
from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.analysis.threshold.thresholds import threshold
from sirqs_gt.common.tables import read_table
from sirqs_gt.drawing import (
    Drawing,
    animate,
    draw,
    draw_steps,
    export_graph,
    layout,
    new_figure,
    plot_allocation,
    plot_comparison,
    plot_contrast,
    plot_densities,
    plot_fit,
    plot_forecast,
    plot_groups,
    plot_heatmap,
    plot_influence,
    plot_phases,
    plot_survival,
    plot_sweep,
    save_figure,
    styled,
)
from sirqs_gt.errors import (
    NetworkError,
    ResourceError,
    SettingError,
    SIRQSError,
    SIRQSWarning,
    StorageError,
)
from sirqs_gt.model.patrol.own_patrol import Neighbourhood
from sirqs_gt.model.setup.events import SetRates, SetState
from sirqs_gt.model.setup.options import Options
from sirqs_gt.model.setup.parameters import SIRQS, Model, Parameters
from sirqs_gt.model.setup.table import Transition
from sirqs_gt.model.state import SIRQSState
from sirqs_gt.networks import Reading, describe_network, load_network, reading_of
from sirqs_gt.paper import Reproduction, reproduce
from sirqs_gt.results.opening import load_result, repeat
from sirqs_gt.version import __version__

__all__ = [
    "SIRQS",
    "Allocation",
    "Comparison",
    "Contrast",
    "Drawing",
    "Fit",
    "Influence",
    "Model",
    "Neighbourhood",
    "NetworkError",
    "Options",
    "Parameters",
    "Phases",
    "Reading",
    "Reproduction",
    "ResourceError",
    "Result",
    "SIRQSError",
    "SIRQSState",
    "SIRQSWarning",
    "SetRates",
    "SetState",
    "SettingError",
    "StorageError",
    "Sweep",
    "Threshold",
    "Transition",
    "__version__",
    "allocate",
    "animate",
    "compare",
    "contrast",
    "describe_network",
    "draw",
    "draw_steps",
    "export_graph",
    "fit",
    "influence",
    "layout",
    "load_network",
    "load_result",
    "load_sweep",
    "new_figure",
    "phases",
    "plot_allocation",
    "plot_comparison",
    "plot_contrast",
    "plot_densities",
    "plot_fit",
    "plot_forecast",
    "plot_groups",
    "plot_heatmap",
    "plot_influence",
    "plot_phases",
    "plot_survival",
    "plot_sweep",
    "read_table",
    "reading_of",
    "repeat",
    "reproduce",
    "save_figure",
    "simulate",
    "styled",
    "sweep",
    "threshold",
]
