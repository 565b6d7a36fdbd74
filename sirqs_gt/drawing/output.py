"""What the drawing functions return, and saving it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from graph_tool import VertexPropertyMap

from sirqs_gt.common.files import PathLike, whole_file
from sirqs_gt.drawing.eps import eps_bytes
from sirqs_gt.drawing.figures import new_figure
from sirqs_gt.drawing.style import styled
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import whole_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Without a date, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
    ".eps": {},
    ".png": {},
}


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """What a drawing or plotting function drew. It shows in a notebook.

    Attributes
    ----------
    axes : tuple of Axes
        The matplotlib Axes of each panel, row by row.
    pos : VertexPropertyMap or None
        For a network, each vertex's position, with which to draw it again in the same way.
    seed : int or None
        For a network, the seed of the layout, unless `pos` was given.
    blocks
        The partition that was given or inferred, which `blocks` and `groups` take.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> drawing = sq.plot_densities(sq.simulate(sq.load_network("karate")))
    >>> drawing.ax.set_title("The karate club").get_text()
    'The karate club'
    """

    axes: tuple[Axes, ...]
    pos: VertexPropertyMap | None = None
    seed: int | None = None
    blocks: Any = None

    @property
    def ax(self) -> Axes:
        """The first panel."""
        return self.axes[0]

    @property
    def figure(self) -> Figure:
        """The matplotlib Figure."""
        return _figure_of(self.ax)

    def save(self, path: PathLike, *, dpi: int | None = None) -> Path:
        """Write the figure to a file.

        Parameters
        ----------
        path, dpi
            These are as in `save_figure`.

        Returns
        -------
        Path
            The file that was written.
        """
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
    """Write a figure to a file, whole or not at all, with its fonts embedded and its size kept.

    Parameters
    ----------
    drawn : Drawing, Figure or Axes
        What to save.
    path : str or path
        The file. Its suffix picks PDF, SVG, EPS or PNG.
    dpi : int, optional
        The resolution of a PNG, and of the translucent parts of an EPS, which become an image. The
        default is 300.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> figure, ax = sq.new_figure()
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sq.save_figure(figure, f"{folder}/empty.svg").name
    'empty.svg'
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
