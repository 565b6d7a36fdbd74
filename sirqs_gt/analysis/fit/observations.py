"""A user's table of what happened, checked and turned into steps."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.text import counted
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.numbering import without_zero_decimals
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.small_table import Table, read_small_table
from sirqs_gt.networks.times import end_column, parse_times
from sirqs_gt.networks.vertex_table import LABEL_HEADERS

COUNTS = ("spreaders", "new_spreaders")
_HEADERS = (*LABEL_HEADERS, "start", "end", "step", *COUNTS, "new spreaders")
_SECONDS = {"s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60, "h": 3600, "hour": 3600}
_SECONDS |= {"d": 86_400, "day": 86_400, "week": 604_800}
_MOST_STEPS = 100_000  # Larger numbers are clock times, taken for steps by mistake.

# Makes the error for a vertex of `Spells`, or a step of a `Curve`, at its row of the table.
Refusal = Callable[[int, str], Exception]


@dataclass(frozen=True)
class Spells:
    """Each vertex's first spell. What did not happen by the last step is at `steps + 1`."""

    steps: int
    start: Array
    end: Array | None

    @property
    def ends_or_never(self) -> Array:
        """The ends; or, where none were observed, those of spreaders who stay."""
        return np.full_like(self.start, self.steps + 1) if self.end is None else self.end

    def lasting_one_step(self) -> Spells:
        """Return these starts with the ends that a mu of 1 makes certain."""
        return Spells(self.steps, self.start, np.minimum(self.start + 1, self.steps + 1))

    def table(self, vertices: Vertices) -> pd.DataFrame:
        """Return the observations in steps, as `fit` takes them."""
        started = np.flatnonzero(self.start <= self.steps)
        table = {"name": pd.Series(np.array(vertices.labels, object)[started], dtype=object)}
        for name, times in (("start", self.start), ("end", self.end)):
            if times is not None:
                table[name] = np.where(times <= self.steps, times, np.nan)[started]
        return pd.DataFrame(table)


@dataclass(frozen=True)
class Curve:
    """One of COUNTS at each step from 0, and NaN where it was not observed."""

    steps: int
    name: str
    counts: Array

    def table(self, vertices: Vertices) -> pd.DataFrame:
        """Return the observations in steps, as `fit` takes them."""
        return pd.DataFrame({"step": np.arange(self.steps + 1), self.name: self.counts})


@dataclass(frozen=True)
class Clock:
    """How times become steps. A temporal network sets its own `origin` and `window`."""

    steps: int | None = None
    step_length: Any = None
    time_format: str | None = None
    origin: float | None = None
    window: float | None = None


def read_observations(
    source: PathLike | pd.DataFrame, vertices: Vertices, clock: Clock, encoding: str | None = None
) -> tuple[Spells | Curve, Refusal]:
    """Read the observations, whose columns tell their kind."""
    if not isinstance(source, str | pd.DataFrame) and not hasattr(source, "__fspath__"):
        raise SettingError(
            f"The observations must be a file or a DataFrame, not a {type(source).__name__}."
        )
    table = read_small_table(source, _HEADERS, encoding=encoding, what="the observations")
    table.header = [re.sub(r"[ -]", "_", name.strip().casefold()) for name in table.header]
    for notice in filter(None, [table.notice, *table.notes]):
        notify(f"In {table.source}, {notice}.")
    names = [name for name in LABEL_HEADERS if name in table.header]
    counts = [name for name in COUNTS if name in table.header]
    observed: Spells | Curve
    try:
        if twice := [name for name in _HEADERS if table.header.count(name) > 1]:
            raise ReadError(f"two columns are called {quoted(twice[0])}. Keep one.")
        if table.columns and not len(table.columns[0]):
            raise ReadError("it has a header, but no rows.")
        if names and "start" in table.header:
            observed, row_of = _read_spells(table, names[0], vertices, clock)
        elif "step" in table.header and len(counts) == 1:
            observed, row_of = _read_curve(table, counts[0], vertices.count, clock)
        else:
            raise ReadError(
                f"its columns are {listed(table.header)}. It needs 'name', 'start' and perhaps "
                "'end'; or 'step' with either 'spreaders' or 'new_spreaders'."
            )
    except ReadError as error:
        raise error.within(table.source) from None

    def refusal(at: int, cause: str) -> Exception:
        return ReadError(cause, table.place(int(row_of[at]))).within(table.source)

    return observed, refusal


def _refuse(table: Table, wrong: Array, cause: Callable[[int], str]) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise ReadError(cause(row), table.place(row))


def _cells(table: Table, name: str) -> Array:
    return table.columns[table.header.index(name)]


def _read_spells(
    table: Table, label_header: str, vertices: Vertices, clock: Clock
) -> tuple[Spells, Array]:
    headers: list[str] = [name for name in ("start", "end") if name in table.header]
    if len(headers) == 1 and (other := end_column("start", table.header)):
        notify(f"The column {quoted(other)} is not used. If it holds the ends, call it 'end'.")
    names = _cells(table, label_header)
    who = _positions(table, names, vertices)
    times, steps = _in_steps(table, headers, clock)
    first_row = np.zeros(vertices.count, np.int64)
    first_row[who[::-1]] = np.arange(len(who))[::-1]
    _refuse(
        table,
        (times != times[:, first_row[who]]).any(axis=0),
        lambda row: (
            f"{quoted(names[row])} is listed before, with other times. Only first spells "
            "count: keep each person's earliest row."
        ),
    )
    if len(headers) == 2:
        _refuse(
            table,
            np.isfinite(times[1]) & np.isinf(times[0]),
            lambda row: f"{quoted(names[row])} has an end but no start. Give both, or neither.",
        )
        _refuse(
            table,
            np.isfinite(times[1]) & (times[1] <= times[0]),
            lambda row: (
                f"{quoted(names[row])} has an end that is not after a start. The end is the first "
                "step at which a person no longer spreads: correct it, or leave it empty."
            ),
        )
        if brief := int((np.isfinite(steps[1]) & (steps[1] == steps[0])).sum()):
            notify(f"{counted(brief, 'spell')} ended within the first step, and count as one step.")
            steps[1] = np.maximum(steps[1], steps[0] + 1)
    last = _last_step(steps, clock)
    by_vertex = np.full((len(headers), vertices.count), last + 1, np.int32)
    by_vertex[:, who] = np.minimum(steps, last + 1)
    if by_vertex[0].min() > last:
        raise ReadError(f"nobody starts by step {last}, so there is no rumor to fit.")
    if (first := by_vertex[0].min()) > 0 and clock.origin is None:
        notify(
            f"Nobody spreads before step {first}, and the fit counts the quiet steps from 0 on. To "
            "begin at the first start, give --step-length 1 (step_length=1)."
        )
    return Spells(last, by_vertex[0], by_vertex[1] if len(headers) == 2 else None), first_row


def _positions(table: Table, names: Array, vertices: Vertices) -> Array:
    known = pd.Index(vertices.labels, dtype=object)
    if not known.is_unique:
        raise ReadError(
            f"several vertices have the label {quoted(known[known.duplicated()][0])}, so names "
            "cannot tell them apart. Give each vertex a label of its own."
        )
    texts = [values.as_text(name) for name in names]
    found = known.get_indexer(pd.Index(texts, dtype=object))
    if (found < 0).any():
        spelled = {_spelling(label): at for at, label in enumerate(known)}
        found[found < 0] = [spelled.get(_spelling(texts[r]), -1) for r in np.flatnonzero(found < 0)]
    _refuse(
        table,
        found < 0,
        lambda row: (
            f"the network has no vertex {quoted(texts[row])}.{suggest(texts[row], known[:10_000])} "
            "Correct the name or remove the row. People with no edge join the network through "
            "--vertex-table (vertex_table=...)."
        ),
    )
    return np.asarray(found)


def _spelling(label: str) -> str:
    return without_zero_decimals(unicodedata.normalize("NFC", label.strip()))


def _read_curve(table: Table, name: str, people: int, clock: Clock) -> tuple[Curve, Array]:
    cells, (_, (steps,)) = _cells(table, name), _in_steps(table, ["step"], clock)
    given = np.flatnonzero([values.as_text(cell).strip() not in values.ABSENT for cell in cells])
    counts = np.full(len(cells), np.nan)
    counts[given] = values.numbers(
        cells[given], "count", lambda at: table.place(int(given[at])), table.delimiter
    )
    _refuse(table, np.isinf(steps), lambda _: "the step is missing. Fill it in or remove the row.")
    _refuse(
        table,
        pd.Index(steps).duplicated(),
        lambda row: f"step {steps[row]:g} has a second row. Give one count for each step.",
    )
    _refuse(
        table,
        (counts < 0) | (counts % 1 > 0),
        lambda row: (
            f"{counts[row]:g} is not a number of people. Give counts, not shares, and leave a "
            "step that was not observed empty."
        ),
    )
    _refuse(
        table,
        counts > people,
        lambda row: (
            f"the count {counts[row]:,.0f} is above the network's {people:,} people. Correct it, "
            "or give the whole network."
            + (" If it is a running total, give its differences." if name != "spreaders" else "")
        ),
    )
    if not len(given):
        raise ReadError(f"the column {quoted(name)} is empty.")
    last = _last_step(steps[given], clock)
    rows = np.flatnonzero(steps <= last)
    curve, row_of = np.full(last + 1, np.nan), np.zeros(last + 1, np.int64)
    curve[steps[rows].astype(int)], row_of[steps[rows].astype(int)] = counts[rows], rows
    if np.isnan(curve[1:]).all():
        raise ReadError("it has no count after step 0, so there is nothing to fit.")
    return Curve(last, name, curve), row_of


def _in_steps(table: Table, headers: list[str], clock: Clock) -> tuple[Array, Array]:
    """Return some columns' times, and their steps. Both are infinite where a cell is empty."""
    columns = [_cells(table, name) for name in headers]
    parsed = parse_times(
        columns,
        table.place,
        time_format=clock.time_format,
        delimiter=table.delimiter,
        allow_missing=True,
    )
    for notice in parsed.notices:
        notify(f"In {table.source}, {notice}.")
    if parsed.missing[0].all():
        raise ReadError(f"the column {quoted(headers[0])} is empty.")
    length = _step_length(clock, parsed.are_dates)
    earliest = parsed.values[0][~parsed.missing[0]].min()
    origin = 0 if length is None else earliest if clock.origin is None else clock.origin
    times = np.where(parsed.missing, np.inf, parsed.values - origin)
    if parsed.are_dates and length is not None and length % _SECONDS["day"] == 0:
        times = _as_calendar_days(times)
    # Rounding keeps a time on a boundary, such as 0.3 with steps of 0.1, in the later step.
    steps = times.copy() if length is None else np.floor(np.round(times / length, 9))
    for cells, missing, own in zip(columns, parsed.missing, steps, strict=True):
        odd = ~missing & ((own != np.floor(own)) | ((own > _MOST_STEPS) & (clock.steps is None)))
        if (wrong := odd | (own < 0)).any():
            row = int(wrong.argmax())
            cause = (
                f"is not a step from 0 to {_MOST_STEPS:,}. Leave a cell empty for what did not "
                "happen, and for times in another unit give --step-length (step_length=...)."
                if length is None
                else f"is at step {own[row]:,.0f}. Correct it"
                + (", as it is before step 0." if own[row] < 0 else ", or take longer steps.")
            )
            raise ReadError(f"the time {quoted(cells[row])} {cause}", table.place(row))
    return times, steps


def _as_calendar_days(times: Array) -> Array:
    """Keep local midnights a day apart where the clocks go forward, so that no two days merge."""
    hours = np.where(np.isfinite(times), times, 0) % _SECONDS["day"] / 3600
    if not np.isin(hours, (0, 1, 23)).all() or not (hours == 23).any():
        return times
    notify("The times are whole days apart but for an hour, which is taken as a change of clocks.")
    return np.asarray(times + 3600 * (hours == 23))


def _step_length(clock: Clock, are_dates: bool) -> float | None:
    """Return the length of a step in the times' unit, or None if they are steps already."""
    given = clock.step_length
    if given is None:
        if are_dates and clock.window is None:
            raise ReadError(
                "the times are dates. Say how long a step lasts, as --step-length 10min "
                "(step_length='10min')."
            )
        if not are_dates and (clock.origin, clock.window) not in ((None, None), (0, 1)):
            notify(
                "The observed times are taken as steps, so 0 is the network's first window. If "
                f"they are in the network's own unit, give a step_length of {clock.window:g}."
            )
        return clock.window if are_dates else None
    length = math.nan
    is_number = isinstance(given, Real) and not isinstance(given, bool | np.timedelta64)
    if isinstance(given, np.timedelta64):
        if np.datetime_data(given.dtype)[0] not in ("Y", "M", "generic"):  # No fixed length.
            length = float(given / np.timedelta64(1, "s"))
    elif isinstance(given, timedelta):
        length = given.total_seconds()
    elif is_number:
        length = float(given)
    elif found := re.fullmatch(r"(\d*\.?\d+)? *([a-z]+?)s?", str(given).strip().lower()):
        length = float(found[1] or 1) * _SECONDS.get(found[2], math.nan)
    if not 0 < length < math.inf:
        raise SettingError(
            "step_length must be a number above 0 in the times' unit (seconds, for dates), or a "
            f"length such as 30s, 10min, 2h, 1d or 1week, not {given!r}."
        )
    if not are_dates and not is_number:
        notify(f"The times are numbers, which a step_length of {given} takes as seconds.")
    if clock.window not in (None, length):
        raise SettingError(
            f"A step lasts {length:g} in the observations and {clock.window:g} in the network's "
            "window. Make them equal."
        )
    return length


def _last_step(steps: Array, clock: Clock) -> int:
    seen = steps[np.isfinite(steps)]
    if clock.steps is None:
        if seen.max(initial=0) == 0:
            raise ReadError("all of it is at step 0. Take shorter steps, or give --steps.")
        return int(seen.max())
    last = whole_number("steps", clock.steps, least=1)
    if later := int((seen > last).sum()):
        notify(f"The fit ends at step {last}, and leaves out {counted(later, 'later time')}.")
    return last
