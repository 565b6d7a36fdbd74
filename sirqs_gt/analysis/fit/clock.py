"""How observed times become steps, and steps become clock times again."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.text import counted
from sirqs_gt.errors import SettingError
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.small_table import Table
from sirqs_gt.networks.times import Times, parse_times

_DAY = 86_400
_SECONDS = {"s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60, "h": 3600, "hour": 3600}
_SECONDS |= {"d": _DAY, "day": _DAY, "w": 7 * _DAY, "week": 7 * _DAY}
_MONTHS = {"mo": 1, "month": 1, "quarter": 3, "y": 12, "year": 12}
# Times since 1970 in each unit. The years 1973 to 5138 have one reading only.
_EPOCH_UNITS = {1: "seconds", 10**3: "milliseconds", 10**6: "microseconds", 10**9: "nanoseconds"}
_EPOCH_SECONDS = (1e8, 1e11)
_MOST_STEPS = 100_000  # Larger numbers are clock times, taken for steps by mistake.


@dataclass(frozen=True)
class Clock:
    """How times become steps. A temporal network sets its own `origin` and `window`."""

    steps: int | None = None
    step_length: Any = None
    time_format: str | None = None
    origin: float | None = None
    window: float | None = None


@dataclass(frozen=True)
class Timeline:
    """When a cascade's step 0 begins, and how long a step lasts.

    Both are in the times' own unit. For dates they are seconds, counted from 1970 in UTC, and
    a step of calendar `months` has no `length`.
    """

    origin: float = 0
    length: float | None = 1
    months: int = 0
    are_dates: bool = False
    zone: int = 0  # By how many seconds the clock of the earliest date was ahead of UTC.

    def at(self, steps: Any) -> Array:
        """Return the times at which these steps begin; dates as NumPy's datetime64."""
        steps = np.asarray(steps)
        if self.length is None:
            first = np.datetime64(int(self.origin), "s").astype("datetime64[M]")
            return np.asarray(first + steps.astype(np.int64) * self.months, "datetime64[ms]")
        times = self.origin + steps * self.length
        return np.round(1000 * times).astype("datetime64[ms]") if self.are_dates else times

    def on_clock(self, steps: Any) -> Array:
        """Return the same times as the observations' own clock showed them."""
        return replace(self, origin=self.origin + self.zone).at(steps)


class Stepped(NamedTuple):
    """Some columns' times and steps, a row for each column. An empty cell is infinite in both."""

    times: Array  # from the cascade's origin
    steps: Array
    timelines: list[Timeline]  # one for each cascade


def in_steps(
    table: Table, columns: list[int], cascade_of: Array, clock: Clock, warn: Callable[[str], None]
) -> Stepped:
    """Count the columns' times in steps, from the earliest in the first column of each cascade."""
    cells = [table.columns[at] for at in columns]
    parsed = parse_times(
        cells,
        table.place,
        time_format=clock.time_format,
        delimiter=table.delimiter,
        observed=True,
    )
    for notice in parsed.notices:
        warn(notice)
    if parsed.missing[0].all():
        raise ReadError(f"the column {quoted(table.header[columns[0]])} is empty.")
    length, months, per_second = _step(clock, parsed, warn)
    readings = _calendar_months(parsed, per_second) if months else parsed.values
    known = ~parsed.missing[0]
    origins = np.zeros(cascade_of.max() + 1, readings.dtype)
    if clock.origin is not None and length is not None:
        origins = np.full(len(origins), clock.origin)
    elif length is not None or months or (len(origins) > 1 and clock.origin is None):
        earliest = pd.Series(readings[0][known]).groupby(cascade_of[known]).min()
        origins[earliest.index] = earliest
        if length is None and not months and origins.any():
            warn(
                "each cascade counts from its own first step, which in "
                f"{np.count_nonzero(origins):,} of them is not step 0"
            )
    times = np.where(parsed.missing, np.inf, readings - origins[cascade_of])
    if per_second and length is not None and length % (_DAY * per_second) == 0:
        times = _as_calendar_days(times, _DAY * per_second, warn)
    # Rounding keeps a time on a boundary, such as 0.3 with steps of 0.1, in the later step.
    steps = np.floor(np.round(times / size, 9)) if (size := months or length) else times.copy()
    for column, missing, own in zip(cells, parsed.missing, steps, strict=True):
        odd = ~missing & ((own != np.floor(own)) | ((own > _MOST_STEPS) & (clock.steps is None)))
        if (wrong := odd | (own < 0)).any():
            row = int(wrong.argmax())
            cause = (
                f"is at step {own[row]:,.0f}. Correct it"
                + (", as it is before step 0." if own[row] < 0 else ", or take longer steps.")
                if size
                else f"is not a step from 0 to {_MOST_STEPS:,}. Leave a cell empty for what did "
                "not happen, and for times in another unit give --step-length (step_length=...)."
            )
            raise ReadError(f"the time {quoted(column[row])} {cause}", table.place(row))
    if months:
        firsts = origins.astype("datetime64[M]").astype("datetime64[s]").astype(float)
        lines = [Timeline(first, None, months, True) for first in firsts.tolist()]
        return Stepped(np.where(parsed.missing, np.inf, parsed.values), steps, lines)
    unit = per_second or 1
    zones = np.broadcast_to(parsed.zones, parsed.values.shape)[0]
    zone = int(zones[known][parsed.values[0][known].argmin()])
    lines = [
        Timeline(at / unit, (length or 1) / unit, 0, per_second > 0, zone)
        for at in origins.tolist()
    ]
    return Stepped(times, steps, lines)


def _calendar_months(parsed: Times, per_second: int) -> Array:
    """Return the months since 1970, as the calendar of each time's own zone shows them."""
    seconds = np.where(parsed.missing, 0, parsed.values // per_second + parsed.zones)
    return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def _as_calendar_days(times: Array, day: int, warn: Callable[[str], None]) -> Array:
    """Keep local midnights a day apart where the clocks go forward, so that no two days merge."""
    hours = np.where(np.isfinite(times), times, 0) % day / (day // 24)
    if not np.isin(hours, (0, 1, 23)).all() or not (hours == 23).any():
        return times
    warn("the times are whole days apart but for an hour, which is taken as a change of clocks")
    return np.asarray(times + day // 24 * (hours == 23))


def _step(
    clock: Clock, parsed: Times, warn: Callable[[str], None]
) -> tuple[float | None, int, int]:
    """Return a step's length in the times' unit or in months, and how many units make a second.

    Times that are steps already have neither length. Those that are no dates have 0 for the last.
    """
    given, known = clock.step_length, parsed.values[~parsed.missing]
    if given is None:
        if parsed.are_dates and clock.window is None:
            raise ReadError(
                "the times are dates. Say how long a step lasts, as --step-length 10min "
                "(step_length='10min')."
            )
        if not parsed.are_dates and (clock.origin, clock.window) not in ((None, None), (0, 1)):
            warn(
                "the times are taken as steps, so 0 is the network's first window (if they are in "
                f"the network's own unit, give a step_length of {clock.window:g})"
            )
        return (clock.window, 0, 1) if parsed.are_dates else (None, 0, 0)
    length, months = _length(given)
    per_second = 1
    if not parsed.are_dates:
        (low, high), middle = _EPOCH_SECONDS, np.median(known)
        per_second = next((unit for unit in _EPOCH_UNITS if low <= middle / unit < high), 0)
        if not _is_number(given):
            if months and not per_second:
                raise ReadError(
                    f"the times are numbers, and steps of {given} need dates, such as 2024-01. If "
                    "the numbers count such steps, give --step-length 1 (step_length=1)."
                )
            unit = _EPOCH_UNITS[per_second or 1] + " since 1970" * bool(per_second)
            if 30_000 < known.min() <= known.max() < 60_000:
                unit += " (if they are a spreadsheet's days, give step_length as a number of days)"
            warn(f"the times are numbers, which a step_length of {given} takes as {unit}")
            length *= per_second or 1
        elif per_second > 1:
            warn(
                f"the times look like {_EPOCH_UNITS[per_second]} since 1970, so a step_length of "
                f"{given} lasts {length / per_second:g} seconds"
            )
    if clock.window not in (None, length):
        lasts = counted(months, "calendar month") if months else f"{length:g}"
        raise SettingError(
            f"A step lasts {lasts} in the observations and {clock.window:g} in the network's "
            "window. Make them equal."
        )
    if per_second and not months and length > _DAY * per_second:
        days = (known // per_second).astype("datetime64[s]").astype("datetime64[D]")
        if len(set(days)) > 2 and (days == days.astype("datetime64[M]")).all():
            warn("all times are the first of a month (for such steps, give --step-length 1month)")
    return None if months else length, months, per_second


def _is_number(given: Any) -> bool:
    return isinstance(given, Real) and not isinstance(given, bool | np.timedelta64)


def _length(given: Any) -> tuple[float, int]:
    """Return a step_length as a number, which is seconds if it has a unit, or else as months."""
    length = months = 0.0
    if isinstance(given, np.timedelta64):
        if (unit := np.datetime_data(given.dtype)[0]) in ("Y", "M"):
            months = float(given / np.timedelta64(1, "M"))
        elif unit != "generic":
            length = float(given / np.timedelta64(1, "s"))
    elif isinstance(given, timedelta):
        length = given.total_seconds()
    elif _is_number(given):
        length = float(given)
    elif found := re.fullmatch(r"(\d*\.?\d+)? *([a-z]+?)s?", str(given).strip().lower()):
        length, months = (float(found[1] or 1) * of.get(found[2], 0) for of in (_SECONDS, _MONTHS))
    if not 0 < length + months < math.inf or months % 1 or months > _MOST_STEPS:
        raise SettingError(
            "step_length must be a number above 0 in the times' unit (seconds, for dates), or a "
            f"length such as 30s, 10min, 2h, 1d, 1week, 1month or 1year, not {given!r}."
        )
    return length, int(months)
