"""How results show themselves in a terminal and in a notebook."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod

import pandas as pd

from sirqs_gt.analysis.storage.record import Record, count_in
from sirqs_gt.common.text import counted, printable

_LOOK = {"index": False, "float_format": "{:.4g}".format, "na_rep": "-", "max_rows": 60}


def as_text(lines: list[str], table: pd.DataFrame) -> str:
    """Return sentences above a table, safe for a terminal whatever names they hold."""
    return "\n".join(map(printable, [*lines, "", *table.to_string(**_LOOK).split("\n")]))


def headline(record: Record) -> str:
    """Return the size of a run, in words."""
    settings = record["settings"]
    events = f"{counted(len(settings['events']), 'event')}, " if "events" in settings else ""
    return (
        f"{counted(record['network']['vertices'], 'vertex', 'vertices')}, "
        f"{counted(count_in(settings['supervisors']), 'supervisor')}, {events}{run_size(settings)}"
    )


def run_size(settings: Record) -> str:
    """Return the steps, replicates and seed, in words."""
    return (
        f"{counted(settings['steps'], 'step')}, {counted(settings['replicates'], 'replicate')}, "
        f"seed {settings['seed']}"
    )


class Summarised(ABC):
    """A result that shows as a few sentences above a table."""

    @abstractmethod
    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        """Return the sentences and the table."""

    def _more_tables(self) -> dict[str, pd.DataFrame]:
        """Return any tables that follow, by their titles."""
        return {}

    def __repr__(self) -> str:
        more = (as_text([title], table) for title, table in self._more_tables().items())
        return "\n\n".join([as_text(*self._summary_parts()), *more])

    def _repr_html_(self) -> str:
        more = (([title], table) for title, table in self._more_tables().items())
        return "".join(
            f"<p>{'<br>'.join(map(html.escape, lines))}</p>{table.to_html(**_LOOK)}"
            for lines, table in (self._summary_parts(), *more)
        )
