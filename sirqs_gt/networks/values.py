"""Cells as numbers and text, in the spellings that people use."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.common.tables import is_missing
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.raw import objects

Place = Callable[[int], int | str]

NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
INTEGER = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)  # spelled as Python would spell it
INTEGER_ID = re.compile(r"0|-?[1-9][0-9]{0,18}")
_FLOAT_ID = re.compile(r"(0|-?[1-9][0-9]{0,30})[.,]0+")
_ROUNDED_ID = re.compile(r"[1-9]\.[0-9]{9,}e\+(?:1[5-9]|2[0-9])")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
EXACT_INTEGERS = 2**53
_ROWS_AT_A_TIME = 2**14  # few enough to stay in the processor's cache
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)
ABSENT = ("", "NA", "N/A", "n/a", "NaN", "nan", "#N/A", "NULL")
NOBODY = {*ABSENT, "\\N", "<NA>", "None", "null"}
UNSAVED_FORMULA = "formula with no saved value"  # what a workbook's reader puts in such a cell
_ERRORS = (
    "#N/A #DIV/0! #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #ERROR! #GETTING_DATA "
    "#NV #BEZUG! #WERT! #ZAHL! #N/D #N/B #NOM? #VALEUR! #¡REF! #¡VALOR! #VALOR! #VALORE! #RIF! "
    "#Н/Д Err:502 Err:504 Err:522"
)
SPREADSHEET_ERRORS = {*_ERRORS.split(), "#n/a", UNSAVED_FORMULA}


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with a decimal point or a decimal comma."""
    return NUMBER.fullmatch(cell) is not None


def to_number(value: Any) -> float:
    """Return a cell as a number, or NaN if it is none."""
    if isinstance(value, str):
        cell = value.strip()
        return float(cell.replace(",", ".")) if is_number(cell) else math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def numbers(
    values: np.ndarray, what: str, place: Place, delimiter: str | None = None
) -> np.ndarray:
    """Return a column as finite doubles, or refuse the first cell that is not one."""
    if values.dtype.kind in "biuf":
        parsed = values.astype(np.float64)
    else:
        codes, distinct = distinct_cells(values)
        refuse_unclear_marks(
            distinct, what, lambda code: place(int(np.argmax(codes == code))), delimiter
        )
        parsed = np.array([to_number(value) for value in distinct], dtype=np.float64)[codes]
    refuse_first(~np.isfinite(parsed), values, what, "a number", place)
    return parsed


def text_codes(values: np.ndarray, what: str, place: Place) -> tuple[np.ndarray, np.ndarray]:
    """Return a code for each cell and the distinct labels, or refuse a cell that is none."""
    if values.dtype.kind == "f":
        for row in np.flatnonzero(np.abs(values) >= 2.0 ** (np.finfo(values.dtype).nmant + 1)):
            raise _inexact(values[row], what, place(int(row)))
    codes, distinct = distinct_cells(values)
    texts = objects([as_text(value) for value in distinct])
    refuse_first((texts == "")[codes], values, what, "text", place)
    check_labels(texts, what, lambda at: place(int(np.argmax(codes == at))), gaps=False)
    merged, distinct = distinct_cells(texts)
    return merged[codes], objects(distinct)


def check_labels(labels: np.ndarray, what: str, place: Place, *, gaps: bool = True) -> list[str]:
    """Refuse text that names nothing, or several things at once. Return notices of what may.

    With `gaps`, marks such as NA are refused among numbers, and pointed out among words.
    """
    index = pd.Index(labels, dtype=object)
    for at in np.flatnonzero(index.isin(["", *SPREADSHEET_ERRORS])).tolist():
        cause = f"the {what} {quoted(labels[at])} is a spreadsheet's error. Correct it"
        if labels[at] == UNSAVED_FORMULA:
            cause = (
                f"a {UNSAVED_FORMULA} leaves an empty {what}. Open the workbook in a spreadsheet "
                "program and save it there,"
            )
        elif not labels[at]:
            cause = f"an edge has an empty {what}. Fill it in"
        raise ReadError(f"{cause} or remove the row.", place(at))
    joined = "\n".join(labels)  # one pass over all is many times faster than one for each
    for at, label in enumerate(labels if re.search(r"[.,]0|e\+", joined) else ()):
        whole = without_zero_decimals(label)
        if _ROUNDED_ID.fullmatch(label) or (whole != label and abs(int(whole)) >= EXACT_INTEGERS):
            raise _inexact(label, what, place(at))
    marks = np.flatnonzero(index.isin(NOBODY) & gaps).tolist()
    if marks and all(label in NOBODY or is_number(label) for label in labels):
        raise ReadError(
            f"the {what} {quoted(labels[marks[0]])} stands for no value. Fill it in or remove the "
            "row.",
            place(marks[0]),
        )
    return [
        f"the {what} {quoted(labels[at])} is read as a name, but may stand for no value"
        for at in marks[:1]
    ]


def _inexact(label: Any, what: str, place: int | str) -> ReadError:
    return ReadError(
        f"the {what} {quoted(label)} is a float too large to be exact, so ids may have merged. "
        "Keep the column as text or as integers.",
        place,
    )


def without_zero_decimals(label: str) -> str:
    """Return '2' for '2.0', and any other label as it is."""
    found = _FLOAT_ID.fullmatch(label)
    return found[1] if found else label


def as_text(value: Any) -> str:
    """Return a value as a label: 7.0 is '7', and a missing value is ''."""
    if isinstance(value, str):
        return value
    if is_missing(value):
        return ""
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value)) if abs(float(value)) <= EXACT_INTEGERS else str(value)
    return str(value)


def typed(
    cells: np.ndarray, delimiter: str | None = None
) -> tuple[np.ndarray, tuple[str, str] | None]:
    """Return text cells as numbers if all are such and none loses by it, with NaN for a gap.

    Beside a column that is mostly numbers but stays text, return the cell at fault and why.
    """
    filled = [cell for cell in cells if cell not in ABSENT]
    if filled and len(filled) == len(cells) and all(map(INTEGER.fullmatch, filled)):
        return cells.astype(np.int64), None
    if words := [cell for cell in filled if not is_number(cell)]:
        odd = [word for word in words if word in SPREADSHEET_ERRORS or 2 * len(words) < len(filled)]
        return cells, (odd[0], "is not plainly a number") if odd else None
    if not filled or any(cell.isdigit() and not INTEGER.fullmatch(cell) for cell in filled):
        return cells, None  # codes, as in 007
    if (unclear := unclear_mark(filled, delimiter)) is not None:
        return cells, (filled[unclear], "is not plainly a number")
    parsed = np.array([to_number(cell) for cell in cells])
    for cell in cells[np.abs(parsed) >= EXACT_INTEGERS]:
        if INTEGER_ID.fullmatch(plain := without_zero_decimals(cell)) and int(plain) != float(
            plain
        ):
            return cells, (cell, "has more digits than a float holds")
    # Below 1, two spellings are far more likely one rate than two codes.
    may_be_code = (parsed > 1) & (parsed != np.floor(parsed))
    first_of: dict[float, str] = {}
    for number, cell in zip(parsed[may_be_code].tolist(), cells[may_be_code], strict=True):
        if (first := first_of.setdefault(number, cell)) != cell:
            return cells, (cell, f"may be another code than {quoted(first)}")
    return parsed, None


def distinct_cells(*columns: np.ndarray) -> tuple[np.ndarray, list[Any]]:
    """Return a code for each cell, row by row, and the distinct values in order of appearance."""
    if columns[0].dtype.kind == "S" and (found := _distinct_bytes(columns)):
        return found
    values = np.column_stack(columns).ravel() if columns[1:] else columns[0]
    if values.dtype.kind == "S":
        values = objects([cell.decode() for cell in values.tolist()])
    try:
        # Given nothing but strings, pandas compares them only up to a NUL. Hence the None.
        codes, distinct = pd.factorize(
            np.append(values, objects([None])) if values.dtype == object else values
        )
    except TypeError:  # lists and other values without a hash
        return np.arange(len(values)), list(values)
    codes = codes[: len(values)]
    missing = [None] if (codes < 0).any() else []  # the code -1 picks the last value
    return codes, [*distinct, *missing]


def _distinct_bytes(columns: Sequence[np.ndarray]) -> tuple[np.ndarray, list[str]] | None:
    """Number byte strings by a hash of their 8-byte words. Return None if two hashes collide."""
    count = -(-max(column.itemsize for column in columns) // 8)
    cells = [np.ascontiguousarray(column, f"S{8 * count}") for column in columns]
    words = [column.view(np.uint64).reshape(-1, count) for column in cells]
    rows = len(cells[0])
    blocks = [slice(at, at + _ROWS_AT_A_TIME) for at in range(0, rows, _ROWS_AT_A_TIME)]
    hashes = np.empty((rows, len(cells)), dtype=np.uint64)
    for block, at in product(blocks, range(len(cells))):
        mixed: Any = np.uint64(0)
        for word in words[at][block].T:
            mixed = (mixed ^ word) * _HASH_FACTOR
            mixed ^= mixed >> np.uint64(32)
        hashes[block, at] = mixed
    # Left to itself, pandas makes a table for as many labels as cells, which no cache holds.
    codes, found = pd.factorize(hashes.ravel(), size_hint=_ROWS_AT_A_TIME)
    by_row, known = codes.reshape(hashes.shape), 0
    examples = np.empty(len(found), dtype=cells[0].dtype)
    example_words = examples.view(np.uint64).reshape(-1, count)
    for block in blocks:
        for at, numbered in enumerate(by_row[block].T):
            is_new = numbered >= known  # codes are given in order of appearance
            examples[numbered[is_new]] = cells[at][block][is_new]
        for at, numbered in enumerate(by_row[block].T):
            if (example_words.take(numbered, axis=0) != words[at][block]).any():
                return None
        known = max(known, by_row[block].max() + 1)
    return codes, [example.decode() for example in examples.tolist()]


def unclear_mark(cells: Sequence[Any], delimiter: str | None) -> int | None:
    """Return the first cell whose comma or point may mark either decimals or thousands."""
    texts = {at: cell.strip() for at, cell in enumerate(cells) if isinstance(cell, str)}
    commas, points = ([at for at, text in texts.items() if mark in text] for mark in ",.")
    marked = commas or points
    if commas and points:
        return commas[0]
    if not marked or not all(_THOUSANDS.fullmatch(texts[at]) for at in marked):
        return None
    if (
        commas
        or delimiter in (None, ",")
        or not any(t.isdigit() and t != "0" for t in texts.values())
    ):
        return commas[0] if commas else None
    # Semicolons go with decimal commas. And what writes 900 as a decimal writes 1.2, not 1.200.
    return points[0] if delimiter == ";" or any(texts[at][-1] == "0" for at in points) else None


def refuse_unclear_marks(
    cells: Sequence[Any], what: str, place: Place, delimiter: str | None
) -> None:
    """Refuse numbers such as 1,234, if no other cell tells what the mark means."""
    at = unclear_mark(cells, delimiter)
    if at is not None:
        raise ReadError(
            f"in the {what} {quoted(cells[at])}, marks may be for decimals or thousands. "
            "Save the numbers with no grouping, and with more or fewer than three decimals"
            + ("; if it is a decimal mark, use --time-format number." if what == "time" else "."),
            place(at),
        )


def refuse_first(bad: np.ndarray, values: Any, what: str, kind: str, place: Place) -> None:
    """Refuse the first bad cell, as missing or as not of this kind."""
    if bad.any():
        row = int(bad.argmax())
        cell = as_text(values[row])
        cause = f"the {what} {quoted(cell)} is not {kind}" if cell else f"the {what} is missing"
        raise ReadError(f"{cause}. Correct it, or choose another column.", place(row))
