"""Frames into a GIF or an MP4."""

from __future__ import annotations

import base64
import subprocess
from collections.abc import Iterator
from pathlib import Path, PosixPath
from typing import Any, cast

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.simple_graph import neighbour_tree
from sirqs_gt.drawing.style import FAINT, INK
from sirqs_gt.errors import ResourceError

_UNCHANGED = 255  # The transparent colour of a GIF, through which the frame before shows.
_PLAYERS = {
    ".gif": '<img src="data:image/gif;base64,{}" style="max-width:100%">',
    ".mp4": '<video src="data:video/mp4;base64,{}" style="max-width:100%" controls loop></video>',
}


class FilmPath(PosixPath):
    """The path of a film, which plays in a notebook. `blocks` is as in a `Drawing`."""

    blocks: Any = None

    def _repr_html_(self) -> str | None:
        if self.suffix.lower() not in _PLAYERS or not self.is_file():  # As with its `parent`.
            return None
        return _PLAYERS[self.suffix.lower()].format(base64.b64encode(self.read_bytes()).decode())


def write_mp4(figure: Any, redraws: Iterator[None], path: Path, fps: float) -> None:
    """Film the figure each time that `redraws` has changed it, through ffmpeg."""
    from matplotlib.animation import FFMpegWriter

    # Players and slide programs want this pixel format, and the index at the start.
    options = ["-pix_fmt", "yuv420p", "-movflags", "+faststart"]
    writer = FFMpegWriter(fps=cast(int, fps), codec="h264", bitrate=-1, extra_args=options)
    try:
        with writer.saving(figure, str(path.absolute()), figure.dpi):
            for _ in redraws:
                writer.grab_frame()
    except (subprocess.CalledProcessError, BrokenPipeError) as error:
        said = str(getattr(error, "stderr", None) or error).strip().splitlines()[-1]
        raise ResourceError(
            f"ffmpeg could not write the MP4 ({said}). Write a .gif instead."
        ) from error


def write_gif(figure: Any, redraws: Iterator[None], path: Path, fps: float, own: list[Any]) -> None:
    """Film the figure each time that `redraws` has changed it, as a loop, in its `own` colours.

    matplotlib's own writer picks new colours for each frame, which flickers, and stores each whole.
    """
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    canvas, colours, pictures, before = FigureCanvasAgg(figure), None, [], None
    for _ in redraws:
        canvas.draw()
        rgba = np.asarray(canvas.buffer_rgba())
        colours = _gif_colours(own, rgba) if colours is None else colours
        now = _nearest(rgba, colours)
        changes = now if before is None else np.where(now == before, _UNCHANGED, now)
        pictures.append(Image.fromarray(changes.astype(np.uint8)))
        pictures[-1].putpalette([*colours.ravel().tolist(), 0, 255, 0])
        before = now
    # A GIF counts in hundredths of a second, so the rounding is spread over the redraws.
    times = 10 * np.diff(np.round(100 * np.arange(len(pictures) + 1) / fps)).astype(int)
    pictures[0].save(
        path,
        format="GIF",
        save_all=True,
        append_images=pictures[1:],
        duration=times.tolist() if len(times) > 1 else int(times[0]),
        loop=0,
        disposal=1,
        transparency=_UNCHANGED,
        optimize=False,
    )


def _gif_colours(own: list[Any], first_frame: Array) -> Array:
    """Return 255 colours: these, greys, and the best for a frame and for blends of these."""
    from matplotlib.colors import to_rgba_array
    from PIL import Image

    exact = np.unique(np.round(255 * to_rgba_array([*own, FAINT, INK])[:, :3]), axis=0)
    greys = np.outer(np.linspace(255, 0, 24), [1, 1, 1])
    grounds = np.concatenate([exact, greys[[0, 0, 8, 20]].repeat(len(exact) // 2, axis=0)])
    blends = [
        share * exact[:, np.newaxis] + (1 - share) * grounds for share in (0.2, 0.4, 0.6, 0.8)
    ]
    seen = np.unique(first_frame.view(np.uint32)).view(np.uint8).reshape(-1, 4)[:, :3]
    sample = np.concatenate([seen, np.reshape(blends, (-1, 3))]).astype(np.uint8)
    count = _UNCHANGED - len(exact) - len(greys)
    best = Image.fromarray(sample[np.newaxis]).quantize(count).getpalette() or []
    chosen = np.concatenate([greys, exact, np.resize(best[: 3 * count], (count, 3))])
    return np.round(chosen).astype(int)


def _nearest(rgba: Array, colours: Array) -> Array:
    found, where = np.unique(rgba.view(np.uint32).ravel(), return_inverse=True)
    nearest = neighbour_tree(colours).query(found.view(np.uint8).reshape(-1, 4)[:, :3])[1]
    return nearest[where].reshape(rgba.shape[:2])
