"""New figures, at their size in print."""

from __future__ import annotations

from string import ascii_lowercase
from typing import Any

from sirqs_gt.drawing.style import DPI, inches, styled
from sirqs_gt.model.setup.checks import whole_number


def blank_figure(width: float, height: float) -> Any:
    """Return an empty figure of this many inches, which pyplot does not know of."""
    from sirqs_gt.drawing.artists import StyledFigure

    with styled():
        figure = StyledFigure(figsize=(width, height), dpi=DPI)
    figure.set_layout_engine("none")
    return figure


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    width: str | float | None = None,
    height: float | None = None,
    aspect: float = 0.75,
    letters: bool = False,
    **subplots: Any,
) -> tuple[Any, Any]:
    """Make a figure of its size in print, as `pyplot.subplots` does but without pyplot.

    Parameters
    ----------
    rows, columns : int
        How many rows and columns of panels it has.
    width : str or float, optional
        "column", "wide", "page" or inches. By default, one column of panels is a column wide.
    height : float, optional
        The height in inches. By default it follows from `aspect`.
    aspect : float
        Each panel's height over its width, labels included.
    letters : bool
        Whether to put (a), (b) and so on at the panels' upper left corners, row by row.
    **subplots
        Keywords for `Figure.subplots`, such as `sharex` and `squeeze`.

    Returns
    -------
    figure : Figure
        The matplotlib figure.
    axes : Axes or array of Axes
        Its panels.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> figure, axes = sq.new_figure(2, 3)
    >>> float(figure.get_figwidth()), axes.shape
    (7.0, (2, 3))
    """
    rows, columns = whole_number("rows", rows, least=1), whole_number("columns", columns, least=1)
    usual = "column" if columns == 1 else "page"
    across = inches("width", usual if width is None else width)
    down = across / columns * aspect * rows if height is None else inches("height", height)
    with styled():
        figure = blank_figure(across, down)
        figure.set_layout_engine("constrained")
        axes = figure.subplots(rows, columns, **subplots)
        for number, ax in enumerate(figure.axes if letters else ()):
            _put_letter(ax, number)
        return figure, axes


def _put_letter(ax: Any, number: int) -> None:
    """Put a letter over the vertical axis's numbers, where no title or legend lies."""
    rounds, letter = divmod(number, len(ascii_lowercase))
    words = f"({ascii_lowercase[letter] * (1 + rounds)})"
    place = {"xycoords": "axes fraction", "textcoords": "offset points", "xytext": (-9, 6)}
    ax.annotate(words, (0, 1), ha="right", size=9, weight="bold", gid="letter", **place)


def panel_grid(count: int, columns: int, **options: Any) -> list[Any]:
    """Return this many panels of a new figure, row by row."""
    figure, grid = new_figure(-(-count // columns), columns, squeeze=False, **options)
    for spare in grid.flat[count:]:
        figure.delaxes(spare)
    return list(grid.flat[:count])
