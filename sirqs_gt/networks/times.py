"""Columns of times: numbers as they are, and dates as seconds since 1970 UTC."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Context
from typing import Any

import numpy as np

from sirqs_gt.common.text import counted
from sirqs_gt.networks import dates, values
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.raw import objects

_WHOLE = re.compile(r"([-+]?\d{1,30})(?:[.,]0*)?", re.ASCII)
_YEAR, _MONTH, _DAY = r"(?:19|20)\d\d", r"(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
_DATE_IN_DIGITS = re.compile(
    rf"{_YEAR}{_MONTH}(?:{_DAY}(?:\d\d){{0,3}})?|\d\d{_MONTH}{_DAY}"
    rf"|(?:[0-3]?\d{_MONTH}|[01]?\d{_DAY}){_YEAR}"
)
_YEAR_AND_MONTH = re.compile(rf"{_YEAR}[-/](?:{_MONTH}|[1-9])|[A-Za-z]{{3,9}}[-/ ]{_YEAR}")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?", re.ASCII)
_SLOT = re.compile(r" (\d\d?):(\d\d) ?- ?(\d\d?):(\d\d)$")
_FLOATS = (bool, np.bool_, np.floating)  # as far as a time goes
_CELLS_SAMPLED = 200
_STARTS = r"start|begin|onset|first|from"
_ENDS = r"(?:end|stop|finish|terminus|until)(?:ed|ped|s)?"
_TIME_WORDS = r"(?:t|ts|time|stamp|date|day|step|at|contact|utc)*"


@dataclass
class Times:
    """Parsed times, with a row of `values` and of `missing` for each column given."""

    values: np.ndarray  # doubles, or int64 for integers too large for a double to be exact
    missing: np.ndarray  # the empty cells, whose values are NaN, or 0 among integers
    are_dates: bool = False
    notices: list[str] = field(default_factory=list)  # for the caller to pass on to the user
    zones: Any = 0  # by how many seconds the clock of each value was ahead of UTC


def parse_times(
    columns: Sequence[np.ndarray],
    place: values.Place,
    *,
    time_format: str | None = None,
    delimiter: str | None = None,
    observed: bool = False,
) -> Times:
    """Parse columns that share one spelling, such as a start and an end, or raise ReadError.

    `time_format` is "dmy", "mdy", "ymd" or "number". `delimiter` is that of the cells' file.
    `observed` times may be missing, and those without a zone take that of the nearest with one.

    >>> cells = objects(["2 Jan 1970", "1970-01-01T00:01"])
    >>> parse_times([cells], str).values.tolist()
    [[86400.0, 60.0]]
    """
    shape = len(columns), len(columns[0])
    if len({column.dtype.kind for column in columns}) > 1:
        columns = [objects(column.tolist()) for column in columns]
    joined = np.concatenate(columns)
    if time_format in (None, "number") and _are_plain_numbers(joined):
        return Times(joined.astype(np.float64).reshape(shape), np.zeros(shape, dtype=bool))
    codes, distinct = values.distinct_cells(joined)
    texts = list(map(_text, distinct))
    missing = np.array([text in values.ABSENT for text in texts], dtype=bool)
    filled = np.flatnonzero(~missing)
    cells = [texts[code] for code in filled]
    if time_format != "number" and all(map(_YEAR_AND_MONTH.fullmatch, cells)):
        cells = [f"{cell}-01" if cell[0].isdigit() else f"1 {cell}" for cell in cells]

    def place_of(code: Any) -> int | str:
        return place(int(np.argmax(codes % len(texts) == code)) % shape[1])

    if missing.any() and not observed:
        cause = "the time is missing. Fill it in, or choose another column."
        raise ReadError(cause, place_of(missing.argmax()))
    are_dates = time_format != "number"
    notices: list[str] = []
    if time_format is None:
        are_dates, notices = _kind(cells, delimiter)
        if not are_dates:
            values.refuse_unclear_marks(distinct, "time", place_of, delimiter)
    zones = np.zeros(len(texts), np.int64)
    if are_dates:
        exact: list[Any] = _dates(cells, time_format, lambda at: place_of(filled[at]))
        zones[filled], bare = _zones(cells, exact)
        if (shifts := zones[filled] * bare).any():
            notices.append(
                f"the zone is missing in {counted(np.isin(codes, filled[bare]).sum(), 'time')}, "
                f"such as {quoted(cells[bare.argmax()])}, and is taken "
                + ("from the nearest time that has one" if observed else "to be UTC")
            )
        if observed:
            exact = [time - 10**9 * s for time, s in zip(exact, shifts.tolist(), strict=True)]
        parsed = np.array([nanoseconds / 10**9 for nanoseconds in exact])
    else:
        exact, parsed = _numbers(cells, lambda at: place_of(filled[at]))
    is_float = parsed.dtype.kind == "f"
    if is_float and (len(set(exact)) > len(np.unique(parsed)) or not _are_exact(parsed)):
        notices.append(
            "the times have more digits than a float holds, so close ones may have become one "
            "(to keep them apart, write them as integers)"
        )
    table = np.full(len(texts), np.nan if is_float else 0, parsed.dtype)
    table[filled] = parsed
    codes = codes.reshape(shape)
    return Times(
        table[codes], missing[codes], are_dates, notices, zones[codes] if zones.any() else 0
    )


def _zones(cells: list[str], exact: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Return each date's zone, or else that of the nearest with one; and which dates name none."""
    zones = np.array([math.nan if _PLAIN_ISO.fullmatch(c) else dates.zone(c) for c in cells])
    bare = np.isnan(zones)
    if bare.any() and not bare.all():
        shown = np.array(exact, float) / 1e9 + np.nan_to_num(zones)  # as the clocks showed them
        named = np.flatnonzero(~bare)[np.argsort(shown[~bare])]
        nearest = np.searchsorted((shown[named][1:] + shown[named][:-1]) / 2, shown[bare])
        zones[bare] = zones[named[nearest]]
    return np.nan_to_num(zones), bare


def is_start(name: str) -> bool:
    """Tell whether a column's header speaks of a beginning."""
    return re.search(_STARTS, name.casefold()) is not None


def end_column(start: str, names: Sequence[str]) -> str | None:
    """Return the column whose header says that it holds the ends to these starts, if one does."""
    begun = re.sub(r"[\W_]", "", start.casefold())
    plain = {name: re.sub(r"[\W_]", "", name.casefold()) for name in names if name != start}
    partner = re.sub(f"(?:{_STARTS})(?:ed)?", lambda _: f"(?:{_ENDS}|last|to)", begun, count=1)
    for pattern in (partner, f"{_TIME_WORDS}{_ENDS}{_TIME_WORDS}"):
        found = [name for name in plain if pattern != begun and re.fullmatch(pattern, plain[name])]
        if len(found) > 1:
            raise ReadError(
                f"{quoted(found[0])} and {quoted(found[1])} may each hold the contacts' ends. Name "
                "one with --end-times, or use --end-times no (end_times=False)."
            )
        if found and not re.fullmatch(f"{_TIME_WORDS}{_ENDS}{_TIME_WORDS}", begun):
            return found[0]
    return None


def may_tell_ends(start: str, name: str) -> bool:
    """Tell whether a header may be that of ends or durations, as t2 is beside t1."""
    partner = re.sub(r"1$", "2", re.sub(r"in(?=$|[\W_])", "out", start.casefold()))
    return "duration" in name.casefold() or name.casefold() == partner


def _are_exact(numbers: np.ndarray) -> bool:
    return bool((np.abs(numbers.astype(np.float64)) < values.EXACT_INTEGERS).all())


def _are_plain_numbers(cells: np.ndarray) -> bool:
    if cells.dtype.kind not in "iuf" or not _are_exact(cells):
        return False
    return not any(_DATE_IN_DIGITS.fullmatch(_text(cell)) for cell in cells[:_CELLS_SAMPLED])


def _text(value: Any) -> str:
    """Return a cell as text. Python's, NumPy's and pandas' dates all print as ISO 8601."""
    text = values.as_text(float(value) if isinstance(value, _FLOATS) else value).strip()
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def _kind(cells: list[str], delimiter: str | None) -> tuple[bool, list[str]]:
    """Tell whether the cells are dates, and what to say where they could be taken another way."""
    if not cells:
        return False, []
    example, sample = quoted(cells[0]), cells[:_CELLS_SAMPLED]
    if not values.is_number(cells[0]):  # A stray word above numbers is no bad date.
        return dates.is_date(cells[0]) or not any(map(values.is_number, sample)), []
    # Seconds since 1970 seldom spell a valid date, and hardly ever do so in every row.
    if all(map(dates.is_date, cells)):
        notice = "are read as dates, and so count in seconds (if not, use --time-format number)"
        return True, [f"times such as {example} {notice}"]
    if sum(bool(_DATE_IN_DIGITS.fullmatch(cell)) for cell in sample) > max(1, len(sample) / 2):
        notice = "look like dates, but are read as numbers (write dates as 2024-01-31)"
        return False, [f"times such as {example} {notice}"]
    if delimiter == ";" and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell) for cell in cells):
        return False, [f"the point in the time {example} is read as a decimal point"]
    return False, []


def _numbers(cells: list[str], place: values.Place) -> tuple[list[Any], np.ndarray]:
    """Return the exact numbers, and the nearest that an array can hold."""
    wholes = [int(found[1]) for cell in cells if (found := _WHOLE.fullmatch(cell))]
    largest = max(map(abs, wholes), default=0)
    if len(wholes) == len(cells) and largest < 2**63:
        return wholes, np.array(
            wholes, np.int64 if largest >= values.EXACT_INTEGERS else np.float64
        )
    parsed = np.array([values.to_number(cell) for cell in cells])
    values.refuse_first(~np.isfinite(parsed), cells, "time", "a number", place)
    exactly = Context(prec=60, traps=[]).create_decimal
    return [exactly(cell.replace(",", ".")) for cell in cells], parsed


def _may_be_spans(cells: list[str]) -> bool:
    """Tell whether every time, as in '09:00-10:00', may end in a later hour and not in a zone."""
    starts, minutes = [], []
    for cell in cells:
        if not (slot := _SLOT.search(cell)):
            return False
        starts.append(60 * int(slot[1]) + int(slot[2]))
        minutes.append(60 * int(slot[3]) + int(slot[4]) - starts[-1])
    # A span may pass midnight, if it is no longer than the others. Midnight alone is a plain date.
    return (
        any(starts) and max(minutes) > 0 and max(m % 1440 or 1440 for m in minutes) <= max(minutes)
    )


def _dates(cells: list[str], order: str | None, place: values.Place) -> list[int]:
    """Return nanoseconds, in the one order of day and month that fits every cell."""
    if all(map(_PLAIN_ISO.fullmatch, cells)):  # NumPy reads these ten times faster
        with suppress(ValueError):
            return [1000 * us for us in np.array(cells, "datetime64[us]").view(np.int64).tolist()]
    if _may_be_spans(cells):
        raise ReadError(
            f"the time {quoted(cells[0])} may be a span, or have a zone. Give the end a column of "
            "its own, or write the zone as UTC-05:00.",
            place(0),
        )
    found = [dates.readings(cell, order) for cell in cells]
    orders, told_by = [order] if order else list(dates.ORDERS), ""
    for at, options in enumerate(found):
        fitting = [name for name in orders if name in options]
        if options and not fitting:
            raise ReadError(
                f"the date {quoted(cells[at])} is not {dates.ORDERS[orders[0]]}, as "
                f"{told_by or '--time-format'} demands. Write all dates in one way.",
                place(at),
            )
        if not fitting:
            raise ReadError(
                f"the time {quoted(cells[at])} is not a date such as 2024-01-31 09:30, 31/01/2024 "
                "or January 31, 2024, with any zone as UTC or +02:00. Correct it, or choose "
                "another column.",
                place(at),
            )
        if fitting != orders:
            orders, told_by = fitting, quoted(cells[at])
    for at, options in enumerate(found if orders[1:] else ()):
        if len({options[name] for name in orders}) > 1:
            raise ReadError(
                f"the date {quoted(cells[at])} may be "
                f"{' or '.join(dates.ORDERS[name] for name in orders)}, and no row tells which. "
                f"Say so with --time-format {' or '.join(orders)}.",
                place(at),
            )
    return [options[orders[0]] for options in found]
