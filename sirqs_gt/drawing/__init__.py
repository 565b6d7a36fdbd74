"""Plots of results, and drawings and films of networks, in one style that is fit for print."""

from sirqs_gt.drawing.allocation import plot_allocation
from sirqs_gt.drawing.contrasts import plot_contrast
from sirqs_gt.drawing.curves import plot_band, plot_comparison, plot_densities
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.fits import plot_fit
from sirqs_gt.drawing.forecasts import plot_forecast
from sirqs_gt.drawing.groups import plot_groups
from sirqs_gt.drawing.heatmap import plot_heatmap
from sirqs_gt.drawing.influence import plot_influence
from sirqs_gt.drawing.network.animation import animate, check_film_format
from sirqs_gt.drawing.network.export import check_export_format, export_graph
from sirqs_gt.drawing.network.layout import layout
from sirqs_gt.drawing.network.stills import draw, draw_steps
from sirqs_gt.drawing.output import Drawing, check_format, save_figure
from sirqs_gt.drawing.phases import plot_phases
from sirqs_gt.drawing.style import styled
from sirqs_gt.drawing.survival import plot_survival
from sirqs_gt.drawing.sweeps import plot_sweep

__all__ = [
    "Drawing",
    "animate",
    "check_export_format",
    "check_film_format",
    "check_format",
    "draw",
    "draw_steps",
    "export_graph",
    "layout",
    "new_figure",
    "plot_allocation",
    "plot_band",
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
    "save_figure",
    "styled",
]
