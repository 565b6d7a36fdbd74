"""A user's table of what happened, checked and turned into steps."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sirqs_gt.analysis.fit.clock import Clock, Stepped, Timeline, in_steps
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.files import PathLike
from sirqs_gt.common.text import counted, printable
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.header import LABEL_HEADERS, names_people
from sirqs_gt.networks.label_column import Labels
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.raw import find_column
from sirqs_gt.networks.small_table import Table, read_small_table
from sirqs_gt.networks.times import end_column

COUNTS = ("spreaders", "new_spreaders")
_OF_SPELLS, _OF_CURVES = ("name", "start", "end"), ("step", *COUNTS)
ROLES = ("cascade", *_OF_SPELLS, *_OF_CURVES)
_OF_CASCADES = re.compile(r"(?i)(?:cascade|thread|rumou?r|story|conversation)s?[ _]?(?:id|name)?")
_LONGEST_FIT = 1_000_000  # steps
_HOW_TO_NAME = "--observed-columns {0}=COLUMN (observed_columns={{'{0}': ...}})"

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
class Cascade:
    """One rumor's rows of the table, in steps of its own. It holds nothing for other vertices.

    `keys` has each row's vertex, or for a curve its step. `columns` has their "start" and perhaps
    "end", infinite for what did not happen; or their count. Rows after the last step are kept.
    """

    steps: int  # the last observed; 0 if there is nothing after the first step
    timeline: Timeline
    keys: Array
    columns: dict[str, Array]
    refusal: Refusal

    def observed(self, vertex_count: int) -> Spells | Curve:
        """Return what was seen up to the last step, for every vertex or for every step."""
        if "start" not in self.columns:
            ((name, counts),) = self.columns.items()
            curve, inside = np.full(self.steps + 1, np.nan), self.keys <= self.steps
            curve[self.keys[inside]] = counts[inside]
            return Curve(self.steps, name, curve)
        times = np.full((len(self.columns), vertex_count), self.steps + 1, np.int32)
        times[:, self.keys] = np.minimum(list(self.columns.values()), self.steps + 1)
        return Spells(self.steps, times[0], times[1] if "end" in self.columns else None)


@dataclass(frozen=True)
class Observations:
    """The cascades by name, in the table's order. Without a cascade column, the name is ""."""

    cascades: dict[str, Cascade]
    reading: str  # which column was read as what, and who was taken as given

    def only(self) -> Cascade:
        """Return the one cascade, and refuse several."""
        if len(self.cascades) > 1:
            raise SettingError(
                f"The observations hold {len(self.cascades):,} cascades, "
                f"{listed(self.cascades, most=3)}, and a fit takes one. Give it the rows of one."
            )
        return next(iter(self.cascades.values()))


def read_observations(
    source: PathLike | pd.DataFrame,
    vertices: Vertices,
    clock: Clock,
    encoding: str | None = None,
    columns: Mapping[str, str | int] | None = None,
) -> Observations:
    """Read the observations, whose columns tell their kind. `columns` names those of some ROLES."""
    if not isinstance(source, str | pd.DataFrame) and not hasattr(source, "__fspath__"):
        raise SettingError(
            f"The observations must be a file or a DataFrame, not a {type(source).__name__}."
        )
    named = _checked_names(columns)
    if clock.steps is not None and whole_number("steps", clock.steps, least=1) > _LONGEST_FIT:
        raise SettingError(
            f"A fit can have at most {_LONGEST_FIT:,} steps, not {clock.steps:,}. steps counts "
            "them from 0, and is no clock time."
        )
    expected = (*named.values(), *LABEL_HEADERS, *ROLES, "new spreaders")
    table = read_small_table(source, expected, encoding=encoding, what="the observations")
    try:
        reader = _Reader(table, vertices, clock, named)
        found = reader.spells() if "start" in reader.roles else reader.curves()
        cascades = dict(zip(reader.names, found, strict=True))
        reader.check_last_steps(list(cascades.values()))
    except ReadError as error:
        raise error.within(table.source) from None
    return Observations(cascades, printable(" ".join(reader.sentences)))


def _checked_names(columns: Mapping[str, str | int] | None) -> dict[str, str]:
    if not isinstance(columns, Mapping | None):
        raise SettingError(
            "observed_columns must be a dict such as {'name': 'author', 'start': 'created_at'}, "
            f"not {quoted(columns)}."
        )
    for role in (columns or {}).keys() - ROLES:
        raise SettingError(
            f"observed_columns has the key {quoted(role)}.{suggest(str(role), ROLES)} Its keys are "
            f"{', '.join(ROLES)}, and its values are the table's own headers."
        )
    return {role: str(name).strip() for role, name in (columns or {}).items()}


class _Reader:
    """A table on its way into cascades."""

    def __init__(self, table: Table, vertices: Vertices, clock: Clock, named: dict[str, str]):
        self.table, self.vertices, self.clock = table, vertices, clock
        for notice in filter(None, [table.notice, *table.notes]):
            self.warn(notice)
        if table.columns and not len(table.columns[0]):
            raise ReadError("it has a header, but no rows.")
        self.labels = Labels(vertices.labels)
        self.roles = self._choose_columns(named)
        self.sentences = [f"The observations were read with {table.reading(self.roles)}."]
        self.cascade_of, self.names = np.zeros(len(table.columns[0]), np.int64), [""]
        if "cascade" in self.roles:
            self.cascade_of, names = values.text_codes(
                self.cells("cascade"), "cascade", table.place
            )
            self.names = names.tolist()

    def warn(self, notice: str) -> None:
        notify(printable(f"In {self.table.source}, {notice}."))

    def cells(self, role: str) -> Array:
        return self.table.columns[self.roles[role]]

    def refuse(self, wrong: Array, cause: Callable[[int], str]) -> None:
        if wrong.any():
            row = int(wrong.argmax())
            raise ReadError(cause(row), self.table.place(row))

    def _choose_columns(self, named: dict[str, str]) -> dict[str, int]:
        """Return the column of each role: the one named for it, else the one with its header."""
        header = self.table.header
        roles = {
            role: find_column(name, header, "observed_columns") for role, name in named.items()
        }
        if len(set(roles.values())) < len(roles):
            raise ReadError("--observed-columns names one column for two things. Name two.")
        plain = [re.sub(r"[ -]", "_", name.strip().casefold()) for name in header]
        for role in (*ROLES, *LABEL_HEADERS):
            found = [
                at for at, name in enumerate(plain) if name == role and at not in roles.values()
            ]
            if found[1:] and role not in roles:
                raise ReadError(f"two columns are called {quoted(role)}. Keep one.")
            if (
                found
                and role not in LABEL_HEADERS
                and not (role in COUNTS and named.keys() & COUNTS)
            ):
                roles.setdefault(role, found[0])
        free = [at for at in range(len(header)) if at not in roles.values()]
        people = [at for at in free if names_people(header[at])]
        is_spells = (
            "start" in roles and (people or "name" in roles) and not named.keys() & _OF_CURVES
        )
        if is_spells and "name" not in roles:
            roles["name"] = self.labels.choose_column(
                self.table, free, self.warn, repeats=True, headed=people
            )
        if not is_spells and "date" in plain and plain.index("date") in free:
            roles.setdefault("step", plain.index("date"))
        is_curve = "step" in roles and len(roles.keys() & COUNTS) == 1
        if not is_spells and (not is_curve or named.keys() & _OF_SPELLS):
            raise ReadError(
                f"its columns are {listed(header)}. It needs 'name', 'start' and perhaps 'end'; or "
                "'step' with either 'spreaders' or 'new_spreaders'. Say which they are, as in "
                "--observed-columns name=author,start=time (observed_columns={'name': 'author', "
                "'start': 'time'})."
            )
        kept = ("cascade", *(_OF_SPELLS if is_spells else _OF_CURVES))
        roles = {role: roles[role] for role in kept if role in roles}
        unused = [name for at, name in enumerate(header) if at not in roles.values()]
        hints = {"cascade": next(filter(_OF_CASCADES.fullmatch, unused), None)}
        if is_spells and "end" not in roles:
            hints["end"] = end_column(header[roles["start"]], unused)
        for role, name in hints.items():
            if name and role not in roles:
                self.warn(
                    f"the column {quoted(name)} is not used. If it holds the {role}s, say so with "
                    + _HOW_TO_NAME.format(role)
                )
        return roles

    def _in_steps(self, roles: list[str]) -> Stepped:
        columns = [self.roles[role] for role in roles]
        return in_steps(self.table, columns, self.cascade_of, self.clock, self.warn)

    def _cascades(
        self,
        rows: Array,
        keys: Array,
        columns: dict[str, Array],
        seen: Array,
        lines: list[Timeline],
    ) -> Iterator[Cascade]:
        """Split these rows by cascade. `seen` has the steps at which each row saw something."""
        table, last = self.table, self.clock.steps
        seen = np.where(np.isfinite(seen), seen, 0)
        if last is not None and (later := int((seen[:, rows] > last).sum())):
            notify(f"The fit ends at step {last}, and leaves out {counted(later, 'later time')}.")

        def refusal_among(own: Array) -> Refusal:
            def refusal(at: int, cause: str) -> Exception:
                row = own[np.argmax(keys[own] == at)]
                return ReadError(cause, table.place(int(row))).within(table.source)

            return refusal

        rows = rows[np.argsort(self.cascade_of[rows], kind="stable")]
        cuts = np.searchsorted(self.cascade_of[rows], np.arange(1, len(lines)))
        for own, line in zip(np.split(rows, cuts), lines, strict=True):
            steps = int(last or seen[:, own].max(initial=0))
            parts = {role: column[own] for role, column in columns.items()}
            yield Cascade(steps, line, keys[own], parts, refusal_among(own))

    def check_last_steps(self, cascades: list[Cascade]) -> None:
        """Refuse a table with nothing to fit. Among several, a cascade may be too small."""
        if not any(cascade.steps for cascade in cascades):
            raise ReadError("all of it is at step 0. Take shorter steps, or give --steps.")
        if cascades[1:]:
            return
        seen = cascades[0].observed(self.vertices.count)
        if isinstance(seen, Curve):
            if np.isnan(seen.counts[1:]).all():
                raise ReadError("it has no count after step 0, so there is nothing to fit.")
        elif (first := seen.start.min()) > seen.steps:
            raise ReadError(f"nobody starts by step {seen.steps}, so there is no rumor to fit.")
        elif first > 0 and self.clock.origin is None:
            notify(
                f"Nobody spreads before step {first}, and the fit counts the quiet steps from 0 "
                "on. To begin at the first start, give --step-length 1 (step_length=1)."
            )

    def spells(self) -> Iterator[Cascade]:
        """Return the cascades of a table with a row for each person."""
        roles: list[str] = [role for role in ("start", "end") if role in self.roles]
        names, who = self._people()
        times, steps, timelines = self._in_steps(roles)
        if roles[1:]:
            self.refuse(
                np.isfinite(times[1]) & np.isinf(times[0]),
                lambda row: f"{quoted(names[row])} has an end but no start. Give both, or neither.",
            )
            self.refuse(
                np.isfinite(times[1]) & (times[1] <= times[0]),
                lambda row: (
                    f"{quoted(names[row])} has an end that is not after a start. The end is the "
                    "first step at which a person no longer spreads: correct it, or leave it empty."
                ),
            )
        rows = self._first_spells(names, who, times)
        if (unknown := rows[np.isinf(times[0, rows])]).size:
            self.warn(
                f"the start is missing for {counted(len(unknown), 'person', 'people')}, such as "
                f"{quoted(names[unknown[0]])}, who count as never starting. If they did start, at "
                "an unknown time, the fitted rates are biased"
            )
        rows = rows[np.isfinite(times[0, rows])]
        if roles[1:] and (brief := int((steps[1, rows] == steps[0, rows]).sum())):
            notify(f"{counted(brief, 'spell')} ended within the first step, and count as one step.")
            steps[1] = np.maximum(steps[1], steps[0] + 1)
        given = rows[steps[0, rows] == 0]
        share = f"{len(given):,} of the {counted(len(rows), 'start')}"
        self.sentences.append(f"Step 0 holds {share}, and those are taken as given.")
        if self.clock.step_length is not None and len(given) > max(len(timelines), len(rows) / 10):
            self.warn(
                f"step 0 holds {share}. Those are taken as given and tell nothing of the rates; "
                "shorter steps would use more of them"
            )
        return self._cascades(rows, who, dict(zip(roles, steps, strict=True)), steps, timelines)

    def _people(self) -> tuple[Array, Array]:
        """Return each row's label, and its vertex."""
        known = pd.Index(self.vertices.labels, dtype=object)
        if not known.is_unique:
            raise ReadError(
                f"several vertices have the label {quoted(known[known.duplicated()][0])}, so names "
                "cannot tell them apart. Give each vertex a label of its own."
            )
        names = self.labels.read(self.table, self.roles["name"])
        who = known.get_indexer(pd.Index(names, dtype=object))
        self.refuse(
            who < 0,
            lambda row: (
                f"the network has no vertex {quoted(names[row])}."
                f"{suggest(names[row], known[:10_000])} Correct the name or remove the row. People "
                "with no edge join the network through --vertex-table (vertex_table=...)."
            ),
        )
        return names, who

    def _first_spells(self, names: Array, who: Array, times: Array) -> Array:
        """Return the row with each person's earliest start in each cascade."""
        order = np.argsort(times[0], kind="stable")
        person = self.cascade_of * self.vertices.count + who
        _, firsts, number = np.unique(person[order], return_index=True, return_inverse=True)
        first_row = np.empty_like(order)
        first_row[order] = order[firsts][number]
        is_later = times[0] != times[0, first_row]
        self.refuse(
            ~is_later & (times[-1] != times[-1, first_row]),
            lambda row: f"{quoted(names[row])} is listed before, with another end. Keep one row.",
        )
        if (again := np.unique(first_row[is_later])).size:
            self.warn(
                f"only the first start counts for {counted(len(again), 'person', 'people')} with "
                f"several in one cascade, such as {quoted(names[again[0]])}"
                + (
                    ""
                    if "cascade" in self.roles
                    else f". If these are several rumors, use {_HOW_TO_NAME.format('cascade')}"
                )
            )
        return np.flatnonzero(first_row == np.arange(len(first_row)))

    def curves(self) -> Iterator[Cascade]:
        """Return the cascades of a table with a row for each step."""
        (name,) = self.roles.keys() & COUNTS
        table, cells, people = self.table, self.cells(name), self.vertices.count
        _, (steps,), timelines = self._in_steps(["step"])
        rows = np.flatnonzero([values.as_text(cell).strip() not in values.ABSENT for cell in cells])
        counts = np.full(len(cells), np.nan)
        counts[rows] = values.numbers(
            cells[rows], "count", lambda at: table.place(int(rows[at])), table.delimiter
        )
        self.refuse(np.isinf(steps), lambda _: "the step is missing. Fill it in or remove the row.")
        self.refuse(
            pd.MultiIndex.from_arrays([self.cascade_of, steps]).duplicated(),
            lambda row: f"step {steps[row]:g} has a second row. Give one count for each step.",
        )
        self.refuse(
            (counts < 0) | (counts % 1 > 0),
            lambda row: (
                f"{counts[row]:g} is not a number of people. Give counts, not shares, and leave a "
                "step that was not observed empty."
            ),
        )
        self.refuse(
            counts > people,
            lambda row: (
                f"the count {counts[row]:,.0f} is above the network's {people:,} people. Correct "
                "it, or give the whole network."
                + (
                    " If it is a running total, give its differences."
                    if name != "spreaders"
                    else ""
                )
            ),
        )
        if not len(rows):
            raise ReadError(f"the column {quoted(table.header[self.roles[name]])} is empty.")
        rows = rows[np.lexsort((steps[rows], self.cascade_of[rows]))]
        if name == "new_spreaders":
            within = np.diff(self.cascade_of[rows]) == 0
            self._point_out_totals(np.diff(steps[rows])[within], np.diff(counts[rows])[within])
        keys = np.minimum(steps, 2**62).astype(np.int64)
        return self._cascades(rows, keys, {name: counts}, steps[None], timelines)

    def _point_out_totals(self, gaps: Array, rises: Array) -> None:
        """Point out new spreaders that may be summed over several steps, or over all so far."""
        if 2 * (gaps > 1).sum() > len(gaps):
            self.warn(
                f"the {len(gaps) + len(self.names):,} counts are mostly {np.median(gaps):g} steps "
                "apart, and each is read as those who were new in its one step. If they are totals "
                f"of the time between them, make --step-length {np.median(gaps):g} times as long"
            )
        if len(rises) >= 3 and rises.min() >= 0 and rises.any():
            self.warn(
                f"the {len(gaps) + len(self.names):,} counts of new spreaders never fall. If they "
                "are running totals, give their differences"
            )
