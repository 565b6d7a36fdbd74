"""A stored sweep that takes more values on its axes.

The journal numbers cells in the order in which they joined: those of the first grid, then those
that each later one added. The record keeps the earlier grids, so the journal is never rewritten.
"""

from __future__ import annotations

from typing import Any

from sirqs_gt.analysis.storage.journal import differences
from sirqs_gt.analysis.storage.record import NEWEST_FORMAT_VERSION, Record
from sirqs_gt.analysis.sweep.axes import grid_of


def cell_numbers(record: Record) -> list[int]:
    """Return the journal's number for each cell of a record's grid."""
    numbers: dict[tuple[Any, ...], int] = {}
    for axes in (*record.get("earlier_grids", ()), record["settings"]["vary"]):
        cells = [tuple(cell.values()) for cell in grid_of(dict(axes))]
        last = [numbers.setdefault(cell, len(numbers)) for cell in cells]
    return last


def grown_from(stored: Record | None, record: Record) -> Record:
    """Return the record with the history of the stored sweep, if it is that one or an extension."""
    if stored is None or sweep_differences(stored, record):
        return record
    earlier, before = list(stored.get("earlier_grids", ())), stored["settings"]["vary"]
    earlier += [before] if before != record["settings"]["vary"] else []
    history = {"earlier_grids": earlier, "format_version": NEWEST_FORMAT_VERSION}
    return {**record, **history} if earlier else record


def sweep_differences(stored: Record, wanted: Record) -> list[str]:
    """Say why the stored cells cannot all be part of the wanted sweep."""
    there, here = (dict(record["settings"]["vary"]) for record in (stored, wanted))
    if list(there) != list(here) or any(set(there[name]) - set(here[name]) for name in there):
        found = differences(stored, wanted)
        return [*found[:-1], f"{found[-1]} (a sweep can take more values, but not lose any)"]
    ours = by_variant(wanted)
    return list(
        dict.fromkeys(
            difference
            for labels, theirs in by_variant(stored).items()
            for difference in differences(theirs, ours[labels])
        )
    )


def by_variant(record: Record) -> dict[tuple[Any, ...], Record]:
    """Return each variant's whole `network` and `settings`, by its labels."""
    return {
        tuple(variant.get("labels", ())): {
            "network": {**record["network"], **variant.get("network", {})},
            "settings": {**record["settings"], **variant.get("settings", {}), "vary": None},
        }
        for variant in record.get("variants", [{}])
    }
