"""EPS, which has no transparency."""

from __future__ import annotations

import io
import re
from contextlib import ExitStack
from typing import Any

import numpy as np


def eps_bytes(figure: Any, **options: Any) -> bytes:
    """Return a figure as EPS that looks like its PDF. The figure is left as it was.

    In each panel, what is translucent becomes one opaque image, with all that lies under it.
    """
    written = io.BytesIO()
    with ExitStack() as undo:
        for ax in figure.findobj(lambda artist: hasattr(artist, "set_rasterization_zorder")):
            _flatten_panel(ax, undo)
        for patch in _patches_by_text(figure):
            _blend_with_white(patch, undo)
        figure.savefig(written, format="eps", **options)
    # Without a date, the same figure gives the same bytes.
    return re.sub(rb"%%CreationDate:.*\n", b"", written.getvalue(), count=1)


def _flatten_panel(ax: Any, undo: ExitStack) -> None:
    from matplotlib.patches import Rectangle

    drawn = [*ax.collections, *ax.images, *ax.lines, *ax.patches]
    if not (layers := [artist.get_zorder() for artist in drawn if _is_translucent(artist)]):
        return
    colour = ax.get_facecolor() if ax.axison and ax.get_facecolor()[3] == 1 else "white"
    ground = Rectangle((0, 0), 1, 1, transform=ax.transAxes, facecolor=colour, zorder=-1e9)
    # It overlaps the panel a little, as half-covered pixels along the rim would turn dark.
    ground.set(edgecolor=colour, linewidth=1, clip_on=False, in_layout=False)
    undo.callback(ax.add_artist(ground).remove)
    undo.callback(ax.set_rasterization_zorder, ax.get_rasterization_zorder())
    ax.set_rasterization_zorder(max(layers) + 1e-6)


def _blend_with_white(patch: Any, undo: ExitStack) -> None:
    colours = {"facecolor": patch.get_facecolor(), "edgecolor": patch.get_edgecolor()}
    undo.callback(patch.set, alpha=patch.get_alpha(), **colours)
    patch.set_alpha(None)
    for name, (*rgb, alpha) in colours.items():
        patch.set(**{name: 1 - alpha + alpha * np.array(rgb) if alpha else "none"})


def _is_translucent(artist: Any) -> bool:
    from matplotlib.colors import to_rgba_array

    if hasattr(artist, "get_extent") and np.shape(artist.get_array())[2:] == (4,):
        return True
    getters = ("get_facecolor", "get_edgecolor", "get_color")
    colours = [getattr(artist, name)() for name in getters if hasattr(artist, name)]
    alphas = np.concatenate(
        [np.ravel(artist.get_alpha() or 1), *(to_rgba_array(each)[:, 3] for each in colours)]
    )
    return bool(np.any((alphas > 0) & (alphas < 1)))


def _patches_by_text(figure: Any) -> list[Any]:
    """Return the boxes behind text, and the frames and swatches of legends."""
    from matplotlib.legend import Legend
    from matplotlib.text import Text

    boxes = filter(None, (text.get_bbox_patch() for text in figure.findobj(Text)))
    keys = figure.findobj(Legend)
    return [*boxes, *(each for key in keys for each in (key.get_frame(), *key.get_patches()))]
