"""`draw` and `draw_steps`: a network at one step, or at several."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.drawing.network.frames import (
    Subject,
    frame_of,
    live_color,
    states_at,
    usual_steps,
    values_of,
    vertices_of,
)
from sirqs_gt.drawing.network.palette import choose_palette
from sirqs_gt.drawing.network.part import choose_part
from sirqs_gt.drawing.network.picture import Picture, drawing_settings
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import blank_figure, inches
from sirqs_gt.drawing.text import size_in_inches
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.state import SIRQSState

MOST_PANELS = 24
_USUAL_STEPS = (0, 2, 5, 20)
_TITLE = 0.2  # Inches.


def draw(
    subject: Subject,
    *,
    color: Any = None,
    pos: Any = None,
    ax: Any = None,
    seed: int | None = None,
    labels: Any = False,
    k_core: int | None = None,
    around: Any = None,
    hops: int | None = None,
    limits: tuple[float, float] | None = None,
    color_label: str | None = None,
    legend: bool = True,
    width: str | float | None = None,
) -> Drawing:
    """Draw a network with graph-tool, each vertex in its state or as a pie of its probabilities.

    A vertex with supervisors has a ring, and their number if there are several. Size grows with
    degree. Above 10,000 vertices or 200,000 edges, a notice offers `k_core` and `around`.

    Args:
        subject: a `SIRQSState`; a `Result`, for its final probabilities; or any graph. A
            transmission forest is coloured by step.
        color: colour by "S", "I", "R", "Q", "confrontation", "distance", "occupancy", the name of a
            vertex property, a map or an array. Numbers get a colour bar, and text a legend.
        pos: positions, as a map, its name or an array, with y upwards. By default, `layout`'s.
        ax: matplotlib Axes to draw on, of any backend.
        seed: fixes the layout. Without one, one is drawn, and kept in what is returned.
        labels: True to name all the vertices that there is room for, or a list of some.
        k_core: draw only the k-core.
        around: draw only the neighbourhood of this vertex, or of a list of them.
        hops: how far that neighbourhood reaches, in either direction; 1 by default.
        limits: the values at the ends of the colour bar; by default, the extremes.
        color_label: the title of the colour bar, or of the legend.
        legend: whether to draw the legend and the colour bar.
        width: "column", "wide", "page" or inches. By default it grows with the network.

    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), supervisors=3, seed=1)
    >>> drawing = draw(state, seed=1)
    >>> state.iterate_sync(niter=5)
    >>> later = draw(state, color="confrontation", pos=drawing.pos)
    """
    vertices = vertices_of(subject)
    if ax is not None and width is not None:
        raise SettingError("width would be ignored: ax has its own.")
    if color is None and isinstance(subject, Graph) and {"step", "replicate"} <= {*subject.vp}:
        color = "step"
    check_early(subject, color, width)
    part = choose_part(vertices, pos=pos, seed=seed, k_core=k_core, around=around, hops=hops)
    frames = [frame_of(subject, vertices, part.chosen, color)]
    picture = Picture(part, frames, choose_palette(frames, color, limits, color_label), labels)
    with drawing_settings():
        if ax is None:
            across = inches("width", picture.usual_width if width is None else width)
            return _sheet(picture, [], 1, across, legend)
        across, up = size_in_inches(axes_or_new(ax))
        picture.fit((across, min(up, picture.height_for(across))))
        picture.prepare(ax)
        picture.show(ax, frames[0])
        if legend:
            picture.legend(across).put_under(ax)
    return picture.finish([ax])


def draw_steps(
    state: SIRQSState,
    steps: Iterable[int] | None = None,
    *,
    color: Any = None,
    pos: Any = None,
    seed: int | None = None,
    labels: Any = False,
    k_core: int | None = None,
    around: Any = None,
    hops: int | None = None,
    limits: tuple[float, float] | None = None,
    color_label: str | None = None,
    legend: bool = True,
    width: str | float = "page",
    columns: int | None = None,
) -> Drawing:
    """Draw a run at several steps, on one layout and one colour scale. The state is not changed.

    Args:
        state: where the run stands.
        steps: the step of each panel, rising from `state.step` or later. By default, 0, 2, 5 and
            20 steps from now.
        columns: how many panels in a row. By default up to four, or two for a large network.

    The other arguments are those of `draw`.

    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), supervisors=3, seed=1)
    >>> [ax.get_title() for ax in draw_steps(state, steps=[0, 5], seed=1).axes], state.step
    (['Step 0', 'Step 5'], 0)
    """
    expect("draw_steps", state, SIRQSState, "SIRQSState")
    vertices, color, times = vertices_of(state), live_color(state, color), _times(state, steps)
    if columns is not None:
        whole_number("columns", columns, least=1)
    check_early(state, color, width)
    run = states_at(state, times)
    part = choose_part(vertices, pos=pos, seed=seed, k_core=k_core, around=around, hops=hops)
    frames = [frame_of(each, vertices, part.chosen, color) for each in run]
    picture = Picture(part, frames, choose_palette(frames, color, limits, color_label), labels)
    if columns is None:
        roomy = picture.usual_width != "column" or labels is not False
        rows = math.ceil(len(times) / (4 if not roomy else 2 if len(times) <= 4 else 3))
        columns = math.ceil(len(times) / rows)
    with drawing_settings():
        titles = [f"Step {time}" for time in times]
        return _sheet(picture, titles, min(columns, len(times)), inches("width", width), legend)


def check_early(subject: Subject, color: Any, width: str | float | None) -> None:
    """Refuse what would otherwise fail only after the layout."""
    if color is not None:
        values_of(subject, vertices_of(subject), color)
    if width is not None:
        inches("width", width)


def _times(state: SIRQSState, steps: Iterable[int] | None) -> list[int]:
    if steps is None:
        return sorted({state.step + min(n, usual_steps(state)) for n in _USUAL_STEPS})
    if not np.iterable(steps):
        raise SettingError(f"steps must be a list, such as [0, 2, 5, 20], not {steps!r}.")
    times = [whole_number("Each of steps", step, least=state.step) for step in steps]
    if not 0 < len(times) <= MOST_PANELS or times != sorted(set(times)):
        raise SettingError(f"steps must be 1 to {MOST_PANELS} rising numbers, not {times}.")
    return times


def _sheet(
    picture: Picture, titles: list[str], columns: int, width: float, legend: bool
) -> Drawing:
    """Put each frame in a panel of a new figure, with the keys below them all."""
    keys, across = picture.legend(width), width / columns
    up, foot = picture.height_for(across), keys.height if legend else 0.0
    pitch, rows = up + (_TITLE if titles else 0), math.ceil(len(picture.frames) / columns)
    height = rows * pitch + foot
    figure, axes = blank_figure(width, height), []
    picture.fit((across, up))
    for number, frame in enumerate(picture.frames):
        row, column = divmod(number, columns)
        bottom = foot + (rows - 1 - row) * pitch
        ax = figure.add_axes((column / columns, bottom / height, 1 / columns, up / height))
        picture.prepare(ax)
        picture.show(ax, frame)
        if titles:
            ax.set_title(titles[number], pad=1)
        axes.append(ax)
    if legend:
        anchor = axes[0]
        if len(axes) > 1:
            anchor = figure.add_axes((0, foot / height, 1, up / height), zorder=-1)
            anchor.set_axis_off()
        keys.put_under(anchor)
    return picture.finish(axes)
