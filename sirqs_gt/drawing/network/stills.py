"""`draw` and `draw_steps`: a network at one step, or at several."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from graph_tool import Graph

from sirqs_gt.drawing.figures import blank_figure
from sirqs_gt.drawing.network.appearance import Appearance, takes_appearance, with_defaults
from sirqs_gt.drawing.network.frames import (
    Subject,
    usual_steps,
)
from sirqs_gt.drawing.network.merged_picture import MergedPicture
from sirqs_gt.drawing.network.picture import Picture, drawing_settings
from sirqs_gt.drawing.network.ring_picture import RingPicture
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
_TITLE, _SMALL_PANEL = 0.2, 2.4  # Inches.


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
    degree. `blocks` shows the network's structure, and `merge_blocks` that of a large one.

    Parameters
    ----------
    subject : SIRQSState, Result or Graph
        What to draw. A `Result` shows its final probabilities, and a transmission forest is
        coloured by step.
    ax : Axes, optional
        The matplotlib Axes to draw on, of any backend.
    legend : bool
        Whether to draw the legend and the colour bar.
    width : str or float, optional
        "column", "wide", "page" or inches. By default it grows with the network.
    layer_panels : bool
        Whether to give each layer a panel, rather than a colour.
    **appearance
        What to draw and how, such as `color`, `pos`, `labels` and `blocks`.

    Returns
    -------
    Drawing
        The figure, with the positions and the blocks for use again.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), supervisors=3, spreaders=8, seed=1)
    >>> drawing = sq.draw(state, seed=1)
    >>> state.iterate_sync(niter=5)
    >>> later = sq.draw(state, color="confrontation", pos=drawing.pos)
    >>> ring = sq.draw(state, blocks=["even", "odd"] * 17)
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
    picture = picture_of(subject, None, {**given, "layer_panels": layer_panels})
    with drawing_settings():
        if layer_panels:
            if not picture.edges.sets[0].colour:
                raise SettingError(
                    "layer_panels needs layers: name them with --layers (layers=...)."
                )
            titles = [f"Layer {each.name}" for each in picture.edges.sets]
            columns = len(titles) if len(titles) <= 3 else 2 if len(titles) == 4 else 3
            return _sheet(picture, titles, columns, asked or WIDTHS["page"], legend, by_layer=True)
        if ax is None:
            return _sheet(picture, [], 1, asked or WIDTHS[picture.usual_width], legend)
        _in_panel(picture, axes_or_new(ax), legend)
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
    """Draw a run at several steps, on one layout and one colour scale.

    Parameters
    ----------
    state : SIRQSState
        Where the run stands. It is not changed.
    steps : list of int, optional
        The step of each panel, rising from `state.step` or later. The default is 0, 2, 5 and 20
        steps from now.
    legend, width
        These are as in `draw`.
    columns : int, optional
        How many panels a row has. The default is up to four, or two for a large network.
    **appearance
        What to draw and how, as in `draw`.

    Returns
    -------
    Drawing
        The figure, with a panel for each step.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), supervisors=3, spreaders=8, seed=1)
    >>> [ax.get_title() for ax in sq.draw_steps(state, steps=[0, 5], seed=1).axes], state.step
    (['Step 0', 'Step 5'], 0)
    """
    expect("draw_steps", state, SIRQSState, "SIRQSState")
    given, times = with_defaults("draw_steps", appearance), _times(state, steps)
    if columns is not None:
        whole_number("columns", columns, least=1)
    across = inches("width", width)
    picture = picture_of(state, times, given)
    if columns is None:
        roomy = picture.usual_width != "column" or given["labels"] is not False
        rows = math.ceil(len(times) / (4 if not roomy else 2 if len(times) <= 4 else 3))
        columns = math.ceil(len(times) / rows)
    with drawing_settings():
        titles = [f"Step {time}" for time in times]
        return _sheet(picture, titles, min(columns, len(times)), across, legend)


def picture_of(subject: Subject, steps: Sequence[int] | None, given: dict[str, Any]) -> Picture:
    """Return the kind of picture that the keywords ask for."""
    if given["blocks"] is not None and given["blocks"] is not False:
        return (MergedPicture if given["merge_blocks"] else RingPicture)(subject, steps, given)
    if given["merge_blocks"]:
        raise SettingError(
            "merge_blocks needs blocks: give a partition with --blocks ATTRIBUTE (blocks=...), or "
            "infer one with --blocks alone (blocks=True)."
        )
    return Picture(subject, steps, given)


def _in_panel(picture: Picture, ax: Any, legend: bool) -> None:
    """Draw on the user's Axes, with the key below or beside, wherever it takes least room."""
    ax.set_axis_off()
    root = Drawing((ax,)).figure
    spare = 0.0
    # Until it is laid out, a panel is smaller than it will be.
    if root.get_constrained_layout() and (engine := root.get_layout_engine()):
        engine.execute(root)
        spare = _spare_below(ax)
    across, up = size_in_inches(ax)
    shape = picture.height_for(across) / across
    picture.fit((across, min(up, shape * across)))
    key, right, below = picture.key(), 0.0, 0.0
    key.zoom = zoom = 1.0 if min(across, up) > _SMALL_PANEL else 0.8
    if legend:
        right, below = key.least_width, max(key.height(across) - spare, 0)
        larger = min(across - right, up / shape) > min(across, (up - below) / shape)
        beside = larger and right < 0.45 * across and key.height(right) <= up + spare
        right, below = (right, 0) if beside else (0, min(below, 0.3 * up))
        picture.fit((across - right, up if beside else min(up - below, shape * across)))
    picture.prepare(ax)
    picture.show(ax, picture.frames[0])
    picture.canvas.frame(ax, 72 * right, 72 * below)
    if legend:
        key, height = picture.key(), picture.canvas.size[1] / 72 + below
        key.zoom = zoom
        beside_it = (1 - right / across / 2, min(0.5 + key.height(right) / height / 2, 1))
        key.put(ax, right or across, beside_it if right else (0.5, below / height))


def _spare_below(ax: Any) -> float:
    """Return the inches under a panel that the numbers and titles of those beside it keep free."""
    own = ax.get_position(original=True).y0
    beside = [each for each in ax.figure.axes if abs(each.get_position(True).y0 - own) < 1e-3]
    return float(max(each.bbox.y0 - each.get_tightbbox().y0 for each in beside) / ax.figure.dpi)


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
    picture.fit((across, up))
    key = picture.key()
    foot = key.height(width) if legend else 0.0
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
        key.put(anchor, width)
    return picture.finish(axes)
