"""`draw` and `draw_steps`: a network at one step, or at several."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.drawing.figures import blank_figure
from sirqs_gt.drawing.network.appearance import Appearance, takes_appearance, with_defaults
from sirqs_gt.drawing.network.frames import (
    Subject,
    usual_steps,
)
from sirqs_gt.drawing.network.picture import Picture, drawing_settings
from sirqs_gt.drawing.output import Drawing, axes_or_new, expect
from sirqs_gt.drawing.style import WIDTHS, inches
from sirqs_gt.drawing.text import literal, size_in_inches
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.state import SIRQSState

if TYPE_CHECKING:
    from typing_extensions import Unpack


MOST_PANELS = 24
_USUAL_STEPS = (0, 2, 5, 20)
_TITLE = 0.2  # Inches.


@takes_appearance
def draw(
    subject: Subject,
    *,
    ax: Any = None,
    legend: bool = True,
    width: str | float | None = None,
    layer_panels: bool = False,
    **appearance: Unpack[Appearance],
) -> Drawing:
    """Draw a network with graph-tool, each vertex in its state or as a pie of its probabilities.

    A vertex with supervisors has a ring, and their number if there are several. Size grows with
    degree. Above 10,000 vertices or 200,000 edges, a notice offers `k_core` and `around`.

    Args:
        subject: a `SIRQSState`; a `Result`, for its final probabilities; or any graph. A
            transmission forest is coloured by step.
        ax: matplotlib Axes to draw on, of any backend.
        legend: whether to draw the legend and the colour bar.
        width: "column", "wide", "page" or inches. By default it grows with the network.
        layer_panels: give each layer a panel, rather than a colour.
        **options

    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), supervisors=3, seed=1)
    >>> drawing = draw(state, seed=1)
    >>> state.iterate_sync(niter=5)
    >>> later = draw(state, color="confrontation", pos=drawing.pos)
    """
    given = with_defaults("draw", appearance)
    if ax is not None and (width is not None or layer_panels):
        option = "layer_panels" if layer_panels else "width"
        raise SettingError(f"{option} would be ignored: ax is one panel, of its own size.")
    if (
        given["color"] is None
        and isinstance(subject, Graph)
        and {"step", "replicate"} <= {*subject.vp}
    ):
        given["color"] = "step"
    asked = None if width is None else inches("width", width)
    picture = Picture(subject, None, given)
    with drawing_settings():
        if layer_panels:
            if not picture.layers[0].colour:
                raise SettingError(
                    "layer_panels needs layers: name them with --layers (layers=...)."
                )
            titles = [f"Layer {each.name}" for each in picture.layers]
            columns = len(titles) if len(titles) <= 3 else 2 if len(titles) == 4 else 3
            return _sheet(picture, titles, columns, asked or WIDTHS["page"], legend, by_layer=True)
        if ax is None:
            return _sheet(picture, [], 1, asked or WIDTHS[picture.usual_width], legend)
        across, up = size_in_inches(axes_or_new(ax))
        picture.fit((across, min(up, picture.height_for(across))))
        picture.prepare(ax)
        picture.show(ax, picture.frames[0])
        if legend:
            picture.legend(across).put_under(ax)
    return picture.finish([ax])


@takes_appearance
def draw_steps(
    state: SIRQSState,
    steps: Iterable[int] | None = None,
    *,
    legend: bool = True,
    width: str | float = "page",
    columns: int | None = None,
    **appearance: Unpack[Appearance],
) -> Drawing:
    """Draw a run at several steps, on one layout and one colour scale. The state is not changed.

    Args:
        state: where the run stands.
        steps: the step of each panel, rising from `state.step` or later. By default, 0, 2, 5 and
            20 steps from now.
        columns: how many panels in a row. By default up to four, or two for a large network.
        **options

    The other arguments are those of `draw`.

    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), supervisors=3, seed=1)
    >>> [ax.get_title() for ax in draw_steps(state, steps=[0, 5], seed=1).axes], state.step
    (['Step 0', 'Step 5'], 0)
    """
    expect("draw_steps", state, SIRQSState, "SIRQSState")
    given, times = with_defaults("draw_steps", appearance), _times(state, steps)
    if columns is not None:
        whole_number("columns", columns, least=1)
    across = inches("width", width)
    picture = Picture(state, times, given)
    if columns is None:
        roomy = picture.usual_width != "column" or given["labels"] is not False
        rows = math.ceil(len(times) / (4 if not roomy else 2 if len(times) <= 4 else 3))
        columns = math.ceil(len(times) / rows)
    with drawing_settings():
        titles = [f"Step {time}" for time in times]
        return _sheet(picture, titles, min(columns, len(times)), across, legend)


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
    picture: Picture,
    titles: list[str],
    columns: int,
    width: float,
    legend: bool,
    *,
    by_layer: bool = False,
) -> Drawing:
    """Put each frame or layer in a panel of a new figure, with the legend below them all."""
    frames, across = picture.frames * (len(titles) if by_layer else 1), width / columns
    up = picture.height_for(across)
    picture.fit((across, up), layer_panels=by_layer)
    keys = picture.legend(width)
    foot = keys.height if legend else 0.0
    pitch, rows = up + (_TITLE if titles else 0), math.ceil(len(frames) / columns)
    height = rows * pitch + foot
    figure, axes = blank_figure(width, height), []
    for number, frame in enumerate(frames):
        row, column = divmod(number, columns)
        bottom = foot + (rows - 1 - row) * pitch
        ax = figure.add_axes((column / columns, bottom / height, 1 / columns, up / height))
        picture.prepare(ax, number)
        picture.show(ax, frame)
        if titles:
            literal(ax.set_title("", pad=1), titles[number])
        axes.append(ax)
    if legend:
        anchor = axes[0]
        if len(axes) > 1:
            anchor = figure.add_axes((0, foot / height, 1, up / height), zorder=-1)
            anchor.set_axis_off()
        keys.put_under(anchor)
    return picture.finish(axes)
