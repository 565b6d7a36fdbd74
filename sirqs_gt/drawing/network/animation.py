"""`animate`: a run as a film, with its curves beside the network."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.storage.record import Record, make_record
from sirqs_gt.common.files import PathLike, whole_file
from sirqs_gt.drawing.curves import draw_densities
from sirqs_gt.drawing.events import mark_events
from sirqs_gt.drawing.figures import blank_figure
from sirqs_gt.drawing.network.appearance import Appearance, takes_appearance, with_defaults
from sirqs_gt.drawing.network.film import FilmPath, write_gif, write_mp4
from sirqs_gt.drawing.network.frames import states_of, usual_steps
from sirqs_gt.drawing.network.picture import Picture, drawing_settings
from sirqs_gt.drawing.network.stills import picture_of
from sirqs_gt.drawing.output import expect, suffix_among
from sirqs_gt.drawing.style import MUTED, SERIES_COLORS, state_looks
from sirqs_gt.drawing.text import legend_above
from sirqs_gt.errors import ResourceError, SettingError
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.state import SIRQSState

if TYPE_CHECKING:
    from typing_extensions import Unpack


_WIDTH, _HEIGHT, _NETWORK = 7.0, 4.0, 4.1  # Inches.
_QUICKER_AS_VECTORS = 300  # Vertices.
_SLOWEST, _FASTEST = 0.1, 50  # Browsers slow down a GIF that is any faster.


def check_film_format(path: PathLike) -> str:
    """Return "gif" or "mp4" by a file's name. Refuse any other, and an MP4 without ffmpeg."""
    from matplotlib.animation import FFMpegWriter

    suffix = suffix_among(path, (".gif", ".mp4"), "a film")
    if suffix == ".mp4" and not FFMpegWriter.isAvailable():
        raise ResourceError(
            f"Cannot write {path}: an MP4 needs ffmpeg, which is not on the PATH. "
            "Install it with conda or apt, or write a .gif."
        )
    return suffix[1:]


@takes_appearance
def animate(
    state: SIRQSState,
    path: PathLike,
    *,
    steps: int | None = None,
    fps: float = 4,
    dpi: int = 160,
    progress: bool | None = None,
    **appearance: Unpack[Appearance],
) -> FilmPath:
    """Write a run as a film, with a frame for each step.

    The curves beside the network are those of all its vertices, even where only a part is drawn.

    Parameters
    ----------
    state : SIRQSState
        Where the run stands, which is the first frame. It is not changed.
    path : str or path
        A .gif file, or with ffmpeg an .mp4.
    steps : int, optional
        How many steps to take. The default is 34, or the rest of a temporal network's windows.
    fps : float
        The number of frames in a second.
    dpi : int
        The number of pixels in an inch, for a picture of 7 by 4 inches.
    progress : bool, optional
        Whether to show a bar. By default one is shown only on a terminal.
    **appearance
        What to draw and how, as in `draw`.

    Returns
    -------
    Path
        The file that was written. In a notebook, it shows as the film.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), seed=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sq.animate(state, f"{folder}/run.gif", steps=1, dpi=50, seed=1).name
    'run.gif'
    """
    expect("animate", state, SIRQSState, "SIRQSState")
    kind, dpi = check_film_format(path), whole_number("dpi", dpi, least=20)
    if isinstance(fps, bool) or not isinstance(fps, Real) or not _SLOWEST <= float(fps) <= _FASTEST:
        raise SettingError(f"fps must be a number from {_SLOWEST} to {_FASTEST}, not {fps!r}.")
    if steps is None:
        steps = usual_steps(state)
    times = range(state.step, state.step + whole_number("steps", steps) + 1)
    picture = picture_of(state, times, {**with_defaults("animate", appearance), "film": True})
    curves = pd.DataFrame([frame.densities for frame in picture.frames]).assign(step=times)
    batch = state._batch
    settings = make_record("run", state._vertices, batch.network, batch.settings)["settings"]

    with drawing_settings(), progress_bar(progress, "animate", len(times), "frames") as advance:
        # H.264 takes only even numbers of pixels.
        figure = blank_figure(*(2 * round(side * dpi / 2) / dpi for side in (_WIDTH, _HEIGHT)))
        figure.set_dpi(dpi)
        with whole_file(path) as partial:
            redraws = _redraws(figure, picture, states_of(state), curves, settings, advance)
            if kind == "mp4":
                write_mp4(figure, redraws, partial, float(fps))
            else:
                colours = [look.color for look in state_looks(states_of(state)).values()]
                colours += [*picture.palette.colours, *SERIES_COLORS]
                write_gif(figure, redraws, partial, float(fps), colours)
    picture.notify_of_crowding("Film a part (--k-core, --around).")
    film = FilmPath(Path(path).expanduser())
    film.blocks = picture.blocks
    return film


def _redraws(
    figure: Any,
    picture: Picture,
    states: Mapping[str, str],
    curves: pd.DataFrame,
    settings: Record,
    advance: Callable[[int], None],
) -> Iterator[None]:
    """Set the figure to each frame in turn."""
    picture.fit((_NETWORK, _HEIGHT))
    foot = min(picture.key().height(_NETWORK), 0.4 * _HEIGHT) + 0.05
    up = _HEIGHT - foot - 0.05
    network = figure.add_axes((0, foot / _HEIGHT, _NETWORK / _WIDTH, up / _HEIGHT))
    picture.fit((_NETWORK, up), round(1.5 * figure.dpi))  # It is smoothed on the way down.
    picture.prepare(network)
    picture.key().put(network, _NETWORK)

    # Many states take a legend of many rows.
    plot = figure.add_axes((0.665, 0.2, 0.315, 0.58 - 0.034 * max(len(states) // 2 - 3, 0)))
    lines = draw_densities(plot, curves, states)
    lines += mark_events(plot, [settings])
    legend_above(plot, lines, [line.get_label() for line in lines])
    cursor = plot.axvline(0, color=MUTED, linewidth=0.6)
    dots = {
        state: plot.plot([], [], look.marker, color=look.color, markersize=4, clip_on=False)[0]
        for state, look in state_looks(states).items()
    }
    title = figure.text(0.8225, 0.91, "", ha="center", fontsize=10)
    for frame, row in zip(picture.frames, curves.to_dict("records"), strict=True):
        artists = picture.show(
            network, frame, vector=len(picture.part.chosen) <= _QUICKER_AS_VECTORS
        )
        title.set_text(f"Step {row['step']}")
        cursor.set_xdata([row["step"]] * 2)
        for state, dot in dots.items():
            dot.set_data([row["step"]], [row[state]])
        yield
        advance(1)
        for artist in artists:
            artist.remove()
