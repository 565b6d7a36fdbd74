"""Result tables as CSV files in which a label stays text, even in a spreadsheet.

A cell that a spreadsheet would run as a formula gets an apostrophe in front. So does one that
starts with apostrophes and would be a formula without them, which makes the escape reversible.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.common.files import PathLike, whole_file
from sirqs_gt.common.text import printable
from sirqs_gt.errors import StorageError

LABEL_COLUMNS = ("name", "vertex", "source", "target", "group", "scenario", "cascade")

_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_SIGNED_NUMBER = re.compile(r"'*[-+](?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
# Quotes also keep outer blanks, and keep a label from being taken for a comment.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[\s#%\ufeff]|\s$')
_ROWS_AT_A_TIME = 100_000


def escape(cell: str) -> str:
    """Return the cell as a spreadsheet will show rather than run.

    >>> [escape(cell) for cell in ("=1+1", "@ida", "-3", "O'Neil")]
    ["'=1+1", "'@ida", '-3', "O'Neil"]
    """
    return "'" + cell if _FORMULA.match(cell) and not _SIGNED_NUMBER.fullmatch(cell) else cell


def unescape(cell: str) -> str:
    """Undo `escape`."""
    return cell[1:] if cell.startswith("'") and escape(cell[1:]) == cell else cell


def write_table(frame: pd.DataFrame, path: PathLike) -> None:
    """Write a table as UTF-8 CSV without its index, whole or not at all. Floats keep every bit."""
    with whole_file(path) as partial, partial.open("w", encoding="utf-8", newline="") as out:
        out.write(",".join(_cell(str(name)) for name in frame.columns) + "\n")
        for start in range(0, len(frame), _ROWS_AT_A_TIME):
            rows = frame.iloc[start : start + _ROWS_AT_A_TIME]
            columns = [_cells(column) for _, column in rows.items()]
            out.writelines((",".join(row) or '""') + "\n" for row in zip(*columns, strict=True))


def read_table(path: PathLike) -> pd.DataFrame:
    """Read a CSV file that a result or a command wrote.

    Parameters
    ----------
    path : str or path
        The file.

    Returns
    -------
    DataFrame
        The table. Columns of labels, groups and scenarios stay text, so "007" is not 7.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     files = sq.simulate(sq.load_network("karate"), steps=1).save(folder)
    ...     sq.read_table(f"{folder}/vertices.csv")["name"][0]
    '0'
    """
    try:
        with open(os.path.expanduser(path), "rb") as source:
            frame = pd.read_csv(source, dtype=object, keep_default_na=False, na_values=[""])
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error).strip()
        raise StorageError(printable(f"Cannot read the table {path}: {cause}.")) from None
    return pd.DataFrame({unescape(name): _restored(name, cells) for name, cells in frame.items()})


def _restored(name: str, cells: pd.Series) -> pd.Series:
    if name not in LABEL_COLUMNS and len(cells):
        if cells.isin(["True", "False"]).all():
            return cells == "True"
        # Python parses each cell, since pandas' own parser can miss a float's last bit.
        for kind in (np.int64, np.float64):
            with suppress(ValueError, OverflowError, TypeError):
                return cells.astype(kind)
    return cells.map(unescape, na_action="ignore").astype(object)


def _cells(column: pd.Series) -> list[str]:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return ["" if value != value else repr(value) for value in column.tolist()]
    return [_cell(value) for value in column.tolist()]


def _cell(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return "" if value != value else repr(float(value))
    text = "" if is_missing(value) else escape(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def is_missing(value: Any) -> bool:
    """Tell whether a value is None, NaN or one of pandas' missing values."""
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or value is pd.NA or value is pd.NaT


def labels(names: Sequence[str], length: int) -> pd.Series:
    """Return these names over and over as a column, of the same type in every version of pandas."""
    return pd.Series(np.resize(np.array(names, dtype=object), length), dtype=object)
