"""Influence against the centralities that are said to predict it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.analysis.influence.result import Influence
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.output import Drawing, expect
from sirqs_gt.drawing.scales import scale_to_grid
from sirqs_gt.drawing.style import SERIES_COLORS, STATE_COLORS, styled
from sirqs_gt.drawing.text import legend_over_panels
from sirqs_gt.errors import SettingError

_TITLES = {"degree": "Degree", "k_core": "k-core", "eigenvector": "Eigenvector centrality"}
_TOP = 10
_MOST_VECTOR_POINTS = 5000  # More are drawn as pixels, which keeps a PDF small.
_LEAST_LOG_SPAN = 60


def plot_influence(ranking: Influence, *, legend: bool = True) -> Drawing:
    """Plot each vertex's influence against its degree, k-core and eigenvector centrality.

    Each panel gives Spearman's rank correlation. The ten most influential vertices are marked, with
    their 95% intervals.

    Parameters
    ----------
    ranking : Influence
        What `influence` returned, or `load_result` opened.
    legend : bool, optional
        Whether to add a legend above the panels.

    Returns
    -------
    Drawing
        The figure, with its three panels.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> len(sq.plot_influence(sq.influence(sq.load_network("karate"), seed=1)).axes)
    3
    """
    expect("plot_influence", ranking, Influence, "influence")
    table, centralities = ranking.table, ranking.centralities
    if centralities is None:
        raise SettingError(
            "This ranking has no centralities to plot against, as its job is not finished or its "
            "centralities.csv is missing. Run the same call again to finish it."
        )
    reached, top = table["reached"], table.nlargest(_TOP, "reached")
    # The more points there are, the smaller and fainter each must be to show where they crowd.
    crowd = float(np.clip(np.log10(len(table)) - 2, 0, 2.5))
    dots = {"linestyle": "", "marker": "o", "markeredgewidth": 0, "color": SERIES_COLORS[0]}
    dots.update(markersize=3.2 - 0.7 * crowd, alpha=0.7 - 0.18 * crowd)
    marks = {"fmt": "o", "color": STATE_COLORS["I"], "markersize": 2.8, "elinewidth": 0.6}
    with styled():
        figure, axes = new_figure(1, 3, aspect=1.05, sharey=True)
        for ax, (name, title) in zip(axes, _TITLES.items(), strict=True):
            values = centralities[name]
            many = len(table) > _MOST_VECTOR_POINTS
            cloud = ax.plot(values, reached, rasterized=many, **dots)[0]
            ends = np.abs(top[["low", "high"]].to_numpy().T - top["reached"].to_numpy())
            best = ax.errorbar(values[top.index], top["reached"], ends, **marks)
            ax.set(xlabel=title, title=_correlation_text(values, reached))
            _scale(ax.xaxis, values)
        _scale(axes[0].yaxis, reached)
        axes[0].set_ylabel("Influence (people reached)")
        if legend:
            names = ["A vertex", f"The top {len(top)}, with 95% intervals"]
            key = legend_over_panels(figure, [cloud, best], names)
            key.get_lines()[0].set(markersize=2.8, alpha=0.7)
    return Drawing(tuple(axes))


def _correlation_text(values: pd.Series, reached: pd.Series) -> str:
    if min(values.nunique(), reached.nunique()) < 2:
        return "No rank correlation: all are equal"
    return f"Rank correlation {values.rank().corr(reached.rank()):.2f}".replace("-", "−")


def _scale(axis: Any, values: pd.Series) -> None:
    """Make an axis logarithmic if its values span a wide range. Zeros get a linear stretch."""
    positive = values[values > 0]
    if len(positive) and positive.max() >= _LEAST_LOG_SPAN * positive.min():
        grid = np.geomspace(positive.min(), positive.max(), 7).tolist()
        scale_to_grid(axis, [0] * (len(positive) < len(values)) + grid)
    else:
        scale_to_grid(axis, [values.min(), values.max()])
