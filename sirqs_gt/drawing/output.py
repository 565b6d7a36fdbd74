"""What the drawing functions return, and saving it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from graph_tool import VertexPropertyMap

from sirqs_gt.common.files import PathLike, whole_file
from sirqs_gt.drawing.eps import eps_bytes
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.style import styled
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import whole_number

# Without a date, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
    ".eps": {},
    ".png": {},
}


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """What was drawn. It shows in a notebook.

    Attributes:
        axes: the matplotlib Axes of each panel, row by row.
        pos: for a network, each vertex's position, to draw it again in the same way.
        seed: for a network, the seed of the layout, unless `pos` was given.
        blocks: the partition that was given or inferred, for `blocks` or `groups`.
    """

    axes: tuple[Any, ...]
    pos: VertexPropertyMap | None = None
    seed: int | None = None
    blocks: Any = None

    @property
    def ax(self) -> Any:
        """The first panel."""
        return self.axes[0]

    @property
    def figure(self) -> Any:
        """The matplotlib Figure."""
        return _figure_of(self.ax)

    def save(self, path: PathLike, *, dpi: int | None = None) -> Path:
        """Write the figure as `save_figure` does."""
        return save_figure(self, path, dpi=dpi)

    def _repr_png_(self) -> bytes | None:
        # A figure from pyplot has no such method, and the notebook shows it anyway.
        return self.figure._repr_png_() if hasattr(self.figure, "_repr_png_") else None

    def __repr__(self) -> str:
        width, height = self.figure.get_size_inches()
        return f"<Drawing, {width:.3g} × {height:.3g} inches>"


def axes_or_new(ax: Any, **size: Any) -> Any:
    """Return the user's Axes, or those of a new figure."""
    from matplotlib.axes import Axes

    if ax is None:
        return new_figure(**size)[1]
    if not isinstance(ax, Axes):
        raise SettingError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}.")
    return ax


def expect(function: str, value: object, kind: type, maker: str) -> None:
    """Refuse to plot anything but what `maker` returns."""
    if not isinstance(value, kind):
        raise SettingError(
            f"{function} takes the {kind.__name__} that {maker}(...) returns, "
            f"not a {type(value).__name__}."
        )


def suffix_among(path: PathLike, known: Collection[str], what: str) -> str:
    """Return a file's suffix in lower case, if it is a known one."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        *others, last = known
        raise SettingError(
            f"Cannot write {path}: the name of {what} must end in {', '.join(others)} or {last}."
        )
    return suffix


def check_format(path: PathLike) -> str:
    """Return "pdf", "svg", "eps" or "png" by a file's name, and refuse any other.

    >>> check_format("figures/Karate.PDF")
    'pdf'
    """
    return suffix_among(path, _METADATA, "a figure")[1:]


def save_figure(drawn: Any, path: PathLike, *, dpi: int | None = None) -> Path:
    """Write a Drawing, Figure or Axes, whole or not at all, and return the path.

    The suffix picks PDF, SVG, EPS or PNG. Fonts are embedded, and the figure keeps its size. A PNG
    has 300 `dpi` by default. So has what is translucent in an EPS, which becomes an image.
    """
    kind, figure = check_format(path), _figure_of(drawn)
    resolution = {} if dpi is None else {"dpi": whole_number("dpi", dpi, least=10)}
    with styled(), whole_file(path) as partial:
        if kind == "eps":
            partial.write_bytes(eps_bytes(figure, **resolution))
        else:
            figure.savefig(partial, format=kind, metadata=dict(_METADATA[f".{kind}"]), **resolution)
    return Path(path).expanduser()


def _figure_of(drawn: Any) -> Any:
    from matplotlib.figure import Figure

    while not isinstance(drawn, Figure):  # An Axes may lie in a subfigure.
        if getattr(drawn, "figure", None) is None:
            raise SettingError(
                f"Expected a Drawing, a Figure or an Axes to save, not a {type(drawn).__name__}."
            )
        drawn = drawn.figure
    return drawn
